package feature

import (
	"github.com/mubasis/mubasis/geometry/draw/internal/scene"
)

// edgeOn is the cosine below which a surface counts as turned away. It is above rounding, so that
// a face seen exactly edge-on, as happens in standard views, is turned away everywhere.
const edgeOn = 1e-5

// facing is positive where the outside of the surface is turned to the viewer.
func facing(p Point, camera *scene.Camera) float64 { return p.Normal.Dot(camera.Toward(p.At)) - edgeOn }

func pointOf(face *scene.Face, i uint32) Point { return Point{face.Points[i], face.Normals[i]} }

// silhouettes traces the zeros of facing, computed from the true normals at the vertices and
// interpolated over each triangle. Unlike the mesh's own outline, they form smooth curves.
// They are joined across the faces of a part, and with the pieces that run along its edges.
func silhouettes(faces []scene.Face, camera *scene.Camera, pieces [][2]Point) []Line {
	var sag float64
	var values []float64
	for f := range faces {
		face := &faces[f]
		if face.Sag == 0 {
			continue
		}
		sag, values = max(sag, face.Sag), values[:0]
		for i := range face.Points {
			values = append(values, facing(pointOf(face, uint32(i)), camera))
		}
		for _, t := range face.Mesh.Triangles {
			if cuts, found := zeroSet(t, [3]float64{values[t[0]], values[t[1]], values[t[2]]}); found {
				var piece [2]Point
				for k, c := range cuts {
					piece[k] = Point{c.of(face.Points), c.of(face.Normals).Unit()}
				}
				pieces = append(pieces, piece)
			}
		}
	}
	return chain(pieces, Silhouette, sag)
}
