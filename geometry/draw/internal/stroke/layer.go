package stroke

import (
	"image/color"
	"math"

	"github.com/mubasis/mubasis/geometry/draw/internal/polyline"
)

// Layer is a set of paths that are drawn with one pen, with round caps and joins.
type Layer struct {
	Name  string
	Color color.NRGBA
	Width float64
	// Dashes holds the lengths of a dash and a gap, or is nil for a solid line.
	Dashes []float64
	Paths  [][]Point
}

// Join joins the paths that meet end to end, so that dashes run on and caps do not pile up.
func (l *Layer) Join() {
	l.Paths = polyline.Join(l.Paths, func(p Point) Point {
		return Point{math.Floor(p.X/faithful + 0.5), math.Floor(p.Y/faithful + 0.5)}
	})
}
