package scene

import (
	"context"

	"github.com/mubasis/mubasis/geometry"
)

// Projection is the scene's triangles in picture space, cut off behind the camera.
type Projection struct {
	Vertices []Vertex
	Facets   []Facet
}

// Vertex is a corner of facets.
type Vertex struct {
	At geometry.Vec
	// Normal is in the camera's axes: right, up and back.
	Normal [3]float32
	// Magnification is that of the camera at the vertex.
	Magnification float32
}

// Facet is a triangle that may show in the picture.
type Facet struct {
	Corners [3]uint32
	// Face indexes Scene.Faces.
	Face uint32
}

// Project returns what the camera has before it.
func (s *Scene) Project(ctx context.Context, c *Camera) (*Projection, error) {
	var points, triangles int
	for i := range s.Faces {
		points, triangles = points+len(s.Faces[i].Points), triangles+len(s.Faces[i].Mesh.Triangles)
	}
	p := &Projection{make([]Vertex, 0, points), make([]Facet, 0, triangles)}
	for number := range s.Faces {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		face, first, whole := &s.Faces[number], uint32(len(p.Vertices)), true
		for i, point := range face.Points {
			p.addVertex(c, point, face.Normals[i])
			whole = whole && c.Clearance(point) > 0
		}
		for _, t := range face.Mesh.Triangles {
			polygon := append(make([]uint32, 0, 4), first+t[0], first+t[1], first+t[2])
			if !whole {
				polygon = p.clip(c, face, t, first, polygon[:0])
			}
			for k := 2; k < len(polygon); k++ {
				p.addFacet(c, Facet{[3]uint32{polygon[0], polygon[k-1], polygon[k]}, uint32(number)})
			}
		}
	}
	return p, nil
}

// clip appends the corners of the part of triangle t that is in front of the camera.
func (p *Projection) clip(c *Camera, face *Face, t [3]uint32, first uint32, polygon []uint32) []uint32 {
	for k, i := range t {
		j := t[(k+1)%3]
		from, to := c.Clearance(face.Points[i]), c.Clearance(face.Points[j])
		if from > 0 {
			polygon = append(polygon, first+i)
		}
		if (from > 0) != (to > 0) {
			share := from / (from - to)
			polygon = append(polygon, uint32(len(p.Vertices)))
			p.addVertex(c, Lerp(face.Points[i], face.Points[j], share), Lerp(face.Normals[i], face.Normals[j], share))
		}
	}
	return polygon
}

func (p *Projection) addVertex(c *Camera, point, normal geometry.Vec) {
	p.Vertices = append(p.Vertices, Vertex{
		At:            c.Project(point),
		Normal:        [3]float32{float32(normal.Dot(c.Right)), float32(normal.Dot(c.Up)), float32(normal.Dot(c.Back))},
		Magnification: float32(c.Magnification(point)),
	})
}

func (p *Projection) addFacet(camera *Camera, f Facet) {
	a, b, c := p.Corners(f)
	if max(a.X, b.X, c.X) >= 0 && min(a.X, b.X, c.X) <= float64(camera.Width) &&
		max(a.Y, b.Y, c.Y) >= 0 && min(a.Y, b.Y, c.Y) <= float64(camera.Height) {
		p.Facets = append(p.Facets, f)
	}
}

// Corners returns the corners of a facet in picture space.
func (p *Projection) Corners(f Facet) (a, b, c geometry.Vec) {
	return p.Vertices[f.Corners[0]].At, p.Vertices[f.Corners[1]].At, p.Vertices[f.Corners[2]].At
}

// Outward returns the vertex's normal.
func (v *Vertex) Outward() geometry.Vec {
	return geometry.Vec{X: float64(v.Normal[0]), Y: float64(v.Normal[1]), Z: float64(v.Normal[2])}
}
