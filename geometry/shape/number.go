// Package shape builds the curves and surfaces of CAD models: splines, conics, analytic surfaces
// and sweeps. Each evaluates in floating point at once, and does exact arithmetic only when asked
// for its patches.
//
// Splines keep their numbers exactly. Analytic shapes take floating-point numbers and move by
// about 1e-11 of their size to a rational orthonormal frame, so that they keep their true degree.
package shape

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/mubasis/mubasis/core/fault"
)

// Limits that keep the exact value of a decimal small.
const (
	maxDigits   = 4000
	maxExponent = 4000
)

// Number is an exact rational number together with the nearest float64. The zero value is 0.
type Number struct {
	value float64
	text  string
	ratio *big.Rat
}

// Decimal returns the number that text spells, such as -1.5, 2. or 1.0D-3.
func Decimal(text string) (Number, error) {
	mantissa, exponent, ok := splitDecimal(text)
	if !ok {
		return Number{}, fault.New(fault.Syntax, "%.40q is not a decimal number", text)
	}
	if len(mantissa) > maxDigits || max(exponent, -exponent) > maxExponent {
		return Number{}, fault.New(fault.Limit, "the number %.40q has over %d digits; round it", text, maxDigits)
	}
	if len(mantissa) < len(text) && text[len(mantissa)]|0x20 == 'd' {
		text = mantissa + "e" + text[len(mantissa)+1:]
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return Number{}, fault.New(fault.Limit, "the number %.40q is too large; scale the model down", text)
	}
	return Number{value: value, text: text}, nil
}

// Exact returns r, which must not be changed afterwards.
func Exact(r *big.Rat) Number {
	if r.Num().BitLen() <= 53 && r.Denom().BitLen() <= 53 {
		return Number{value: float64(r.Num().Int64()) / float64(r.Denom().Int64()), ratio: r}
	}
	value, _ := r.Float64()
	return Number{value: value, ratio: r}
}

// Float returns the shortest decimal that rounds to x: Float(0.1) is 1/10.
func Float(x float64) Number { return Number{value: x} }

// Float64 returns the nearest floating-point number.
func (n Number) Float64() float64 { return n.value }

func splitDecimal(text string) (mantissa string, exponent int, ok bool) {
	digits, points := 0, 0
	for i := range len(text) {
		switch c := text[i]; {
		case '0' <= c && c <= '9':
			digits++
		case c == '.':
			points++
		case i == 0 && (c == '+' || c == '-'):
		case c|0x20 == 'e' || c|0x20 == 'd':
			power, err := strconv.ParseInt(text[i+1:], 10, 32)
			return text[:i], int(power), err == nil && digits > 0 && points <= 1
		default:
			return "", 0, false
		}
	}
	return text, 0, digits > 0 && points <= 1
}

// fraction returns a finite n as a quotient that need not be in lowest terms. Neither part may be changed.
func (n Number) fraction() (numerator, denominator *big.Int) {
	if n.ratio != nil {
		return n.ratio.Num(), n.ratio.Denom()
	}
	text := n.text
	if text == "" {
		text = strconv.FormatFloat(n.value, 'e', -1, 64)
	}
	mantissa, exponent, _ := splitDecimal(text)
	whole, decimals, _ := strings.Cut(mantissa, ".")
	decimals = strings.TrimRight(decimals, "0")
	numerator = new(big.Int)
	if digits := whole + decimals; len(digits) <= 18 {
		small, _ := strconv.ParseInt(digits, 10, 64) // a lone sign stands for 0
		numerator.SetInt64(small)
	} else {
		numerator.SetString(digits, 10)
	}
	if exponent -= len(decimals); exponent > 0 {
		return numerator.Mul(numerator, powerOfTen(exponent)), big.NewInt(1)
	}
	return numerator, powerOfTen(-exponent)
}

// Rat returns the exact value of a finite number.
func (n Number) Rat() *big.Rat { return new(big.Rat).SetFrac(n.fraction()) }

func powerOfTen(n int) *big.Int {
	if n <= 18 {
		return big.NewInt(int64(math.Pow10(n)))
	}
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil)
}

// overCommonDenominator returns the numerators that go with a common denominator of the fractions.
func overCommonDenominator(numerators, denominators []*big.Int) ([]big.Int, *big.Int) {
	common := big.NewInt(1)
	var factor big.Int
	for _, d := range denominators {
		if factor.Rem(common, d).Sign() != 0 {
			factor.GCD(nil, nil, common, d)
			common.Mul(common, factor.Quo(d, &factor))
		}
	}
	scaled := make([]big.Int, len(numerators))
	for i, n := range numerators {
		scaled[i].Mul(n, factor.Quo(common, denominators[i]))
	}
	return scaled, common
}

func finite(values ...float64) bool {
	for _, x := range values {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return false
		}
	}
	return true
}
