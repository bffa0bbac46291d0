package completion

import (
	"context"
	"slices"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/field"
	"github.com/mubasis/mubasis/core/internal/polymat"
	"github.com/mubasis/mubasis/core/matrix"
	"github.com/mubasis/mubasis/core/poly"
)

// mostExpandedTerms is the size of kernel up to which expanding a minor takes a small part of the time.
const mostExpandedTerms = 1000

// verify checks exactly that F·U = [I 0]. Every step is invertible, so U is. That is checked too:
// exactly for small U, and otherwise at random points, since a minor can cost far more than U did.
func verify(ctx context.Context, vars int, columns, u polymat.Matrix) error {
	rows := len(columns[0])
	product, err := polymat.Mul(ctx, u, columns)
	if err != nil {
		return err
	}
	want := slices.Concat(polymat.Identity(vars, rows), slices.Repeat(polymat.Matrix{polymat.Unit(vars, rows, -1)}, len(columns)-rows))
	if !polymat.Equal(product, want) {
		return fault.New(fault.Internal, "the completion does not give [I 0]; please report the input")
	}
	terms := 0
	for _, p := range slices.Concat(u[rows:]...) {
		terms += p.Len()
	}
	var invertible bool
	if terms > mostExpandedTerms {
		invertible = hasConstantDeterminant(vars, u)
	} else {
		invertible, err = isKernelBasis(ctx, vars, columns, u[rows:])
	}
	if !invertible && err == nil {
		err = fault.New(fault.Internal, "the completion is not invertible; please report the input")
	}
	return err
}

// hasConstantDeterminant compares the determinant at two random points for each of five random
// primes. Below a million bits and degree a million, each misses a difference with a probability under 2^-27.
func hasConstantDeterminant(vars int, u polymat.Matrix) bool {
	const primes = 5
	integral, nonzero := make(polymat.Matrix, len(u)), false
	for j, column := range u {
		integral[j] = poly.Primitive(column...)
	}
	for range primes {
		f := field.Random()
		stream := field.Stream(field.Random().Modulus())
		determinant := determinantAt(f, &stream, vars, integral)
		if determinant != determinantAt(f, &stream, vars, integral) {
			return false
		}
		nonzero = nonzero || determinant != 0
	}
	return nonzero
}

func determinantAt(f *field.Field, stream *field.Stream, vars int, u polymat.Matrix) uint64 {
	point, values := make([]uint64, vars), matrix.New(f, len(u), len(u))
	for v := range point {
		point[v] = stream.Next(f)
	}
	for j, column := range u {
		for i, p := range column {
			if !p.IsZero() {
				values.Row(j)[i] = p.EvalMod(f, point...)
			}
		}
	}
	return values.Determinant()
}

// isKernelBasis decides whether vectors of the kernel of a unimodular matrix, as many as its rank,
// are a basis. Their maximal minors are one polynomial times the complementary minors of the
// matrix, and they are a basis exactly when it is a nonzero constant.
func isKernelBasis(ctx context.Context, vars int, columns, kernel polymat.Matrix) (bool, error) {
	pivots, others := independentColumns(vars, columns)
	minor, err := polymat.Determinant(ctx, vars, polymat.Pick(columns, pivots))
	if err != nil {
		return false, err
	}
	var square polymat.Matrix
	for _, v := range kernel {
		square = append(square, poly.Primitive(polymat.Pick(v, others)...))
	}
	complement, err := polymat.Determinant(ctx, vars, square)
	return err == nil && poly.Primitive(minor)[0].Equal(poly.Primitive(complement)[0]), err
}

// independentColumns splits the columns of a unimodular matrix, which has full rank at the origin,
// into a basis there and the others.
func independentColumns(vars int, columns polymat.Matrix) (pivots, others []int) {
	values := valuesAt(columns, vars, 0)
	for j, column := range values {
		i := slices.IndexFunc(column, func(p poly.Poly) bool { return !p.IsZero() })
		if i < 0 {
			others = append(others, j)
			continue
		}
		pivots = append(pivots, j)
		for k := j + 1; k < len(values); k++ {
			values[k] = polymat.AddMultiple(values[k], values[k][i].Mul(polymat.Reciprocal(column[i])).Neg(), column)
		}
	}
	return pivots, others
}

// valuesAt evaluates a matrix at one of a line of points through the origin.
func valuesAt(a polymat.Matrix, vars int, step int64) polymat.Matrix {
	point := make(polymat.Vector, vars)
	for v := range point {
		point[v] = poly.Int(0, step*int64(101+v*(37+6*v)))
	}
	return polymat.MapAll(a, func(p poly.Poly) poly.Poly { return p.Substitute(point...) })
}
