// Package assembly places the parts of a meshed model, for the writers and for drawing.
package assembly

import (
	"math"
	"strings"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/mesh"
)

// Limits on the tree that a model's graph unfolds to, which can be exponentially larger than the graph.
const (
	MaxNodes = 1_000_000
	MaxDepth = 1000
)

// DefaultColor is that of a face whose source gives none.
var DefaultColor = geometry.Color{0.40, 0.64, 0.84, 1}

// Instance is one placement of a part that has triangles.
type Instance struct {
	Name  string
	Part  *geometry.Part
	Faces []mesh.Face
	World geometry.Transform
}

// Instances lists every placed part, moved by frame, and refuses more than maxTriangles in all.
func Instances(m *mesh.Mesh, frame geometry.Transform, maxTriangles int) ([]Instance, error) {
	triangles, err := Check(m)
	if err != nil {
		return nil, err
	}
	if triangles > maxTriangles {
		return nil, fault.New(fault.Limit, "the placed parts have %d triangles, above the limit of %d for this output; raise the tolerance, or write a GLB, which stores each part once", triangles, maxTriangles)
	}
	var instances []Instance
	var walk func(nodes []*geometry.Node, parent geometry.Transform)
	walk = func(nodes []*geometry.Node, parent geometry.Transform) {
		for _, node := range nodes {
			world := parent.Mul(node.Placement)
			if faces := m.Parts[node.Part]; countTriangles(faces) > 0 {
				instances = append(instances, Instance{Name(node), node.Part, faces, world})
			}
			walk(node.Children, world)
		}
	}
	walk(m.Model.Roots, frame)
	return instances, nil
}

// Name returns the node's name, or else its part's.
func Name(node *geometry.Node) string {
	if node.Name == "" && node.Part != nil {
		return node.Part.Name
	}
	return node.Name
}

// Color returns the colour of a face, with each component between 0 and 1.
func Color(face mesh.Face) geometry.Color {
	if face.Source == nil || face.Source.Color == nil {
		return DefaultColor
	}
	var color geometry.Color
	for i, c := range face.Source.Color {
		if c > 0 {
			color[i] = min(c, 1)
		}
	}
	return color
}

// Linear converts a colour component from sRGB to light intensity.
func Linear(c float64) float64 {
	if c <= 0.04045 {
		return c / 12.92
	}
	return min(1, math.Pow((c+0.055)/1.055, 2.4))
}

// Upright returns the rotation that turns the named axis to +Z. The empty name means z.
func Upright(axis string) (geometry.Transform, error) {
	switch strings.TrimPrefix(strings.ToLower(axis), "+") {
	case "", "z":
		return geometry.Identity(), nil
	case "-z":
		return geometry.Transform{{1, 0, 0}, {0, -1, 0}, {0, 0, -1}}, nil
	case "y":
		return geometry.Transform{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}, nil
	case "-y":
		return geometry.Transform{{1, 0, 0}, {0, 0, 1}, {0, -1, 0}}, nil
	case "x":
		return geometry.Transform{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}, nil
	case "-x":
		return geometry.Transform{{0, 1, 0}, {0, 0, -1}, {-1, 0, 0}}, nil
	}
	return geometry.Transform{}, fault.New(fault.InvalidInput, "%q is not an axis; name the one that points up: x, y, z, -x, -y or -z", axis)
}

// NormalMap returns the inverse transpose of t's linear part, which keeps normals outward.
func NormalMap(t geometry.Transform) geometry.Transform {
	inverse := t.Inverse()
	var transposed geometry.Transform
	for i := range 3 {
		for j := range 3 {
			transposed[i][j] = inverse[j][i]
		}
	}
	return transposed
}

// Box is an axis-aligned bounding box.
type Box struct{ Lo, Hi geometry.Vec }

// EmptyBox returns the box around no point.
func EmptyBox() Box {
	far := geometry.Vec{X: math.Inf(1), Y: math.Inf(1), Z: math.Inf(1)}
	return Box{far, far.Scale(-1)}
}

// Add grows the box to hold p.
func (b *Box) Add(p geometry.Vec) {
	b.Lo = geometry.Vec{X: min(b.Lo.X, p.X), Y: min(b.Lo.Y, p.Y), Z: min(b.Lo.Z, p.Z)}
	b.Hi = geometry.Vec{X: max(b.Hi.X, p.X), Y: max(b.Hi.Y, p.Y), Z: max(b.Hi.Z, p.Z)}
}

// Centre returns the middle of the box.
func (b Box) Centre() geometry.Vec { return b.Lo.Add(b.Hi).Scale(0.5) }

// Diagonal returns the distance between opposite corners.
func (b Box) Diagonal() float64 { return b.Hi.Sub(b.Lo).Length() }

// Finite reports whether no coordinate is infinite or NaN.
func Finite(p geometry.Vec) bool { return p.Sub(p) == geometry.Vec{} }

// Single rounds a point to float32, with one spelling of zero so that equal points have equal bytes.
func Single(p geometry.Vec) ([3]float32, error) {
	if !(max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)) <= math.MaxFloat32) {
		return [3]float32{}, fault.New(fault.Limit, "a coordinate is too large for this format's 32-bit numbers; scale the model down or write OBJ")
	}
	single := [3]float32{float32(p.X), float32(p.Y), float32(p.Z)}
	for i, c := range single {
		if c == 0 {
			single[i] = 0
		}
	}
	return single, nil
}

// Triangles calls visit for each triangle that has three different corners in points, reversed
// if the placement is mirrored. A triangle (a, a, b) runs along its one edge in both directions,
// so leaving it out keeps a closed surface closed. One that is merely flat must stay.
func Triangles[P comparable](face mesh.Face, points []P, mirrored bool, visit func(corners [3]uint32)) {
	for _, t := range face.Triangles {
		if a, b, c := points[t[0]], points[t[1]], points[t[2]]; a == b || b == c || c == a {
			continue
		}
		if mirrored {
			t[1], t[2] = t[2], t[1]
		}
		visit(t)
	}
}

// Normal returns a face's i-th normal under a NormalMap. It has unit length whatever the input.
func Normal(face mesh.Face, i uint32, normalMap geometry.Transform) geometry.Vec {
	if n := normalMap.Direction(face.Normals[i]).Unit(); n != (geometry.Vec{}) {
		return n
	}
	return geometry.Vec{Z: 1}
}
