package completion

import (
	"slices"

	"github.com/mubasis/mubasis/core/internal/groebner"
	"github.com/mubasis/mubasis/core/internal/polymat"
)

func (r *reduction) unwindTransvections() (bool, error) { return r.unwind((*reduction).transvect) }

// transvect lowers the block F to F·(I - y·xᵀ), which is invertible whenever xᵀ·y = 0.
//
// Cohn's matrix has this form, and no operation on single columns undoes it without raising the
// degrees. It leaves F·y as it was, so y shows as a combination of unusually low degree:
// of all the columns, or of just two, whose lower terms the others then do not disturb.
func (r *reduction) transvect() (bool, error) {
	const candidates, excess = 12, 3
	if r.corank() < 2 {
		return false, nil
	}
	options := groebner.Options{Work: r.budget(), Bits: r.longest()}
	groups := [][]int{slices.Sorted(slices.Values(byDegree(r.block)))}
	if len(r.block) <= mostColumnsForPairs {
		for pair := range polymat.Subsets(len(r.block), 2) {
			groups = append(groups, slices.Clone(pair))
		}
	}
	for i, group := range groups {
		columns, count := polymat.Pick(r.block, group), candidates
		if i > 0 {
			count = 1
		}
		near, err := r.module(columns, options).NearSyzygies(count, polymat.Degree(columns...)+excess)
		if err != nil {
			return false, err
		}
		for _, weights := range near {
			y := polymat.Combine(weights, polymat.Pick(polymat.Identity(r.vars, len(r.block)), group))
			if lowered, err := r.transvectAlong(y, options); lowered || err != nil {
				return lowered, err
			}
		}
	}
	return false, nil
}

// transvectAlong solves for an x that lowers one column and raises none, which is linear in x.
func (r *reduction) transvectAlong(y polymat.Vector, options groebner.Options) (bool, error) {
	orthogonal, err := groebner.Ideal(r.ctx, r.vars, y, options).LowSyzygies(2 * len(y))
	if len(orthogonal) == 0 || err != nil {
		return false, err
	}
	image, changes := polymat.Combine(y, r.block), make(polymat.Matrix, len(orthogonal))
	for i, x := range orthogonal {
		for _, c := range x {
			changes[i] = append(changes[i], polymat.Times(c, image)...)
		}
	}
	for lowered := range r.block {
		// These shifts bring the columns level, with the one to lower just above.
		options.Shifts = nil
		for j, column := range r.block {
			shift := polymat.Degree(r.block...) - polymat.Degree(column)
			if j == lowered {
				shift++
			}
			options.Shifts = append(options.Shifts, slices.Repeat([]int{shift}, r.rows())...)
		}
		division, err := r.module(changes, options).Lower(slices.Concat(r.block...), 1)
		if err != nil {
			return false, err
		} else if division == nil {
			continue
		}
		moved := polymat.Combine(y, r.origin)
		for j, c := range polymat.Combine(division.Quotients, orthogonal) {
			r.block[j], r.origin[j] = polymat.AddMultiple(r.block[j], c.Neg(), image), polymat.AddMultiple(r.origin[j], c.Neg(), moved)
			r.makePrimitive(j)
		}
		return true, nil
	}
	return false, nil
}
