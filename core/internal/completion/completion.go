// Package completion completes a unimodular matrix F to an invertible U with F·U = [I 0].
//
// Shortcuts come first, from the cheapest up: constant pivots, lowering a column or row by the
// others, making a column a unit vector by linear algebra, and finding a basis among the low
// vectors of the kernel. When none applies, the Quillen–Suslin procedure removes one variable.
package completion

import (
	"context"
	"errors"
	"slices"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/internal/groebner"
	"github.com/mubasis/mubasis/core/internal/polymat"
	"github.com/mubasis/mubasis/core/poly"
)

// Effort says which methods may be used.
type Effort int

const (
	// Cheap allows the shortcuts that keep the degrees near those of a right inverse.
	Cheap Effort = iota
	// Search allows all shortcuts.
	Search
	// Full adds the Quillen–Suslin procedure, and always finishes.
	Full
	// Plain is the Quillen–Suslin procedure with no shortcut. It always finishes too.
	Plain
)

// Complete returns the columns of U for a nonempty matrix F listed by columns, or nil if the effort
// does not suffice. The result is verified. If F is not unimodular the error is fault.NotUnimodular.
func Complete(ctx context.Context, vars int, columns polymat.Matrix, effort Effort) (polymat.Matrix, error) {
	r := newReduction(ctx, vars, columns)
	if r.corank() < 0 {
		return nil, fault.New(fault.NotUnimodular, "a matrix with %d rows and only %d columns cannot be brought to [I 0]; transpose it", r.rows(), len(columns))
	}
	err := r.run(effort)
	if errors.Is(err, groebner.ErrOutside) {
		return nil, fault.New(fault.NotUnimodular, "the matrix is not unimodular: its maximal minors have a common complex zero, so no U gives F·U = [I 0]")
	}
	if err != nil || !r.finished() {
		return nil, err
	}
	for i, v := range r.kernel {
		r.kernel[i] = poly.Primitive(v...)
	}
	u := slices.Concat(r.inverse, r.kernel)
	return u, Verify(ctx, vars, columns, u)
}

// Verify checks exactly that F·U = [I 0] and that U is invertible.
func Verify(ctx context.Context, vars int, columns, u polymat.Matrix) error {
	rows := len(columns[0])
	product, err := polymat.Mul(ctx, u, columns)
	if err != nil {
		return err
	}
	want := slices.Concat(polymat.Identity(vars, rows), slices.Repeat(polymat.Matrix{polymat.Unit(vars, rows, -1)}, len(columns)-rows))
	if !polymat.Equal(product, want) {
		return fault.New(fault.Internal, "the completion does not give [I 0]; please report the input")
	}
	if invertible, err := isKernelBasis(ctx, vars, columns, u[rows:]); invertible || err != nil {
		return err
	}
	return fault.New(fault.Internal, "the completion is not invertible; please report the input")
}

// run takes the reduction as far as the effort allows. It returns groebner.ErrOutside for a block
// that is not unimodular.
func (r *reduction) run(effort Effort) error {
	if effort != Plain || r.corank() == 0 || len(r.variables()) == 0 {
		if err := r.shortcuts(min(effort, Search)); err != nil || r.finished() || effort < Full {
			return err
		}
	}
	if err := r.requireUnimodular(0); err != nil {
		return err
	}
	return r.eliminateVariable(effort)
}

// shortcuts applies the first step that makes progress, for as long as one does.
func (r *reduction) shortcuts(effort Effort) error {
	checked := false
	steps := []func() (bool, error){
		r.pivotOnConstant,
		func() (bool, error) {
			if len(r.variables()) > 1 || r.corank() == 0 {
				return false, nil
			}
			return true, r.finishInOneVariable()
		},
		func() (bool, error) { return r.unwind(lowering(0)) },
		func() (bool, error) {
			if checked || r.corank() == 0 {
				return false, nil
			}
			checked = true
			return false, r.requireUnimodular(r.budget())
		},
		r.finishByMinors,
		func() (bool, error) {
			if r.corank() <= len(r.variables()) {
				return false, nil
			}
			return r.makeUnitColumn()
		},
		func() (bool, error) { return r.unwind(lowering(anyExcess)) },
		r.makeUnitColumn,
	}
	if effort >= Search {
		steps = append(steps, r.finishBySyzygies, r.finishByLines, r.finishByElimination)
	}
	for next := 0; next < len(steps); {
		if r.dropZeroColumns(); r.corank() < 0 {
			return groebner.ErrOutside
		}
		if r.finished() {
			break
		}
		progress, err := steps[next]()
		if err != nil {
			return err
		}
		if next++; progress {
			next = 0
		}
	}
	return nil
}

// finishByElimination lowers the columns' degrees in one variable at the cost of the others, as
// Euclid's algorithm does, and tries the cheap shortcuts on the result.
func (r *reduction) finishByElimination() (bool, error) {
	for _, v := range r.variables() {
		trial := r.clone()
		for lowered := true; lowered && trial.bits() <= 8*(r.bits()+spareBits); {
			var err error
			if lowered, err = trial.lowerColumn(0, groebner.Eliminating(r.vars, v)); err != nil {
				return false, err
			}
		}
		if progress, err := trial.makeUnitColumn(); err != nil {
			return false, err
		} else if progress {
			*r = *trial
			return true, nil
		}
	}
	return false, nil
}

// requireUnimodular returns groebner.ErrOutside, with a proof, if the columns do not generate every
// vector. With limited work it may miss that.
//
// The rank of a general matrix drops in codimension corank + 1. So a slice of that dimension
// usually shows it, and is much cheaper.
func (r *reduction) requireUnimodular(work int) error {
	blocks := []polymat.Matrix{r.block}
	if used := r.variables(); len(used) > r.corank()+1 {
		slice, random := r.block, NewRandom(1)
		for _, v := range used[r.corank()+1:] {
			slice = substitute(slice, r.setting(v, random.Constant(r.vars)))
		}
		blocks = []polymat.Matrix{slice, r.block}
	}
	for _, block := range blocks {
		columns := r.module(block, groebner.Options{Work: work})
		for _, unit := range polymat.Identity(r.vars, r.rows()) {
			inside, err := columns.Seems(unit)
			if !inside && err == nil {
				_, err = columns.Express(unit)
			}
			if errors.Is(err, groebner.ErrWork) {
				return nil
			} else if err != nil {
				return err
			}
		}
	}
	return nil
}
