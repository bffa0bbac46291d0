package poly

import (
	"flag"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func init() {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

// polynomials draws from Q[x1, x2, x3]. Its coefficients favour 0, ±1 and the ends of a word.
var polynomials = rapid.Custom(func(t *rapid.T) Poly {
	term := rapid.Custom(func(t *rapid.T) Poly {
		c := big.NewRat(rapid.Int64().Draw(t, "numerator"), rapid.Int64Min(1).Draw(t, "denominator"))
		return Monomial(c, rapid.SliceOfN(rapid.IntRange(0, 3), 3, 3).Draw(t, "exponents")...)
	})
	return Sum(append(rapid.SliceOfN(term, 0, 6).Draw(t, "terms"), Zero(3))...)
})

func TestRingLaws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, q, r := polynomials.Draw(t, "p"), polynomials.Draw(t, "q"), polynomials.Draw(t, "r")
		if !p.Mul(q.Add(r)).Equal(q.Mul(p).Add(r.Mul(p))) {
			t.Error("products do not distribute")
		}
		if !p.Add(q).Sub(q).Equal(p) {
			t.Error("subtracting does not undo adding")
		}
		if !MustParse(p.String(), "x1", "x2", "x3").Equal(p) {
			t.Error("p does not survive formatting")
		}
	})
}

func TestGCDScalesWithACommonFactor(t *testing.T) {
	nonzero := polynomials.Filter(func(p Poly) bool { return !p.IsZero() })
	rapid.Check(t, func(t *rapid.T) {
		p, q, factor := nonzero.Draw(t, "p"), nonzero.Draw(t, "q"), nonzero.Draw(t, "factor")
		quotient, ok := GCD(p.Mul(factor), q.Mul(factor)).Div(GCD(p, q).Mul(factor))
		if !ok || quotient.Degree() != 0 {
			t.Errorf("the two divisors differ by %v", quotient)
		}
	})
}
