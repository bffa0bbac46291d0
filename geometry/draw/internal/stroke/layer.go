package stroke

import "image/color"

// Layer is a set of paths that are drawn with one pen, with round caps and joins.
type Layer struct {
	Name  string
	Color color.NRGBA
	Width float64
	// Dashes holds the lengths of a dash and a gap, or is nil for a solid line.
	Dashes []float64
	Paths  [][]Point
}
