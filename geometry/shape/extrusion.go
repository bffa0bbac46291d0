package shape

import (
	"math"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/geometry"
)

type extrusion struct {
	profile   Curve
	direction geometry.Vec
}

// Extrusion returns the surface profile(u) + v·direction, which is unbounded in v.
func Extrusion(profile Curve, direction geometry.Vec) geometry.Surface {
	return &extrusion{profile, direction}
}

func (e *extrusion) Domain() geometry.Region { return geometry.Region{e.profile.Domain(), unbounded()} }
func (e *extrusion) Periods() [2]float64     { return [2]float64{e.profile.Period(), 0} }
func (e *extrusion) Breaks() [2][]float64    { return [2][]float64{innerBreaks(e.profile), nil} }

func (e *extrusion) Eval(u, v float64) (point, du, dv geometry.Vec) {
	point, du = e.profile.Eval(u)
	return point.Add(e.direction.Scale(v)), du, e.direction
}

// Invert slides p along the direction into a plane that holds the profile.
func (e *extrusion) Invert(p geometry.Vec) (u, v float64, ok bool) {
	var point, normal geometry.Vec
	switch c := elementary(e.profile).(type) {
	case *line:
		point, normal = c.origin, across(e.direction, c.direction.Unit())
	case *conic:
		point, normal = c.centre, c.x.Cross(c.y)
	}
	rate := e.direction.Dot(normal)
	if !(math.Abs(rate) > coincidence*e.direction.Length()*normal.Length()) {
		return 0, 0, false
	}
	v = p.Sub(point).Dot(normal) / rate
	return e.profile.Locate(p.Sub(e.direction.Scale(v))), v, true
}

func (e *extrusion) Patches(within geometry.Region) ([]geometry.Patch, error) {
	if !finiteVecs(e.direction) {
		return nil, errNotFinite()
	}
	var patches []geometry.Patch
	var chart geometry.Chart
	err := sweep(e.profile, 0, within[0], func(piece Curve, own geometry.Interval) (arcs []arc, err error) {
		arcs, chart.Scale, err = e.extruded(piece, own)
		return arcs, err
	}, func(a arc) {
		patches = append(patches, geometry.Patch{
			A: a.a, Region: geometry.Region{a.span, unbounded()}, Charts: [2]geometry.Chart{a.chart, chart}, Span: [2]int{a.index, 0},
		})
	})
	return patches, err
}

// extruded returns the swept arcs of one link of the profile, and how much t grows with v.
func (e *extrusion) extruded(piece Curve, within geometry.Interval) ([]arc, float64, error) {
	if c, ok := piece.(*conic); ok && c.isCircle() && finiteVecs(c.centre) {
		// In the circle's own rounded frame it stays round, and a right cylinder stays right.
		exact, cos, sin := Frame{c.centre, c.x.Cross(c.y), c.x}.orthonormal().round(lengthNoise * c.size())
		d := e.direction
		d = geometry.Vec{X: d.Dot(exact.axes[0].float()), Y: d.Dot(exact.axes[1].float()), Z: d.Dot(exact.axes[2].float())}
		circle := &conic{kind: ellipse, x: geometry.Vec{X: c.size()}, y: geometry.Vec{Y: c.size()}, noise: derivedNoise * c.size()}
		arcs, scale, err := slid(circle, within, cleared(d, d.Length()))
		if err == nil {
			arcs[0].a, arcs[0].chart = exact.apply(arcs[0].a), halfAngle(cos, sin)
		}
		return arcs, scale, err
	}
	arcs, scale, err := slid(piece, within, e.direction)
	if l, ok := piece.(*line); ok && err == nil {
		arcs[0].a = flattened(arcs[0].a, l.origin, l.direction.Cross(e.direction))
	}
	return arcs, scale, err
}

func slid(c Curve, within geometry.Interval, along geometry.Vec) ([]arc, float64, error) {
	arcs, err := c.arcs(0, within)
	direction, scale := roundDirection(along)
	for i, a := range arcs {
		arcs[i].a = a.a.add(direction.times(a.a[3].Mul(poly.Variable(2, 1))))
	}
	return arcs, scale, err
}
