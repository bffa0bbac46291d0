package shape

import (
	"math"

	"github.com/mubasis/mubasis/geometry"
)

type revolution struct {
	profile Curve
	// frame has its x axis in the plane of the axis and the profile, if they share one.
	frame
	// flat says that they do, and that the profile is a line or a conic.
	flat bool
}

// Revolution returns the surface of a profile at parameter v, turned by the angle u about the axis
// through origin. Lines and conics that are nearly parallel, perpendicular or coplanar with the axis
// are exactly so in the patches, which therefore have the degree of the intended shape.
func Revolution(profile Curve, origin, axis geometry.Vec) geometry.Surface {
	r := &revolution{profile: profile, frame: Frame{Origin: origin, Axis: axis}.orthonormal()}
	if simple := elementary(profile); simple != nil {
		var local Curve
		r.frame, local, _ = r.meridian(simple)
		switch c := local.(type) {
		case *line:
			r.flat = c.origin.Y == 0
		case *conic:
			r.flat = c.centre.Y == 0 && c.x.Y == 0 && c.y.Y == 0
		}
	}
	return r
}

func (r *revolution) Domain() geometry.Region { return geometry.Region{fullTurn(), r.profile.Domain()} }
func (r *revolution) Periods() [2]float64     { return [2]float64{2 * math.Pi, r.profile.Period()} }
func (r *revolution) Breaks() [2][]float64    { return [2][]float64{nil, innerBreaks(r.profile)} }

func innerBreaks(c Curve) []float64 { return c.Breaks(c.Domain().Lo, c.Domain().Hi) }

func (r *revolution) Eval(u, v float64) (point, du, dv geometry.Vec) {
	p, tangent := r.profile.Eval(v)
	p, tangent = r.local(p), r.localDirection(tangent)
	x, y := r.turned(u)
	point = r.origin.Add(x.Scale(p.X)).Add(y.Scale(p.Y)).Add(r.z.Scale(p.Z))
	return point, y.Scale(p.X).Sub(x.Scale(p.Y)), x.Scale(tangent.X).Add(y.Scale(tangent.Y)).Add(r.z.Scale(tangent.Z))
}

// Invert turns p into the profile's plane, on either side of the axis.
func (r *revolution) Invert(p geometry.Vec) (u, v float64, ok bool) {
	if !r.flat {
		return 0, 0, false
	}
	angle, radius, height := r.polar(p)
	least := math.Inf(1)
	for _, side := range [2]float64{1, -1} {
		target := r.origin.Add(r.x.Scale(side * radius)).Add(r.z.Scale(height))
		t := r.profile.Locate(target)
		point, _ := r.profile.Eval(t)
		// The margin makes a surface that is covered twice always answer with the same side.
		if distance := point.Sub(target).Length(); distance < least-coincidence*radius {
			u, v, least = angle, t, distance
		}
		angle = positive(angle - math.Pi)
	}
	return u, v, true
}

func (r *revolution) Patches(within geometry.Region) ([]geometry.Patch, error) {
	if !finiteVecs(r.origin) {
		return nil, errNotFinite()
	}
	// Each arc is spun from the x axis of its own rounded frame, so each has its own chart of the angle.
	var patches []geometry.Patch
	var chart geometry.Chart
	err := sweep(r.profile, 1, within[1], func(piece Curve, own geometry.Interval) (arcs []arc, err error) {
		arcs, chart, err = r.revolved(piece, own)
		return arcs, err
	}, func(a arc) {
		patches = append(patches, geometry.Patch{
			A: a.a, Region: geometry.Region{fullTurn(), a.span}, Charts: [2]geometry.Chart{chart, a.chart}, Span: [2]int{0, a.index},
		})
	})
	return patches, err
}

// revolved returns the spun arcs of one link of the profile, and the chart of their angle.
func (r *revolution) revolved(piece Curve, within geometry.Interval) ([]arc, geometry.Chart, error) {
	if elementary(piece) == nil {
		arcs, err := piece.arcs(1, within)
		exact, _, _ := r.round(0)
		inverse := exact.inverse()
		for i := range arcs {
			arcs[i].a = exact.apply(spun(inverse.apply(arcs[i].a)))
		}
		return arcs, halfAngle(1, 0), err
	}
	f, local, phase := r.meridian(piece)
	patches, err := f.revolvedPatch(local, 0, geometry.Region{fullTurn(), local.Domain()})
	if err != nil {
		return nil, geometry.Chart{}, err
	}
	charts := patches[0].Charts
	charts[1].Origin = phase
	return []arc{{a: patches[0].A, span: local.Domain(), chart: charts[1]}}, charts[0], nil
}

// remote discounts the distance from the axis's origin, which adds to rounding errors but may be
// far larger than the shape.
const remote = 100

// meridian turns the frame about its axis to face a line or conic, and returns that curve in the
// new frame, cleared of coordinates that are nearly 0. Its parameter is less by phase.
func (f frame) meridian(c Curve) (facing frame, local Curve, phase float64) {
	if l, ok := c.(*line); ok {
		facing, local = f.straightMeridian(l)
		return facing, local, 0
	}
	return f.conicMeridian(c.(*conic))
}

func (f frame) straightMeridian(l *line) (frame, Curve) {
	speed, offset := l.direction.Length(), l.origin.Sub(f.origin)
	outward := across(l.direction, f.z)
	if outward.Length() <= coincidence*speed {
		outward = offset
	} else if across(offset, f.z).Dot(outward) < 0 {
		outward = outward.Scale(-1)
	}
	f = Frame{f.origin, f.z, outward}.orthonormal()
	origin := f.local(l.origin)
	origin.Y = cleared(origin, max(math.Abs(origin.X), speed, offset.Length()/remote)).Y
	return f, &line{origin, cleared(f.localDirection(l.direction), speed), derivedNoise * offset.Length()}
}

func (f frame) conicMeridian(c *conic) (frame, Curve, float64) {
	offset, outward := c.centre.Sub(f.origin), c.x.Cross(c.y).Cross(f.z)
	if outward.Dot(offset) < 0 {
		outward = outward.Scale(-1)
	}
	f = Frame{f.origin, f.z, outward}.orthonormal()
	size := c.size()
	local := &conic{
		kind:   c.kind,
		centre: cleared(f.local(c.centre), max(size, offset.Length()/remote)),
		x:      cleared(f.localDirection(c.x), size),
		y:      cleared(f.localDirection(c.y), size),
		noise:  derivedNoise * max(size, offset.Length()),
	}
	if !c.isCircle() || local.x.Y != 0 || local.y.Y != 0 {
		return f, local, 0
	}
	// A circle restarts where it is farthest from the axis, so that rounding keeps it round.
	phase := math.Atan2(local.y.X, local.x.X)
	local.x, local.y = geometry.Vec{X: size}, geometry.Vec{Z: math.Copysign(size, local.y.Cross(local.x).Y)}
	return f, local, phase
}

// cleared returns v without the coordinates that are negligible beside size.
func cleared(v geometry.Vec, size float64) geometry.Vec {
	for _, x := range [3]*float64{&v.X, &v.Y, &v.Z} {
		if math.Abs(*x) <= coincidence*size {
			*x = 0
		}
	}
	return v
}
