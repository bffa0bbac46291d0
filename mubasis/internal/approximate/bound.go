package approximate

import (
	"context"
	"math"
	"slices"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/mubasis/internal/bernstein"
	"github.com/mubasis/mubasis/mubasis/internal/local"
)

// A bound on the distance from every point p of a body to the zeros of F.
//
// Fix a unit direction n for a piece of the body, and let f(τ) = F(p + τn). If |f(0)| ≤ ρ·f'(0),
// f'(0) ≥ g > 0 and |f''| ≤ H for |τ| ≤ 2ρ, then f has a zero within
//
//	2ρ / (1 + sqrt(1 - 2Hρ/g))
//
// provided the root is real (Kantorovich). On a cell with weight W, the functions W^d·F(p) and
// W^d·∇F(p) are polynomials in the parameters. Their Bernstein coefficients bound ρ and g, since a
// quotient of two such polynomials lies between the quotients of their coefficients. H comes from
// the Taylor expansion of F about the piece. Pieces are halved until the bound is close to the
// largest |F|/|∇F| seen. Every rounding error is added to |F| and to H, and taken from g.

const (
	roundoff = 0x1p-53
	// halvingError bounds, relative to the largest coefficient, what maxHalvings halvings of a net
	// with up to 2·maxComposedDegree rows and columns can lose.
	halvingError      = 1e-11
	maxHalvings       = 48
	maxComposedDegree = 256
	// A cell is cut into at most tightPieces to tighten a bound, and maxPieces to meet the tolerance.
	tightPieces = 200
	maxPieces   = 6000
)

// failure says where a bound could not be kept within the tolerance.
type failure struct {
	cell int
	at   [2]float64
}

// prover bounds the deviation of one polynomial.
type prover struct {
	ctx       context.Context
	body      *local.Body
	tolerance float64
	// exact is the polynomial in the body's frame; value is exact/2^shift, and slopes is its gradient.
	exact  poly.Poly
	shift  int
	value  local.Rounded
	slopes [3]local.Rounded
	// seen is the largest |F|/|∇F| met, and proved the largest bound.
	seen, proved float64
	// The errors of F and its gradient on the current cell, which lies within ±reach.
	valueError  float64
	slopeErrors [3]float64
	reach       [3]float64
	pieces      int
}

// piece is a rectangle of a cell's parameters.
type piece struct {
	// nets has the piece's four coordinates, then W^d, W^d·F and the three of W^d·∇F.
	nets     [9]bernstein.Net
	from, to [2]float64
	depth    int
}

const (
	weightNet = 4
	valueNet  = 5
	slopeNets = 6
)

// prove returns a bound within the tolerance for a polynomial in the body's frame, or where that
// failed. expected is the deviation at some samples.
func prove(ctx context.Context, body *local.Body, f poly.Poly, tolerance, expected float64) (float64, *failure) {
	p := prover{ctx: ctx, body: body, tolerance: tolerance, exact: f, shift: f.Bits(), seen: expected}
	p.value = local.NewRounded(f, p.shift)
	for k := range p.slopes {
		var axis [3]float64
		axis[k] = 1
		p.slopes[k] = p.value.Along(axis)
	}
	for i, cell := range body.Cells {
		if at := p.cover(p.compose(cell)); at != nil {
			return 0, &failure{i, *at}
		}
	}
	return p.proved, nil
}

// compose returns the whole cell as a piece, and sets the bounds on its errors.
func (p *prover) compose(cell local.Cell) piece {
	nets, d := cell.Nets(), p.value.Degree
	whole := piece{to: [2]float64{1, 1}}
	copy(whole.nets[:], nets[:])
	lo, hi := whole.box()
	for k := range p.reach {
		p.reach[k] = max(-lo[k], hi[k])
	}
	c := newComposer(nets, d)
	whole.nets[weightNet], whole.nets[valueNet] = c.mixed[d][0].Clone().Unweighted(), c.compose(p.value)
	// Each of the d factors of a term brings the roundings of its conversion and of one convolution.
	gamma := roundoff * float64(d*(len(nets[0].C)+6*(cell.Degrees[0]+cell.Degrees[1])+12)+12)
	for k, slope := range p.slopes {
		whole.nets[slopeNets+k] = c.compose(slope)
		p.slopeErrors[k] = gamma*slope.Majorant(p.reach) + halvingError*whole.largest(slopeNets+k)
	}
	// Where the cancellation in F would take up much of the tolerance, F is composed exactly.
	if p.valueError = gamma * p.value.Majorant(p.reach); p.valueError > 0.02*p.tolerance*whole.flattest(p.body.Frame) {
		homogeneous := local.Rewrite(p.exact, 4, func(e []int) []int { return append(e, d-e[0]-e[1]-e[2]) })
		degrees := [2]int{d * cell.Degrees[0], d * cell.Degrees[1]}
		whole.nets[valueNet], p.valueError = local.Round(homogeneous.Substitute(cell.A[:]...), degrees, p.shift+d*cell.Shift()), 0
	}
	p.valueError, p.pieces = p.valueError+halvingError*whole.largest(valueNet), 0
	return whole
}

// cover halves a piece until its bound will do, and otherwise returns parameters where it will not.
func (p *prover) cover(c piece) *[2]float64 {
	p.pieces++
	weights := c.nets[weightNet]
	for i, k := range [...]int{0, weights.Columns - 1, len(weights.C) - weights.Columns, len(weights.C) - 1} {
		ratio := math.Abs(c.nets[valueNet].C[k]) / p.body.Frame.Gradient(c.slopeAt(k)).Length()
		if !(ratio <= p.tolerance) {
			return &[2]float64{[2]float64{c.from[0], c.to[0]}[i/2], [2]float64{c.from[1], c.to[1]}[i%2]}
		}
		p.seen = max(p.seen, ratio)
	}
	goal := p.tolerance
	if p.pieces < tightPieces && c.depth < 10 {
		goal = min(goal, max(1.1*p.seen, p.proved, 1e-12*p.body.Size))
	}
	if bound := p.bound(c, goal); bound <= goal {
		p.proved = max(p.proved, bound)
		return nil
	}
	if c.depth == maxHalvings || p.pieces > maxPieces || p.ctx.Err() != nil {
		return &[2]float64{(c.from[0] + c.to[0]) / 2, (c.from[1] + c.to[1]) / 2}
	}
	low, high := c.halves()
	if at := p.cover(low); at != nil {
		return at
	}
	return p.cover(high)
}

// bound returns the bound for a piece, or some number above the goal.
func (p *prover) bound(c piece, goal float64) float64 {
	weights, values := c.nets[weightNet].C, c.nets[valueNet].C
	var mean [3]float64
	for k := range weights {
		for v, slope := range c.slopeAt(k) {
			mean[v] += slope / weights[k]
		}
	}
	direction := p.body.Frame.Local(p.body.Frame.Gradient(mean).Unit())
	slopeError := 0.0
	for v, component := range direction {
		slopeError += math.Abs(component) * p.slopeErrors[v]
	}
	ratio, least := 0.0, math.Inf(1)
	for k, w := range weights {
		slope := local.Vec(c.slopeAt(k)).Dot(local.Vec(direction))/w - slopeError
		ratio, least = max(ratio, (math.Abs(values[k]/w)+p.valueError)/slope), min(least, slope)
	}
	if !(least > 0 && ratio <= goal) {
		return math.Inf(1)
	}
	bend := p.bend(c, direction, 2*ratio, least/ratio/200)
	if discriminant := 1 - 2*bend*ratio/least; discriminant >= 0 {
		return 2 * ratio / (1 + math.Sqrt(discriminant)) * (1 + 1e-9)
	}
	return math.Inf(1)
}

// bend bounds the second derivative in a direction, up to a distance from the piece along it. A
// crude bound is returned if it is below enough.
func (p *prover) bend(c piece, direction [3]float64, distance, enough float64) float64 {
	lo, hi := c.box()
	var centre, radius, outer, steepest [3]float64
	for k, component := range direction {
		centre[k], radius[k] = (lo[k]+hi[k])/2, (hi[k]-lo[k])/2+distance*math.Abs(component)+halvingError*p.reach[k]
		outer[k], steepest[k] = math.Abs(centre[k])+radius[k], math.Abs(component)
	}
	magnitudes := local.Rounded{Degree: p.value.Degree, C: slices.Clone(p.value.C)}
	for i, x := range magnitudes.C {
		magnitudes.C[i] = math.Abs(x)
	}
	crude := magnitudes.Along(steepest).Along(steepest).Majorant(outer)
	if crude <= enough {
		return crude
	}
	second := p.value.Along(direction).Along(direction)
	second.Recentre(centre)
	return second.Majorant(radius) + 1e-12*crude
}

func (c *piece) slopeAt(k int) [3]float64 {
	return [3]float64{c.nets[slopeNets].C[k], c.nets[slopeNets+1].C[k], c.nets[slopeNets+2].C[k]}
}

// largest bounds the function whose product with W^d is the given net.
func (c *piece) largest(net int) float64 {
	largest := 0.0
	for k, w := range c.nets[weightNet].C {
		largest = max(largest, math.Abs(c.nets[net].C[k]/w))
	}
	return largest
}

// flattest estimates the least length of the gradient.
func (c *piece) flattest(frame local.Frame) float64 {
	least := math.Inf(1)
	for k, w := range c.nets[weightNet].C {
		least = min(least, frame.Gradient(c.slopeAt(k)).Length()/w)
	}
	return least
}

// box returns the bounds of the control points.
func (c *piece) box() (lo, hi [3]float64) {
	for v := range 3 {
		lo[v], hi[v] = math.Inf(1), math.Inf(-1)
		for k, w := range c.nets[3].C {
			lo[v], hi[v] = min(lo[v], c.nets[v].C[k]/w), max(hi[v], c.nets[v].C[k]/w)
		}
	}
	return lo, hi
}

// halves splits each parameter in turn, but only the long side of a small sliver, such as one at a
// collapsed border.
func (c *piece) halves() (low, high piece) {
	axis := c.depth % 2
	if lengths := c.lengths(); lengths[1-axis] > 8*lengths[axis] && c.to[axis]-c.from[axis] < 0.1 {
		axis = 1 - axis
	}
	low, high = *c, *c
	for k, net := range c.nets {
		low.nets[k], high.nets[k] = net.Halves(axis)
	}
	middle := (c.from[axis] + c.to[axis]) / 2
	low.to[axis], high.from[axis], low.depth, high.depth = middle, middle, c.depth+1, c.depth+1
	return low, high
}

// lengths measures the piece along each parameter, between its corners.
func (c *piece) lengths() (lengths [2]float64) {
	w := c.nets[3]
	apart := func(net bernstein.Net, i, j int) float64 { return math.Abs(net.C[i]/w.C[i] - net.C[j]/w.C[j]) }
	last, bottom := len(w.C)-1, len(w.C)-w.Columns
	for _, net := range c.nets[:3] {
		lengths[0] += apart(net, 0, bottom) + apart(net, w.Columns-1, last)
		lengths[1] += apart(net, 0, w.Columns-1) + apart(net, bottom, last)
	}
	return lengths
}

// composer substitutes a cell (X : Y : Z : W) into polynomials of one degree.
type composer struct {
	x, y bernstein.Net
	// mixed[n][k] is Z^k·W^(n-k). All nets are weighted.
	mixed [][]bernstein.Net
}

func newComposer(nets [4]bernstein.Net, degree int) composer {
	z, w := nets[2].Clone().Weighted(), nets[3].Clone().Weighted()
	c := composer{nets[0].Clone().Weighted(), nets[1].Clone().Weighted(), [][]bernstein.Net{{{Rows: 1, Columns: 1, C: []float64{1}}}}}
	for n := range degree {
		next := []bernstein.Net{bernstein.Convolve(c.mixed[n][0], w)}
		for _, net := range c.mixed[n] {
			next = append(next, bernstein.Convolve(net, z))
		}
		c.mixed = append(c.mixed, next)
	}
	return c
}

// compose returns W^d·f(X/W, Y/W, Z/W), by Horner's rule in X and Y.
func (c composer) compose(f local.Rounded) bernstein.Net {
	sum := bernstein.New(0, 0)
	for i := f.Degree; i >= 0; i-- {
		inY := bernstein.New(0, 0)
		for j := f.Degree - i; j >= 0; j-- {
			for k, net := range c.mixed[f.Degree-i-j] {
				inY.AddScaled(f.C[local.Index(f.Degree, [3]int{i, j, k})], net)
			}
			if j > 0 {
				inY = bernstein.Convolve(inY, c.y)
			}
		}
		if sum.AddScaled(1, inY); i > 0 {
			sum = bernstein.Convolve(sum, c.x)
		}
	}
	return sum.Unweighted()
}
