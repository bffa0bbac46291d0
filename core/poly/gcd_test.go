package poly

import (
	"math/big"
	"math/rand"
	"testing"

	"github.com/mubasis/mubasis/core/field"
)

// randomFactor has the given number of terms at most, and of degree in each variable.
func randomFactor(random *rand.Rand, vars, degree, terms int, bits uint) Poly {
	exponents, numerators := make([]int, vars*terms), make([]*big.Int, terms)
	for i := range exponents {
		exponents[i] = random.Intn(degree + 1)
	}
	for i := range numerators {
		c := new(big.Int).Rand(random, new(big.Int).Lsh(one, bits+1))
		numerators[i] = c.Sub(c, new(big.Int).Lsh(one, bits))
	}
	return New(vars, exponents, numerators, big.NewInt(1+random.Int63n(6)))
}

func TestGCDFindsAPlantedFactor(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for trial := range 400 {
		draw := func() Poly { return randomFactor(random, 1+trial%4, 3, 1+random.Intn(6), uint(2+trial%3*60)) }
		common, u, v := draw(), draw(), draw()
		if common.IsZero() {
			continue
		}
		// u and u·v + 1 are coprime.
		p, q := common.Mul(u), common.Mul(u.Mul(v).Add(Int(u.vars, 1)))
		if got := GCD(p, Zero(p.vars), q, p.Mul(v)); !got.Equal(Primitive(common)[0]) {
			t.Fatalf("gcd(%v, %v) = %v, want %v", p, q, got, common)
		}
		if rest := Cancel(p, q); GCD(rest...).Degree() != 0 || !rest[0].Mul(q).Equal(rest[1].Mul(p)) {
			t.Fatalf("Cancel(%v, %v) = %v", p, q, rest)
		}
	}
}

func TestGCDSurvivesUnluckyPrimes(t *testing.T) {
	unlucky := big.NewInt(1)
	for i := range 5 {
		unlucky.Mul(unlucky, new(big.Int).SetUint64(field.Nth(i).Modulus()))
	}
	parse := func(text string) Poly { return MustParse(text, "s", "t") }
	for _, text := range []string{"1", "s + t", unlucky.String() + "*s*t + 1"} {
		common := parse(text)
		if got := GCD(common.Mul(parse("s - t")), common.Mul(parse("s - t + "+unlucky.String()))); !got.Equal(common) {
			t.Errorf("got %v, want %v", got, common)
		}
	}
}

func TestGCDOfZerosAndConstants(t *testing.T) {
	if !GCD().IsZero() || !GCD(Zero(2), Poly{}).IsZero() || !GCD(Int(0, -6), Int(0, 4)).Equal(Int(0, 1)) {
		t.Error("wrong gcd of constants")
	}
}

func TestDivIsExact(t *testing.T) {
	random := rand.New(rand.NewSource(2))
	for trial := range 400 {
		p, q := randomFactor(random, trial%4, 4, 8, 70), randomFactor(random, trial%4, 3, 1+trial%5, 3)
		product := p.Mul(q)
		if got, ok := product.Div(q); ok == q.IsZero() || ok && !got.Equal(p) {
			t.Fatalf("(%v)/(%v) = %v, %v", product, q, got, ok)
		}
		if _, ok := product.Add(Int(p.vars, 1)).Div(q); ok && q.Degree() > 0 {
			t.Fatalf("%v divides %v + 1", q, product)
		}
	}
}

func BenchmarkGCD(b *testing.B) {
	random := rand.New(rand.NewSource(3))
	small := func() Poly { return randomFactor(random, 2, 2, 8, 8) }
	large := func() Poly { return randomFactor(random, 2, 5, 100, 166) }
	common := large()
	for name, polynomials := range map[string][]Poly{
		"coprime": {small(), small(), small(), small()},
		"large":   {large().Mul(common), large().Mul(common), large().Mul(common), large().Mul(common)},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				GCD(polynomials...)
			}
		})
	}
}
