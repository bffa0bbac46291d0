// Package implicit finds the exact implicit equation F of a rational surface or plane curve.
//
// It works modulo primes, in four stages:
//
//  1. Count the degree d of F and the map degree δ (degree.go).
//  2. Find F modulo each prime. A low degree is fitted to points (points.go). Otherwise F is found
//     on a triangle of parallel lines and interpolated (grid.go). On each line it is the minimal
//     polynomial (krylov.go) of an operator made from moving planes and quadrics (moving.go) or,
//     where base points leave those with extra factors, from resultants (fibres.go).
//  3. Lift to the integers (lifting.go).
//  4. Verify that F vanishes on the surface (verify.go, certify.go).
//
// A nonzero polynomial of the surface's own degree that vanishes on it is its irreducible equation.
// So only stages 1 and 4 are trusted; a mishap in between merely starts another attempt.
package implicit

import (
	"context"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/poly"
)

// Options are those of mubasis.Implicit, with the limits filled in.
type Options struct {
	Certify              bool
	MaxDegree, MaxDigits int
}

// attempts bounds the fresh starts. Each is expected to succeed; now and then one meets a
// frame that is special for the surface.
const attempts = 6

// Solve returns the equation and the map degree of the surface with four coordinates in two
// variables, or the plane curve with three in one. The image must have the full dimension.
func Solve(ctx context.Context, a []poly.Poly, options Options) (equation poly.Poly, mapDegree int, err error) {
	s, deflation := newSurface(a)
	if most := max(128, 2*options.MaxDegree); s.degree > most {
		return equation, 0, fault.New(fault.Limit, "the parametrization has degree %d, above the limit of %d; "+
			"--max-degree %d allows it, at a cost that grows like the fourth power", s.degree, most, (s.degree+1)/2)
	}
	for attempt := range attempts {
		count, err := s.countDegrees(ctx, options.MaxDegree)
		if err != nil {
			return equation, 0, err
		}
		j := &job{surface: s, counts: count, options: options, attempt: attempt}
		if equation, err = j.run(ctx); err != nil {
			return equation, 0, err
		}
		if equation.Degree() != count.implicitDegree || !s.probablyVanishes(equation) {
			continue
		}
		if options.Certify {
			if proved, err := s.certify(ctx, equation, count); err != nil {
				return equation, 0, err
			} else if !proved {
				continue
			}
		}
		return s.inOwnVariables(equation), deflation * count.mapDegree, nil
	}
	return poly.Poly{}, 0, fault.New(fault.Internal, "no verified equation after %d attempts; please report this input", attempts)
}
