package lift

import (
	"math/big"
	"math/rand"
	"testing"

	"github.com/mubasis/mubasis/core/field"
)

func randomBits(random *rand.Rand, length int) *big.Int {
	x := new(big.Int).Rand(random, new(big.Int).Lsh(big.NewInt(1), uint(length)))
	return x.SetBit(x, length, 1)
}

// primesNeeded lifts values with more and more primes, and checks the first answer.
func primesNeeded(t *testing.T, values []*big.Rat, hint *big.Int) int {
	t.Helper()
	var l Lifter
	for k := range 400 {
		f, image := field.Nth(k), make([]uint64, len(values))
		for i, x := range values {
			image[i] = f.Mul(f.Big(x.Num()), f.Inv(f.Big(x.Denom())))
		}
		l.Add(f, image)
		if numerators, denominator, ok := l.Rationals(hint); ok {
			for i, want := range values {
				if got := new(big.Rat).SetFrac(numerators[i], denominator); got.Cmp(want) != 0 {
					t.Fatalf("entry %d is %v, want %v", i, got, want)
				}
			}
			return l.Primes()
		}
	}
	t.Fatal("no result")
	return 0
}

func TestRationalsOfAnyBalance(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for _, size := range [][2]int{{3, 0}, {5, 5}, {400, 0}, {0, 400}, {300, 900}, {4000, 3500}} {
		denominator := randomBits(random, size[1])
		values := make([]*big.Rat, 60)
		for i := range values {
			numerator := randomBits(random, size[0])
			numerator.Mul(numerator, big.NewInt(int64(i%3-1)))
			values[i] = new(big.Rat).SetFrac(numerator, new(big.Int).Mul(denominator, big.NewInt(int64(1+i%4))))
		}
		if got, most := primesNeeded(t, values, nil), (size[0]+size[1]+45)/field.Bits+1; got > most {
			t.Errorf("%v bits took %d primes, want at most %d", size, got, most)
		}
		if got, most := primesNeeded(t, values, denominator), (size[0]+45)/field.Bits+1; got > most {
			t.Errorf("%v bits with a hint took %d primes, want at most %d", size, got, most)
		}
	}
}
