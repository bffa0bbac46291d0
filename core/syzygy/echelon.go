package syzygy

import (
	"math/big"
	"slices"

	"github.com/mubasis/mubasis/core/internal/polymat"
	"github.com/mubasis/mubasis/core/poly"
)

// echelon is a list of polynomials a in reduced echelon form: entries[i] = a·change[i], for a
// constant invertible matrix. It is the same for a surface in every system of coordinates, so it
// shows the few terms that a rotation hides. The change maps syzygies to those of a, and keeps degrees.
type echelon struct {
	entries []poly.Poly
	change  polymat.Matrix
}

// sparseEchelon returns the echelon form with integer coefficients, or nil unless it has few terms:
// fewer than a, and fewer than general polynomials in the same monomials would leave.
func sparseEchelon(a []poly.Poly) *echelon {
	const meanTerms = 4
	many, monomials := meanTerms*len(a), monomialCount(a)
	if monomials >= many {
		return nil
	}
	e, rank := newEchelon(a)
	if termCount(e.entries) >= min(many, termCount(a), rank*(monomials-rank+1)) {
		return nil
	}
	return e
}

func newEchelon(a []poly.Poly) (_ *echelon, rank int) {
	vars := variableCount(a)
	// Each row is an entry followed by its combination of a.
	rows := polymat.Identity(vars, len(a))
	for i, p := range a {
		rows[i] = slices.Insert(rows[i], 0, p)
	}
	for i := range rows {
		pivot := rows[i][0]
		if pivot.IsZero() {
			continue
		}
		rank++
		for j, row := range rows {
			for k := range row[0].Len() {
				if j != i && slices.Equal(row[0].Exponents(k), pivot.Exponents(0)) {
					ratio := new(big.Rat).Quo(row[0].Coefficient(k), pivot.Coefficient(0))
					rows[j] = polymat.AddMultiple(row, poly.Constant(vars, ratio.Neg(ratio)), rows[i])
				}
			}
		}
	}
	slices.SortStableFunc(rows, func(u, v []poly.Poly) int { return compareLeads(v[0], u[0]) })
	e := &echelon{}
	for _, row := range rows {
		if !row[0].IsZero() {
			_, scale := polymat.Primitive(row[:1])
			row = polymat.Scale(scale, row)
		}
		e.entries, e.change = append(e.entries, row[0]), append(e.change, row[1:])
	}
	return e, rank
}

// compareLeads orders polynomials by their leading monomials, with zero first.
func compareLeads(p, q poly.Poly) int {
	if p.IsZero() || p.Degree() != q.Degree() {
		return p.Degree() - q.Degree()
	}
	return slices.Compare(p.Exponents(0), q.Exponents(0))
}

// syzygies turns syzygies of the entries into those of a.
func (e *echelon) syzygies(vectors [][]poly.Poly) [][]poly.Poly {
	mapped := make([][]poly.Poly, len(vectors))
	for i, v := range vectors {
		mapped[i] = polymat.Combine(v, e.change)
	}
	return mapped
}

func termCount(a []poly.Poly) (count int) {
	for _, p := range a {
		count += p.Len()
	}
	return count
}

// monomialCount counts the monomials that occur in some polynomial.
func monomialCount(a []poly.Poly) int {
	var all [][]int
	for _, p := range a {
		for k := range p.Len() {
			all = append(all, p.Exponents(k))
		}
	}
	slices.SortFunc(all, slices.Compare)
	return len(slices.CompactFunc(all, slices.Equal))
}
