// Package read reads formulas, JSON, patch files, STEP and IGES, recognising the format from the content.
package read

import "github.com/mubasis/mubasis/core/poly"

// Entry is one exact problem of a file, and gives one record: a surface, a curve, a row of
// polynomials or a matrix.
type Entry struct {
	Name string
	// Part and Entity name the source of a CAD face.
	Part, Entity string
	// Variables name the variables of the polynomials.
	Variables []string
	// Substitutions say what the variables stand for, such as "s = tan(u/2)", where they are not
	// the user's own parameters.
	Substitutions []string
	// A holds a1..am. It is nil for a matrix.
	A []poly.Poly
	// Generators is nil, or holds the p and q that the user gave.
	Generators []poly.Poly
	// Matrix holds the rows of a matrix to complete.
	Matrix [][]poly.Poly
	// Err says why the entry could not be read.
	Err error
}
