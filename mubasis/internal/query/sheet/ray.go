package sheet

import (
	"math"

	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/mubasis/internal/query/bezier"
	"github.com/mubasis/mubasis/mubasis/internal/query/box"
)

// Ray is a half-line with an orthonormal frame.
type Ray struct {
	Origin, Direction geometry.Vec
	// Noise is the rounding error of the ray's position.
	Noise  float64
	across [2]geometry.Vec
}

// NewRay takes a direction of length 1.
func NewRay(origin, direction geometry.Vec, noise float64) Ray {
	other := geometry.Vec{X: 1}
	if math.Abs(direction.X) > 0.6 {
		other = geometry.Vec{Y: 1}
	}
	first := direction.Cross(other).Unit()
	return Ray{origin, direction, noise, [2]geometry.Vec{first, direction.Cross(first)}}
}

// Hits collects what a ray meets. One hit may appear several times.
type Hits struct {
	Contacts []Contact
	Runs     []*Run
}

// line is a ray in the frame of a sheet.
type line struct {
	sheet *Sheet
	ray   Ray
	// foot is the line's point nearest to the sheet's centre, and start the origin's place after it.
	foot             geometry.Vec
	start, tolerance float64
}

// caster is the search for one ray's hits on one sheet. It sees the sheet along the ray, so that
// a hit is a common zero of the polynomials X and Y.
type caster struct {
	line
	work *Workspace
	hits *Hits
}

// Intersect adds the hits of a ray.
func (s *Sheet) Intersect(work *Workspace, ray *Ray, hits *Hits) {
	c := s.caster(work, ray, hits)
	if c.subdivide() {
		c.askMatrix()
	}
}

func (s *Sheet) caster(work *Workspace, ray *Ray, hits *Hits) caster {
	work.reset()
	origin := ray.Origin.Sub(s.centre).Scale(1 / s.Size)
	foot := ray.across[0].Scale(origin.Dot(ray.across[0])).Add(ray.across[1].Scale(origin.Dot(ray.across[1])))
	tolerance := Precision + (ray.Noise+Rounding*s.centre.Length())/s.Size
	return caster{line{s, *ray, foot, origin.Dot(ray.Direction), tolerance}, work, hits}
}

// subdivide searches the cells, and reports whether the proofs kept failing somewhere.
func (c *caster) subdivide() bool {
	stored := c.sheet.cells()
	beam := box.NewBeam(c.foot, c.ray.Direction, c.start, 2*c.tolerance)
	stored.tree.Along(&beam, func(i int) {
		c.examine(cell{net: c.project(stored.cells[i].net), over: stored.cells[i].over})
	})
	return c.work.drain(c.examine)
}

func (c *caster) askMatrix() {
	matrix := c.sheet.matrix()
	if matrix == nil {
		return
	}
	whole := cell{net: c.project(c.sheet.net), over: bezier.Unit()}
	for _, start := range matrix.Crossings(c.foot, c.ray.Direction) {
		if nearlyInside(start) {
			c.refine(&whole, start, c.sheet.domain, Brush)
		}
	}
}

// project returns the net in coordinates whose z axis is the ray.
func (c *caster) project(net bezier.Net) bezier.Net {
	points := c.work.room(len(net.Points))
	x, y, z := c.ray.across[0], c.ray.across[1], c.ray.Direction
	footX, footY := c.foot.Dot(x), c.foot.Dot(y)
	for i, p := range net.Points {
		v := p.Vec()
		points[i] = bezier.Point{X: v.Dot(x) - footX*p.W, Y: v.Dot(y) - footY*p.W, Z: v.Dot(z), W: p.W}
	}
	return bezier.Net{Degree: net.Degree, Points: points}
}

// slack is the tolerance on X and Y at a homogeneous point.
func (l *line) slack(p bezier.Point) float64 {
	return l.tolerance*math.Abs(p.W) + Rounding*math.Abs(p.Z)
}

// flat is a vector across the ray.
type flat struct{ x, y float64 }

func seen(p bezier.Point) flat      { return flat{p.X, p.Y} }
func (a flat) dot(b flat) float64   { return a.x*b.x + a.y*b.y }
func (a flat) cross(b flat) float64 { return a.x*b.y - a.y*b.x }
func (a flat) sub(b flat) flat      { return flat{a.x - b.x, a.y - b.y} }
func (a flat) length() float64      { return math.Sqrt(a.dot(a)) }
func (a flat) unit() flat           { scale := 1 / a.length(); return flat{a.x * scale, a.y * scale} }

func (c *caster) examine(here cell) {
	if c.misses(here.net) || here.infinite() {
		return
	}
	p00, p01, p10, p11 := here.net.Corners()
	sum := p00.Plus(1, p01).Plus(1, p10).Plus(1, p11)
	// The mean sides of the cell, doubled.
	sides := [2]flat{seen(sum.Plus(-2, p00).Plus(-2, p01)), seen(sum.Plus(-2, p00).Plus(-2, p10))}
	middle := [2]float64{0.5, 0.5}
	axis := 0
	if travel(here.net, 1) > travel(here.net, 0) {
		axis = 1
	}
	switch {
	case injective(here.net, sides, c.slack(sum)):
		area := 2 * sides[0].cross(sides[1])
		guess := [2]float64{0.5 - seen(sum).cross(sides[1])/area, 0.5 - sides[0].cross(seen(sum))/area}
		if c.refine(&here, guess, bezier.Unit(), Crossing) {
			return
		}
	case c.encloses(here.net):
		c.offer(here.global(middle), Brush, 0)
		return
	case here.depth >= profileDepth && rises(here.net, axis, sides[axis]):
		if c.profile(&here, axis, sides[axis].unit()) {
			return
		}
		if here.depth%2 == 1 {
			axis = 1 - axis
		}
	}
	if !c.work.halve(&here, axis) {
		c.refine(&here, middle, bezier.Unit(), Brush)
	}
}

// misses proves that a cell has no hit, by a plane through the ray with all control points on one
// side. It takes the plane from the narrowest wedge that holds them.
func (c *caster) misses(net bezier.Net) bool {
	var left, right flat
	for _, p := range net.Points {
		switch v := seen(p); {
		case left == flat{}:
			left, right = v, v
		case left.cross(v) > 0:
			if right.cross(v) < 0 {
				return false
			}
			left = v
		case right.cross(v) < 0:
			right = v
		}
	}
	left, right = left.unit(), right.unit()
	// Both terms lie along the bisector: one is accurate for a narrow wedge, one for a wide one.
	normal := flat{left.x + right.x + (left.y - right.y), left.y + right.y - (left.x - right.x)}.unit()
	for _, p := range net.Points {
		if !(normal.dot(seen(p)) >= c.slack(p)) {
			return false
		}
	}
	return true
}

// encloses reports whether the whole cell is within the tolerance of the ray.
func (c *caster) encloses(net bezier.Net) bool {
	for _, p := range net.Points {
		if seen(p).length() > 1.5*c.slack(p) {
			return false
		}
	}
	return true
}

// travel measures the lines of control points along an axis, as the ray sees them.
func travel(net bezier.Net, axis int) (length float64) {
	along, across := net.Strides(axis)
	for line := range net.Degree[1-axis] + 1 {
		for i, end := line*across, line*across+net.Degree[axis]*along; i < end; i += along {
			step := seen(net.Points[i+along]).sub(seen(net.Points[i]))
			length += math.Abs(step.x) + math.Abs(step.y)
		}
	}
	return length / float64(net.Degree[1-axis]+1)
}

// injective proves that a cell has at most one hit. The derivatives of (X, Y) lie in the cones of
// the differences of control points. In the basis of the two sides, let those have slopes of at
// most p and q against their own side. If p·q < 1, no step in parameters can map to zero.
func injective(net bezier.Net, sides [2]flat, slack float64) bool {
	area := sides[0].cross(sides[1])
	if !(math.Abs(area) > 64*slack*(sides[0].length()+sides[1].length())) {
		return false
	}
	product := 1.0
	for axis, sign := range [2]float64{math.Copysign(1, area), -math.Copysign(1, area)} {
		along, across := net.Strides(axis)
		steepest := 0.0
		for line := range net.Degree[1-axis] + 1 {
			for i, end := line*across, line*across+net.Degree[axis]*along; i < end; i += along {
				step := seen(net.Points[i+along]).sub(seen(net.Points[i]))
				forward, sideways := sign*step.cross(sides[1-axis]), math.Abs(step.cross(sides[axis]))
				if !(forward > 0) {
					return false
				}
				if sideways > steepest*forward {
					steepest = sideways / forward
				}
			}
		}
		product *= steepest
	}
	return product < 0.9
}

// refine runs Newton's method on a cell, and offers where it ends.
func (c *caster) refine(here *cell, start [2]float64, within geometry.Region, kind Kind) bool {
	at, _ := here.net.Descend(bezier.Axis, start, within)
	return c.offer(here.global(at), kind, 0)
}

// offer records a point of the sheet if it is on the ray, and reports whether it is on its line.
// A spread of 0 is estimated from the angle between ray and surface.
func (c *caster) offer(at [2]float64, kind Kind, spread float64) bool {
	contact, ok := c.check(at)
	if !ok {
		return false
	}
	linear := 2 * contact.Tolerance / math.Abs(contact.Normal.Dot(c.ray.Direction))
	if contact.Remote && !(linear < 1e-3*contact.Point.Sub(c.sheet.centre).Length()) {
		return true // an asymptote comes within any tolerance, but never arrives
	}
	if spread == 0 {
		spread = min(linear, 1e-4*c.sheet.Size)
	}
	contact.Kind, contact.Spread = kind, max(spread, 2*contact.Tolerance)
	if contact.Distance >= -min(contact.Spread, max(contact.Tolerance, 1e-6*c.sheet.Size)) {
		c.hits.Contacts = append(c.hits.Contacts, contact)
	}
	return true
}

// check evaluates the sheet itself, and reports whether the point is on the ray's line.
func (l *line) check(at [2]float64) (Contact, bool) {
	var jet bezier.Jet
	s := l.sheet
	at = bezier.Clamp(at, s.domain)
	p, noise, ok := s.point(&jet, at)
	offset := p.Sub(l.foot)
	miss, tolerance := flat{offset.Dot(l.ray.across[0]), offset.Dot(l.ray.across[1])}.length(), 2*(l.tolerance+noise)
	if !ok || miss > tolerance {
		return Contact{}, false
	}
	c := s.contact(&jet, at)
	c.Distance, c.Miss, c.Tolerance = (offset.Dot(l.ray.Direction)-l.start)*s.Size, miss*s.Size, tolerance*s.Size
	c.Remote = !s.Box.Bounded() && p.Length() > 1e4
	return c, true
}
