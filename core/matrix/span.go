package matrix

import (
	"slices"

	"github.com/mubasis/mubasis/core/field"
)

// Span is a row space that grows one vector at a time. Where all vectors are known beforehand,
// Matrix.Echelon is several times faster.
type Span struct {
	basis  Matrix // reduced: each row is 1 at its own pivot and 0 at the others
	pivots []int
}

// NewSpan returns the zero subspace of vectors with the given length.
func NewSpan(f *field.Field, length int) *Span {
	return &Span{basis: Matrix{field: f, columns: length}}
}

// Rank returns the dimension of the span.
func (s *Span) Rank() int { return len(s.pivots) }

// Pivots returns the first nonzero column of each basis vector, in order of insertion.
func (s *Span) Pivots() []int { return s.pivots }

// Row returns basis vector i, which is 1 at Pivots()[i] and 0 at the other pivots. Insert may change it.
func (s *Span) Row(i int) []uint64 { return s.basis.Row(i) }

// Reduce subtracts from v the member of the span that clears its pivot columns. It returns the
// first nonzero column left, or -1 if v was in the span.
func (s *Span) Reduce(v []uint64) int {
	f, c := s.basis.field, make([]uint64, len(s.pivots))
	for k, j := range s.pivots {
		c[k] = f.Neg(v[j])
	}
	f.Combine(v[:s.basis.columns], v, c, s.basis.data, s.basis.columns)
	return slices.IndexFunc(v, func(x uint64) bool { return x != 0 })
}

// Insert adds v, which it leaves unchanged, and reports whether the span grew.
func (s *Span) Insert(v []uint64) bool {
	f, used := s.basis.field, len(s.basis.data)
	s.basis.data = append(s.basis.data, v[:s.basis.columns]...)
	row := s.basis.data[used:]
	pivot := s.Reduce(row)
	if pivot < 0 {
		s.basis.data = s.basis.data[:used]
		return false
	}
	f.Scale(row[pivot:], row[pivot:], f.Inv(row[pivot]))
	for k := range s.pivots {
		if other := s.Row(k)[pivot:]; other[0] != 0 {
			f.AddScaled(other, row[pivot:], f.Neg(other[0]))
		}
	}
	s.pivots = append(s.pivots, pivot)
	s.basis.rows++
	return true
}
