// Package bernstein holds polynomials on the unit square in the Bernstein basis, in floating point.
// Such a polynomial lies between its least and greatest coefficient, and halving the square brings
// these together quadratically.
package bernstein

import "slices"

// Net holds coefficient (i, j) at index i·Columns + j. The degrees are Rows-1 and Columns-1.
type Net struct {
	Rows, Columns int
	C             []float64
}

// New returns the zero polynomial with the given degrees.
func New(m, n int) Net { return Net{m + 1, n + 1, make([]float64, (m+1)*(n+1))} }

// Clone returns a copy.
func (a Net) Clone() Net { return Net{a.Rows, a.Columns, slices.Clone(a.C)} }

// AddScaled adds c·b, which has the same degrees, in place.
func (a Net) AddScaled(c float64, b Net) {
	for i, x := range b.C {
		a.C[i] += c * x
	}
}

func binomials(n int) []float64 {
	row := make([]float64, n+1)
	row[0] = 1
	for i := 1; i <= n; i++ {
		row[i] = row[i-1] * float64(n-i+1) / float64(i)
	}
	return row
}

// Weighted multiplies each coefficient by its binomials in place, so that Convolve multiplies polynomials.
func (a Net) Weighted() Net {
	return a.withBinomials(func(c, binomial float64) float64 { return c * binomial })
}

// Unweighted undoes Weighted in place.
func (a Net) Unweighted() Net {
	return a.withBinomials(func(c, binomial float64) float64 { return c / binomial })
}

func (a Net) withBinomials(f func(c, binomial float64) float64) Net {
	down, across := binomials(a.Rows-1), binomials(a.Columns-1)
	for k, c := range a.C {
		a.C[k] = f(c, down[k/a.Columns]*across[k%a.Columns])
	}
	return a
}

// Convolve returns the product of two weighted nets.
func Convolve(a, b Net) Net {
	product := New(a.Rows+b.Rows-2, a.Columns+b.Columns-2)
	for k, c := range b.C {
		corner := k/b.Columns*product.Columns + k%b.Columns
		for i := 0; i < a.Rows && c != 0; i++ {
			row := a.C[i*a.Columns:][:a.Columns]
			target := product.C[corner+i*product.Columns:][:len(row)]
			for j, x := range row {
				target[j] += c * x
			}
		}
	}
	return product
}

// Halves returns the polynomial on the two halves of the square along one axis, by de Casteljau's rule.
func (a Net) Halves(axis int) (low, high Net) {
	low, high = Net{a.Rows, a.Columns, make([]float64, len(a.C))}, a.Clone()
	if axis == 0 {
		halve(low.C, high.C, a.Columns)
		return low, high
	}
	for start := 0; start < len(a.C); start += a.Columns {
		halve(low.C[start:start+a.Columns], high.C[start:start+a.Columns], 1)
	}
	return low, high
}

// halve works on coefficients that are runs of stride numbers. high holds them at the start.
func halve(low, high []float64, stride int) {
	for done := 0; done < len(high); done += stride {
		copy(low[done:done+stride], high)
		next := high[stride : len(high)-done]
		for i, x := range next {
			high[i] = (high[i] + x) / 2
		}
	}
}

// Basis holds the Bernstein polynomials of one degree, and their derivatives, at one parameter.
type Basis struct{ values, slopes []float64 }

// NewBasis evaluates the basis of a degree at t.
func NewBasis(degree int, t float64) Basis {
	b := Basis{make([]float64, degree+1), make([]float64, degree+1)}
	b.values[0] = 1
	for n := 1; n <= degree; n++ {
		for i := n; i >= 0; i-- {
			before := 0.0
			if i > 0 {
				before = b.values[i-1]
			}
			b.values[i], b.slopes[i] = t*before+(1-t)*b.values[i], float64(n)*(before-b.values[i])
		}
	}
	return b
}

// Eval returns the value and the partial derivatives.
func (a Net) Eval(s, t Basis) (value, ds, dt float64) {
	for i := range a.Rows {
		along, slope := 0.0, 0.0
		for j, c := range a.C[i*a.Columns:][:a.Columns] {
			along, slope = along+c*t.values[j], slope+c*t.slopes[j]
		}
		value, ds, dt = value+s.values[i]*along, ds+s.slopes[i]*along, dt+s.values[i]*slope
	}
	return value, ds, dt
}
