package mubasis

import (
	"context"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/core/syzygy"
)

// BasisOptions adjusts Basis. The zero value is the default.
type BasisOptions struct {
	// Effort runs from 1, the default, to syzygy.MaxEffort. Each step multiplies by four the work
	// spent on lower degrees, and the size at which a Limit fault is returned.
	Effort int
}

// Basis returns a certified μ-basis of the lowest degree that it finds, with a proved lower bound.
//
// The argument is a surface, as four polynomials in two variables, or a plane or space curve, as
// three or four in one variable. The denominator comes last. A curve's basis is always minimal.
func Basis(ctx context.Context, a []poly.Poly, options BasisOptions) (*syzygy.Basis, error) {
	if err := checkParametrization(a); err != nil {
		return nil, err
	}
	return syzygy.Lowest(ctx, a, syzygy.LowestOptions{Effort: options.Effort})
}
