package certificate

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/mubasis/mubasis/core/poly"
)

// expansionWork bounds the products of terms in minorIsMultiple. It is low only for sparse vectors.
func expansionWork(vectors [][]poly.Poly) float64 {
	if len(vectors) >= 64 {
		return math.Inf(1)
	}
	const allocation = 4 // a product of polynomials allocates, while evaluation does not
	work := float64(allocation)
	for _, vector := range vectors {
		terms := 0
		for _, entry := range vector {
			terms += entry.Len()
		}
		work *= float64(terms)
	}
	return work
}

// minorIsMultiple reports whether the minor without a nonzero entry of a is a nonzero constant
// times that entry. It expands row by row, keeping one minor for each set of columns.
func minorIsMultiple(ctx context.Context, a []poly.Poly, vectors [][]poly.Poly) bool {
	pivot := slices.IndexFunc(a, func(p poly.Poly) bool { return !p.IsZero() })
	minors := map[uint64]poly.Poly{1 << pivot: poly.Int(a[pivot].Vars(), 1)}
	for _, vector := range vectors {
		next := map[uint64]poly.Poly{}
		for used, minor := range minors {
			if ctx.Err() != nil {
				return false
			}
			add, other := poly.Poly.Add, poly.Poly.Sub
			for j, entry := range vector {
				if used>>j&1 == 0 {
					next[used|1<<j] = add(next[used|1<<j], minor.Mul(entry))
					add, other = other, add
				}
			}
		}
		maps.DeleteFunc(next, func(_ uint64, minor poly.Poly) bool { return minor.IsZero() })
		minors = next
	}
	return poly.Primitive(minors[math.MaxUint64>>(64-len(a))])[0].Equal(poly.Primitive(a[pivot])[0])
}
