package poly

import (
	"math/big"
	"slices"

	"github.com/mubasis/mubasis/core/field"
)

// univariate holds residues by ascending power, with no leading zero.
type univariate []uint64

func (a univariate) trimmed() univariate {
	for len(a) > 0 && a[len(a)-1] == 0 {
		a = a[:len(a)-1]
	}
	return a
}

func (a univariate) at(f *field.Field, x uint64) (value uint64) {
	for _, c := range slices.Backward(a) {
		value = f.Add(f.Mul(value, x), c)
	}
	return value
}

// plusProduct returns a + b·c, overwriting a.
func (a univariate) plusProduct(f *field.Field, b, c univariate) univariate {
	for len(a) < len(b)+len(c)-1 {
		a = append(a, 0)
	}
	for i, x := range b {
		for j, y := range c {
			a[i+j] = f.Add(a[i+j], f.Mul(x, y))
		}
	}
	return a.trimmed()
}

// divide returns the quotient and remainder by nonzero b, overwriting a.
func (a univariate) divide(f *field.Field, b univariate) (quotient, remainder univariate) {
	if len(a) < len(b) {
		return nil, a
	}
	degree := len(b) - 1
	inverse := f.Inv(b[degree])
	for top := len(a) - 1; top >= degree; top-- {
		if a[top] = f.Mul(a[top], inverse); a[top] != 0 {
			for j, c := range b[:degree] {
				a[top-degree+j] = f.Sub(a[top-degree+j], f.Mul(a[top], c))
			}
		}
	}
	return a[degree:], a[:degree:degree].trimmed()
}

// gcd returns a greatest common divisor, not scaled in any particular way.
func (a univariate) gcd(f *field.Field, b univariate) univariate {
	a, b = slices.Clone(a), slices.Clone(b)
	for len(b) > 1 {
		_, remainder := a.divide(f, b)
		a, b = b, remainder
	}
	if len(b) == 1 {
		return b
	}
	return a
}

// modular is a polynomial modulo a prime whose coefficients are polynomials in the last variable.
// Its terms descend lexicographically in the other variables.
type modular []modularTerm

type modularTerm struct {
	exponents   []int
	coefficient univariate
}

// with adds a term that is lexicographically below all the others.
func (a modular) with(exponents []int, c uint64) modular {
	if c == 0 {
		return a
	}
	last := len(exponents) - 1
	if len(a) == 0 || !slices.Equal(a[len(a)-1].exponents, exponents[:last]) {
		a = append(a, modularTerm{exponents[:last], make(univariate, exponents[last]+1)})
	}
	a[len(a)-1].coefficient[exponents[last]] = c
	return a
}

func (p Poly) modulo(f *field.Field) (image modular) {
	order := make([]int, p.Len())
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return slices.Compare(p.Exponents(j), p.Exponents(i)) })
	for _, i := range order {
		image = image.with(p.Exponents(i), f.Big(p.numerators[i]))
	}
	return image
}

func (a modular) lifted(vars int) Poly {
	var exponents []int
	var numerators []*big.Int
	for _, term := range a {
		for e, c := range term.coefficient {
			exponents = append(append(exponents, term.exponents...), e)
			numerators = append(numerators, new(big.Int).SetUint64(c))
		}
	}
	return New(vars, exponents, numerators, nil)
}

// at sets the last variable to x.
func (a modular) at(f *field.Field, x uint64) (image modular) {
	for _, term := range a {
		image = image.with(term.exponents, term.coefficient.at(f, x))
	}
	return image
}

// removeContent divides a by the gcd of its coefficients, and returns that.
func (a modular) removeContent(f *field.Field) (content univariate) {
	for _, term := range a {
		if content = content.gcd(f, term.coefficient); len(content) == 1 {
			return content
		}
	}
	for i := range a {
		a[i].coefficient, _ = a[i].coefficient.divide(f, content)
	}
	return content
}

// gcdModular is Brown's algorithm: it interpolates gcds in one variable fewer at random values of
// the last, until a new value changes nothing. It overwrites a and b. With unlucky values the
// result is wrong, and may be zero.
func gcdModular(f *field.Field, stream *field.Stream, a, b modular) modular {
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	if len(a[0].exponents) == 0 {
		return modular{{coefficient: a[0].coefficient.gcd(f, b[0].coefficient)}}
	}
	content := a.removeContent(f).gcd(f, b.removeContent(f))
	leading, longest := a[0].coefficient.gcd(f, b[0].coefficient), 0
	for _, term := range a {
		longest = max(longest, len(term.coefficient))
	}
	var common modular
	nodes := univariate{1} // vanishes at the values used so far
	for changed := true; changed && len(nodes) < len(leading)+longest; {
		x := stream.Next(f)
		image := gcdModular(f, stream, a.at(f, x), b.at(f, x))
		if len(image) == 0 {
			return nil
		}
		top := image[0].coefficient
		scale := f.Mul(leading.at(f, x), f.Inv(top[len(top)-1]))
		common, changed = common.interpolate(f, nodes, x, image, scale)
		nodes = univariate(nil).plusProduct(f, nodes, univariate{f.Neg(x), 1})
	}
	common.removeContent(f)
	for i := range common {
		common[i].coefficient = univariate(nil).plusProduct(f, common[i].coefficient, content)
	}
	return common
}

// interpolate is Newton's step: it adds a multiple of nodes to a, so that it equals scale·image at x.
func (a modular) interpolate(f *field.Field, nodes univariate, x uint64, image modular, scale uint64) (result modular, changed bool) {
	weight := f.Inv(nodes.at(f, x))
	correct := func(term modularTerm, value uint64) {
		if gap := f.Sub(value, term.coefficient.at(f, x)); gap != 0 {
			term.coefficient, changed = term.coefficient.plusProduct(f, univariate{f.Mul(gap, weight)}, nodes), true
		}
		if len(term.coefficient) > 0 {
			result = append(result, term)
		}
	}
	for _, run := range image {
		for e, c := range slices.Backward(run.coefficient) {
			term := modularTerm{exponents: append(slices.Clip(run.exponents), e)}
			for ; len(a) > 0 && slices.Compare(a[0].exponents, term.exponents) > 0; a = a[1:] {
				correct(a[0], 0)
			}
			if len(a) > 0 && slices.Equal(a[0].exponents, term.exponents) {
				term, a = a[0], a[1:]
			}
			correct(term, f.Mul(c, scale))
		}
	}
	for _, term := range a {
		correct(term, 0)
	}
	return result, changed
}
