package certificate

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/mubasis/mubasis/core/parallel"
	"github.com/mubasis/mubasis/core/poly"
)

// grid evaluates h, the minors over a, at the integer points origin + α, where α runs through
// the exponents that h can have. Those form a lower set, so by Newton's interpolation h is
// constant if it is constant on them.
type grid struct {
	size    int         // of a
	entries []poly.Poly // a, and then the vectors
	degree  int         // bounds the total degree of h
	degrees []int       // bound its degree in each variable
	origin  []int64
}

func newGrid(a []poly.Poly, vectors [][]poly.Poly) *grid {
	bound := func(measure func(poly.Poly) int) int {
		sum := -highest(a, measure)
		for _, vector := range vectors {
			sum += highest(vector, measure)
		}
		return max(sum, 0)
	}
	g := &grid{size: len(a), entries: slices.Concat(a, slices.Concat(vectors...)), degree: bound(poly.Poly.Degree)}
	for v := range highest(a, poly.Poly.Vars) {
		g.degrees = append(g.degrees, min(g.degree, bound(func(p poly.Poly) int { return p.DegreeIn(v) })))
	}
	return g
}

// work estimates the products of integers in ratioIsConstant.
func (g *grid) work() float64 {
	box, simplex := 1.0, 1.0
	for v, degree := range g.degrees {
		box, simplex = box*float64(degree+1), simplex*float64(g.degree+v+1)/float64(v+1)
	}
	return min(box, simplex) * float64(len(g.entries)) * float64(g.size+Degree(g.entries))
}

// ratioIsConstant reports whether h is a nonzero constant.
func (g *grid) ratioIsConstant(ctx context.Context) bool {
	layers := make([]layer, len(g.entries))
	for i, entry := range g.entries {
		layers[i] = newLayer(entry)
	}
	// The origin moves away from base points, at which the ratio says nothing.
	random := rand.New(rand.NewPCG(0, 0))
	g.origin = make([]int64, len(g.degrees))
	for spread := int64(8); ctx.Err() == nil; spread = min(2*spread, 1<<40) {
		for v := range g.origin {
			g.origin[v] = 2 + random.Int64N(spread)
		}
		if ratios := g.ratios(ctx, layers, 0, g.degree); !slices.ContainsFunc(ratios, func(r ratio) bool { return r.entry == nil }) {
			return len(ratios) > 0 && ratios[0].minor.Sign() != 0 && !slices.ContainsFunc(ratios[1:], ratios[0].differs)
		}
	}
	return false
}

// ratios substitutes for variable v and the later ones, with exponents that add up to at most degree.
func (g *grid) ratios(ctx context.Context, layers []layer, v, degree int) []ratio {
	if v == len(g.degrees) {
		return []ratio{g.ratioAt(layers)}
	}
	found := make([][]ratio, min(degree, g.degrees[v])+1)
	const sharedBits = 2000 // from which one point takes long enough to repay waking another core
	size := len(found)
	if v == 0 && highest(g.entries, poly.Poly.Bits) > sharedBits {
		size = 1
	}
	parallel.Ranges(len(found), size, func(from, to int) bool {
		for k := from; k < to && ctx.Err() == nil; k++ {
			x, next := big.NewInt(g.origin[v]+int64(k)), make([]layer, len(layers))
			for i, l := range layers {
				next[i] = l.at(x)
			}
			found[k] = g.ratios(ctx, next, v+1, degree-k)
		}
		return true
	})
	return slices.Concat(found...)
}

// ratio is a signed minor and its entry of a. The entry is nil at a base point.
type ratio struct{ minor, entry *big.Int }

func (r ratio) differs(other ratio) bool {
	return new(big.Int).Mul(r.minor, other.entry).Cmp(new(big.Int).Mul(other.minor, r.entry)) != 0
}

func (g *grid) ratioAt(layers []layer) ratio {
	pivot := slices.IndexFunc(layers[:g.size], func(l layer) bool { return l.value().Sign() != 0 })
	if pivot < 0 {
		return ratio{}
	}
	rows := make([][]*big.Int, g.size-1)
	for i := range rows {
		rows[i] = make([]*big.Int, 0, len(rows))
		for j, l := range layers[(i+1)*g.size:][:g.size] {
			if j != pivot {
				rows[i] = append(rows[i], l.value())
			}
		}
	}
	entry := layers[pivot].value()
	if pivot%2 == 1 {
		entry = new(big.Int).Neg(entry)
	}
	return ratio{determinant(rows), entry}
}

// layer is a polynomial with integer coefficients, in the variables that have no value yet.
// Its terms descend in the lexicographic order that ranks the first variable last.
type layer []term

type term struct {
	exponents   []int
	coefficient *big.Int
}

func newLayer(p poly.Poly) layer {
	l := make(layer, p.Len())
	for i := range l {
		l[i] = term{p.Exponents(i), p.Numerator(i)}
	}
	slices.SortFunc(l, func(x, y term) int {
		for v, e := range slices.Backward(y.exponents) {
			if e != x.exponents[v] {
				return e - x.exponents[v]
			}
		}
		return 0
	})
	return l
}

// at substitutes x for the first variable, by Horner's rule.
func (l layer) at(x *big.Int) layer {
	var result layer
	for i := 0; i < len(l); {
		rest, sum := l[i].exponents[1:], new(big.Int)
		for power := l[i].exponents[0]; ; power-- {
			if i < len(l) && l[i].exponents[0] == power && slices.Equal(l[i].exponents[1:], rest) {
				sum.Add(sum, l[i].coefficient)
				i++
			}
			if power == 0 {
				break
			}
			sum.Mul(sum, x)
		}
		result = append(result, term{rest, sum})
	}
	return result
}

// value returns the value of a layer with no variable left.
func (l layer) value() *big.Int {
	if len(l) == 0 {
		return new(big.Int)
	}
	return l[0].coefficient
}

// determinant uses Bareiss's elimination, and overwrites the rows but not their integers.
func determinant(rows [][]*big.Int) *big.Int {
	cross := func(a, b, c, d *big.Int) *big.Int {
		product := new(big.Int).Mul(a, d)
		return product.Sub(product, new(big.Int).Mul(b, c))
	}
	if len(rows) == 3 { // the case of surfaces, where dividing would cost more than expanding
		sum := new(big.Int)
		for j, x := range rows[2] {
			k, l := (j+1)%3, (j+2)%3
			cofactor := cross(rows[0][k], rows[0][l], rows[1][k], rows[1][l])
			sum.Add(sum, cofactor.Mul(cofactor, x))
		}
		return sum
	}
	previous, negative := big.NewInt(1), false
	for k := range rows {
		offset := slices.IndexFunc(rows[k:], func(row []*big.Int) bool { return row[k].Sign() != 0 })
		if offset < 0 {
			return new(big.Int)
		}
		rows[k], rows[k+offset], negative = rows[k+offset], rows[k], negative != (offset > 0)
		for _, row := range rows[k+1:] {
			for j := k + 1; j < len(rows); j++ {
				minor := cross(rows[k][k], rows[k][j], row[k], row[j])
				row[j] = minor.Quo(minor, previous)
			}
		}
		previous = rows[k][k]
	}
	if negative {
		return new(big.Int).Neg(previous)
	}
	return previous
}
