package feature

import (
	"math"

	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/draw/internal/scene"
	"github.com/mubasis/mubasis/geometry/internal/assembly"
)

// A parameter line is halved at most maxHalvings times in a triangle, until it is straight to
// within straightness pixels.
const (
	maxHalvings  = 6
	straightness = 0.1
)

// parameters returns the lines that cut each parameter's range on a face into count equal steps.
// The triangles say where such a line lies inside the trimming. Its points come from the surface,
// because a mesh follows the shape and not the parameters: a flat disc has no inner vertex.
func parameters(face *scene.Face, camera *scene.Camera, count int) []Line {
	source := face.Mesh
	if count == 0 || source.Source == nil || source.Source.Surface == nil || len(source.Parameters) != len(source.Points) {
		return nil
	}
	var lines []Line
	for axis := range 2 {
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, uv := range source.Parameters {
			lo, hi = min(lo, uv[axis]), max(hi, uv[axis])
		}
		step := (hi - lo) / float64(count)
		if !(step > 0) || math.IsInf(step, 0) {
			continue
		}
		// Only on a closed face is the first line, the seam, not an edge already.
		first := 1
		if closed(face, axis, lo, hi) {
			first = 0
		}
		tracer := tracer{face: face, camera: camera}
		for _, t := range source.Triangles {
			a, b, c := source.Parameters[t[0]][axis], source.Parameters[t[1]][axis], source.Parameters[t[2]][axis]
			for k := max(first, int((min(a, b, c)-lo)/step)); k < count && k <= int((max(a, b, c)-lo)/step)+1; k++ {
				level := lo + float64(k)*step
				if cuts, found := zeroSet(t, [3]float64{a - level, b - level, c - level}); found {
					tracer.trace(tracer.at(cuts[0]), tracer.at(cuts[1]), maxHalvings)
				}
			}
		}
		lines = append(lines, chain(tracer.pieces, Parameter, face.Sag)...)
	}
	return lines
}

// closed reports whether a face's border leaves out the side where a parameter is lowest.
func closed(face *scene.Face, axis int, lo, hi float64) bool {
	for _, border := range face.Mesh.Edges {
		for k := 1; k < len(border); k++ {
			if max(face.Mesh.Parameters[border[k-1]][axis], face.Mesh.Parameters[border[k]][axis])-lo < 1e-6*(hi-lo) {
				return false
			}
		}
	}
	return true
}

type tracer struct {
	face   *scene.Face
	camera *scene.Camera
	pieces [][2]Point
}

type sample struct {
	u, v  float64
	point geometry.Vec
}

func (t *tracer) at(c cut) sample {
	from, to := t.face.Mesh.Parameters[c.from], t.face.Mesh.Parameters[c.to]
	return t.eval(from[0]+c.share*(to[0]-from[0]), from[1]+c.share*(to[1]-from[1]))
}

func (t *tracer) eval(u, v float64) sample {
	point, _, _ := t.face.Mesh.Source.Surface.Eval(u, v)
	return sample{u, v, t.face.World.Point(point)}
}

func (t *tracer) trace(a, b sample, halvings int) {
	if !assembly.Finite(a.point) || !assembly.Finite(b.point) {
		return
	}
	middle := t.eval((a.u+b.u)/2, (a.v+b.v)/2)
	off := middle.point.Sub(a.point)
	if along := b.point.Sub(a.point).Unit(); along != (geometry.Vec{}) {
		off = off.Cross(along)
	}
	if halvings == 0 || off.Length()*t.camera.Magnification(middle.point) < straightness {
		t.pieces = append(t.pieces, [2]Point{{At: a.point}, {At: b.point}})
		return
	}
	t.trace(a, middle, halvings-1)
	t.trace(middle, b, halvings-1)
}
