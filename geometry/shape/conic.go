package shape

import (
	"math"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/geometry"
)

// conic is centre + f(t)·x + g(t)·y, where (f, g) is (cos, sin), (cosh, sinh) or (t², t).
// The chart that makes each rational names its kind.
type conic struct {
	kind         geometry.ChartKind
	centre, x, y geometry.Vec
	// noise is how far the exact vectors may be from these, if that is more than rounding.
	noise float64
}

const (
	ellipse   = geometry.Tangent
	hyperbola = geometry.Exponential
	parabola  = geometry.Linear
)

func newConic(kind geometry.ChartKind, in Frame, alongX, alongY float64) Curve {
	f := in.orthonormal()
	return &conic{kind: kind, centre: f.origin, x: f.x.Scale(alongX), y: f.y.Scale(alongY)}
}

// Ellipse returns (a·cos t, b·sin t, 0) in a frame. It is a circle if a equals b.
func Ellipse(in Frame, a, b float64) Curve { return newConic(ellipse, in, a, b) }

// Hyperbola returns (a·cosh t, b·sinh t, 0) in a frame.
func Hyperbola(in Frame, a, b float64) Curve { return newConic(hyperbola, in, a, b) }

// Parabola returns (a·t², b·t, 0) in a frame.
func Parabola(in Frame, a, b float64) Curve { return newConic(parabola, in, a, b) }

func (c *conic) Eval(t float64) (point, tangent geometry.Vec) {
	var f, g, slopeF, slopeG float64
	switch c.kind {
	case ellipse:
		g, f = math.Sincos(t)
		slopeF, slopeG = -g, f
	case hyperbola:
		f, g = math.Cosh(t), math.Sinh(t)
		slopeF, slopeG = g, f
	default:
		f, g, slopeF, slopeG = t*t, t, 2*t, 1
	}
	return c.centre.Add(c.x.Scale(f)).Add(c.y.Scale(g)), c.x.Scale(slopeF).Add(c.y.Scale(slopeG))
}

func (*conic) Breaks(_, _ float64) []float64 { return nil }

func (c *conic) Domain() geometry.Interval {
	if c.kind == ellipse {
		return fullTurn()
	}
	return unbounded()
}

func (c *conic) Period() float64 {
	if c.kind == ellipse {
		return 2 * math.Pi
	}
	return 0
}

func (c *conic) Locate(p geometry.Vec) float64 {
	f, g := inPlane(p.Sub(c.centre), c.x, c.y)
	switch {
	case !finite(f, g):
		return 0
	case c.kind == ellipse:
		return positive(math.Atan2(g, f))
	case c.kind == hyperbola:
		return math.Asinh(g)
	}
	return g
}

func (c *conic) Moved(t geometry.Transform) Curve {
	return &conic{kind: c.kind, centre: t.Point(c.centre), x: t.Direction(c.x), y: t.Direction(c.y)}
}

func (c *conic) size() float64 { return max(c.x.Length(), c.y.Length()) }

func (c *conic) isCircle() bool {
	a, b := c.x.Length(), c.y.Length()
	return c.kind == ellipse && math.Abs(a-b) <= coincidence*a && math.Abs(c.x.Dot(c.y)) <= coincidence*a*b
}

func (c *conic) arcs(variable int, _ geometry.Interval) ([]arc, error) {
	if !finiteVecs(c.centre, c.x, c.y) {
		return nil, errNotFinite()
	}
	s, one := poly.Variable(2, variable), poly.Int(2, 1)
	f, g, w, scale := s.Mul(s), s, one, 1.0
	switch c.kind {
	case ellipse:
		f, g, w = unitCircle(variable)
		scale = 0.5
	case hyperbola:
		f, g, w = f.Add(one), f.Sub(one), s.Add(s)
	}
	centre := roundPoint(c.centre, max(c.noise, lengthNoise*c.size()))
	a := centre.over(w).add(roundPoint(c.x, c.noise).times(f)).add(roundPoint(c.y, c.noise).times(g))
	return []arc{{a: a, span: c.Domain(), chart: geometry.Chart{Kind: c.kind, Scale: scale}}}, nil
}

// unitCircle returns the numerators of the cosine and sine of an angle, and their denominator,
// in the tangent of half of it.
func unitCircle(variable int) (cos, sin, w poly.Poly) {
	s, one := poly.Variable(2, variable), poly.Int(2, 1)
	square := s.Mul(s)
	return one.Sub(square), s.Add(s), one.Add(square)
}

// halfAngle is the chart of unitCircle, for an angle that has the given cosine and sine at parameter 0.
func halfAngle(cos, sin float64) geometry.Chart {
	chart := geometry.Chart{Kind: geometry.Tangent, Scale: 0.5}
	if angle := math.Atan2(sin, cos); math.Abs(angle) > angleNoise {
		chart.Origin = -angle
	}
	return chart
}
