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
	// x
}

// The paper's second example, where M is not unimodular but M̃ is.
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
	// x
}
