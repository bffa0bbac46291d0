package mubasis

import (
	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/field"
	"github.com/mubasis/mubasis/core/matrix"
	"github.com/mubasis/mubasis/core/poly"
)

// parameterCount returns the number of variables of the polynomials.
func parameterCount(a []poly.Poly) int {
	vars := 0
	for _, p := range a {
		vars = max(vars, p.Vars())
	}
	return vars
}

// checkParametrization accepts the homogeneous coordinates of a surface (four polynomials in two
// variables) or of a curve (three or four in one variable), with the denominator last.
func checkParametrization(a []poly.Poly) error {
	vars := parameterCount(a)
	for _, p := range a {
		if p.Vars() != vars && !p.IsZero() {
			return fault.New(fault.InvalidInput, "the polynomials differ in their number of variables")
		}
	}
	surface, curve := vars == 2 && len(a) == 4, vars == 1 && (len(a) == 3 || len(a) == 4)
	if !surface && !curve {
		return fault.New(fault.InvalidInput, "got %d polynomials in %d parameters, but a surface has 4 in two parameters "+
			"and a curve has 3 or 4 in one; the syzygy command takes any number", len(a), vars)
	}
	if a[len(a)-1].IsZero() {
		return fault.New(fault.InvalidInput, "the denominator a%d is zero", len(a))
	}
	switch dimension := imageDimension(a, vars); {
	case dimension == 0:
		return fault.New(fault.NotASurface, "the coordinates are constant, so they give a single point; make them depend on the parameters")
	case dimension < vars:
		return fault.New(fault.NotASurface, "the coordinates depend on only one combination of the two parameters, "+
			"so they trace a curve; write the curve in one parameter, or correct the formulas")
	}
	return nil
}

// imageDimension returns the rank of the matrix of a and its partial derivatives, less one.
// The rank at one point modulo a prime proves a full rank; a lower one is confirmed over Q.
func imageDimension(a []poly.Poly, vars int) int {
	rows := [][]poly.Poly{poly.Primitive(a...)}
	for v := range vars {
		row := make([]poly.Poly, len(a))
		for i, p := range rows[0] {
			row[i] = p.Derivative(v)
		}
		rows = append(rows, row)
	}
	f, stream := field.Nth(0), field.Stream(0)
	point, values := []uint64{stream.Next(f), stream.Next(f)}[:vars], matrix.New(f, len(rows), len(a))
	for i, row := range rows {
		for j, p := range row {
			if !p.IsZero() {
				values.Row(i)[j] = p.EvalMod(f, point...)
			}
		}
	}
	if values.Echelon().Rank() == len(rows) {
		return vars
	}
	return rank(rows) - 1
}

// rank eliminates without fractions, overwriting the rows.
func rank(rows [][]poly.Poly) int {
	found := 0
	for i, row := range rows {
		for j, pivot := range row {
			if pivot.IsZero() {
				continue
			}
			for _, below := range rows[i+1:] {
				factor := below[j]
				for k := range below {
					below[k] = below[k].Mul(pivot).Sub(row[k].Mul(factor))
				}
			}
			found++
			break
		}
	}
	return found
}
