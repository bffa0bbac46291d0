package syzygy_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/core/syzygy"
)

func inST(texts ...string) (polynomials []poly.Poly) {
	for _, text := range texts {
		polynomials = append(polynomials, poly.MustParse(text, "s", "t"))
	}
	return polynomials
}

func printInST(vectors [][]poly.Poly) {
	for _, vector := range vectors {
		var texts []string
		for _, entry := range vector {
			texts = append(texts, entry.Format("s", "t"))
		}
		fmt.Println(strings.Join(texts, ", "))
	}
}

// The paper's first example, where N is constant.
func ExampleCompute() {
	a := inST("11 - 4*s + 3*s^2 + 4*t", "5 - 4*s + 2*s^2 + 4*t - 2*s*t + t^2", "1 + 3*s^2 - s^3 + s^2*t", "7 - 3*s + s^2 + 3*t")
	result, err := syzygy.Compute(context.Background(), a, syzygy.Options{Method: syzygy.N, Generators: inST("t - s + 2", "s^2 + 1")})
	if err != nil {
		panic(err)
	}
	printInST(result.Basis.Vectors)
	// Output:
	// s - t + 1, -5, 0, -3*s + 3*t + 2
	// s^2 - 3*s + 3*t + 7, 0, 0, -3*s^2 + 4*s - 4*t - 11
	// s^2 - 3, 0, 5, -3*s^2 + 4
}

// The paper's second example. M is fixed only up to multiples of the last column of M̃, and differs from the paper's.
func ExampleCompute_explain() {
	a := inST("s + 3*s^2 + t + 4*s*t - t^2", "t - s^2 + t^2", "s + 2*s^2 - 2*t^2", "1 + s - t")
	options := syzygy.Options{Method: syzygy.MTilde, Generators: inST("t + 2*s + 1", "-2*t - s"), Explain: true}
	result, err := syzygy.Compute(context.Background(), a, options)
	if err != nil {
		panic(err)
	}
	for _, matrix := range result.Explanation.Matrices {
		if matrix.Name == "M-tilde" {
			printInST(matrix.Rows)
		}
	}
	for _, bound := range result.Explanation.Bounds {
		fmt.Printf("%s: deg %s = %d <= %v\n", bound.Name, bound.Matrix, bound.Reached, bound.Value)
	}
	// Output:
	// 3/2*s + 2*t, -1/2*s, s, 1, s + 2*t
	// 3/2*t + 1/2, -1/2*t - 1/2, t, 1, 2*s + t + 1
	// main theorem: deg U-hat = 1 <= 49152
	// main theorem, zero-dimensional: deg U-hat = 1 <= 15925263
	// U-hat: deg U-hat = 1 <= 3072
	// M: deg M = 1 <= 3
	// shape basis: deg U-hat = 1 <= 15552
}
