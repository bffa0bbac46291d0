package contest

import (
	"math"
	"slices"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/core/syzygy/internal/certificate"
	"github.com/mubasis/mubasis/core/syzygy/internal/tape"
)

// growth is how long the numbers of a route are, as a multiple of Cramer's bound for its largest
// system. The multiples were measured on dense patches up to degree 5.
type growth int

const (
	direct    growth = 1
	projected growth = 3
	steep     growth = 0 // unknown: each step multiplies the length
)

// candidate is a basis modulo the prime.
type candidate struct {
	vectors []tape.Vector
	sum     int
	growth  growth
}

// offer enters a basis, unless it is nil.
func (s *search) offer(basis []tape.Vector, g growth) {
	if basis == nil {
		return
	}
	c := candidate{basis, 0, g}
	for _, v := range basis {
		c.sum += v.Tight().Degree
	}
	// Among equal sums, the steep routes go last.
	at := slices.IndexFunc(s.candidates, func(other candidate) bool {
		return other.sum > c.sum || other.sum == c.sum && other.growth == steep && g != steep
	})
	if at < 0 {
		at = len(s.candidates)
	}
	s.candidates = slices.Insert(s.candidates, at, c)
}

// offerReduced enters a basis with its degrees lowered, and as it is in case that is too costly to lift.
func (s *search) offerReduced(basis []tape.Vector, g growth) {
	if basis == nil {
		return
	}
	s.offer(basis, g)
	s.allow(neededWork)
	if reduced := s.reduce(basis); degreeSum(reduced) < degreeSum(basis) {
		s.offer(reduced, g)
	}
}

// goal returns the highest degree sum that would be an improvement.
func (s *search) goal() int {
	if len(s.candidates) == 0 {
		return math.MaxInt32 / 2
	}
	return s.candidates[0].sum - 1
}

// settled reports whether no basis can be lower than the best one.
func (s *search) settled() bool { return s.goal() < s.target }

// liftBest returns the lowest candidate that can be lifted within the budget, certified, or nil.
func (s *search) liftBest() [][]poly.Poly {
	steepTries := 2
	for i, c := range s.candidates {
		if c.growth == steep {
			if steepTries--; steepTries < 0 {
				continue
			}
		}
		before, higher := s.tape.Spent(), s.candidates[i+1:]
		if best := s.lift(c, s.liftAllowance(c, higher)); best != nil {
			return s.smallest(best, s.tape.Spent()-before, higher)
		}
	}
	return nil
}

// liftAllowance returns the work to risk on a candidate, given the higher ones.
func (s *search) liftAllowance(c candidate, higher []candidate) tape.Work {
	const small = 60 // terms; the forecast for so few would cost about as much as the lifting
	switch {
	case c.growth == steep && c.sum > s.target && len(higher) > 0:
		return s.budget(steepLiftWork)
	case c.growth == steep:
		return s.budget(proofWork)
	case terms(c.vectors) <= small:
		return s.budget(lastLiftWork)
	}
	forecast, allowance := s.tape.Forecast(c.vectors, int(c.growth)), s.budget(lastLiftWork)
	if forecast > s.budget(liftWork) && slices.ContainsFunc(higher, func(other candidate) bool {
		return other.growth != steep && s.tape.Forecast(other.vectors, int(other.growth)) < forecast/2
	}) {
		allowance = s.budget(liftWork)
	}
	if forecast > allowance {
		return allowance / 30 // enough if structure makes the forecast far too high, and otherwise soon lost
	}
	return 2 * allowance
}

func terms(vectors []tape.Vector) int {
	count := 0
	for _, v := range vectors {
		count += len(v.Terms)
	}
	return count
}

func (s *search) lift(c candidate, allowance tape.Work) [][]poly.Poly {
	s.tape.Allow(allowance)
	vectors := s.tape.Lift(c.vectors, len(s.a), s.vars, func(vectors [][]poly.Poly) bool {
		return certificate.Check(s.ctx, s.a, vectors) == nil
	})
	s.unlucky = s.unlucky || vectors == nil && !s.tape.Stopped()
	return vectors
}

// smallest returns the basis with the shortest numbers among one that took some work to lift and
// those of the others that have its degree sum and are cheap to lift.
func (s *search) smallest(best [][]poly.Poly, work tape.Work, others []candidate) [][]poly.Poly {
	for _, c := range others {
		if c.sum > exactSum(best) || work > s.budget(tieWork) {
			break
		}
		if other := s.lift(c, 2*work); other != nil && length(other) < length(best) {
			best = other
		}
	}
	return best
}

// length returns the bits in all the coefficients.
func length(vectors [][]poly.Poly) int {
	bits := 0
	for _, p := range slices.Concat(vectors...) {
		for i := range p.Len() {
			bits += p.Numerator(i).BitLen()
		}
	}
	return bits
}
