package radix

import (
	"math/big"
	"math/rand"
	"testing"

	"github.com/mubasis/mubasis/core/field"
)

// samples are random numbers and the neighbours of powers of two and ten, where carries run far.
func samples() (list []*big.Int) {
	random := rand.New(rand.NewSource(1))
	for n := int64(0); n < 90000; n += 1 + n/20 {
		two := new(big.Int).Lsh(big.NewInt(1), uint(n))
		ten := new(big.Int).Exp(big.NewInt(10), big.NewInt(n/3), nil)
		list = append(list, two, ten, new(big.Int).Rand(random, two),
			new(big.Int).Sub(two, big.NewInt(1)), new(big.Int).Sub(ten, big.NewInt(1)))
	}
	for limbs := 31; limbs <= maxLimbs+1; limbs++ {
		two := new(big.Int).Lsh(big.NewInt(1), uint(limbs*field.Bits))
		list = append(list, two.Sub(two, big.NewInt(1)))
	}
	return list
}

func TestDecimalAgreesWithMathBig(t *testing.T) {
	for _, x := range samples() {
		if got := string(AppendDecimal([]byte("="), x)); got != "="+x.String() {
			t.Fatalf("wrong digits for a number of %d bits", x.BitLen())
		}
	}
}

func TestLimbsRoundTrip(t *testing.T) {
	for _, x := range samples() {
		width := x.BitLen()/field.Bits + 2
		for _, want := range []*big.Int{x, new(big.Int).Neg(x)} {
			sums, modulus := make([]uint64, 2*width), new(big.Int).Lsh(big.NewInt(1), uint(width*field.Bits))
			AppendLimbs(sums[:0], new(big.Int).Mod(want, modulus))
			if FromWide(sums).Cmp(want) != 0 {
				t.Fatalf("a number of %d bits changed", x.BitLen())
			}
		}
	}
}
