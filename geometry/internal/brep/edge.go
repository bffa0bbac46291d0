package brep

import (
	"math"

	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/shape"
)

// samePlace is the distance in millimetres below which two points are one in any CAD system.
const samePlace = 1e-6

// At returns the point of a curve at a parameter.
func At(c geometry.Curve, t float64) geometry.Vec {
	point, _ := c.Eval(t)
	return point
}

// Distance returns that between two points.
func Distance(p, q geometry.Vec) float64 { return p.Sub(q).Length() }

// Bounded reports whether an interval is finite.
func Bounded(in geometry.Interval) bool { return in.Hi-in.Lo < math.Inf(1) }

// Ends returns the first and last point of a bounded curve.
func Ends(c shape.Curve) (first, last geometry.Vec) {
	return At(c, c.Domain().Lo), At(c, c.Domain().Hi)
}

// Segment returns the straight curve that is at p for 0 and at q for 1.
func Segment(p, q geometry.Vec) shape.Curve { return shape.Trim(shape.Line(p, q.Sub(p)), 0, 1) }

// Backwards returns a bounded curve that runs the other way.
func Backwards(c shape.Curve) shape.Curve { return shape.Trim(c, c.Domain().Hi, c.Domain().Lo) }

// Join makes one curve of several bounded ones.
func (g *Guard) Join(curves []shape.Curve) shape.Curve {
	for _, c := range curves {
		g.SpendOn(c)
	}
	return shape.Composite(curves[0], curves[1:]...)
}

// SpendOn accounts for copying or searching a curve.
func (g *Guard) SpendOn(c shape.Curve) {
	const perPiece = 32
	g.Spend(perPiece * (1 + len(c.Breaks(c.Domain().Lo, c.Domain().Hi))))
}

// StraightEdge joins two vertices.
func StraightEdge(start, end *geometry.Vertex) *geometry.Edge {
	return &geometry.Edge{Curve: shape.Line(start.Point, end.Point.Sub(start.Point)), To: 1, Start: start, End: end}
}

// NewEdge returns the piece of a curve between two vertices. On a closed curve, forward says which way
// round it goes.
func NewEdge(c shape.Curve, start, end *geometry.Vertex, forward bool) *geometry.Edge {
	edge := &geometry.Edge{Curve: c, Start: start, End: end}
	if forward {
		edge.From, edge.To = Between(c, start.Point, end.Point)
	} else {
		edge.To, edge.From = Between(c, end.Point, start.Point)
	}
	return edge
}

// Between returns the parameters of two points of a curve. On a closed curve the second is the
// larger, by a whole period if the points are one.
func Between(c shape.Curve, p, q geometry.Vec) (from, to float64) {
	domain, period, width := c.Domain(), c.Period(), 0.0
	if Bounded(domain) {
		first, last := Ends(c)
		miss := max(Distance(p, first), Distance(q, last))
		width = Distance(first, At(c, 0.55*domain.Lo+0.45*domain.Hi))
		// Vertices that are off the ends of a nearly closed curve could each be nearer to the wrong end.
		if miss <= min(samePlace, width/100) || period == 0 && Distance(first, last) <= 2*miss && miss < width/100 {
			return domain.Lo, domain.Hi
		}
	}
	from = c.Locate(p)
	if period > 0 && Distance(p, q) <= samePlace {
		return from, from + period
	}
	if to = Ahead(from, c.Locate(q), period); to > from || width == 0 {
		return from, to
	}
	// An open curve that overlaps itself passes a vertex twice, and the order says which time is meant.
	margin := (domain.Hi - domain.Lo) / 100
	if again, ok := revisit(c, q, from+margin, domain.Hi, width/1000); ok && again > from+2*margin {
		return from, again
	}
	if again, ok := revisit(c, p, domain.Lo, to-margin, width/1000); ok && again < to-2*margin {
		return again, to
	}
	return from, to
}

func revisit(c shape.Curve, p geometry.Vec, lo, hi, tolerance float64) (t float64, ok bool) {
	if lo >= hi {
		return 0, false
	}
	t = shape.Trim(c, lo, hi).Locate(p)
	return t, Distance(At(c, t), p) <= tolerance
}

// Ahead moves to by whole periods, if there is one, to lie after from by at most a period.
func Ahead(from, to, period float64) float64 {
	if period == 0 {
		return to
	}
	const sameAngle = 1e-10
	return to - period*(math.Ceil((to-from)/period-sameAngle)-1)
}
