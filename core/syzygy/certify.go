package syzygy

import (
	"context"
	"slices"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/core/syzygy/internal/certificate"
)

// Certify decides exactly whether the vectors are a basis of the syzygies of a, in any number of
// variables. By the Hilbert–Burch theorem they are when their signed maximal minors are a nonzero
// constant times a over its gcd. If not, the error is an InvalidInput fault that says why.
func Certify(ctx context.Context, a []poly.Poly, vectors [][]poly.Poly) error {
	if err := sameVariables(slices.Concat(a, slices.Concat(vectors...))); err != nil {
		return err
	}
	return certificate.Check(ctx, poly.Cancel(a...), vectors)
}

// certify is Certify for a without a common factor and vectors of our own making.
func certify(ctx context.Context, a []poly.Poly, vectors [][]poly.Poly) error {
	err := certificate.Check(ctx, a, vectors)
	if fault.Is(err, fault.InvalidInput) {
		return fault.New(fault.Internal, "the basis failed its certificate (%v); please report this input", err)
	}
	return err
}

func sameVariables(polynomials []poly.Poly) error {
	vars := variableCount(polynomials)
	if slices.ContainsFunc(polynomials, func(p poly.Poly) bool { return !p.IsZero() && p.Vars() != vars }) {
		return fault.New(fault.InvalidInput, "the polynomials differ in their number of variables")
	}
	return nil
}

func variableCount(polynomials []poly.Poly) int {
	vars := 0
	for _, p := range polynomials {
		vars = max(vars, p.Vars())
	}
	return vars
}
