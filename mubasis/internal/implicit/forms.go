package implicit

import "github.com/mubasis/mubasis/core/matrix"

// planeCount is the number of monomials in x and y up to a degree.
func planeCount(degree int) int { return (degree + 1) * (degree + 2) / 2 }

// formCount is the number of monomials in x, y, z and w of one degree.
func formCount(degree int) int { return planeCount(degree) * (degree + 3) / 3 }

// forms multiplies out the monomials in a surface's four coordinates.
type forms struct {
	*image
	known map[[4]int][]uint64
}

func (m *image) newForms() forms { return forms{m, map[[4]int][]uint64{}} }

// side is the length of a row of coefficients in a product of the given degree.
func (m *image) side(degree int) int { return degree*m.bidegree[1] + 1 }

// product returns a^exponents, of the given degree, laid out like image.dense.
func (p forms) product(exponents [4]int, degree int) []uint64 {
	axis := 0
	for exponents[axis] == 0 {
		axis++
	}
	if degree == 1 {
		return p.dense[axis]
	}
	if product, ok := p.known[exponents]; ok {
		return product
	}
	lower, side, short := exponents, p.side(degree), p.side(1)
	lower[axis]--
	product := make([]uint64, (degree*p.bidegree[0]+1)*side)
	// With rows as long as the product's, a factor s^i·t^j is a shift. Zeros in front of the
	// other factor let one combination do all the shifts of a row, taken from its last term down.
	margin := p.bidegree[0]*side + short - 1
	padded, reversed := make([]uint64, margin+len(product)), make([]uint64, short)
	for i, factor := 0, p.product(lower, degree-1); len(factor) > 0; i, factor = i+1, factor[p.side(degree-1):] {
		copy(padded[margin+i*side:], factor[:p.side(degree-1)])
	}
	for i := range p.bidegree[0] + 1 {
		for j := range reversed {
			reversed[j] = p.dense[axis][(i+1)*short-1-j]
		}
		p.f.Combine(product, product, reversed, padded[(p.bidegree[0]-i)*side:], 1)
	}
	p.known[exponents] = product
	return product
}

// movingSurfaces returns a basis of those of one degree, as rows. The coefficient of form i and
// monomial v is in column i·len(monomials) + v. Forms are ordered by falling powers of z, then by
// rising degree in x and y, then by rising powers of y.
func (p forms) movingSurfaces(monomials [][2]int, degree int) *matrix.Matrix {
	var products [][]uint64
	for rest := range degree + 1 {
		for inPlane := range rest + 1 {
			for j := range inPlane + 1 {
				products = append(products, p.product([4]int{inPlane - j, j, degree - rest, rest - inPlane}, degree))
			}
		}
	}
	var reach [2]int
	for _, v := range monomials {
		reach = [2]int{max(reach[0], v[0]), max(reach[1], v[1])}
	}
	side, wide := p.side(degree), p.side(degree)+reach[1]
	shifts := make([]int, len(monomials))
	for v, e := range monomials {
		shifts[v] = e[0]*wide + e[1]
	}
	// Each monomial in s and t that occurs gives one equation; they are numbered from 1.
	equation, equations := make([]int, (len(products[0])/side+reach[0])*wide), 0
	eachTerm := func(visit func(column, cell int, c uint64)) {
		for at := range products[0] {
			cell := at/side*wide + at%side
			for i, product := range products {
				if c := product[at]; c != 0 {
					for v, shift := range shifts {
						visit(i*len(shifts)+v, cell+shift, c)
					}
				}
			}
		}
	}
	eachTerm(func(_, cell int, _ uint64) {
		if equation[cell] == 0 {
			equations++
			equation[cell] = equations
		}
	})
	system := matrix.New(p.f, equations, len(products)*len(shifts))
	eachTerm(func(column, cell int, c uint64) { system.Row(equation[cell] - 1)[column] = c })
	return system.Echelon().NullSpace()
}
