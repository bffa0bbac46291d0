// Package scene holds what a picture shows: placed triangles and a camera.
package scene

import (
	"context"
	"math"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/internal/assembly"
	"github.com/mubasis/mubasis/geometry/mesh"
)

// maxTriangles bounds the memory for surfaces, which is about a hundred bytes a triangle.
const maxTriangles = 20_000_000

// Scene is a model with +Z up, moved and scaled so that the corners of its box lie on the unit sphere.
type Scene struct {
	Faces []Face
	Box   assembly.Box
	// FromModel takes the model's coordinates to the scene's.
	FromModel geometry.Transform
}

// Face is one placement of a face.
type Face struct {
	// Mesh gives the triangles, edges and parameters. Its points and normals are not placed; these are.
	Mesh            *mesh.Face
	Points, Normals []geometry.Vec
	// World takes the part's coordinates to the scene's.
	World geometry.Transform
	// Instance numbers the placed part. The faces of one instance are consecutive.
	Instance int
	Solid    bool
	Color    geometry.Color
	// Sag is how far the triangles may be from the surface. It is 0 for a flat face.
	Sag float64
}

// New places the parts of m, turned by upright.
func New(ctx context.Context, m *mesh.Mesh, upright geometry.Transform) (*Scene, error) {
	instances, err := assembly.Instances(m, upright, maxTriangles)
	if err != nil {
		return nil, err
	}
	box := boxOf(instances)
	scale := 2 / box.Diagonal()
	if !(scale > 0) || math.IsInf(scale, 0) {
		return nil, fault.New(fault.InvalidInput, "the model's size is zero or beyond floating point, so it cannot be drawn; scale it")
	}
	shift := box.Centre().Scale(-scale)
	fit := geometry.Transform{{scale, 0, 0, shift.X}, {0, scale, 0, shift.Y}, {0, 0, scale, shift.Z}}
	s := &Scene{Box: assembly.Box{Lo: fit.Point(box.Lo), Hi: fit.Point(box.Hi)}, FromModel: fit.Mul(upright)}
	for number, instance := range instances {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i := range instance.Faces {
			if len(instance.Faces[i].Triangles) > 0 {
				face := place(&instance.Faces[i], fit.Mul(instance.World), m.Tolerance)
				face.Instance, face.Solid = number, instance.Part.Solid
				s.Faces = append(s.Faces, face)
			}
		}
	}
	return s, nil
}

func boxOf(instances []assembly.Instance) assembly.Box {
	box := assembly.EmptyBox()
	for _, instance := range instances {
		for _, face := range instance.Faces {
			for _, p := range face.Points {
				box.Add(instance.World.Point(p))
			}
		}
	}
	return box
}

func place(source *mesh.Face, world geometry.Transform, tolerance float64) Face {
	face := Face{
		Mesh: source, World: world, Color: assembly.Color(*source),
		Points: make([]geometry.Vec, len(source.Points)), Normals: make([]geometry.Vec, len(source.Points)),
	}
	// Only directions matter for normals, and at unit scale the determinant cannot overflow.
	var stretch float64
	for j := range 3 {
		stretch = max(stretch, math.Hypot(world[0][j], math.Hypot(world[1][j], world[2][j])))
	}
	normalMap := assembly.NormalMap(geometry.Transform{{1 / stretch}, {0, 1 / stretch}, {0, 0, 1 / stretch}}.Mul(world))
	for i, p := range source.Points {
		face.Points[i], face.Normals[i] = world.Point(p), assembly.Normal(*source, uint32(i), normalMap)
	}
	face.Sag = face.sag()
	if tolerance > 0 {
		face.Sag = min(face.Sag, tolerance*stretch)
	}
	return face
}

// sag estimates the chord error. An arc whose ends differ by Δp, and its normals by Δn, rises
// |Δp·Δn|/8 above its chord, and a quadric rises over a triangle at most 4/3 of its rise over the sides.
func (f *Face) sag() float64 {
	var worst float64
	for _, t := range f.Mesh.Triangles {
		for k, i := range t {
			j := t[(k+1)%3]
			worst = max(worst, math.Abs(f.Points[i].Sub(f.Points[j]).Dot(f.Normals[i].Sub(f.Normals[j]))))
		}
	}
	if worst < 1e-12 {
		return 0
	}
	return worst / 6
}

// Lerp returns the point a fraction t of the way from a to b.
func Lerp(a, b geometry.Vec, t float64) geometry.Vec { return a.Scale(1 - t).Add(b.Scale(t)) }
