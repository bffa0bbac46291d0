package expr

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/geometry/internal/text"
)

// Expanded is the fast path for what programs write: a sum of terms such as 3/2*s^2*t,
// 3*s^2*t/2 or (-1.5)*s**2*t, within the limits. For any other text it reports false.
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

// term reads a product of variables and of a few numbers.
func (s *scanner) term(exponents []int) (numerator, denominator *big.Int, ok bool) {
	const maxNumbers = 3
	degree, numbers := 0, 0
	for divide := false; ; {
		if isDigit(s.rest, 0) || strings.HasPrefix(s.rest, "(") {
			top, bottom := s.number()
			if numbers++; top == nil || numbers > maxNumbers {
				return nil, nil, false
			}
			if divide {
				top, bottom = bottom, top
			}
			numerator, denominator = times(numerator, top), times(denominator, bottom)
		} else {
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
	return numerator, denominator, denominator == nil || denominator.Sign() > 0
}

// times multiplies numbers of which nil stands for 1, reusing one of them.
func times(a, b *big.Int) *big.Int {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return a.Mul(a, b)
}

// number reads 12, 1.5e-3, or a signed number or fraction in brackets. The numerator is nil for
// anything else, and the denominator is nil for 1.
func (s *scanner) number() (numerator, denominator *big.Int) {
	if !s.accept('(') {
		return s.decimal()
	}
	negative := s.accept('-')
	if numerator, denominator = s.decimal(); numerator != nil && s.accept('/') {
		top, bottom := s.decimal()
		if top == nil || top.Sign() == 0 {
			return nil, nil
		}
		numerator, denominator = times(numerator, bottom), times(denominator, top)
	}
	if numerator == nil || !s.accept(')') {
		return nil, nil
	}
	if negative {
		numerator.Neg(numerator)
	}
	return numerator, denominator
}

// decimal leaves long numbers and large exponents to the general reader, which has a budget for them.
func (s *scanner) decimal() (numerator, denominator *big.Int) {
	end := digitsFrom(s.rest, 0)
	if end == 0 || end > MaxDigits/4 {
		return nil, nil
	}
	digits, exponent := s.rest[:end], 0
	if strings.HasPrefix(s.rest[end:], ".") && isDigit(s.rest, end+1) {
		point := end
		end = digitsFrom(s.rest, point+1)
		digits, exponent = digits+s.rest[point+1:end], point+1-end
	}
	if end < len(s.rest) && s.rest[end]|0x20 == 'e' && exponentFrom(s.rest, end+1) > 0 {
		mark := end
		end = exponentFrom(s.rest, mark+1)
		power, _ := strconv.ParseInt(s.rest[mark+1:end], 10, 16) // Too large a power is clamped.
		exponent += int(power)
	}
	if s.take(end); exponent < -400 || exponent > 400 {
		return nil, nil
	}
	if numerator = text.Integer(digits); exponent > 0 {
		numerator.Mul(numerator, text.PowerOfTen(exponent))
	} else if exponent < 0 {
		denominator = text.PowerOfTen(-exponent)
	}
	return numerator, denominator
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
