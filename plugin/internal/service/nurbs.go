package service

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/shape"
	"github.com/mubasis/mubasis/plugin/pb"
)

// nurbsModel returns a model with one part, which has a face for each surface.
func nurbsModel(name string, surfaces []*pb.NurbsSurface) (*geometry.Model, error) {
	if len(surfaces) == 0 {
		return nil, invalid("the source has no NURBS surface; give at least one")
	}
	part, taken := &geometry.Part{Name: name}, map[string]bool{}
	for i, message := range surfaces {
		face := &geometry.Face{Name: cmp.Or(message.Name, name)}
		for numbered := message.Name == ""; numbered || taken[face.Name]; numbered = false {
			face.Name = fmt.Sprint(face.Name, "#", i+1)
		}
		taken[face.Name] = true
		if surface, err := nurbsSurface(message); err != nil {
			face.Err = err
		} else {
			face.Surface = surface
		}
		part.Faces = append(part.Faces, face)
	}
	root := &geometry.Node{Name: name, Placement: geometry.Identity(), Part: part}
	return &geometry.Model{Name: name, Parts: []*geometry.Part{part}, Roots: []*geometry.Node{root}}, nil
}

func nurbsSurface(m *pb.NurbsSurface) (geometry.Surface, error) {
	for _, values := range [][]float64{m.KnotsU, m.KnotsV, m.Points, m.Weights} {
		if !allFinite(values) {
			return nil, invalid("the surface has a number that is infinite or NaN")
		}
	}
	spline := shape.SplineSurface{
		Degrees: [2]int{int(m.DegreeU), int(m.DegreeV)},
		Counts:  [2]int{len(m.KnotsU) - int(m.DegreeU) - 1, len(m.KnotsV) - int(m.DegreeV) - 1},
		Knots:   [2][]shape.Number{numbers(m.KnotsU), numbers(m.KnotsV)},
		Weights: numbers(m.Weights),
	}
	if u, v := spline.Counts[0], spline.Counts[1]; u < 1 || v < 1 || len(m.Points) != 3*u*v {
		return nil, invalid("the degrees and knots call for %d by %d control points, but there are %d coordinates; "+
			"give whole knot vectors, with repeats, and three coordinates for each point", max(u, 0), max(v, 0), len(m.Points))
	}
	for point := range slices.Chunk(numbers(m.Points), 3) {
		spline.Points = append(spline.Points, shape.Point(point))
	}
	return shape.NURBS(spline)
}

func numbers(values []float64) []shape.Number {
	result := make([]shape.Number, len(values))
	for i, x := range values {
		result[i] = shape.Float(x)
	}
	return result
}

func allFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}
