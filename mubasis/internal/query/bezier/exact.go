package bezier

import (
	"math"
	"math/big"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/geometry"
)

// Arc is a piece of the projective line: the points s/σ with (s, σ) = (1-λ)·Arc[0] + λ·Arc[1],
// for λ from 0 to 1. It may end at infinity or pass through it.
type Arc [2][2]float64

// Exact is a control net in integers. Entry (i, j) lacks the division by its two binomials.
// The power basis cancels badly away from the origin, so nothing is rounded until the net has
// been moved to a frame of its own.
type Exact struct {
	degree      [2]int
	coordinates [4][]big.Int
}

// Convert returns the net of the integer polynomials a, of the given degrees, over two arcs.
func Convert(a []poly.Poly, degree [2]int, arcs [2]Arc) *Exact {
	inS, inT := arcs[0].powers(degree[0]), arcs[1].powers(degree[1])
	e, columns := &Exact{degree: degree}, degree[1]+1
	var term big.Int
	for k, p := range a {
		half, whole := make([]big.Int, (degree[0]+1)*columns), make([]big.Int, (degree[0]+1)*columns)
		for i := range p.Len() {
			exponents := p.Exponents(i)
			for j := range columns {
				sum := &half[exponents[0]*columns+j]
				sum.Add(sum, term.Mul(p.Numerator(i), &inT[exponents[1]][j]))
			}
		}
		for index := range half {
			for i := range degree[0] + 1 {
				sum := &whole[i*columns+index%columns]
				sum.Add(sum, term.Mul(&half[index], &inS[index/columns][i]))
			}
		}
		e.coordinates[k] = whole
	}
	return e
}

// powers returns in row i the coefficients of (1-λ)^(n-k)·λ^k in s^i·σ^(n-i), up to one factor.
func (a Arc) powers(n int) [][]big.Int {
	ends := integers(a[0][0], a[1][0], a[0][1], a[1][1])
	rows := make([][]big.Int, n+1)
	var term big.Int
	for i := range rows {
		row := make([]big.Int, n+1)
		row[0].SetInt64(1)
		for factor := range n {
			linear := ends[2:]
			if factor < i {
				linear = ends[:2]
			}
			for k := factor; k >= 0; k-- {
				row[k+1].Add(&row[k+1], term.Mul(&row[k], linear[1]))
				row[k].Mul(&row[k], linear[0])
			}
		}
		rows[i] = row
	}
	return rows
}

// integers multiplies finite numbers by the least power of two that makes them all whole.
func integers(values ...float64) []*big.Int {
	floats, shift := make([]big.Float, len(values)), math.MinInt
	for i, x := range values {
		if f := floats[i].SetFloat64(x); x != 0 {
			shift = max(shift, int(f.MinPrec())-f.MantExp(nil))
		}
	}
	whole := make([]*big.Int, len(values))
	for i := range floats {
		whole[i], _ = floats[i].SetMantExp(&floats[i], shift).Int(nil)
	}
	return whole
}

// Round returns the net of the patch moved by -centre, with its largest weight near 1.
func (e *Exact) Round(centre geometry.Vec) Net {
	shift, weights := integers(centre.X, centre.Y, centre.Z, 1), e.coordinates[3]
	largest := &weights[0]
	for i := range weights {
		if weights[i].CmpAbs(largest) > 0 {
			largest = &weights[i]
		}
	}
	var moved, term big.Int
	var float big.Float
	round := func(x *big.Int) float64 {
		rounded, _ := float.SetMantExp(float.SetPrec(53).SetInt(x), -largest.BitLen()-shift[3].BitLen()+1).Float64()
		return rounded
	}
	coordinate := func(k, i int) float64 {
		return round(moved.Sub(moved.Mul(&e.coordinates[k][i], shift[3]), term.Mul(&weights[i], shift[k])))
	}
	net := Net{e.degree, make([]Point, len(weights))}
	inS, inT := Binomials(nil, e.degree[0]), Binomials(nil, e.degree[1])
	for i := range net.Points {
		p := Point{coordinate(0, i), coordinate(1, i), coordinate(2, i), round(term.Mul(&weights[i], shift[3]))}
		net.Points[i] = Point{}.Plus(float64(largest.Sign())/(inS[i/len(inT)]*inT[i%len(inT)]), p)
	}
	return net
}
