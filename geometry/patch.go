package geometry

import (
	"math"

	"github.com/mubasis/mubasis/core/poly"
)

// Patch is an exact rational piece (A[0]/A[3], A[1]/A[3], A[2]/A[3]) of a surface.
type Patch struct {
	// A holds polynomials in two variables (s, t).
	A [4]poly.Poly
	// Region is the range of the surface's own parameters (u, v) on which the patch equals it.
	Region Region
	// Charts give s in terms of u, and t in terms of v.
	Charts [2]Chart
	// Span counts from 0 which Bézier span of its surface the patch is, along u and along v.
	Span [2]int
}

// ChartKind is the function that makes a parameter rational.
type ChartKind int

// With w = Scale·(u - Origin), the rational parameter is w, tan(w) or exp(w).
const (
	Linear ChartKind = iota
	Tangent
	Exponential
)

// Chart relates a surface's own parameter u to the variable of a rational patch.
type Chart struct {
	Kind          ChartKind
	Origin, Scale float64
}

// Rational returns the patch's variable at the surface's parameter u.
func (c Chart) Rational(u float64) float64 {
	w := c.Scale * (u - c.Origin)
	switch c.Kind {
	case Tangent:
		return math.Tan(w)
	case Exponential:
		return math.Exp(w)
	}
	return w
}

// Parameter inverts Rational. For a Tangent chart the result is one of many, π/Scale apart;
// for an Exponential chart it is NaN when s is negative.
func (c Chart) Parameter(s float64) float64 {
	switch c.Kind {
	case Tangent:
		s = math.Atan(s)
	case Exponential:
		s = math.Log(s)
	}
	return c.Origin + s/c.Scale
}
