package field

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// testFields are the smallest and largest primes allowed, and the first of the sequence.
func testFields() []*Field {
	low, high := uint64(1<<49+1), uint64(1<<50-1)
	for !isPrime(low) {
		low += 2
	}
	for !isPrime(high) {
		high -= 2
	}
	return []*Field{newField(low), newField(high), Nth(0)}
}

func residues(random *rand.Rand, f *Field, n int) []uint64 {
	edges := []uint64{0, 1, 2, f.p - 1, f.p - 2, f.p / 2, f.p/2 + 1, 1 << 32, 1<<49 - 1}
	values, style := make([]uint64, n), random.IntN(4)
	for i := range values {
		values[i] = [...]uint64{f.p - 1, edges[random.IntN(len(edges))], random.Uint64N(f.p), random.Uint64N(f.p)}[style]
	}
	return values
}

func toBig(x uint64) *big.Int { return new(big.Int).SetUint64(x) }

func TestScalarsAgreeWithBigInt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, f := range testFields() {
		check := func(name string, got uint64, want *big.Int) {
			t.Helper()
			if want.Mod(want, toBig(f.p)); got != want.Uint64() {
				t.Fatalf("%s mod %d = %d, want %d", name, f.p, got, want)
			}
		}
		check("Int", f.Int(math.MinInt64), big.NewInt(math.MinInt64))
		check("Reduce", f.Reduce(math.MaxUint64), toBig(math.MaxUint64))
		for range 2000 {
			pair := residues(random, f, 2)
			a, b := pair[0], pair[1]
			check("Add", f.Add(a, b), new(big.Int).Add(toBig(a), toBig(b)))
			check("Sub", f.Sub(a, b), new(big.Int).Sub(toBig(a), toBig(b)))
			check("Neg", f.Neg(a), new(big.Int).Neg(toBig(a)))
			check("Mul", f.Mul(a, b), new(big.Int).Mul(toBig(a), toBig(b)))
			check("Inv", f.Mul(a, f.Inv(a)), toBig(min(a, 1)))
			long := new(big.Int).Exp(big.NewInt(-int64(a)), big.NewInt(random.Int64N(9)), nil)
			check("Big", f.Big(long), long)
		}
	}
}

func TestPrimes(t *testing.T) {
	for i := range 50 {
		for _, f := range []*Field{Nth(i), Random()} {
			if p := toBig(f.p); !p.ProbablyPrime(0) || p.BitLen() != Bits {
				t.Errorf("%d is not a prime of %d bits", f.p, Bits)
			}
		}
		if Nth(i+1).p >= Nth(i).p {
			t.Errorf("prime %d is not below its predecessor", i+1)
		}
	}
}

func eachInstructionSet(run func(name string)) {
	defer func(set instructionSet) { active = set }(active)
	for active = portable; active <= bestInstructionSet(); active++ {
		run(Kernels())
	}
}

func TestKernelsEqualThePlainLoop(t *testing.T) {
	const sentinel = 0xdeadbeefdeadbeef
	eachInstructionSet(func(name string) {
		random, fields := rand.New(rand.NewPCG(2, 2)), testFields()
		for trial := range 1500 {
			f, kind := fields[trial%3], spread(trial/3%3)
			n, terms := random.IntN(75), random.IntN(20)
			if trial%50 == 0 {
				terms = 990 + random.IntN(1100)
			}
			step, stride, offset := 1, random.IntN(90), random.IntN(8)
			switch kind {
			case sameLane:
				n, step = n&^(Lanes-1), Lanes
			case oneColumn:
				step, stride = n, n
			}
			c, rows := residues(random, f, terms*step), residues(random, f, offset+terms*stride+n)[offset:]
			add, want := residues(random, f, n), make([]uint64, n)
			if trial%2 == 0 {
				add = nil
			}
			copy(want, add)
			for j := range want {
				for k := range terms {
					want[j] = f.Add(want[j], f.Mul(c[k*step+j%step], rows[k*stride+j]))
				}
			}
			guarded := slices.Repeat([]uint64{sentinel}, offset+n+9)
			f.combine(kind, guarded[offset:offset+n], add, terms, c, step, rows, stride)
			want = slices.Concat(slices.Repeat([]uint64{sentinel}, offset), want, slices.Repeat([]uint64{sentinel}, 9))
			if !slices.Equal(guarded, want) {
				t.Fatalf("%s: kind %d, %d columns, %d terms:\n got %v\nwant %v", name, kind, n, terms, guarded, want)
			}
		}
	})
}

func TestWideSumsAgreeWithBigInt(t *testing.T) {
	eachInstructionSet(func(name string) {
		random, f := rand.New(rand.NewPCG(5, 5)), testFields()[1]
		for n := 1; n < 45; n++ {
			terms := 1 + random.IntN(maxTerms)
			c, rows, dst := residues(random, f, terms), residues(random, f, terms*n), make([]uint64, 2*n+1)
			CombineWide(dst[:2*n], c, rows, n)
			for j := range n {
				want := new(big.Int)
				for k := range c {
					want.Add(want, new(big.Int).Mul(toBig(c[k]), toBig(rows[k*n+j])))
				}
				if dst[j] != want.Uint64()&(1<<Bits-1) || dst[n+j] != want.Rsh(want, Bits).Uint64() || dst[2*n] != 0 {
					t.Fatalf("%s: column %d of %d, with %d terms", name, j, n, terms)
				}
			}
		}
	})
}

func TestDotAndInvert(t *testing.T) {
	f, stream := Nth(0), Stream(3)
	for n := range 80 {
		values, inverses := make([]uint64, n), make([]uint64, n)
		for i := range values {
			values[i] = stream.Next(f)
		}
		if !f.Invert(inverses, values) || f.Dot(values, inverses) != uint64(n) {
			t.Fatalf("the inverses of %d values are wrong", n)
		}
		for i := range values {
			if f.Invert(inverses, slices.Replace(slices.Clone(values), i, i+1, 0)) {
				t.Fatalf("inverted a zero at %d of %d", i, n)
			}
		}
	}
}

func BenchmarkCombineLanes(b *testing.B) {
	const rows, terms = 16, 32
	f, random := Nth(0), rand.New(rand.NewPCG(4, 4))
	dst, c, data := make([]uint64, rows*Lanes), residues(random, f, terms*Lanes), residues(random, f, rows*terms*Lanes)
	eachInstructionSet(func(name string) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f.CombineLanes(dst, nil, terms, c, Lanes, data, len(dst))
			}
			b.ReportMetric(float64(b.N*len(data))/float64(b.Elapsed().Nanoseconds()), "products/ns")
		})
	})
}
