package geometry

import "math"

// Vec is a point or a direction in space. Its methods round each product, which stops compilers from
// fusing it with a sum, so they give the same bits on every processor.
type Vec struct{ X, Y, Z float64 }

// Add returns a + b.
func (a Vec) Add(b Vec) Vec { return Vec{a.X + b.X, a.Y + b.Y, a.Z + b.Z} }

// Sub returns a - b.
func (a Vec) Sub(b Vec) Vec { return Vec{a.X - b.X, a.Y - b.Y, a.Z - b.Z} }

// Scale returns c·a.
func (a Vec) Scale(c float64) Vec { return Vec{float64(c * a.X), float64(c * a.Y), float64(c * a.Z)} }

// Dot returns the scalar product.
func (a Vec) Dot(b Vec) float64 { return float64(a.X*b.X) + float64(a.Y*b.Y) + float64(a.Z*b.Z) }

// Cross returns the vector product.
func (a Vec) Cross(b Vec) Vec {
	return Vec{
		float64(a.Y*b.Z) - float64(a.Z*b.Y),
		float64(a.Z*b.X) - float64(a.X*b.Z),
		float64(a.X*b.Y) - float64(a.Y*b.X),
	}
}

// Length returns the Euclidean length.
func (a Vec) Length() float64 { return math.Sqrt(a.Dot(a)) }

// Unit returns a with length 1, or the zero vector if a has no direction.
func (a Vec) Unit() Vec {
	if length := a.Length(); length > 0 && !math.IsInf(length, 0) {
		return a.Scale(1 / length)
	}
	return Vec{}
}

// Interval is a range of one parameter. Either end may be infinite.
type Interval struct{ Lo, Hi float64 }

// Region is a rectangle of parameters (u, v).
type Region [2]Interval

// Transform is an affine map: the rows of its linear part, each followed by the translation.
type Transform [3][4]float64

// Identity returns the transform that moves nothing.
func Identity() Transform { return Transform{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}} }

// Direction applies the linear part of t.
func (t Transform) Direction(d Vec) Vec {
	return Vec{t.row(0).Dot(d), t.row(1).Dot(d), t.row(2).Dot(d)}
}

// Point applies t.
func (t Transform) Point(p Vec) Vec { return t.Direction(p).Add(Vec{t[0][3], t[1][3], t[2][3]}) }

// Mul returns the transform that applies inner, then t.
func (t Transform) Mul(inner Transform) Transform {
	var product Transform
	for i := range 3 {
		for j := range 4 {
			product[i][j] = t.row(i).Dot(Vec{inner[0][j], inner[1][j], inner[2][j]})
		}
		product[i][3] += t[i][3]
	}
	return product
}

// Determinant returns that of the linear part, which is negative for a mirrored placement.
func (t Transform) Determinant() float64 { return t.row(0).Dot(t.row(1).Cross(t.row(2))) }

// Inverse returns the inverse of a transform with a nonzero determinant.
func (t Transform) Inverse() Transform {
	var inverse Transform
	scale := 1 / t.Determinant()
	for j := range 3 {
		column := t.row((j + 1) % 3).Cross(t.row((j + 2) % 3)).Scale(scale)
		inverse[0][j], inverse[1][j], inverse[2][j] = column.X, column.Y, column.Z
	}
	shift := inverse.Direction(Vec{t[0][3], t[1][3], t[2][3]})
	inverse[0][3], inverse[1][3], inverse[2][3] = -shift.X, -shift.Y, -shift.Z
	return inverse
}

func (t Transform) row(i int) Vec { return Vec{t[i][0], t[i][1], t[i][2]} }
