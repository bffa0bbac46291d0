// Package ideal implements Gröbner bases, membership and syzygies for ideals of Q[x1..xn].
//
// Every answer is proved over Q, although the work is done modulo a prime and lifted.
package ideal

import (
	"context"
	"errors"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/internal/groebner"
	"github.com/mubasis/mubasis/core/internal/polymat"
	"github.com/mubasis/mubasis/core/poly"
)

// Basis is a reduced Gröbner basis for the graded reverse lexicographic order.
type Basis struct {
	// Elements are monic, by ascending leading monomial. The zero ideal has none.
	Elements []poly.Poly
	// Cofactors give the elements: Elements[i] is the sum of Cofactors[i][j] times generator j.
	Cofactors [][]poly.Poly
}

// Groebner returns the reduced Gröbner basis of the ideal with the given generators.
func Groebner(ctx context.Context, generators []poly.Poly) (*Basis, error) {
	module, err := newModule(ctx, generators)
	if err != nil {
		return nil, err
	}
	basis, err := module.Basis()
	if err != nil {
		return nil, err
	}
	result := &Basis{Cofactors: basis.Cofactors}
	for _, v := range basis.Vectors {
		result.Elements = append(result.Elements, v[0])
	}
	return result, nil
}

// Express reports whether f lies in the ideal. If so, f is the sum of the cofactors times the
// generators, and the highest degree of those products is as low as it can be.
func Express(ctx context.Context, generators []poly.Poly, f poly.Poly) (cofactors []poly.Poly, member bool, err error) {
	module, err := newModule(ctx, generators, f)
	if err != nil {
		return nil, false, err
	}
	cofactors, err = module.Express(polymat.Vector{f})
	if errors.Is(err, groebner.ErrOutside) {
		return nil, false, nil
	}
	return cofactors, err == nil, err
}

// Syzygies returns vectors that generate all v with Σ v[j]·generators[j] = 0. They need not be
// independent; package syzygy finds a basis.
func Syzygies(ctx context.Context, generators []poly.Poly) ([][]poly.Poly, error) {
	module, err := newModule(ctx, generators)
	if err != nil {
		return nil, err
	}
	return module.Syzygies()
}

func newModule(ctx context.Context, generators []poly.Poly, others ...poly.Poly) (*groebner.Module, error) {
	if len(generators) == 0 {
		return nil, fault.New(fault.InvalidInput, "an ideal needs at least one generator; give 0 for the zero ideal")
	}
	vars, err := polymat.Variables(polymat.Matrix{append(others, generators...)})
	if err != nil {
		return nil, err
	}
	return groebner.Ideal(ctx, vars, generators, groebner.Options{}), nil
}
