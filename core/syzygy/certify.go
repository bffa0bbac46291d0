package syzygy

import (
	"context"
	"math/big"
	"slices"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/poly"
)

// Certify returns nil exactly when the signed maximal minors of the m-1 vectors are a nonzero
// constant times a. For a without a common factor that says that they are a basis of its syzygies.
func Certify(ctx context.Context, a []poly.Poly, vectors [][]poly.Poly) error {
	return certify(ctx, a, vectors)
}

// certify is Certify for a without a common factor.
func certify(ctx context.Context, a []poly.Poly, vectors [][]poly.Poly) error {
	pivot := slices.IndexFunc(a, func(p poly.Poly) bool { return !p.IsZero() })
	if pivot < 0 || len(vectors) != len(a)-1 {
		return fault.New(fault.Internal, "a basis needs m-1 vectors for m polynomials, not all 0")
	}
	for i, vector := range vectors {
		if len(vector) != len(a) {
			return fault.New(fault.Internal, "vector %d has the wrong length", i+1)
		}
		var sum poly.Poly
		for j, entry := range vector {
			sum = sum.Add(entry.Mul(a[j]))
		}
		if !sum.IsZero() {
			return fault.New(fault.Internal, "vector %d is no syzygy", i+1)
		}
	}
	minors := map[uint64]poly.Poly{1 << pivot: poly.Int(a[pivot].Vars(), 1)}
	for _, vector := range vectors {
		next := map[uint64]poly.Poly{}
		for used, minor := range minors {
			if err := ctx.Err(); err != nil {
				return err
			}
			sign := int64(1)
			for j, entry := range vector {
				if used>>j&1 == 0 {
					next[used|1<<j] = next[used|1<<j].Add(minor.Mul(entry).Scale(big.NewRat(sign, 1)))
					sign = -sign
				}
			}
		}
		minors = next
	}
	if !poly.Primitive(minors[1<<len(a)-1])[0].Equal(poly.Primitive(a[pivot])[0]) {
		return fault.New(fault.Internal, "the vectors do not generate all syzygies")
	}
	return nil
}
