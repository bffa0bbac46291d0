package cdt

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestOrientIsExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		// Nearly collinear: two multiples of one step, the second nudged.
		a := Point{random.Int64N(Extent / 2), random.Int64N(Extent / 2)}
		step := Point{random.Int64N(Extent / 16), random.Int64N(Extent / 16)}
		b := Point{a[0] + step[0], a[1] + step[1]}
		nudge := random.Int64N(3) - 1
		if random.IntN(2) == 0 {
			step[1] = step[0] + random.Int64N(3)
			b[1] = a[1] + step[1]
		}
		c := Point{a[0] + 5*step[0] + nudge, a[1] + 5*step[1] + nudge}
		left := new(big.Int).Mul(big.NewInt(b[0]-a[0]), big.NewInt(c[1]-a[1]))
		right := new(big.Int).Mul(big.NewInt(b[1]-a[1]), big.NewInt(c[0]-a[0]))
		if got, want := Orient(a, b, c), left.Cmp(right); got != want {
			t.Fatalf("Orient(%v, %v, %v) = %d, want %d", a, b, c, got, want)
		}
	}
}

// TestRandomPolygons uses coarse lattices, where points coincide and segments overlap and cross.
func TestRandomPolygons(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 2))
		m := New(Metric{1, 0.5, 1 + 100*random.Float64()}, 0)
		lattice := []int64{4, 7, 1 << 20}[seed%3]
		vertices := make([]int32, 3+random.IntN(25))
		for i := range vertices {
			p := Point{Extent / lattice * random.Int64N(lattice+1), Extent / lattice * random.Int64N(lattice+1)}
			vertices[i] = m.Insert(p, Metric{}, m.Locate(p, 0))
		}
		for i, v := range vertices {
			if !m.Constrain(v, vertices[(i+1)%len(vertices)], Border) {
				t.Fatalf("seed %d: tangled", seed)
			}
		}
		m.Relax()
		borders := make([]int, len(m.Points))
		for i, twin := range m.Twin {
			e := int32(i)
			a, b := m.Ends(e)
			switch {
			case m.Side(e, m.Points[m.Origin[Previous(e)]]) <= 0:
				t.Fatalf("seed %d: a triangle is flat or inverted", seed)
			case twin != None && (m.Twin[twin] != e || m.Origin[twin] != b || m.Marks[twin] != m.Marks[e]):
				t.Fatalf("seed %d: twins disagree", seed)
			case m.illegal(e) && m.illegal(twin):
				t.Fatalf("seed %d: an edge is not Delaunay", seed)
			case m.Marks[e]&Border != 0 && twin < e:
				borders[a]++
				borders[b]++
			}
		}
		for v, count := range borders {
			if count%2 != 0 {
				t.Fatalf("seed %d: the border ends at vertex %d", seed, v)
			}
		}
	}
}
