package shape

import (
	"math"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/geometry"
)

// ruled joins two rails whose parameters run from 0 to 1.
type ruled struct {
	rails [2]*chain
	inner []float64
}

// Ruled returns the surface (1-v)·first + v·second on [0, 1]², where u runs through the domains of both
// bounded curves. It has patches where both are lines or splines, or both are arcs of the same angle.
func Ruled(first, second Curve) geometry.Surface {
	r := &ruled{}
	for i, c := range [2]Curve{first, second} {
		length := c.Domain().Hi - c.Domain().Lo
		r.rails[i] = newChain(remapped(linksOf(c), -c.Domain().Lo/length, 1/length))
	}
	for a, b := r.rails[0].inner, r.rails[1].inner; len(a)+len(b) > 0; a = a[1:] {
		if len(a) == 0 || len(b) > 0 && b[0] < a[0] {
			a, b = b, a
		}
		if len(r.inner) == 0 || a[0]-r.inner[len(r.inner)-1] > coincidence {
			r.inner = append(r.inner, a[0])
		}
	}
	return r
}

func (*ruled) Domain() geometry.Region { return geometry.Region{{Hi: 1}, {Hi: 1}} }
func (r *ruled) Breaks() [2][]float64  { return [2][]float64{append([]float64(nil), r.inner...), nil} }

func (r *ruled) Periods() [2]float64 {
	if r.rails[0].period > 0 && r.rails[1].period > 0 {
		return [2]float64{1, 0}
	}
	return [2]float64{}
}

func (r *ruled) Eval(u, v float64) (point, du, dv geometry.Vec) {
	p, tangentP := r.rails[0].Eval(u)
	q, tangentQ := r.rails[1].Eval(u)
	return p.Scale(1 - v).Add(q.Scale(v)), tangentP.Scale(1 - v).Add(tangentQ.Scale(v)), q.Sub(p)
}

func (r *ruled) Patches(within geometry.Region) ([]geometry.Patch, error) {
	var patches []geometry.Patch
	ends := append(append([]float64{0}, r.inner...), 1)
	for i := range len(ends) - 1 {
		span := geometry.Interval{Lo: ends[i], Hi: ends[i+1]}
		if !overlaps(span, within[0], r.Periods()[0]) {
			continue
		}
		patch, err := ruledPatch(r.rails[0].linkAt(lerp(span, 0.5)), r.rails[1].linkAt(lerp(span, 0.5)), span)
		if err != nil {
			return nil, err
		}
		patch.Region, patch.Span = geometry.Region{span, {Hi: 1}}, [2]int{i, 0}
		patches = append(patches, patch)
	}
	return patches, nil
}

// ruledPatch joins two links over a span in which neither has a break.
func ruledPatch(first, second link, span geometry.Interval) (geometry.Patch, error) {
	if patch, ok := coneBetween(first, second, span); ok {
		return patch, nil
	}
	a, chart, err := first.on(span)
	if err != nil {
		return geometry.Patch{}, err
	}
	b, other, err := second.on(span)
	if err != nil {
		return geometry.Patch{}, err
	}
	if chart.Kind != other.Kind || chart.Kind == hyperbola || math.Abs(chart.Scale-other.Scale) > coincidence*chart.Scale {
		return geometry.Patch{}, fault.New(fault.Unsupported,
			"the rails of a ruled surface have no rational parameter in common; export it as a NURBS surface")
	}
	if !a[3].Equal(b[3]) {
		a, b = a.mul(b[3]), b.mul(a[3])
	}
	t := poly.Variable(2, 1)
	joined := a.mul(poly.Int(2, 1).Sub(t)).add(b.mul(t))
	if point, normal, ok := commonPlane(first, second, span); ok {
		joined = flattened(joined, point, normal)
	}
	return geometry.Patch{A: joined, Charts: [2]geometry.Chart{chart, {Scale: 1}}}, nil
}

// on returns the link in a variable that is 0 at the start of the span, and 1 at its end unless
// the link is an arc of an ellipse.
func (l link) on(span geometry.Interval) (homogeneous, geometry.Chart, error) {
	if c, ok := l.curve.(*conic); ok && c.kind == ellipse {
		point, tangent := l.eval(span.Lo)
		rate := math.Abs(l.rate)
		restarted := &conic{ellipse, c.centre, point.Sub(c.centre), tangent.Scale(1 / rate), derivedNoise * c.size()}
		arcs, err := restarted.arcs(0, fullTurn())
		if err != nil {
			return homogeneous{}, geometry.Chart{}, err
		}
		return arcs[0].a, geometry.Chart{Kind: geometry.Tangent, Origin: span.Lo, Scale: rate / 2}, nil
	}
	l.span = geometry.Interval{Lo: lerp(span, 0.4), Hi: lerp(span, 0.6)}
	arcs, err := (&chain{links: []link{l}}).arcs(0, l.span)
	if err != nil || len(arcs) == 0 {
		return homogeneous{}, geometry.Chart{Kind: hyperbola}, err
	}
	chart := arcs[0].chart
	from, to := simpleFraction(chart.Rational(span.Lo)), simpleFraction(chart.Rational(span.Hi))
	s := poly.Constant(2, from).Add(poly.Variable(2, 0).Scale(sub(to, from)))
	chart.Origin, chart.Scale = span.Lo, 1/(span.Hi-span.Lo)
	return arcs[0].a.substitute(s, poly.Variable(2, 1)), chart, nil
}

// coneBetween returns the patch between two circles if one turn about a common axis runs along both.
func coneBetween(first, second link, span geometry.Interval) (geometry.Patch, bool) {
	c, ok := first.curve.(*conic)
	other, both := second.curve.(*conic)
	if !ok || !both || !c.isCircle() || !other.isCircle() {
		return geometry.Patch{}, false
	}
	p, _ := first.eval(span.Lo)
	q, _ := second.eval(span.Lo)
	cone := Revolution(Line(p, q.Sub(p)), c.centre, c.x.Cross(c.y).Scale(first.rate))
	rate := math.Abs(first.rate)
	for _, share := range [3]float64{0.3, 0.7, 1} {
		turned, _, _ := cone.Eval(rate*share*(span.Hi-span.Lo), 1)
		if point, _ := second.eval(lerp(span, share)); !(point.Sub(turned).Length() <= coincidence*max(c.size(), other.size())) {
			return geometry.Patch{}, false
		}
	}
	patches, err := cone.Patches(cone.Domain())
	if err != nil {
		return geometry.Patch{}, false
	}
	chart := &patches[0].Charts[0]
	chart.Origin, chart.Scale = span.Lo+chart.Origin/rate, chart.Scale*rate
	return patches[0], true
}

// commonPlane finds the plane that holds two lines or conics, if there is one.
func commonPlane(first, second link, span geometry.Interval) (point, normal geometry.Vec, ok bool) {
	if elementary(first.curve) == nil || elementary(second.curve) == nil {
		return point, normal, false
	}
	point, _ = first.eval(span.Lo)
	var offsets []geometry.Vec
	size := 0.0
	for _, share := range [3]float64{0, 0.4, 0.9} {
		for _, l := range [2]link{first, second} {
			p, _ := l.eval(lerp(span, share))
			p = p.Sub(point)
			for _, earlier := range offsets {
				if n := p.Cross(earlier); n.Length() > normal.Length() {
					normal = n
				}
			}
			offsets, size = append(offsets, p), max(size, p.Length())
		}
	}
	for _, p := range offsets {
		if math.Abs(p.Dot(normal.Unit())) > coincidence*size {
			return point, normal, false
		}
	}
	return point, normal, true
}
