package iges

import (
	"cmp"
	"math"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/internal/brep"
	"github.com/mubasis/mubasis/geometry/shape"
)

// boundary is a closed curve on a surface as the file gives it: in space, in parameters, or both.
type boundary struct {
	source         *entity
	inSpace, trace path
	// preferTrace says that the exporter trusts the parameters more.
	preferTrace bool
}

// ring is a loop with the area that it encloses among the parameters, which is positive if it runs
// anticlockwise and 0 if that is not known.
type ring struct {
	loop geometry.Loop
	area float64
}

// trimmedFace reads a surface of type 143 or 144, a bounded plane or an untrimmed surface.
func (s *scope) trimmedFace(face *geometry.Face, e *entity) {
	base, boundaries, natural := s.outline(e)
	face.Color = s.colorOf(e, s.colorOf(base, face.Color))
	on := s.placedSurface(base)
	if e.kind == 118 {
		if plane, flat := planeOf(on.whole); flat {
			face.Surface, face.Loops = plane, []geometry.Loop{brep.NewLoop(on.whole, brep.Border(on.window))}
			forgetTraces(face)
			return
		}
	}
	var rings []ring
	for _, b := range boundaries {
		if r := s.ring(b, on); len(r.loop) > 0 {
			rings = append(rings, r)
		}
	}
	if natural && (!brep.Bounded(on.window[0]) || !brep.Bounded(on.window[1])) || !natural && len(rings) == 0 {
		e.damaged("has no outer boundary")
	}
	if natural && len(rings) > 0 {
		rings = append(rings, ring{brep.NewLoop(on.whole, brep.Border(on.window)), math.Inf(1)})
	}
	face.Loops = oriented(rings, on.flipped)
	on.settle(face)
}

// planeOf returns the plane of a ruled surface that is flat and does not fold over. Between an arc
// and a line such a surface has no rational parameters, but its plane has.
func planeOf(ruled geometry.Surface) (geometry.Surface, bool) {
	if len(ruled.Breaks()[0]) > 0 || ruled.Periods()[0] > 0 {
		return nil, false
	}
	const steps = 16
	origin, along, across := ruled.Eval(0.5, 0.5)
	normal, size := along.Cross(across).Unit(), along.Length()+across.Length()
	for i := range 2 * (steps + 1) {
		point, du, dv := ruled.Eval(float64(i/2)/steps, float64(i%2))
		if math.Abs(point.Sub(origin).Dot(normal)) > 1e-7*size || du.Cross(dv).Dot(normal) < -1e-7*size*size {
			return nil, false
		}
	}
	return shape.Plane(shape.Frame{Origin: origin, Axis: normal}), normal != geometry.Vec{}
}

// outline returns a face's surface and boundaries, and whether the surface's own border is one more.
func (s *scope) outline(e *entity) (base *entity, boundaries []boundary, natural bool) {
	switch e.kind {
	case 108:
		if curve := e.record().skip(4).optional(); curve != nil {
			return e, []boundary{{source: e, inSpace: s.movedPath(s.path(curve), s.transformOf(e))}}, false
		}
	case 143:
		p := e.record()
		base = p.skip(1).pointer()
		for range p.count(1) {
			boundaries = append(boundaries, s.boundary(p.pointer()))
		}
		return base, boundaries, len(boundaries) == 0
	case 144:
		p := e.record()
		base = p.pointer()
		holes, outer := p.skip(1).count(1), p.optional()
		if outer != nil {
			boundaries = append(boundaries, s.boundary(outer))
		} else if base.kind == 108 {
			_, boundaries, _ = s.outline(base)
		}
		natural = len(boundaries) == 0
		for range holes {
			boundaries = append(boundaries, s.boundary(p.pointer()))
		}
		return base, boundaries, natural
	case 402: // a plane with holes
		for _, plane := range members(e) {
			if base = cmp.Or(base, plane); plane.kind != 108 {
				plane.misplaced("a part of a plane with holes")
			}
			_, own, _ := s.outline(plane)
			boundaries = append(boundaries, own...)
		}
		return base, boundaries, false
	}
	return e, nil, true
}

func (r *reader) boundary(e *entity) boundary {
	b := boundary{source: e}
	switch p := e.record(); e.kind {
	case 141:
		b.preferTrace = p.skip(1).integer() == 2
		for range p.skip(1).count(3) {
			c := r.curve(p.pointer())
			if r.SpendOn(c); p.integer() == 2 {
				c = brep.Backwards(c)
			}
			var traces path
			for range p.count(1) {
				traces = append(traces, r.path(p.pointer())...)
			}
			b.inSpace, b.trace = append(b.inSpace, c), append(b.trace, traces...)
		}
		b.inSpace = aligned(b.inSpace)
	case 142:
		trace, inSpace := p.skip(2).optional(), p.optional()
		b.preferTrace = p.integer() == 1
		// Either form will do if the other cannot be read.
		var failure error
		for form, curve := range [2]*entity{trace, inSpace} {
			if into := [2]*path{&b.trace, &b.inSpace}[form]; curve != nil {
				failure = cmp.Or(brep.Try(func() { *into = r.path(curve) }), failure)
			}
		}
		if failure != nil && (len(b.trace)+len(b.inSpace) == 0 || !fault.Is(failure, fault.Unsupported)) {
			brep.Fail(failure)
		}
	default:
		return boundary{source: e, inSpace: r.path(e)}
	}
	if len(b.trace)+len(b.inSpace) == 0 {
		e.damaged("has no curves")
	}
	b.inSpace = r.movedPath(b.inSpace, r.transformOf(e))
	return b
}

// ring prefers the curves in space, which neighbouring faces have in common. It takes the trace
// if they are missing, have gaps where a seam belongs, or contradict a trace that the file prefers.
func (s *scope) ring(b boundary, on surface) ring {
	inSpace := s.movedPath(b.inSpace, s.transform)
	if len(inSpace) == 0 {
		return traced(s.movedPath(b.trace, on.parameterMap(b.source)), on.whole)
	}
	size, gap := measure(inSpace)
	pieces := make([]brep.Piece, len(inSpace))
	for i, c := range inSpace {
		pieces[i].Curve = c
	}
	for _, parameterMap := range on.parameterMaps {
		if len(b.trace) == 0 {
			break
		}
		trace := s.movedPath(b.trace, parameterMap)
		if gap <= size/100 && pairUp(pieces, trace, on.whole, size/100) {
			return ring{brep.NewLoop(on.whole, pieces), enclosed(trace, on.whole)}
		}
		switch sense := s.sense(inSpace, trace, on.whole, size/100); {
		case sense != 0 && gap > size/100, sense == 0 && b.preferTrace && len(on.parameterMaps) == 1 && !on.flipped:
			return traced(trace, on.whole)
		case sense != 0:
			return ring{brep.NewLoop(on.whole, pieces), sense * enclosed(trace, on.whole)}
		}
	}
	return ring{loop: brep.NewLoop(on.whole, pieces)}
}

func traced(trace path, on geometry.Surface) ring {
	pieces := make([]brep.Piece, len(trace))
	for i, c := range trace {
		pieces[i].Trace = c
	}
	return ring{brep.NewLoop(on, pieces), enclosed(trace, on)}
}

// measure returns how far a closed path goes from its start, and its widest gap.
func measure(pieces path) (size, gap float64) {
	_, start := brep.Ends(pieces[len(pieces)-1])
	end := start
	for _, c := range pieces {
		points := brep.Samples(c, 2)
		gap, end = max(gap, brep.Distance(end, points[0])), points[2]
		size = max(size, brep.Distance(start, points[1]), brep.Distance(start, end))
	}
	return size, gap
}

// pairUp gives each piece its trace, if they match one to one.
func pairUp(pieces []brep.Piece, trace path, on geometry.Surface, tolerance float64) bool {
	if len(pieces) != len(trace) {
		return false
	}
	for i, piece := range pieces {
		// The inner points tell the two ways along a closed piece apart.
		const steps = 3
		want, got := brep.Samples(piece.Curve, steps), brep.Samples(shape.OnSurface(on, trace[i]), steps)
		along := brep.Distance(want[1], got[1]) + brep.Distance(want[2], got[2])
		against := brep.Distance(want[1], got[2]) + brep.Distance(want[2], got[1])
		if !(max(brep.Distance(want[0], got[0]), brep.Distance(want[steps], got[steps])) <= tolerance) ||
			brep.Distance(want[0], want[steps]) <= tolerance && against < along-tolerance {
			return false
		}
	}
	for i := range pieces {
		pieces[i].Trace = trace[i]
	}
	return true
}

// sense returns 1 if a trace runs the way of the curves in space, -1 if it runs against them, and 0
// if some of them are not on it.
func (r *reader) sense(inSpace, trace path, on geometry.Surface, tolerance float64) float64 {
	const probes = 3
	whole, image, votes := r.Join(inSpace), shape.OnSurface(on, r.Join(trace)), 0.0
	for i := range probes {
		share := (float64(i) + 0.43) / probes
		point, tangent := whole.Eval(share * whole.Domain().Hi)
		nearest, direction := image.Eval(image.Locate(point))
		if !(brep.Distance(point, nearest) <= tolerance) {
			return 0
		}
		votes += tangent.Unit().Dot(direction.Unit())
	}
	return math.Copysign(1, votes)
}

// enclosed returns the signed area inside a trace, or 0 if it goes around a closed surface.
func enclosed(trace path, on geometry.Surface) float64 {
	periods := on.Periods()
	var polygon []geometry.Vec
	_, end := brep.Ends(trace[len(trace)-1])
	for _, c := range trace {
		points := brep.Samples(c, min(8*(1+len(c.Breaks(c.Domain().Lo, c.Domain().Hi))), 64))
		jump := points[0].Sub(end)
		if periods[0] > 0 && math.Abs(jump.X) > 0.99*periods[0] || periods[1] > 0 && math.Abs(jump.Y) > 0.99*periods[1] {
			return 0
		}
		polygon, end = append(polygon, points...), points[len(points)-1]
	}
	return brep.AreaVector(polygon).Z
}

// oriented turns the largest ring anticlockwise and the others clockwise, or the reverse if flipped.
// Type 144 promises no direction, and on a closed surface nothing else says which side is the face.
func oriented(rings []ring, flipped bool) []geometry.Loop {
	outer := 0
	for i, r := range rings {
		if rings[outer].area != 0 && math.Abs(r.area) > math.Abs(rings[outer].area) {
			outer = i
		}
	}
	loops := make([]geometry.Loop, len(rings))
	for i, r := range rings {
		if loops[i] = r.loop; r.area != 0 && (r.area > 0) != (i == outer) != flipped {
			brep.Reverse(r.loop)
		}
	}
	return loops
}
