package matrix

import "github.com/mubasis/mubasis/core/field"

const lanes = field.Lanes

// Dependencies solves many small systems of one size together. Each is a list of vectors v_0..v_n,
// and its solution is the c with c_n = 1 and Σ c_j·v_j = 0 in the first n coordinates.
// For a Krylov sequence v_j = v·A^j, that is the minimal polynomial of A.
//
// Systems come in groups of field.Lanes, interleaved. They all take the same steps, those of
// Echelon without its search for pivots, and share one inversion at each step. So every leading
// minor must be nonzero, as it is almost always for a sequence with a random start.
type Dependencies struct {
	n, length      int
	vectors, lower []uint64
	pivots         []uint64
	inverses       []uint64 // -1/pivot, by step
}

// Reset makes room for some groups of n+1 vectors with length ≥ n, in the memory that d has if that
// suffices. It may be called on the zero value, and leaves the vectors undefined.
func (d *Dependencies) Reset(groups, n, length int) {
	*d = Dependencies{
		n: n, length: length,
		vectors:  resized(d.vectors, groups*(n+1)*length*lanes),
		lower:    resized(d.lower, groups*n*(n+1)*lanes),
		pivots:   resized(d.pivots, groups*lanes),
		inverses: resized(d.inverses, n*groups*lanes),
	}
}

// Vector returns the storage of v_j in a group: length·Lanes residues.
func (d *Dependencies) Vector(group, j int) []uint64 {
	size := d.length * lanes
	return d.vectors[(group*(d.n+1)+j)*size:][:size]
}

// Solve overwrites the vectors of the first groups, and writes (n+1)·Lanes residues for each to
// solutions, whose length tells their number. It reports false if any system has a zero pivot.
func (d *Dependencies) Solve(f *field.Field, solutions []uint64) bool {
	n, stride, height := d.n, d.length*lanes, (d.n+1)*lanes
	groups := len(solutions) / height
	for r := range n {
		for g := range groups {
			upper, lower := d.vectors[g*(n+1)*stride:], d.lower[g*n*height:]
			column := lower[r*height+r*lanes : (r+1)*height]
			for j := r; j <= n; j++ {
				*(*[lanes]uint64)(column[(j-r)*lanes:]) = [lanes]uint64(upper[j*stride+r*lanes:])
			}
			f.CombineLanes(column, column, r, upper[r*lanes:], stride, lower[r*lanes:], height)
			f.Negate(d.pivots[g*lanes:(g+1)*lanes], column)
		}
		inverses := d.inverses[r*groups*lanes:][:groups*lanes]
		if !f.Invert(inverses, d.pivots[:groups*lanes]) {
			return false
		}
		for g := range groups {
			upper, lower := d.vectors[g*(n+1)*stride:], d.lower[g*n*height:]
			row := upper[r*stride+(r+1)*lanes : r*stride+n*lanes]
			f.CombineLanes(row, row, r, lower[r*lanes:], height, upper[(r+1)*lanes:], stride)
			f.CombineLanes(row, nil, 1, inverses[g*lanes:], 0, row, 0)
		}
	}
	for g := range groups {
		c, lower := solutions[g*height:(g+1)*height], d.lower[g*n*height:]
		for l := range lanes {
			c[n*lanes+l] = 1
		}
		for r := n - 1; r >= 0; r-- {
			unknown, known := c[r*lanes:(r+1)*lanes], c[(r+1)*lanes:]
			f.CombineLanes(unknown, nil, n-r, known, lanes, lower[r*height+(r+1)*lanes:], lanes)
			f.CombineLanes(unknown, nil, 1, d.inverses[(r*groups+g)*lanes:], 0, unknown, 0)
		}
	}
	return true
}
