// Package sample makes the inputs that the tests of ideals, completions and syzygies share.
package sample

import (
	"math/big"
	"math/rand"
	"strings"

	"github.com/mubasis/mubasis/core/field"
	"github.com/mubasis/mubasis/core/internal/polymat"
	"github.com/mubasis/mubasis/core/poly"
)

// Parse reads rows separated by semicolons, of entries separated by commas. Each letter of names is a variable.
func Parse(names, text string) (rows polymat.Matrix) {
	for line := range strings.SplitSeq(text, ";") {
		var row polymat.Vector
		for entry := range strings.SplitSeq(line, ",") {
			row = append(row, poly.MustParse(entry, strings.Split(names, "")...))
		}
		rows = append(rows, row)
	}
	return rows
}

// Unlucky returns the product of the primes from which a Gröbner basis may start, in decimal.
func Unlucky() string {
	product := big.NewInt(1)
	for i := range 32 {
		product.Mul(product, new(big.Int).SetUint64(field.Nth(i).Modulus()))
	}
	return product.String()
}

// Source draws polynomials with small coefficients.
type Source struct {
	*rand.Rand
	Vars int
}

// New returns a source that depends only on its arguments.
func New(vars int, seed int64) Source { return Source{rand.New(rand.NewSource(seed)), vars} }

// Sparse returns a sum of random terms up to a degree.
func (s Source) Sparse(degree, terms int) poly.Poly {
	sum := poly.Zero(s.Vars)
	for range terms {
		exponents := make([]int, s.Vars+1)
		for range degree {
			exponents[s.Intn(s.Vars+1)]++
		}
		sum = sum.Add(poly.Monomial(big.NewRat((1+s.Int63n(4))*(2*s.Int63n(2)-1), 1), exponents[:s.Vars]...))
	}
	return sum
}

// Dense returns a matrix whose entries have nearly all the terms up to a degree.
func (s Source) Dense(rows, columns, degree int) polymat.Matrix {
	a := make(polymat.Matrix, rows)
	for i := range a {
		for range columns {
			a[i] = append(a[i], s.Sparse(degree, 12*degree*s.Vars*degree))
		}
	}
	return a
}

// Mix multiplies a matrix from the right by elementary matrices with linear entries.
func (s Source) Mix(rows polymat.Matrix, factors int) polymat.Matrix {
	columns := polymat.Transpose(rows)
	for range factors {
		order := s.Perm(len(columns))
		columns[order[0]] = polymat.AddMultiple(columns[order[0]], s.Sparse(1, 2), columns[order[1]])
	}
	return polymat.Transpose(columns)
}
