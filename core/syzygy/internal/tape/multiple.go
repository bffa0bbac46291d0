package tape

import (
	"math"

	"github.com/mubasis/mubasis/core/matrix"
)

// Multiple stands for s^S·t^T times vector number Entry of a list.
type Multiple = Monomial

// Ring is the ring whose monomials multiply vectors.
type Ring bool

// The rings.
const (
	Line  Ring = false // k[s]
	Plane Ring = true  // k[s,t]
)

// Multiples lists the multiples of the vectors up to a degree, in a monomial order: by degree, by
// descending degree of the multiplier, by its power of t, and by vector.
// It stops the tape if they are too many to be of use within the allowance.
func (t *Tape) Multiples(vectors []Vector, ring Ring, degree int) []Multiple {
	lowest, count := degree+1, 0.0
	for _, v := range vectors {
		if n := float64(degree - v.Degree + 1); n > 0 && ring == Plane {
			count += n * (n + 1) / 2
		} else if n > 0 {
			count += n
		}
		lowest = min(lowest, v.Degree)
	}
	if !t.charge(count * (10 + count/20)) {
		return nil
	}
	multiples := make([]Multiple, 0, int(count))
	for k := lowest; k <= degree; k++ {
		multiples = appendMultiples(multiples, vectors, ring, k)
	}
	return multiples
}

// appendMultiples appends the multiples of exactly degree k.
func appendMultiples(multiples []Multiple, vectors []Vector, ring Ring, k int) []Multiple {
	lowest := k + 1
	for _, v := range vectors {
		lowest = min(lowest, v.Degree)
	}
	// Descending degree of the multiplier, and then its power of t, are both kept by multiplication.
	for n := k - lowest; n >= 0; n-- {
		for j := 0; j == 0 || ring == Plane && j <= n; j++ {
			for i, v := range vectors {
				if v.Degree+n == k {
					multiples = append(multiples, Multiple{int32(i), int32(n - j), int32(j)})
				}
			}
		}
	}
	return multiples
}

// grid numbers the monomials that occur in some multiples.
type grid struct {
	sides     Monomial
	cells     []int32 // one more than the monomial's number, or 0
	monomials []Monomial
	terms     int
}

func (g *grid) cell(m Monomial) int32 { return (m.Entry*g.sides.S+m.S)*g.sides.T + m.T }

// maxCells bounds the memory of one table or matrix to 128 MB.
const maxCells = 1 << 24

// newGrid numbers the monomials that pass the filter, if there is one. It returns nil if the tape stops.
func (t *Tape) newGrid(vectors []Vector, multiples []Multiple, filter func(Monomial) bool) *grid {
	g, corners := &grid{}, make([]Monomial, len(vectors))
	for i, v := range vectors {
		for _, term := range v.Terms {
			corners[i] = Monomial{max(corners[i].Entry, term.Entry), max(corners[i].S, term.S), max(corners[i].T, term.T)}
		}
	}
	for _, m := range multiples {
		corner := corners[m.Entry]
		g.sides = Monomial{max(g.sides.Entry, corner.Entry+1), max(g.sides.S, corner.S+m.S+1), max(g.sides.T, corner.T+m.T+1)}
		g.terms += len(vectors[m.Entry].Terms)
	}
	cells := float64(g.sides.Entry) * float64(g.sides.S) * float64(g.sides.T)
	if cells > maxCells {
		cells = math.Inf(1)
	}
	if !t.charge(500 + cells + float64(8*g.terms)) {
		return nil
	}
	g.cells, g.monomials = make([]int32, int(cells)), make([]Monomial, 0, min(int(cells), g.terms))
	for _, m := range multiples {
		shift := g.cell(Monomial{0, m.S, m.T})
		for _, term := range vectors[m.Entry].Terms {
			if cell := &g.cells[g.cell(term.Monomial)+shift]; *cell == 0 {
				if product := (Monomial{term.Entry, term.S + m.S, term.T + m.T}); filter == nil || filter(product) {
					g.monomials = append(g.monomials, product)
					*cell = int32(len(g.monomials))
				}
			}
		}
	}
	return g
}

// each visits the terms of a multiple of v that the grid has numbered.
func (g *grid) each(v Vector, m Multiple, visit func(row, register int32)) {
	shift := g.cell(Monomial{0, m.S, m.T})
	for _, term := range v.Terms {
		if number := g.cells[g.cell(term.Monomial)+shift]; number > 0 {
			visit(number-1, term.register)
		}
	}
}

// matrixOf returns the multiples as the columns of a matrix.
func (t *Tape) matrixOf(g *grid, vectors []Vector, multiples []Multiple) *matrix.Matrix {
	m := matrix.New(t.field, len(g.monomials), len(multiples))
	for j, multiple := range multiples {
		g.each(vectors[multiple.Entry], multiple, func(row, register int32) { m.Row(int(row))[j] = t.values[register] })
	}
	return m
}

// eliminationWork estimates the work of an echelon form.
func eliminationWork(rows, columns int) float64 {
	if rows*columns > maxCells {
		return math.Inf(1)
	}
	rank := min(rows, columns)
	return float64(500 + 400*int64(rank) + int64(rows)*int64(columns)*int64(32+rank)/10)
}
