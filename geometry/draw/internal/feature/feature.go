// Package feature finds the lines that describe a scene: silhouettes, edges, the curves where
// sheets cross, and parameter lines. It does not ask whether they are hidden.
package feature

import (
	"context"
	"math"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/draw/internal/polyline"
	"github.com/mubasis/mubasis/geometry/draw/internal/scene"
)

// Kind says what a line stands for. Where lines coincide, the one of the earlier kind is drawn.
type Kind int

// The kinds of line.
const (
	// Edge is a sharp edge, or the border of a sheet.
	Edge Kind = iota
	Silhouette
	// Crossing is where sheets pass through each other or themselves.
	Crossing
	// Tangent is an edge between faces that meet smoothly.
	Tangent
	Parameter
)

// Line is a polyline in the scene.
type Line struct {
	Kind   Kind
	Points []Point
	// Sag is how far the line may be from the curve or surface that it stands for.
	Sag float64
}

// Point is a point of a line. On a silhouette or a sheet's border it has the surface's normal.
type Point struct{ At, Normal geometry.Vec }

// maxPoints bounds the memory for lines, which is a few hundred bytes a point.
const maxPoints = 10_000_000

// Find returns the lines of a scene, with the given number of parameter lines each way on each face.
func Find(ctx context.Context, s *scene.Scene, camera *scene.Camera, parameterLines int) ([]Line, error) {
	lines, err := crossings(ctx, s)
	if err != nil {
		return nil, err
	}
	start, counted, points := 0, 0, 0
	for i := range s.Faces {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		lines = append(lines, creases(&s.Faces[i])...)
		lines = append(lines, parameters(&s.Faces[i], camera, parameterLines)...)
		if i+1 == len(s.Faces) || s.Faces[i+1].Instance != s.Faces[i].Instance {
			part := s.Faces[start : i+1]
			borders, turns := edges(part, camera)
			lines, start = append(append(lines, borders...), silhouettes(part, camera, turns)...), i+1
		}
		for ; counted < len(lines); counted++ {
			points += len(lines[counted].Points)
		}
		if points > maxPoints {
			return nil, fault.New(fault.Limit, "the drawing's lines have more than %d points; raise the tolerance, or ask for fewer parameter lines", maxPoints)
		}
	}
	return lines, nil
}

// spot identifies a point up to rounding.
type spot [3]int64

func spotOf(p geometry.Vec) spot {
	// An irrational step keeps round coordinates off the borders between spots.
	const perUnit = math.Pi * 1e9
	return spot{int64(math.Round(p.X * perUnit)), int64(math.Round(p.Y * perUnit)), int64(math.Round(p.Z * perUnit))}
}

// chain joins pieces that share ends into lines.
func chain(pieces [][2]Point, kind Kind, sag float64) []Line {
	paths := make([][]Point, 0, len(pieces))
	for i := range pieces {
		if spotOf(pieces[i][0].At) != spotOf(pieces[i][1].At) {
			paths = append(paths, pieces[i][:])
		}
	}
	var lines []Line
	for _, points := range polyline.Join(paths, func(p Point) spot { return spotOf(p.At) }) {
		lines = append(lines, Line{kind, points, sag})
	}
	return lines
}

// cut is the point a share of the way along a triangle's side.
type cut struct {
	from, to uint32
	share    float64
}

func (c cut) of(values []geometry.Vec) geometry.Vec {
	return scene.Lerp(values[c.from], values[c.to], c.share)
}

// zeroSet returns where the linear function with the given values at a triangle's corners turns
// positive. A side is always measured from its positive end, so neighbours agree on the point.
func zeroSet(t [3]uint32, values [3]float64) (cuts [2]cut, found bool) {
	count := 0
	for k := range t {
		from, to := k, (k+1)%3
		if (values[from] > 0) != (values[to] > 0) {
			if values[to] > 0 {
				from, to = to, from
			}
			cuts[count] = cut{t[from], t[to], values[from] / (values[from] - values[to])}
			count++
		}
	}
	return cuts, count == 2
}
