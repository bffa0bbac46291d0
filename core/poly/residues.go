package poly

import "github.com/mubasis/mubasis/core/field"

// Residues returns the coefficients of p in a field, term by term, or false if the field's prime
// divides the denominator.
func (p Poly) Residues(f *field.Field) ([]uint64, bool) {
	residues := make([]uint64, p.Len())
	for i, c := range p.numerators {
		residues[i] = f.Big(c)
	}
	if p.divisor == nil {
		return residues, true
	}
	inverse := f.Inv(f.Big(p.divisor))
	f.Scale(residues, residues, inverse)
	return residues, inverse != 0
}

// EvalMod returns the value of p at a point of a field whose prime does not divide the denominator.
func (p Poly) EvalMod(f *field.Field, point ...uint64) uint64 {
	terms, _ := p.Residues(f)
	var sum uint64
	for v, x := range point {
		powers := make([]uint64, p.DegreeIn(v)+1)
		f.Powers(powers, x)
		for i := range terms {
			terms[i] = f.Mul(terms[i], powers[p.exponents[i*p.vars+v]])
		}
	}
	for _, term := range terms {
		sum = f.Add(sum, term)
	}
	return sum
}
