package completion

// This file is the effective Quillen–Suslin procedure of Caniglia, Cortiñas, Danón, Heintz, Krick and
// Solernó. It removes one variable z from a unimodular r×s matrix F(z), by finding an invertible V
// with F(z)·V = F(0).
//
// Multiply F by a constant invertible Y. Let D1 and D2 be the minors of G = F·Y on columns
// 1..r and 1..r-1, r+1, and c = A1·D1 + A2·D2 their resultant, which is free of z. Put the row
// (0 .. 0, -A2, A1, 0 .. 0) under G, and unit rows under that: the result H(z) has determinant c.
// So whenever b' - b is a multiple of c, the matrix
//
//	E = H(b)⁻¹·H(b') = I + adj H(b)·(H(b') - H(b))/c
//
// is polynomial, has determinant 1, and takes G(b) to G(b').
//
// After a linear change of coordinates the minors are monic in z for general Y. Then no point is a
// zero of c for every Y, so n general resultants in the other n-1 variables have no common zero, and
// the Nullstellensatz gives 1 = Σ g_k·c_k. The values b_0 = z and b_k = b_(k-1) - z·g_k·c_k end in 0,
// and the product of the matrices Y_k·E_k·Y_k⁻¹ is V.

import (
	"slices"

	"github.com/mubasis/mubasis/core/internal/groebner"
	"github.com/mubasis/mubasis/core/internal/polymat"
	"github.com/mubasis/mubasis/core/poly"
)

// chart is one choice of Y, with all matrices listed by columns.
type chart struct {
	y, yInverse polymat.Matrix
	top         polymat.Matrix // the first r+1 rows of H
	resultant   poly.Poly
}

// eliminateVariable finishes the reduction of a block whose kernel is not zero, by removing its
// last variable and completing what remains with the given effort.
func (r *reduction) eliminateVariable(effort Effort) error {
	used := r.variables()
	z := used[len(used)-1]
	for attempt := 0; ; attempt++ {
		forward, back := r.coordinates(used, attempt)
		f := substitute(r.block, forward)
		charts, weights, err := r.cover(f, z, len(used), attempt)
		if err != nil {
			return err
		}
		if charts == nil {
			continue
		}
		v, err := r.patch(charts, weights, z)
		if err != nil {
			return err
		}
		rest := newReduction(r.ctx, r.vars, substitute(f, r.setting(z, poly.Zero(r.vars))))
		if err := rest.run(effort); err != nil {
			return err
		}
		u, err := polymat.Mul(r.ctx, slices.Concat(rest.inverse, rest.kernel), v)
		if err != nil {
			return err
		}
		return r.finishWith(substitute(u, back))
	}
}

// coordinates adds multiples of the last variable in use to the others, and gives the inverse
// change. The first attempts keep the coordinates, since a change makes the matrix dense.
func (r *reduction) coordinates(used []int, attempt int) (forward, back polymat.Vector) {
	const unchanged = 2
	last := len(used) - 1
	z := poly.Variable(r.vars, used[last])
	forward, back = r.setting(used[last], z), r.setting(used[last], z)
	if attempt >= unchanged {
		random := NewRandom(attempt - unchanged)
		for _, v := range used[:last] {
			shear := random.Constant(r.vars).Mul(z)
			forward[v], back[v] = forward[v].Add(shear), back[v].Sub(shear)
		}
	}
	return forward, back
}

// setting lists the variables with value in the place of z.
func (r *reduction) setting(z int, value poly.Poly) polymat.Vector {
	values := make(polymat.Vector, r.vars)
	for v := range values {
		values[v] = poly.Variable(r.vars, v)
	}
	values[z] = value
	return values
}

func substitute(a polymat.Matrix, values polymat.Vector) polymat.Matrix {
	return polymat.MapAll(a, func(p poly.Poly) poly.Poly {
		if p.Degree() <= 0 {
			return p
		}
		return p.Substitute(values...)
	})
}

// cover draws up to count charts, and returns them with the weights g_k as soon as their
// resultants have no common zero. Otherwise it returns none.
func (r *reduction) cover(f polymat.Matrix, z, count, attempt int) ([]chart, polymat.Vector, error) {
	var charts []chart
	var resultants polymat.Vector
	random, one := NewRandom(attempt/2), polymat.Unit(r.vars, 1, 0)
	for k := range count {
		c := r.drawChart(random, k, attempt%2 == 1)
		if err := r.fillChart(&c, f, z); err != nil {
			return nil, nil, err
		}
		if c.resultant.IsZero() {
			continue
		}
		charts, resultants = append(charts, c), append(resultants, c.resultant)
		ideal := groebner.Ideal(r.ctx, r.vars, resultants, groebner.Options{})
		if unit, err := ideal.Seems(one); err != nil {
			return nil, nil, err
		} else if !unit {
			continue
		}
		weights, err := ideal.Express(one)
		if err == nil || !isNegative(err) {
			return charts, weights, err
		}
	}
	return nil, nil, nil
}

// drawChart takes for Y the rotation of the columns by k places, times random triangular matrices if mixed.
func (r *reduction) drawChart(random *Random, k int, mixed bool) chart {
	size := len(r.block)
	identity := polymat.Identity(r.vars, size)
	y := slices.Concat(identity[k%size:], identity[:k%size])
	inverseRows := slices.Clone(y)
	add := func(to, from int) {
		c := random.Constant(r.vars)
		y[to] = polymat.AddMultiple(y[to], c, y[from])
		inverseRows[from] = polymat.AddMultiple(inverseRows[from], c.Neg(), inverseRows[to])
	}
	for to := 0; mixed && to <= r.rows(); to++ {
		for from := range size {
			if from != to {
				add(to, from)
			}
		}
	}
	return chart{y: y, yInverse: polymat.Transpose(inverseRows)}
}

func (r *reduction) fillChart(c *chart, f polymat.Matrix, z int) error {
	rows := r.rows()
	g, err := polymat.Mul(r.ctx, c.y, f)
	if err != nil {
		return err
	}
	var minors [2]poly.Poly
	for i := range minors {
		if minors[i], err = polymat.Determinant(r.ctx, r.vars, polymat.Without(g[:rows+1], rows-i)); err != nil {
			return err
		}
	}
	weights, err := r.resultantWeights(minors, z)
	if err != nil {
		return err
	}
	c.resultant = polymat.Dot(weights, minors[:])
	added := polymat.Unit(r.vars, len(g), -1)
	added[rows-1], added[rows] = weights[1].Neg(), weights[0]
	c.top = polymat.Transpose(append(polymat.Transpose(g), added))
	return nil
}

// resultantWeights returns coprime A1 and A2 for which A1·D1 + A2·D2 divides the resultant in z.
// Their coefficients are the minors of Sylvester's matrix without its column for z⁰.
func (r *reduction) resultantWeights(d [2]poly.Poly, z int) (polymat.Vector, error) {
	for i, p := range d {
		if p.DegreeIn(z) == 0 {
			return polymat.Unit(r.vars, 2, i), nil
		}
	}
	weights := polymat.Unit(r.vars, 2, -1)
	if d[0].IsZero() || d[1].IsZero() {
		return weights, nil
	}
	var sylvester polymat.Matrix
	for i, p := range d {
		for shift := range d[1-i].DegreeIn(z) {
			row := make(polymat.Vector, d[0].DegreeIn(z)+d[1].DegreeIn(z)-1)
			for power := range row {
				row[power] = polymat.Coefficient(p, z, power+1-shift)
			}
			sylvester = append(sylvester, row)
		}
	}
	minors, err := polymat.Cross(r.ctx, r.vars, sylvester)
	if err != nil {
		return nil, err
	}
	for i := range d {
		for shift := range d[1-i].DegreeIn(z) {
			weights[i], minors = weights[i].Add(minors[0].Mul(poly.Variable(r.vars, z).Pow(shift))), minors[1:]
		}
	}
	return poly.Primitive(poly.Cancel(weights...)...), nil
}

// patch returns V.
func (r *reduction) patch(charts []chart, weights polymat.Vector, z int) (polymat.Matrix, error) {
	v, variable := polymat.Identity(r.vars, len(r.block)), poly.Variable(r.vars, z)
	b := variable
	for k, c := range charts {
		next := b.Sub(variable.Mul(weights[k]).Mul(c.resultant))
		e, err := r.transition(c, z, b, next)
		if err != nil {
			return nil, err
		}
		for _, factor := range []polymat.Matrix{c.y, e, c.yInverse} {
			if v, err = polymat.Mul(r.ctx, factor, v); err != nil {
				return nil, err
			}
		}
		b = next
	}
	return v, nil
}

// transition returns E. The adjugate is taken before b is put in, while the degrees are low.
func (r *reduction) transition(c chart, z int, b, next poly.Poly) (polymat.Matrix, error) {
	adjugate, err := polymat.Adjugate(r.ctx, r.vars, c.top[:r.rows()+1])
	if err != nil {
		return nil, err
	}
	before, change := substitute(c.top, r.setting(z, b)), substitute(c.top, r.setting(z, next))
	for j, column := range change {
		for i, entry := range column {
			column[i], _ = entry.Sub(before[j][i]).Div(c.resultant)
		}
	}
	correction, err := polymat.Mul(r.ctx, change, substitute(adjugate, r.setting(z, b)))
	e := polymat.Identity(r.vars, len(c.top))
	for j, column := range correction {
		for i, entry := range column {
			e[j][i] = e[j][i].Add(entry)
		}
	}
	return e, err
}
