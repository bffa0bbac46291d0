package completion

import (
	"context"
	"slices"

	"github.com/mubasis/mubasis/core/internal/groebner"
	"github.com/mubasis/mubasis/core/internal/polymat"
	"github.com/mubasis/mubasis/core/poly"
)

// reduction is a matrix F part of the way to [I 0]. Invertible operations on rows and columns have
// left a block still to do, whose entry i of column j is left[i]·F·origin[j].
type reduction struct {
	ctx  context.Context
	vars int
	// prove asks for a proof before a block is declared not unimodular.
	prove bool

	block  polymat.Matrix // by columns
	origin polymat.Matrix
	left   polymat.Matrix
	// undo, if not nil, holds the rows of the inverse of origin. No column may be dropped then.
	undo polymat.Matrix

	// The columns of U so far: the finished rows' share of a right inverse, and vectors of the kernel.
	inverse, kernel polymat.Matrix
}

func newReduction(ctx context.Context, vars int, columns polymat.Matrix) *reduction {
	rows := len(columns[0])
	return &reduction{
		ctx: ctx, vars: vars,
		block: slices.Clone(columns), origin: polymat.Identity(vars, len(columns)), left: polymat.Identity(vars, rows),
		inverse: slices.Repeat(polymat.Matrix{polymat.Unit(vars, len(columns), -1)}, rows),
	}
}

// restart returns a new reduction of the given matrix, within the same search.
func (r *reduction) restart(columns polymat.Matrix) *reduction {
	fresh := newReduction(r.ctx, r.vars, columns)
	fresh.prove = r.prove
	return fresh
}

// result returns the columns of U once the reduction has finished.
func (r *reduction) result() polymat.Matrix { return slices.Concat(r.inverse, r.kernel) }

// finishApart lets work try a new reduction of the block. If that finishes, so does r.
func (r *reduction) finishApart(work func(*reduction) error) error {
	apart := r.restart(r.block)
	if err := work(apart); err != nil || !apart.finished() {
		return err
	}
	return r.finishWith(apart.result())
}

// clone returns a copy to try something on.
func (r *reduction) clone() *reduction {
	c := *r
	c.block, c.origin, c.left = slices.Clone(r.block), slices.Clone(r.origin), slices.Clone(r.left)
	c.undo, c.inverse, c.kernel = slices.Clone(r.undo), slices.Clone(r.inverse), slices.Clone(r.kernel)
	return &c
}

func (r *reduction) rows() int { return len(r.left) }

// corank is the rank of the block's kernel.
func (r *reduction) corank() int { return len(r.block) - r.rows() }

func (r *reduction) finished() bool { return len(r.block) == 0 }

// variables lists those that occur in the block.
func (r *reduction) variables() (used []int) {
	entries := slices.Concat(r.block...)
	for v := range r.vars {
		if slices.ContainsFunc(entries, func(p poly.Poly) bool { return p.DegreeIn(v) > 0 }) {
			used = append(used, v)
		}
	}
	return used
}

func (r *reduction) module(generators polymat.Matrix, options groebner.Options) *groebner.Module {
	return groebner.New(r.ctx, r.vars, generators, options)
}

// addColumn adds c times column from to column to.
func (r *reduction) addColumn(to int, c poly.Poly, from int) {
	if !c.IsZero() {
		r.block[to] = polymat.AddMultiple(r.block[to], c, r.block[from])
		r.origin[to] = polymat.AddMultiple(r.origin[to], c, r.origin[from])
		r.undoAddition(to, c, from)
	}
}

func (r *reduction) undoAddition(to int, c poly.Poly, from int) {
	if r.undo != nil {
		r.undo[from] = polymat.AddMultiple(r.undo[from], c.Neg(), r.undo[to])
	}
}

// subtractOthers subtracts a combination of all other columns from column j, which leaves result.
func (r *reduction) subtractOthers(j int, weights, result polymat.Vector) {
	r.block[j] = result
	weights = slices.Insert(polymat.Map(weights, poly.Poly.Neg), j, poly.Int(r.vars, 1))
	r.origin[j] = polymat.Combine(weights, r.origin)
	for k, c := range weights {
		if k != j {
			r.undoAddition(j, c, k)
		}
	}
}

// makePrimitive scales column j to coprime integers.
func (r *reduction) makePrimitive(j int) {
	scaled, factor := polymat.Primitive(r.block[j])
	r.block[j], r.origin[j] = scaled, polymat.Scale(factor, r.origin[j])
	if r.undo != nil {
		r.undo[j] = polymat.Scale(factor.Inv(factor), r.undo[j])
	}
}

func (r *reduction) dropColumn(j int) {
	r.block, r.origin = polymat.Without(r.block, j), polymat.Without(r.origin, j)
}

// dropZeroColumns moves them to the kernel.
func (r *reduction) dropZeroColumns() {
	for j := 0; j < len(r.block); {
		if polymat.Degree(r.block[j]) >= 0 {
			j++
			continue
		}
		r.kernel = append(r.kernel, r.origin[j])
		r.dropColumn(j)
	}
}

// pivot clears the row and the column of a nonzero constant entry, and removes them.
func (r *reduction) pivot(i, j int) {
	inverse := polymat.Reciprocal(r.block[j][i])
	r.block[j], r.origin[j] = polymat.Times(inverse, r.block[j]), polymat.Times(inverse, r.origin[j])
	for k := range r.block {
		if k != j {
			r.addColumn(k, r.block[k][i].Neg(), j)
		}
	}
	for l, entry := range r.block[j] {
		if l != i {
			r.left[l] = polymat.AddMultiple(r.left[l], entry.Neg(), r.left[i])
		}
	}
	r.solveRow(i, r.origin[j])
	r.dropColumn(j)
	for k := range r.block {
		r.block[k] = polymat.Without(r.block[k], i)
	}
	r.left = polymat.Without(r.left, i)
}

// solveRow records a vector that the block maps to unit vector i. From L·F·W = I follows F·(W·L) = I.
func (r *reduction) solveRow(i int, w polymat.Vector) {
	for t, c := range r.left[i] {
		r.inverse[t] = polymat.AddMultiple(r.inverse[t], c, w)
	}
}

// finishWith takes the columns of a completion of the block.
func (r *reduction) finishWith(u polymat.Matrix) error {
	u, err := polymat.Mul(r.ctx, u, r.origin)
	if err != nil {
		return err
	}
	for i := range r.left {
		r.solveRow(i, u[i])
	}
	r.kernel = append(r.kernel, u[r.rows():]...)
	r.block, r.origin, r.left = nil, nil, nil
	return nil
}

// finishWithKernel takes a basis of the block's kernel. Any right inverse completes it.
func (r *reduction) finishWithKernel(kernel polymat.Matrix) error {
	inverse, err := r.module(r.block, groebner.Options{}).ExpressAll(polymat.Identity(r.vars, r.rows()))
	if err != nil {
		return err
	}
	return r.finishWith(slices.Concat(inverse, kernel))
}

// byDegree lists the places of the vectors, highest degree first.
func byDegree(vectors polymat.Matrix) []int {
	order := make([]int, len(vectors))
	for i := range order {
		order[i] = len(vectors) - 1 - i
	}
	slices.SortStableFunc(order, func(i, j int) int { return polymat.Degree(vectors[j]) - polymat.Degree(vectors[i]) })
	return order
}
