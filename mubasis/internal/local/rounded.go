package local

import (
	"math"

	"github.com/mubasis/mubasis/core/poly"
)

// Rounded is a polynomial in x, y and z, with a coefficient for each of the Monomials of its degree.
type Rounded struct {
	Degree int
	C      []float64
}

// NewRounded returns p divided by 2^shift.
func NewRounded(p poly.Poly, shift int) Rounded {
	r := Rounded{p.Degree(), make([]float64, MonomialCount(p.Degree()))}
	for i := range p.Len() {
		r.C[Index(r.Degree, [3]int(p.Exponents(i)))] = Coefficient(p, i, shift)
	}
	return r
}

// Along returns the derivative in a direction, padded to the same degree.
func (r Rounded) Along(direction [3]float64) Rounded {
	derivative, next := Rounded{r.Degree, make([]float64, len(r.C))}, 0
	for e := range Monomials(r.Degree) {
		for v, component := range direction {
			if lower := e; e[v] > 0 && component != 0 {
				lower[v]--
				derivative.C[Index(r.Degree, lower)] += component * float64(e[v]) * r.C[next]
			}
		}
		next++
	}
	return derivative
}

// Majorant returns the sum of the absolute values of the terms at a point. It bounds the
// polynomial on the box up to that point, and the rounding errors of evaluating it are in proportion.
func (r Rounded) Majorant(at [3]float64) float64 {
	next, sum := len(r.C), 0.0
	for i := r.Degree; i >= 0; i-- {
		inY := 0.0
		for j := r.Degree - i; j >= 0; j-- {
			inZ := 0.0
			for k := r.Degree - i - j; k >= 0; k-- {
				next--
				inZ = inZ*math.Abs(at[2]) + math.Abs(r.C[next])
			}
			inY = inY*math.Abs(at[1]) + inZ
		}
		sum = sum*math.Abs(at[0]) + inY
	}
	return sum
}

// Recentre replaces the polynomial r(x) by r(x + centre).
func (r Rounded) Recentre(centre [3]float64) {
	var line []int
	for v, offset := range centre {
		for e := range Monomials(r.Degree) {
			if e[v] > 0 {
				continue
			}
			for line = line[:0]; e[0]+e[1]+e[2] <= r.Degree; e[v]++ {
				line = append(line, Index(r.Degree, e))
			}
			for done := range len(line) - 1 {
				for i := len(line) - 2; i >= done; i-- {
					r.C[line[i]] += offset * r.C[line[i+1]]
				}
			}
		}
	}
}
