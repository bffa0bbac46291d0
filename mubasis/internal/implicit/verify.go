package implicit

import (
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"github.com/mubasis/mubasis/core/field"
	"github.com/mubasis/mubasis/core/parallel"
	"github.com/mubasis/mubasis/core/poly"
)

// securityBits is the exponent of the error probability allowed to each random test. The tests of
// degree and of vanishing, over all attempts, then stay below 2^-100 together.
const securityBits = 105

// trialsNeeded returns how often to test a nonzero integer polynomial of the given degree and bit
// height, at a random point modulo a random prime, so that it vanishes every time with a probability
// below 2^-securityBits. One test fails if the prime, one of more than 2^43, is among the at most
// height/49 that divide a chosen coefficient, or if the point is a root (Schwartz–Zippel).
// The factor 2 covers the redrawing of unusable points.
func trialsNeeded(degree, height float64) int {
	failure := 2 * (height/49/(1<<43) + degree/(1<<49))
	return int(math.Ceil(securityBits / -math.Log2(min(failure, 0.5))))
}

// randomFields is a sequence of fields with random primes, drawn as they are needed.
type randomFields struct {
	mutex  sync.Mutex
	fields []*field.Field
}

func (r *randomFields) field(i int) *field.Field {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for len(r.fields) <= i {
		r.fields = append(r.fields, field.Random())
	}
	return r.fields[i]
}

// secret serves the random tests of the whole process. No output depends on it, so every input
// is independent of it.
var secret randomFields

// composedHeight bounds the bits of the coefficients of a4^d·F(a1/a4, a2/a4, a3/a4).
func (s *surface) composedHeight(equation poly.Poly) int {
	return normBits(equation) + equation.Degree()*s.height
}

// probablyVanishes tests the equation at random points of the surface, modulo primes that had no
// part in finding it.
func (s *surface) probablyVanishes(equation poly.Poly) bool {
	const worthSharing = 1 << 18 // bits
	trials := trialsNeeded(float64(equation.Degree()*s.degree), float64(s.composedHeight(equation)))
	size := trials
	if equation.Len()*equation.Bits() > worthSharing {
		size = 1
	}
	var drawn atomic.Int64
	return parallel.Ranges(trials, size, func(from, to int) bool {
		for from < to {
			f, stream := secret.field(int(drawn.Add(1))-1), field.Stream(rand.Uint64())
			if point, ok := s.modulo(f).randomPoints(&stream, 1); ok {
				if equation.EvalMod(f, point[0][0], point[1][0], point[2][0]) != 0 {
					return false
				}
				from++
			}
		}
		return true
	})
}
