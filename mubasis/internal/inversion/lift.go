package inversion

import (
	"context"
	"errors"
	"math/big"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/field"
	"github.com/mubasis/mubasis/core/lift"
	"github.com/mubasis/mubasis/core/parallel"
)

// The residues of one result take at most maxResidues words, of at most maxPrimes primes.
const (
	maxResidues = 1 << 25
	maxPrimes   = 20_000
)

// luckyTries is the number of primes among which one is expected to be lucky.
const luckyTries = 8

// errUnlucky says that the prime of a plan is one of the few at which the surface degenerates.
var errUnlucky = errors.New("every prime that was tried is unlucky")

// withLuckyPrime runs a computation that plans modulo the given prime, until that prime is lucky.
func withLuckyPrime[T any](compute func(f *field.Field) (T, error)) (result T, err error) {
	for i := range luckyTries {
		if result, err = compute(field.Nth(i)); !errors.Is(err, errUnlucky) {
			break
		}
	}
	return result, err
}

// liftVector passes accept a multiple in integers of the vector whose images are given, until it
// agrees. An image is nil where the prime does not fit the plan.
func liftVector(ctx context.Context, image func(*field.Field) []uint64, accept func([]*big.Int) bool) error {
	var lifter lift.Lifter
	for used, residues := 0, 0; used < maxPrimes && residues < maxResidues; {
		images := make([][]uint64, max(2, used/4))
		if !parallel.For(len(images), func(i int) bool {
			images[i] = image(field.Nth(used + i))
			return ctx.Err() == nil
		}) {
			return ctx.Err()
		}
		for i, values := range images {
			if values != nil {
				lifter.Add(field.Nth(used+i), values)
				residues += len(values)
			}
		}
		if used += len(images); used > 2*lifter.Primes()+8 {
			return errUnlucky
		}
		if numerators, _, ok := lifter.Rationals(nil); ok && accept(numerators) {
			return nil
		}
	}
	return fault.New(fault.Limit, "the exact result has coefficients of more than %d digits; round the input to fewer digits, "+
		"or use locate and intersect, which work in floating point", lifter.Primes()*7)
}
