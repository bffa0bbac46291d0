package poly

import "math/big"

// numeratorsTimes returns p's numerators times a nonzero factor, with no denominator.
func (p Poly) numeratorsTimes(factor *big.Int) Poly {
	p.divisor = nil
	if factor.Cmp(one) == 0 {
		return p
	}
	return p.mapped(func(z, c *big.Int) { z.Mul(c, factor) })
}

// Neg returns -p.
func (p Poly) Neg() Poly { return p.mapped(func(z, c *big.Int) { z.Neg(c) }) }

// Scale returns c·p.
func (p Poly) Scale(c *big.Rat) Poly {
	if c.Sign() == 0 {
		return Zero(p.vars)
	}
	return p.numeratorsTimes(c.Num()).over(new(big.Int).Mul(p.Denominator(), c.Denom()))
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	switch {
	case p.IsZero() && p.vars <= q.vars:
		return q
	case q.IsZero():
		return p
	case p.Denominator().Cmp(q.Denominator()) == 0:
		return merge(p, q).over(p.divisor)
	}
	common := new(big.Int).GCD(nil, nil, p.Denominator(), q.Denominator())
	forP, forQ := new(big.Int).Quo(q.Denominator(), common), new(big.Int).Quo(p.Denominator(), common)
	return merge(p.numeratorsTimes(forP), q.numeratorsTimes(forQ)).over(common.Mul(forP, p.Denominator()))
}

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.Add(q.Neg()) }

// merge adds the numerators of p and q.
func merge(p, q Poly) Poly {
	sum := withCapacity(max(p.vars, q.vars), p.Len()+q.Len())
	for i, j := 0, 0; i < p.Len() || j < q.Len(); {
		order := 1
		if i == p.Len() {
			order = -1
		} else if j < q.Len() {
			order = compare(p.Exponents(i), q.Exponents(j))
		}
		switch {
		case order > 0:
			sum.push(p.Exponents(i), p.numerators[i])
			i++
		case order < 0:
			sum.push(q.Exponents(j), q.numerators[j])
			j++
		default:
			sum.push(p.Exponents(i), new(big.Int).Add(p.numerators[i], q.numerators[j]))
			i, j = i+1, j+1
		}
	}
	return sum
}

// Mul returns p·q.
func (p Poly) Mul(q Poly) Poly {
	if p.IsZero() || q.IsZero() {
		return Zero(max(p.vars, q.vars))
	}
	if p.Len() > q.Len() {
		p, q = q, p
	}
	denominator := new(big.Int).Mul(p.Denominator(), q.Denominator())
	if p.Len() > 1 {
		// A table of all power products pays when it has few cells for each pair of terms.
		if strides, cells, ok := productTable(p, q, 4*p.Len()*q.Len()); ok {
			return mulDense(p, q, strides, cells).over(denominator)
		}
	}
	return mulSparse(p, 0, p.Len(), q).over(denominator)
}

// productTable lays out the box of exponents of p·q, unless it has more than limit cells.
func productTable(p, q Poly, limit int) (strides []int, cells int, ok bool) {
	strides, cells = make([]int, p.vars), 1
	for v := p.vars - 1; v >= 0; v-- {
		side := p.DegreeIn(v) + q.DegreeIn(v) + 1
		if side > limit/cells {
			return nil, 0, false
		}
		strides[v], cells = cells, cells*side
	}
	return strides, cells, true
}

func (p Poly) cells(strides []int) []int {
	cells := make([]int, p.Len())
	for i := range cells {
		for v, e := range p.Exponents(i) {
			cells[i] += e * strides[v]
		}
	}
	return cells
}

func mulDense(p, q Poly, strides []int, cells int) Poly {
	table, inQ := make([]big.Int, cells), q.cells(strides)
	var term big.Int
	for i, inP := range p.cells(strides) {
		for j, c := range q.numerators {
			sum := &table[inP+inQ[j]]
			sum.Add(sum, term.Mul(p.numerators[i], c))
		}
	}
	product, exponents := Zero(p.vars), make([]int, p.vars)
	for cell := cells - 1; cell >= 0; cell-- {
		if table[cell].Sign() != 0 {
			rest := cell
			for v, stride := range strides {
				exponents[v], rest = rest/stride, rest%stride
			}
			product.push(exponents, &table[cell])
		}
	}
	return product.ordered()
}

// mulSparse multiplies terms from..to-1 of p by q, merging halves.
func mulSparse(p Poly, from, to int, q Poly) Poly {
	if to-from > 1 {
		middle := (from + to) / 2
		return merge(mulSparse(p, from, middle, q), mulSparse(p, middle, to, q))
	}
	product, shift := q.numeratorsTimes(p.numerators[from]), p.Exponents(from)
	product.exponents = make([]int, len(q.exponents))
	for i, e := range q.exponents {
		product.exponents[i] = e + shift[i%p.vars]
	}
	return product
}

// Pow returns p^n for n ≥ 0.
func (p Poly) Pow(n int) Poly {
	power := Int(p.vars, 1)
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			power = power.Mul(p)
		}
		if n > 1 {
			p = p.Mul(p)
		}
	}
	return power
}

// Derivative returns the partial derivative by variable v.
func (p Poly) Derivative(v int) Poly {
	derivative := withCapacity(p.vars, p.Len())
	for i, c := range p.numerators {
		if e := p.Exponents(i)[v]; e > 0 {
			derivative.push(p.Exponents(i), new(big.Int).Mul(c, big.NewInt(int64(e))))
			derivative.exponents[len(derivative.exponents)-p.vars+v]--
		}
	}
	return derivative.over(p.divisor)
}

// Substitute returns p(values...), a polynomial in the variables of the values.
func (p Poly) Substitute(values ...Poly) Poly {
	vars := 0
	for _, value := range values {
		vars = max(vars, value.vars)
	}
	terms := make([]int, p.Len())
	for i := range terms {
		terms[i] = i
	}
	sum := p.horner(terms, 0, values, vars)
	return sum.over(new(big.Int).Mul(sum.Denominator(), p.Denominator()))
}

// horner substitutes for variables v and up in the given terms, which agree in the earlier ones.
func (p Poly) horner(terms []int, v int, values []Poly, vars int) Poly {
	if len(terms) == 0 {
		return Zero(vars)
	}
	if v == p.vars {
		return New(vars, make([]int, vars), []*big.Int{p.numerators[terms[0]]}, nil)
	}
	var byPower [][]int
	for _, i := range terms {
		e := p.Exponents(i)[v]
		for len(byPower) <= e {
			byPower = append(byPower, nil)
		}
		byPower[e] = append(byPower[e], i)
	}
	sum := Zero(vars)
	for e := len(byPower) - 1; e >= 0; e-- {
		sum = sum.Mul(values[v]).Add(p.horner(byPower[e], v+1, values, vars))
	}
	return sum
}

// Eval returns the value of p at a point.
func (p Poly) Eval(point ...*big.Rat) *big.Rat {
	values := make([]Poly, len(point))
	for i, x := range point {
		values[i] = Constant(0, x)
	}
	if value := p.Substitute(values...); !value.IsZero() {
		return value.Coefficient(0)
	}
	return new(big.Rat)
}

// Sum adds many polynomials, by halves so that the time is nearly linear.
func Sum(polynomials ...Poly) Poly {
	switch len(polynomials) {
	case 0:
		return Poly{}
	case 1:
		return polynomials[0]
	}
	middle := len(polynomials) / 2
	return Sum(polynomials[:middle]...).Add(Sum(polynomials[middle:]...))
}
