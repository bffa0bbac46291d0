// Package feature finds the lines that describe a scene: silhouettes, edges, the curves where
// sheets cross, and parameter lines. It does not ask whether they are hidden.
package feature

import (
	"context"
	"math"
	"slices"

	"github.com/mubasis/mubasis/geometry"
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

// Point is a point of a line. On a silhouette it has the surface's normal.
type Point struct{ At, Normal geometry.Vec }

// Find returns the lines of a scene, with the given number of parameter lines each way on each face.
func Find(ctx context.Context, s *scene.Scene, camera *scene.Camera, parameterLines int) ([]Line, error) {
	lines, err := crossings(ctx, s)
	if err != nil {
		return nil, err
	}
	start := 0
	for i := range s.Faces {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		face := &s.Faces[i]
		lines = append(lines, silhouettes(face, camera)...)
		lines = append(lines, parameters(face, camera, parameterLines)...)
		if i+1 == len(s.Faces) || s.Faces[i+1].Instance != face.Instance {
			lines, start = append(lines, edges(s.Faces[start:i+1], camera)...), i+1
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
	if len(pieces) == 0 {
		return nil
	}
	// An end is numbered 2·piece + side.
	ends, used := make(map[spot][]int, len(pieces)), make([]bool, len(pieces))
	for i, piece := range pieces {
		a, b := spotOf(piece[0].At), spotOf(piece[1].At)
		if used[i] = a == b; !used[i] {
			ends[a], ends[b] = append(ends[a], 2*i), append(ends[b], 2*i+1)
		}
	}
	extend := func(points []Point) []Point {
		for {
			here := ends[spotOf(points[len(points)-1].At)]
			k := slices.IndexFunc(here, func(end int) bool { return !used[end/2] })
			if k < 0 {
				return points
			}
			used[here[k]/2] = true
			points = append(points, pieces[here[k]/2][1-here[k]%2])
		}
	}
	var lines []Line
	for i, piece := range pieces {
		if !used[i] {
			used[i] = true
			points := extend([]Point{piece[1], piece[0]})
			slices.Reverse(points)
			lines = append(lines, Line{kind, extend(points), sag})
		}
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
