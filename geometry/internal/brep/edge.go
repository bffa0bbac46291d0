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
	domain, period := c.Domain(), c.Period()
	if Bounded(domain) {
		// Vertices that are off the ends of a nearly closed curve could each be nearer to the wrong end.
		first, last := Ends(c)
		miss, width := max(Distance(p, first), Distance(q, last)), Distance(first, At(c, 0.55*domain.Lo+0.45*domain.Hi))
		if miss <= min(samePlace, width/100) || period == 0 && Distance(first, last) <= 2*miss && miss < width/100 {
			return domain.Lo, domain.Hi
		}
	}
	from = c.Locate(p)
	if period > 0 && Distance(p, q) <= samePlace {
		return from, from + period
	}
	return from, Ahead(from, c.Locate(q), period)
}

// Ahead moves to by whole periods, if there is one, to lie after from by at most a period.
func Ahead(from, to, period float64) float64 {
	if period == 0 {
		return to
	}
	const sameAngle = 1e-10
	return to - period*(math.Ceil((to-from)/period-sameAngle)-1)
}

// Piece is a bounded curve of a boundary. It is given in space, in the surface's parameters, or both.
type Piece struct{ Curve, Trace shape.Curve }

// Backwards returns the piece running the other way.
func (p Piece) Backwards() Piece {
	for _, c := range [2]*shape.Curve{&p.Curve, &p.Trace} {
		if *c != nil {
			*c = Backwards(*c)
		}
	}
	return p
}

// NewLoop makes a loop of pieces that follow each other. It leaves out those of no length, and
// closes any gap that is too wide for a shared vertex with a straight edge.
func NewLoop(surface geometry.Surface, pieces []Piece) geometry.Loop {
	var loop geometry.Loop
	lengths, longest := make([]float64, len(pieces)), 0.0
	for i := range pieces {
		if pieces[i].Curve == nil {
			pieces[i].Curve = shape.OnSurface(surface, pieces[i].Trace)
		}
		lengths[i] = roughLength(pieces[i].Curve)
		longest = max(longest, lengths[i])
	}
	for i, piece := range pieces {
		if lengths[i] > 1e-7*longest {
			loop = append(loop, piece.coedge())
		}
	}
	var closed geometry.Loop
	for i, use := range loop {
		closed = append(closed, use)
		next := loop[(i+1)%len(loop)].Edge
		if Distance(use.Edge.End.Point, next.Start.Point) <= longest/200 {
			use.Edge.End = next.Start
		} else {
			closed = append(closed, geometry.Coedge{Edge: StraightEdge(use.Edge.End, next.Start)})
		}
	}
	return closed
}

func (p Piece) coedge() geometry.Coedge {
	first, last := Ends(p.Curve)
	use := geometry.Coedge{Edge: &geometry.Edge{
		Curve: p.Curve, From: p.Curve.Domain().Lo, To: p.Curve.Domain().Hi,
		Start: &geometry.Vertex{Point: first}, End: &geometry.Vertex{Point: last},
	}}
	if p.Trace != nil {
		use.Trace = &geometry.Trace{Curve: p.Trace, From: p.Trace.Domain().Lo, To: p.Trace.Domain().Hi}
	}
	return use
}

// Samples returns count+1 points of a bounded curve, at even steps from end to end.
func Samples(c shape.Curve, count int) []geometry.Vec {
	domain, points := c.Domain(), make([]geometry.Vec, count+1)
	for i := range points {
		points[i] = At(c, domain.Lo+(domain.Hi-domain.Lo)*float64(i)/float64(count))
	}
	return points
}

func roughLength(c shape.Curve) float64 {
	length, points := 0.0, Samples(c, 3)
	for i, p := range points[1:] {
		length += Distance(points[i], p)
	}
	return length
}

// Border returns the pieces that run anticlockwise around a finite region of parameters.
func Border(region geometry.Region) []Piece {
	u, v := region[0], region[1]
	corners := [4]geometry.Vec{{X: u.Lo, Y: v.Lo}, {X: u.Hi, Y: v.Lo}, {X: u.Hi, Y: v.Hi}, {X: u.Lo, Y: v.Hi}}
	pieces := make([]Piece, len(corners))
	for i, corner := range corners {
		pieces[i].Trace = Segment(corner, corners[(i+1)%len(corners)])
	}
	return pieces
}

// AreaVector returns the normal of a closed polygon, by the right-hand rule, with its area for length.
func AreaVector(polygon []geometry.Vec) geometry.Vec {
	var sum geometry.Vec
	for i := 2; i < len(polygon); i++ {
		sum = sum.Add(polygon[i-1].Sub(polygon[0]).Cross(polygon[i].Sub(polygon[0])))
	}
	return sum.Scale(0.5)
}
