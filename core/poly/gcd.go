package poly

import (
	"math/big"
	"slices"

	"github.com/mubasis/mubasis/core/field"
)

// GCD returns the greatest common divisor, with coprime integer coefficients and a positive
// leading term. It is 0 only if every argument is.
//
// Setting all variables but one to residues modulo a prime cannot lower the gcd's degree in that
// variable as long as one argument keeps its own, so univariate gcds give proved upper bounds on
// the degrees. They are usually all zero. Otherwise Brown's modular method proposes a candidate,
// and a common divisor that meets the bounds is the greatest. An unlucky prime or point only
// spoils a candidate; the next round draws fresh ones, and twice as many primes.
func GCD(polynomials ...Poly) Poly {
	vars, nonzero := 0, make([]Poly, 0, len(polynomials))
	for _, p := range polynomials {
		if vars = max(vars, p.vars); !p.IsZero() {
			nonzero = append(nonzero, p)
		}
	}
	if len(nonzero) == 0 {
		return Zero(vars)
	}
	slices.SortStableFunc(nonzero, func(p, q Poly) int { return p.Degree() - q.Degree() })
	if nonzero[0].Degree() == 0 || slices.Max(degreeBounds(field.Nth(0), nonzero...)) == 0 {
		return Int(vars, 1)
	}
	common := Primitive(nonzero[0])[0]
	for _, p := range nonzero[1:] {
		if _, divides := p.Div(common); !divides {
			common = gcdOfPair(common, Primitive(p)[0])
		}
	}
	return common
}

// Cancel returns the polynomials divided by their GCD, or unchanged if all are zero.
func Cancel(polynomials ...Poly) []Poly {
	quotients := slices.Clone(polynomials)
	if common := GCD(polynomials...); common.Degree() > 0 {
		for i, p := range polynomials {
			quotients[i], _ = p.Div(common)
		}
	}
	return quotients
}

// degreeBounds bounds the degree in each variable of the gcd of nonzero polynomials.
func degreeBounds(f *field.Field, polynomials ...Poly) []int {
	first, stream := polynomials[0], field.Stream(f.Modulus())
	bounds, point := make([]int, first.vars), make([]uint64, first.vars)
	for v := range point {
		point[v] = stream.Next(f)
	}
	for v := range bounds {
		bounds[v] = first.DegreeIn(v)
		common := first.alongAxis(f, point, v)
		if len(common)-1 < bounds[v] {
			continue
		}
		for i := 1; i < len(polynomials) && len(common) > 1; i++ {
			common = common.gcd(f, polynomials[i].alongAxis(f, point, v))
		}
		bounds[v] = len(common) - 1
	}
	return bounds
}

// alongAxis evaluates p's numerators at point in every variable but one.
func (p Poly) alongAxis(f *field.Field, point []uint64, axis int) univariate {
	image := make(univariate, p.DegreeIn(axis)+1)
	for i, c := range p.numerators {
		value, exponents := f.Big(c), p.Exponents(i)
		for v, e := range exponents {
			if v != axis && e > 0 {
				value = f.Mul(value, f.Pow(point[v], uint64(e)))
			}
		}
		image[exponents[axis]] = f.Add(image[exponents[axis]], value)
	}
	return image.trimmed()
}

// gcdOfPair is GCD for two primitive polynomials.
func gcdOfPair(p, q Poly) Poly {
	for primes := 1; ; primes *= 2 {
		bounds := degreeBounds(field.Nth(primes), p, q)
		if slices.Max(bounds) == 0 {
			return Int(p.vars, 1)
		}
		if candidate := proposeGCD(p, q, primes); candidate.hasDegrees(bounds) {
			if _, divides := p.Div(candidate); !divides {
				continue
			}
			if _, divides := q.Div(candidate); divides {
				return candidate
			}
		}
	}
}

func (p Poly) hasDegrees(degrees []int) bool {
	for v, degree := range degrees {
		if p.DegreeIn(v) != degree {
			return false
		}
	}
	return true
}

// proposeGCD combines the gcds modulo primes number count to 2·count-1. Each is scaled to lead
// with the gcd of the leading coefficients, which is a multiple of the true leading coefficient.
func proposeGCD(p, q Poly, count int) Poly {
	leading, modulus := new(big.Int).GCD(nil, nil, p.numerators[0], q.numerators[0]), big.NewInt(1)
	for i := range count {
		modulus.Mul(modulus, new(big.Int).SetUint64(field.Nth(count+i).Modulus()))
	}
	images := make([]Poly, count)
	for i := range images {
		f := field.Nth(count + i)
		stream := field.Stream(f.Modulus())
		image := gcdModular(f, &stream, p.modulo(f), q.modulo(f)).lifted(p.vars)
		if image.IsZero() {
			return image
		}
		others := new(big.Int).Quo(modulus, new(big.Int).SetUint64(f.Modulus()))
		scale := f.Mul(f.Big(leading), f.Inv(f.Mul(f.Big(others), f.Big(image.numerators[0]))))
		if scale == 0 {
			return Zero(p.vars)
		}
		images[i] = image.numeratorsTimes(others.Mul(others, new(big.Int).SetUint64(scale)))
	}
	half := new(big.Int).Rsh(modulus, 1)
	sum := Sum(images...)
	balanced := make([]*big.Int, sum.Len())
	for i, c := range sum.numerators {
		z := new(big.Int).Add(c, half)
		balanced[i] = z.Sub(z.Mod(z, modulus), half)
	}
	return Primitive(New(p.vars, sum.exponents, balanced, nil))[0]
}
