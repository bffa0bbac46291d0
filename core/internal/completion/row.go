package completion

import (
	"context"
	"slices"

	"github.com/mubasis/mubasis/core/internal/polymat"
	"github.com/mubasis/mubasis/core/poly"
)

// Row is a row of polynomials a after invertible column operations: Entries[j] = a·Columns[j].
type Row struct {
	Entries polymat.Vector
	Columns polymat.Matrix
	// Inverse lists the rows of the inverse of the matrix with those columns.
	Inverse polymat.Matrix
}

func (r *reduction) row() *Row {
	return &Row{Entries: polymat.Transpose(r.block)[0], Columns: r.origin, Inverse: r.undo}
}

// Simplify lowers the entries of a, which need not be unimodular, by one another.
func Simplify(ctx context.Context, vars int, a polymat.Vector) (*Row, error) {
	r := newReduction(ctx, vars, polymat.Transpose(polymat.Matrix{a}))
	r.undo = polymat.Identity(vars, len(a))
	_, err := unwinding(0)(r)
	return r.row(), err
}

// Lead returns the row changed further so that it starts with p and q, which generate the same
// ideal as its entries, or nil if no way is found. In two variables four entries always suffice.
func (row *Row) Lead(ctx context.Context, vars int, p, q poly.Poly) (*Row, error) {
	r := newReduction(ctx, vars, polymat.Transpose(polymat.Matrix{row.Entries}))
	r.origin, r.undo = slices.Clone(row.Columns), slices.Clone(row.Inverse)
	targets := polymat.Matrix{{p}, {q}}
	var places [2]int
	first, target, err := r.replaceColumn(targets, -1, mixings)
	if first < 0 {
		return nil, err
	}
	second, _, err := r.replaceColumn(polymat.Without(targets, target), first, mixings)
	if second < 0 {
		return nil, err
	}
	places[target], places[1-target] = first, second
	return r.row().startingWith(places[:]), nil
}

// ZerosLast returns the row with its zero entries moved to the end.
func (row *Row) ZerosLast() *Row {
	var places []int
	for j, entry := range row.Entries {
		if !entry.IsZero() {
			places = append(places, j)
		}
	}
	return row.startingWith(places)
}

func (row *Row) startingWith(order []int) *Row {
	for j := range row.Entries {
		if !slices.Contains(order, j) {
			order = append(order, j)
		}
	}
	return &Row{polymat.Pick(row.Entries, order), polymat.Pick(row.Columns, order), polymat.Pick(row.Inverse, order)}
}
