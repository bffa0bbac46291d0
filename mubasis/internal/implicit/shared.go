package implicit

import (
	"context"
	"math"

	"github.com/mubasis/mubasis/core/field"
	"github.com/mubasis/mubasis/core/poly"
)

// MapDegree returns the number of parameter pairs over a general point, without the equation.
func MapDegree(ctx context.Context, a []poly.Poly) (int, error) {
	s, deflation := newSurface(a)
	count, err := s.countDegrees(ctx, math.MaxInt)
	return deflation * count.mapDegree, err
}

// CommonRoots returns the degree of the gcd of two nonzero polynomials, given by their values at
// 0, 1, 2 and so on, which it overwrites.
func CommonRoots(f *field.Field, a, b []uint64) int {
	interpolate(f, a, 1, 0)
	interpolate(f, b, 1, 0)
	return len(gcd(f, a, b)) - 1
}
