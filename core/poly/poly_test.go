package poly

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/mubasis/mubasis/core/field"
)

func sample(random *rand.Rand, terms, degree int) Poly {
	p := Zero(3)
	for range random.IntN(terms + 1) {
		c := big.NewRat(random.Int64N(21)-10, 1+random.Int64N(6))
		p = p.Add(Monomial(c, random.IntN(degree), random.IntN(degree), random.IntN(degree)))
	}
	return p
}

func TestArithmeticCommutesWithEvaluation(t *testing.T) {
	random, f := rand.New(rand.NewPCG(1, 1)), field.Nth(0)
	point := []*big.Rat{big.NewRat(2, 1), big.NewRat(-3, 1), big.NewRat(7, 1)}
	for trial := range 300 {
		degree := 2 + trial%2*7 // dense and sparse products
		p, q := sample(random, 12, degree), sample(random, 12, degree)
		x, y := p.Eval(point...), q.Eval(point...)
		for name, pair := range map[string][2]*big.Rat{
			"Add":   {p.Add(q).Eval(point...), new(big.Rat).Add(x, y)},
			"Sub":   {p.Sub(q).Eval(point...), new(big.Rat).Sub(x, y)},
			"Mul":   {p.Mul(q).Eval(point...), new(big.Rat).Mul(x, y)},
			"Pow":   {p.Pow(2).Eval(point...), new(big.Rat).Mul(x, x)},
			"Scale": {p.Scale(y).Eval(point...), new(big.Rat).Mul(x, y)},
		} {
			if pair[0].Cmp(pair[1]) != 0 {
				t.Fatalf("%s of %v and %v", name, p, q)
			}
		}
		if !p.Mul(q).Derivative(1).Equal(p.Derivative(1).Mul(q).Add(p.Mul(q.Derivative(1)))) {
			t.Fatalf("the product rule fails for %v and %v", p, q)
		}
		if f.Mul(p.EvalMod(f, 2, f.Int(-3), 7), f.Big(x.Denom())) != f.Big(x.Num()) {
			t.Fatalf("EvalMod of %v", p)
		}
	}
}

func TestFormatAndPrimitive(t *testing.T) {
	p := MustParse("1 - t + 3*s*s*t/2 - 4/6*s", "s", "t")
	if got := p.Format("s", "t"); got != "3/2*s^2*t - 2/3*s - t + 1" {
		t.Errorf("formatted as %s", got)
	}
	scaled := Primitive(Zero(2), p.Scale(big.NewRat(-4, 1)), Int(2, 2))
	if got := scaled[1].Format("s", "t") + ", " + scaled[2].Format("s", "t"); got != "9*s^2*t - 4*s - 6*t + 6, -3" {
		t.Errorf("made primitive as %s", got)
	}
}

// Long names overflow the slots that long text is written in.
func TestLongTextRoundTrips(t *testing.T) {
	p := MustParse("1234567*x - 3*y + 5/7*z + 1", "x", "y", "z").Pow(18)
	for _, names := range [][]string{{"x", "y", "z"}, {string(make([]byte, 200)), "y", "z"}} {
		text := p.Append([]byte("0 + "), names...)
		if got, err := Parse(string(text), names...); err != nil || !got.Equal(p) {
			t.Errorf("the text of %d bytes reads back wrongly (%v)", len(text), err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"3/2*s^2*t - 1", "-s/0", "s^", "+", "1/t", "s^99999999999"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := Parse(text, "s", "t"); err == nil && !MustParse(p.Format("s", "t"), "s", "t").Equal(p) {
			t.Errorf("%q does not survive formatting", text)
		}
	})
}
