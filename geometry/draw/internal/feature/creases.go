package feature

import (
	"math"

	"github.com/mubasis/mubasis/geometry/draw/internal/scene"
)

// creases returns the sharp lines inside a face: at repeated knots, and on a seam where the surface
// closes at an angle. The mesh has each point of them once for each side, with that side's normal.
func creases(face *scene.Face) []Line {
	first, split := make(map[spot]int, len(face.Points)), make([]bool, len(face.Points))
	found := false
	for i, p := range face.Points {
		if j, seen := first[spotOf(p)]; !seen {
			first[spotOf(p)] = i
		} else if split[j] || math.Abs(face.Normals[i].Dot(face.Normals[j])) < smoothCosine {
			split[i], split[j], found = true, true, true
		}
	}
	if !found {
		return nil
	}
	all := joints{}
	var pieces [][2]Point
	for _, t := range face.Mesh.Triangles {
		for k, from := range t {
			if to := t[(k+1)%3]; split[from] && split[to] {
				if j := all.add(face, from, to); j.faces == 2 && j.smoothEnds(false) == 0 {
					pieces = append(pieces, j.sides[0])
				}
			}
		}
	}
	return chain(pieces, Edge, face.Sag)
}
