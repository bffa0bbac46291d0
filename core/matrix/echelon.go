package matrix

import "slices"

// Echelon is the row echelon form of a matrix, with the leftmost possible pivots.
//
// It is found in Crout's order. With r pivots known, the next column of the Schur complement is
// one linear combination of the r columns of L, and the next row of U is one of the r rows of U.
// So every entry is written and reduced once, and all the products run in field.Combine.
type Echelon struct {
	// upper holds U in its first rows, with each pivot scaled to -1 so that eliminating is adding.
	upper       Matrix
	lower       []uint64 // the columns of L, as rows
	pivots      []int
	order       []int
	determinant uint64
}

// Echelon factors m, which it leaves unchanged.
func (m *Matrix) Echelon() *Echelon {
	e := new(Echelon)
	e.Factor(m)
	return e
}

// Factor makes e the echelon form of m, in the memory that it has if that suffices.
func (e *Echelon) Factor(m *Matrix) {
	f, most := m.field, min(m.rows, m.columns)
	e.upper.Reset(f, most, m.columns)
	e.lower = resized(e.lower, most*m.rows)
	e.pivots, e.order, e.determinant = slices.Grow(e.pivots[:0], most), slices.Grow(e.order[:0], m.rows), 1
	for i := range m.rows {
		e.order = append(e.order, i)
	}
	upper, lower := e.upper.data, e.lower
	for j := 0; j < m.columns && len(e.pivots) < most; j++ {
		r := len(e.pivots)
		column := lower[r*m.rows+r : (r+1)*m.rows]
		for i, row := range e.order[r:] {
			column[i] = m.data[row*m.columns+j]
		}
		top := wholeVectors(r, m.rows)
		padded := lower[r*m.rows+top : (r+1)*m.rows]
		f.CombineStrided(padded, padded, r, upper[j:], m.columns, lower[top:], m.rows)
		offset := slices.IndexFunc(column, func(x uint64) bool { return x != 0 })
		if offset < 0 {
			continue
		}
		if offset > 0 {
			e.order[r], e.order[r+offset] = e.order[r+offset], e.order[r]
			for i := r; i <= r*m.rows+r; i += m.rows {
				lower[i], lower[i+offset] = lower[i+offset], lower[i]
			}
			e.determinant = f.Neg(e.determinant)
		}
		left := wholeVectors(j, m.columns)
		row := e.upper.Row(r)[left:]
		f.CombineStrided(row, m.Row(e.order[r])[left:], r, lower[r:], m.rows, upper[left:], m.columns)
		f.Scale(row, row, f.Neg(f.Inv(column[0])))
		e.pivots, e.determinant = append(e.pivots, j), f.Mul(e.determinant, column[0])
	}
}

// wholeVectors moves the start of a range back until its length suits the narrowest kernel.
// That is harmless: left of its pivot a row of U comes out as zero, and above it L is never read.
func wholeVectors(start, end int) int { return max(0, start-(start-end)&3) }

// Rank returns the rank.
func (e *Echelon) Rank() int { return len(e.pivots) }

// Pivots returns, in ascending order, the columns that are independent of those before them.
func (e *Echelon) Pivots() []int { return e.pivots }

// PivotRows returns Rank independent rows of the matrix.
func (e *Echelon) PivotRows() []int { return e.order[:e.Rank()] }

// Free returns the columns without a pivot, in ascending order.
func (e *Echelon) Free() []int {
	free, pivots := make([]int, 0, e.upper.columns-e.Rank()), e.pivots
	for j := range e.upper.columns {
		if len(pivots) > 0 && pivots[0] == j {
			pivots = pivots[1:]
		} else {
			free = append(free, j)
		}
	}
	return free
}

// Express writes columns in terms of the pivot columns: entry (k, i) of the result is the
// coefficient of column Pivots()[k] in columns[i]. These are columns of the reduced echelon form.
func (e *Echelon) Express(columns []int) *Matrix {
	f, rank := e.upper.field, e.Rank()
	result, c := New(f, rank, len(columns)), make([]uint64, rank)
	for k := rank - 1; k >= 0; k-- {
		row, source := result.Row(k), e.upper.Row(k)
		for i, j := range columns {
			row[i] = f.Neg(source[j])
		}
		for i, j := range e.pivots[k+1:] {
			c[i] = source[j]
		}
		f.Combine(row, row, c[:rank-k-1], result.data[(k+1)*len(columns):], len(columns))
	}
	return result
}

// Complete makes each column of x a solution of m·x = 0, by overwriting the rows at the pivots.
func (e *Echelon) Complete(x *Matrix) {
	for k, j := range slices.Backward(e.pivots) {
		x.field.Combine(x.Row(j), nil, e.upper.Row(k)[j+1:], x.data[(j+1)*x.columns:], x.columns)
	}
}

// NullSpace returns, as rows, the basis of the solutions of m·x = 0 in which row i is 1 at column
// Free()[i] and 0 at the other free columns. That column is its last nonzero one. Being canonical,
// the basis is the image of one over Q for all primes with the same pivots as Q.
func (e *Echelon) NullSpace() *Matrix {
	f, free := e.upper.field, e.Free()
	basis, expressed := New(f, len(free), e.upper.columns), e.Express(free)
	for i, j := range free {
		row := basis.Row(i)
		row[j] = 1
		for k, pivot := range e.pivots {
			row[pivot] = f.Neg(expressed.data[k*len(free)+i])
		}
	}
	return basis
}

// Determinant returns the determinant of a square matrix.
func (m *Matrix) Determinant() uint64 { return m.Echelon().Determinant() }

// Determinant returns that of the square matrix that was factored.
func (e *Echelon) Determinant() uint64 {
	if e.Rank() == len(e.order) {
		return e.determinant
	}
	return 0
}

// Solve returns the X with m·X = b that is zero in the rows of m's free columns, or false if there is none.
func (m *Matrix) Solve(b *Matrix) (*Matrix, bool) {
	joined, right := New(m.field, m.rows, m.columns+b.columns), make([]int, b.columns)
	for i := range m.rows {
		copy(joined.Row(i), m.Row(i))
		copy(joined.Row(i)[m.columns:], b.Row(i))
	}
	for i := range right {
		right[i] = m.columns + i
	}
	e := joined.Echelon()
	if e.Rank() > 0 && e.pivots[e.Rank()-1] >= m.columns {
		return nil, false
	}
	x, expressed := New(m.field, m.columns, b.columns), e.Express(right)
	for k, j := range e.pivots {
		copy(x.Row(j), expressed.Row(k))
	}
	return x, true
}

// Inverse returns the inverse of a square matrix, or false if it is singular.
func (m *Matrix) Inverse() (*Matrix, bool) {
	identity := New(m.field, m.rows, m.rows)
	for i := range m.rows {
		identity.Row(i)[i] = 1
	}
	return m.Solve(identity)
}
