package lift

import (
	"math/big"
	"math/bits"

	"github.com/mubasis/mubasis/core/field"
)

// system does Chinese remaindering for fixed primes p_k with product M, by the explicit formula
//
//	x ≡ Σ y_k·(M/p_k)  (mod M),  where y_k = x·(M/p_k)^-1 mod p_k.
//
// For few primes the sum is a product of y with a table, word by word. For many it is split in two
// halves A and B, as sum(A)·M_B + sum(B)·M_A, so that math/big's fast multiplication takes over.
type system struct {
	fields    []*field.Field
	modulus   *big.Int
	inverses  []uint64 // (M/p_k)^-1 mod p_k, at the root only
	table     []uint64 // word w of M/p_k at w·len(fields)+k, in a leaf
	low, high *system
}

// leafPrimes bounds a table to 100 kB, which stays in the second-level cache.
const leafPrimes = 128

func newSystem(fields []*field.Field) *system {
	s := newTree(fields)
	s.inverses = make([]uint64, len(fields))
	for k, f := range fields {
		cofactor := uint64(1)
		for j, other := range fields {
			if j != k {
				cofactor = f.Mul(cofactor, other.Modulus())
			}
		}
		s.inverses[k] = f.Inv(cofactor)
	}
	return s
}

func newTree(fields []*field.Field) *system {
	s := &system{fields: fields, modulus: big.NewInt(1)}
	if len(fields) > leafPrimes {
		s.low, s.high = newTree(fields[:len(fields)/2]), newTree(fields[len(fields)/2:])
		s.modulus.Mul(s.low.modulus, s.high.modulus)
		return s
	}
	var prime, cofactor big.Int
	for _, f := range fields {
		s.modulus.Mul(s.modulus, prime.SetUint64(f.Modulus()))
	}
	s.table = make([]uint64, (s.modulus.BitLen()+63)/64*len(fields))
	for k, f := range fields {
		for i, word := range cofactor.Quo(s.modulus, prime.SetUint64(f.Modulus())).Bits() {
			s.table[i/wordsPer64*len(fields)+k] |= uint64(word) << (i % wordsPer64 * bits.UintSize)
		}
	}
	return s
}

const wordsPer64 = 64 / bits.UintSize

// factors returns what to multiply the residues of x by to get the y_k of scale·x.
func (s *system) factors(scale *big.Int) []uint64 {
	factors := make([]uint64, len(s.fields))
	for k, f := range s.fields {
		factors[k] = f.Mul(f.Big(scale), s.inverses[k])
	}
	return factors
}

// combine returns the x nearest to zero that has the given y_k. The sum is M·Σ y_k/p_k, so floating
// point tells the multiple of M to remove; it can err only for x near ±M/2, where either will do.
func (s *system) combine(y []uint64) *big.Int {
	fraction := 0.5
	for k, f := range s.fields {
		fraction += float64(int64(y[k])) / float64(int64(f.Modulus()))
	}
	var multiple big.Int
	sum := s.sum(y)
	return sum.Sub(sum, multiple.Mul(s.modulus, big.NewInt(int64(fraction))))
}

func (s *system) sum(y []uint64) *big.Int {
	if s.table == nil {
		half := len(s.low.fields)
		sum := new(big.Int).Mul(s.low.sum(y[:half]), s.high.modulus)
		return sum.Add(sum, new(big.Int).Mul(s.high.sum(y[half:]), s.low.modulus))
	}
	length := len(s.table) / len(y)
	words := make([]big.Word, 0, (length+1)*wordsPer64)
	var carry uint64
	for w := range length + 1 {
		word := carry
		if w < length {
			carry, word = dot(carry, y, s.table[w*len(y):])
		}
		for i := range wordsPer64 {
			words = append(words, big.Word(word>>(i*bits.UintSize)))
		}
	}
	return new(big.Int).SetBits(words)
}

// dot returns lo + Σ a[k]·b[k], which must fit two words.
//
//go:noinline
func dot(lo uint64, a, b []uint64) (uint64, uint64) {
	var hi, carry uint64
	b = b[:len(a)]
	for k, x := range a {
		productHi, productLo := bits.Mul64(x, b[k])
		lo, carry = bits.Add64(lo, productLo, 0)
		hi, _ = bits.Add64(hi, productHi, carry)
	}
	return hi, lo
}
