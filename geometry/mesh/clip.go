package mesh

import (
	"cmp"

	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/internal/chart"
)

// clip cuts off what is outside a box, and makes the rim of the rest the face's edges.
func (f *Face) clip(box chart.Box) {
	for axis := range 3 {
		f.cut(func(p geometry.Vec) float64 { return chart.Coordinate(p.Sub(box.Lo), axis) })
		f.cut(func(p geometry.Vec) float64 { return chart.Coordinate(box.Hi.Sub(p), axis) })
	}
	old := *f
	f.Points, f.Normals, f.Parameters = nil, nil, nil
	index := make([]uint32, len(old.Points))
	for t, triangle := range f.Triangles {
		for corner, i := range triangle {
			if index[i] == 0 {
				index[i] = 1 + f.add(old.Points[i], old.Normals[i], old.Parameters[i])
			}
			f.Triangles[t][corner] = index[i] - 1
		}
	}
	f.Edges = f.rim().cycles()
}

// cut keeps what has a depth that is not negative.
func (f *Face) cut(depth func(geometry.Vec) float64) {
	made := map[[2]uint32]uint32{}
	crossing := func(in, out uint32) uint32 {
		if _, ok := made[[2]uint32{in, out}]; !ok {
			// Always from the inside, so that the two copies of a seam get the same point.
			fraction := depth(f.Points[in]) / (depth(f.Points[in]) - depth(f.Points[out]))
			normal := cmp.Or(chart.Between(f.Normals[in], f.Normals[out], fraction).Unit(), f.Normals[in])
			made[[2]uint32{in, out}] = f.add(chart.Between(f.Points[in], f.Points[out], fraction), normal,
				chart.Mix(f.Parameters[in], f.Parameters[out], fraction))
		}
		return made[[2]uint32{in, out}]
	}
	kept := make([][3]uint32, 0, len(f.Triangles))
	for _, t := range f.Triangles {
		if !chart.Finite(f.areaVector(t)) {
			continue
		}
		polygon := make([]uint32, 0, 4)
		for i, a := range t {
			b := t[(i+1)%3]
			here, there := depth(f.Points[a]), depth(f.Points[b])
			if here >= 0 {
				polygon = append(polygon, a)
			}
			if here > 0 && there < 0 {
				polygon = append(polygon, crossing(a, b))
			} else if here < 0 && there > 0 {
				polygon = append(polygon, crossing(b, a))
			}
		}
		for i := 2; i < len(polygon); i++ {
			kept = append(kept, [3]uint32{polygon[0], polygon[i-1], polygon[i]})
		}
	}
	f.Triangles = kept
}
