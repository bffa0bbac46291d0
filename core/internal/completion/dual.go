package completion

import (
	"slices"

	"github.com/mubasis/mubasis/core/internal/groebner"
	"github.com/mubasis/mubasis/core/internal/polymat"
)

// finishingByDual returns a step that tries finishByDual on the start of the reduction, whose
// factors no unwinding has yet disturbed. In the plane the other shortcuts are enough.
func finishingByDual(start *reduction) step {
	return once(func(r *reduction) (bool, error) {
		if len(r.variables()) <= 2 {
			return false, nil
		}
		trial := start.clone()
		done, err := trial.finishByDual()
		if done {
			*r = *trial
		}
		return done, err
	})
}

// finishByDual unwinds the transpose of a right inverse W instead of the block F. If the rows K are
// a basis of the forms that vanish on W, then F with K below it is invertible, and its inverse
// completes F. Where F is a product of elementary matrices so is W, and it often shows its last
// factor when F hides its own.
func (r *reduction) finishByDual() (bool, error) {
	w, err := r.module(r.block, groebner.Options{Work: r.budget()}).ExpressAll(polymat.Identity(r.vars, r.rows()))
	if err != nil {
		return false, unlessNegative(err)
	}
	dual := r.restart(polymat.Transpose(w))
	if dual.bits() > 2*r.longest() { // as for a general matrix
		return false, nil
	}
	steps := append(dual.steps(Elementary), unwindingAgain(dual.clone(), 0, 16), unwinding(anyExcess))
	if err := dual.apply(steps); err != nil || !dual.finished() {
		return false, err
	}
	square := polymat.Transpose(slices.Concat(polymat.Transpose(r.block), dual.kernel))
	u, err := r.module(square, groebner.Options{}).ExpressAll(polymat.Identity(r.vars, len(square)))
	if err != nil {
		return false, err
	}
	return true, r.finishWith(u)
}
