package expr

import (
	"math/big"
	"slices"
	"strings"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/geometry/internal/text"
)

// Expanded is the fast path for what programs write: a sum of terms such as 3/2*s^2*t or
// 3*s^2*t/2, within the limits. For any other text it reports false.
func Expanded(source string, variables []string) (poly.Poly, bool) {
	count := 1 + strings.Count(source, "+") + strings.Count(source, "-")
	if count*(len(variables)+8) > maxWords {
		return poly.Poly{}, false
	}
	s := scanner{rest: source, variables: variables}
	exponents, numerators := make([]int, count*len(variables)), make([]*big.Int, 0, count)
	var denominators []*big.Int // nil until a term has one
	for s.space(); len(numerators) == 0 || s.rest != ""; {
		negative := s.accept('-')
		if !negative && !s.accept('+') && len(numerators) > 0 {
			return poly.Poly{}, false
		}
		numerator, denominator, ok := s.term(exponents[len(numerators)*len(variables):][:len(variables)])
		if !ok {
			return poly.Poly{}, false
		}
		if negative {
			numerator.Neg(numerator)
		}
		if denominator != nil {
			if denominators == nil {
				denominators = make([]*big.Int, count)
			}
			denominators[len(numerators)] = denominator
		}
		numerators = append(numerators, numerator)
	}
	common, ok := clearDenominators(numerators, denominators)
	if !ok {
		return poly.Poly{}, false
	}
	return poly.New(len(variables), exponents[:len(numerators)*len(variables)], numerators, common), true
}

// clearDenominators scales the numerators to the least common denominator, and returns it.
func clearDenominators(numerators, denominators []*big.Int) (*big.Int, bool) {
	if denominators == nil {
		return nil, true
	}
	common, factor := big.NewInt(1), new(big.Int)
	for _, d := range denominators {
		if d != nil && factor.Rem(common, d).Sign() != 0 {
			common.Mul(common, factor.Quo(d, factor.GCD(nil, nil, common, d)))
			if bits := common.BitLen(); bits > maxBits || bits/64*len(numerators) > maxWords {
				return nil, false
			}
		}
	}
	for i, numerator := range numerators {
		if factor.Set(common); denominators[i] != nil {
			factor.Quo(common, denominators[i])
		}
		numerator.Mul(numerator, factor)
	}
	return common, true
}

type scanner struct {
	rest      string
	variables []string
}

func (s *scanner) space() {
	for s.rest != "" && s.rest[0] == ' ' {
		s.rest = s.rest[1:]
	}
}

func (s *scanner) take(n int) string {
	taken := s.rest[:n]
	s.rest = s.rest[n:]
	s.space()
	return taken
}

func (s *scanner) accept(b byte) bool { return s.rest != "" && s.rest[0] == b && s.take(1) != "" }

// term reads a product with at most one number above the line and one below.
func (s *scanner) term(exponents []int) (numerator, denominator *big.Int, ok bool) {
	degree := 0
	for divide := false; ; {
		switch digits := digitsFrom(s.rest, 0); {
		case digits > MaxDigits:
			return nil, nil, false
		case digits > 0 && divide && denominator == nil:
			denominator = text.Integer(s.take(digits))
		case digits > 0 && !divide && numerator == nil:
			numerator = text.Integer(s.take(digits))
		default:
			v, exponent := s.power()
			if degree += exponent; divide || v < 0 || degree > MaxDegree {
				return nil, nil, false
			}
			exponents[v] += exponent
		}
		if divide = s.accept('/'); !divide && !s.accept('*') {
			break
		}
	}
	if numerator == nil {
		numerator = big.NewInt(1)
	}
	return numerator, denominator, denominator == nil || denominator.Sign() != 0
}

// power reads a variable with its exponent. The index is negative for anything else.
func (s *scanner) power() (v, exponent int) {
	v = slices.Index(s.variables, s.take(len(leadingWord(s.rest))))
	if strings.HasPrefix(s.rest, "**") {
		s.take(2)
	} else if !s.accept('^') {
		return v, 1
	}
	digits := s.take(digitsFrom(s.rest, 0))
	if digits == "" || len(digits) > 4 {
		return -1, 0
	}
	for _, digit := range []byte(digits) {
		exponent = 10*exponent + int(digit-'0')
	}
	return v, exponent
}
