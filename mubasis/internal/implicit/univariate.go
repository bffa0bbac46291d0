package implicit

import (
	"slices"

	"github.com/mubasis/mubasis/core/field"
)

// Polynomials in one variable are slices of coefficients, the constant first. Where many are
// worked on together, each coefficient is a row with one column for each polynomial.

func randomVector(f *field.Field, stream *field.Stream, n int) []uint64 {
	v := make([]uint64, n)
	for i := range v {
		v[i] = stream.Next(f)
	}
	return v
}

// progression returns the n residues start, start+1 and so on.
func progression(f *field.Field, start uint64, n int) []uint64 {
	v := make([]uint64, n)
	for i := range v {
		v[i] = f.Add(start, uint64(i))
	}
	return v
}

// powerRows fills table with the rows x^0, x^1 and so on.
func powerRows(f *field.Field, table, x []uint64) {
	width := len(x)
	for i := range x {
		table[i] = 1
	}
	for at := width; at < len(table); at += width {
		f.CombineEach(table[at:at+width], nil, x, table[at-width:])
	}
}

func trimmed(p []uint64) []uint64 {
	for len(p) > 0 && p[len(p)-1] == 0 {
		p = p[:len(p)-1]
	}
	return p
}

func valueAt(f *field.Field, p []uint64, x uint64) (value uint64) {
	for _, c := range slices.Backward(p) {
		value = f.Add(f.Mul(value, x), c)
	}
	return value
}

// remainder returns a modulo a nonzero trimmed b, overwriting a.
func remainder(f *field.Field, a, b []uint64) []uint64 {
	factor := f.Neg(f.Inv(b[len(b)-1]))
	for a = trimmed(a); len(a) >= len(b); a = trimmed(a) {
		f.AddScaled(a[len(a)-len(b):], b, f.Mul(factor, a[len(a)-1]))
	}
	return a
}

// gcd returns the monic greatest common divisor of two polynomials that are not both zero.
func gcd(f *field.Field, a, b []uint64) []uint64 {
	a, b = trimmed(slices.Clone(a)), trimmed(slices.Clone(b))
	for len(b) > 0 {
		a, b = b, remainder(f, a, b)
	}
	f.Scale(a, a, f.Inv(a[len(a)-1]))
	return a
}

// inverseFactorials returns 1/i! for i below n.
func inverseFactorials(f *field.Field, n int) []uint64 {
	inverses, factorial := make([]uint64, n), uint64(1)
	for i := 2; i < n; i++ {
		factorial = f.Mul(factorial, uint64(i))
	}
	for i, inverse := n-1, f.Inv(factorial); i >= 0; i-- {
		inverses[i], inverse = inverse, f.Mul(inverse, uint64(i))
	}
	return inverses
}

// dividedDifference fills weights with the factors of the values at len(weights) nodes in
// progression that give their divided difference: (-1)^(j-i)/(i!·(j-i)!) for nodes 0 to j.
func dividedDifference(f *field.Field, weights, inverses []uint64) {
	j := len(weights) - 1
	for i := range weights {
		if weights[i] = f.Mul(inverses[i], inverses[j-i]); (j-i)%2 == 1 {
			weights[i] = f.Neg(weights[i])
		}
	}
}

// interpolate replaces rows of values at start, start+1 and so on by rows of coefficients.
func interpolate(f *field.Field, rows []uint64, width int, start uint64) {
	n := len(rows) / width
	inverses, weights, newton := inverseFactorials(f, n), make([]uint64, n), make([]uint64, len(rows))
	for j := range n {
		dividedDifference(f, weights[:j+1], inverses)
		f.Combine(newton[j*width:(j+1)*width], nil, weights[:j+1], rows, width)
	}
	// Horner's rule, p ← p·(x - node) + c, with p in the last rows of each buffer in turn.
	copy(rows, newton)
	from, to := newton, rows
	for j := n - 2; j >= 0; j-- {
		node := []uint64{f.Neg(f.Add(start, uint64(j)))}
		f.Combine(to[j*width:(n-1)*width], from[j*width:], node, from[(j+1)*width:], 0)
		from, to = to, from
	}
	copy(rows, from)
}
