package matrix

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mubasis/mubasis/core/field"
)

func randomMatrix(random *rand.Rand, rows, columns int) *Matrix {
	m := New(field.Nth(0), rows, columns)
	for i := range m.data {
		m.data[i] = random.Uint64N(m.field.Modulus())
	}
	return m
}

// withPivots builds a matrix with a random set of pivot columns, and some zero rows to force swaps.
func withPivots(random *rand.Rand) (*Matrix, []int) {
	columns := 1 + random.IntN(40)
	pivots := random.Perm(columns)[:random.IntN(columns+1)]
	slices.Sort(pivots)
	stairs := randomMatrix(random, len(pivots), columns)
	for k, j := range pivots {
		clear(stairs.Row(k)[:j])
	}
	spare := random.IntN(5)
	mix := randomMatrix(random, len(pivots)+spare, len(pivots))
	for range spare {
		clear(mix.Row(random.IntN(mix.rows)))
	}
	return mix.Mul(stairs), pivots
}

func TestEchelonFindsPlantedPivots(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		m, pivots := withPivots(random)
		e, span := m.Echelon(), NewSpan(m.field, m.columns)
		for i := range m.rows {
			span.Insert(m.Row(i))
		}
		if !slices.Equal(e.Pivots(), pivots) || !slices.Equal(slices.Sorted(slices.Values(span.Pivots())), pivots) {
			t.Fatalf("pivots %v and %v, want %v", e.Pivots(), span.Pivots(), pivots)
		}
		null := e.NullSpace()
		if null.Echelon().Rank() != m.columns-len(pivots) || slices.Max(append(m.Mul(null.Transpose()).data, 0)) != 0 {
			t.Fatal("wrong null space")
		}
		solutions := randomMatrix(random, m.columns, 2)
		if e.Complete(solutions); slices.Max(append(m.Mul(solutions).data, 0)) != 0 {
			t.Fatal("wrong completion")
		}
		b := m.Mul(randomMatrix(random, m.columns, 3))
		if x, ok := m.Solve(b); !ok || !slices.Equal(m.Mul(x).data, b.data) {
			t.Fatal("wrong solution")
		}
		if _, ok := m.Solve(randomMatrix(random, m.rows, 1)); ok != (len(pivots) == m.rows) {
			t.Fatal("wrong verdict on a random right side")
		}
	}
}

func TestDeterminantAndInverse(t *testing.T) {
	random, f := rand.New(rand.NewPCG(2, 2)), field.Nth(0)
	for n := 2; n < 20; n++ {
		// A cyclic shift has sign (-1)^(n-1).
		a, shift := randomMatrix(random, n, n), New(f, n, n)
		for i := range n {
			shift.Row(i)[(i+1)%n] = 2
		}
		want := f.Neg(f.Pow(f.Int(-2), uint64(n)))
		if shift.Determinant() != want || a.Mul(shift).Determinant() != f.Mul(want, a.Determinant()) {
			t.Fatalf("wrong determinant of size %d", n)
		}
		if inverse, ok := a.Inverse(); !ok || !slices.Equal(inverse.Mul(a).Mul(shift).data, shift.data) {
			t.Fatalf("wrong inverse of size %d", n)
		}
		copy(a.Row(0), a.Row(1))
		if _, ok := a.Inverse(); ok || a.Determinant() != 0 {
			t.Fatalf("missed a singular matrix of size %d", n)
		}
	}
}

func TestDependenciesFindPlantedRelations(t *testing.T) {
	const groups = 3
	random, f := rand.New(rand.NewPCG(3, 3)), field.Nth(0)
	for n := 1; n < 14; n++ {
		d, size := new(Dependencies), (n+1)*lanes
		d.Reset(groups, n, n+2)
		want, got := make([]uint64, groups*size), make([]uint64, groups*size)
		for system := range groups * lanes {
			g, l := system/lanes, system%lanes
			vectors, c := randomMatrix(random, n, n+2), randomMatrix(random, 1, n)
			last := c.Mul(vectors).data
			f.Negate(last, last)
			for i, x := range append(vectors.data, last...) {
				d.Vector(g, i/(n+2))[i%(n+2)*lanes+l] = x
			}
			for j, x := range append(c.data, 1) {
				want[g*size+j*lanes+l] = x
			}
		}
		if !d.Solve(f, got) || !slices.Equal(got, want) {
			t.Fatalf("wrong relations of size %d", n)
		}
		d.Vector(1, 0)[5] = 0
		if d.Solve(f, got) {
			t.Fatal("missed a zero pivot")
		}
	}
}
