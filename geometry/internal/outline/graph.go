package outline

import (
	"cmp"
	"math"
	"slices"

	"github.com/mubasis/mubasis/geometry/internal/chart"
	"github.com/mubasis/mubasis/geometry/internal/wire"
)

// graph is the border as marks that the edges meeting there agree on.
type graph struct {
	nodes []node
	links []link
}

type node struct {
	mark
	// shortest is the length in space of the shortest link at the node.
	shortest float64
	vertex   bool
}

// link is a segment of an edge between two nodes.
type link struct {
	a, b     int
	use      *wire.Use
	from, to float64
}

func (o *outline) graph() *graph {
	count := 0
	for _, t := range o.tracks {
		count += len(t.marks)
	}
	g := &graph{make([]node, 0, count), make([]link, 0, count)}
	add := func(m mark, vertex bool) int {
		g.nodes = append(g.nodes, node{m, math.Inf(1), vertex})
		return len(g.nodes) - 1
	}
	known := make(map[*wire.Vertex][]int, len(o.tracks))
	corner := func(vertex *wire.Vertex, m mark) int {
		for _, i := range known[vertex] {
			if o.same(&g.nodes[i].mark, &m) {
				return i
			}
		}
		known[vertex] = append(known[vertex], len(g.nodes))
		return add(m, true)
	}
	for _, t := range o.tracks {
		a := corner(t.use.Edge.Start, t.marks[0])
		for i, m := range t.marks[1:] {
			var b int
			if i+2 == len(t.marks) {
				b = corner(t.use.Edge.End, m)
			} else {
				b = add(m, false)
			}
			g.links = append(g.links, link{a, b, t.use, t.marks[i].T, m.T})
			length := chart.Distance(t.marks[i].Point, m.Point)
			g.nodes[a].shortest, g.nodes[b].shortest = min(g.nodes[a].shortest, length), min(g.nodes[b].shortest, length)
			a = b
		}
	}
	return g
}

// same reports whether two marks of one vertex are one place of the surface, which may touch itself.
func (o *outline) same(a, b *mark) bool {
	if a.pole != nil || b.pole != nil {
		return a.pole == b.pole
	}
	other := o.chart.Nearest(b.at, a.at)
	if math.Abs(other[0]-a.at[0]) <= 1e-9*o.chart.Span[0] && math.Abs(other[1]-a.at[1]) <= 1e-9*o.chart.Span[1] {
		return true
	}
	return !o.face.Whole && chart.Distance(o.chart.Point(chart.Mix(a.at, other, 0.463)), a.Point) <= 4*o.gap+1e-3*o.chart.Size
}

func (o *outline) course(g *graph, l link) (from, to chart.UV) {
	return o.ends(&g.nodes[l.a].mark, &g.nodes[l.b].mark)
}

// chooseCut returns where to open a closed parameter: clear of the border if possible, and otherwise
// where the border needs the fewest new samples and does not run along the cut.
func (o *outline) chooseCut(g *graph, axis int) float64 {
	period, start := o.chart.Period[axis], o.chart.Domain[axis].Lo
	if len(g.links) == 0 || o.face.Whole {
		return start
	}
	spans := make([][2]float64, len(g.links))
	reached := math.Inf(-1)
	for i, l := range g.links {
		from, to := o.course(g, l)
		lo := o.chart.Wrap(axis, min(from[axis], to[axis]), start)
		spans[i] = [2]float64{lo, lo + math.Abs(to[axis]-from[axis])}
		reached = max(reached, spans[i][1]-period)
	}
	slices.SortFunc(spans, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	var widest [2]float64
	for _, span := range spans {
		if span[0]-reached > widest[1]-widest[0] {
			widest = [2]float64{reached, span[0]}
		}
		reached = max(reached, span[1])
	}
	if widest[1]-widest[0] > 1e-4*period {
		// A cut at or below the start of the domain, if it can be, leaves the parameters in it.
		return o.chart.Wrap(axis, (widest[0]+widest[1])/2, start-period+1e-3*period)
	}
	candidates := []float64{start}
	for _, n := range g.nodes {
		if n.vertex && n.pole == nil && len(candidates) < 12 {
			candidates = append(candidates, o.chart.Wrap(axis, n.at[axis], start))
		}
	}
	candidates = append(candidates, start+0.137*period, start+0.463*period, start+0.838*period)
	best, least := start, math.MaxInt
	for _, cut := range candidates {
		cost := 0
		for _, span := range spans {
			lo := o.chart.Wrap(axis, span[0], cut-period/2) - cut
			switch hi := lo + span[1] - span[0]; {
			case max(-lo, hi) < 2e-3*period:
				cost += 4
			case min(-lo, hi) > 1e-9*period:
				cost++
			}
		}
		if cost < least {
			best, least = cut, cost
		}
	}
	return best
}

// window returns an empty layout whose sides are the cuts, the poles, and margins round the border.
func (o *outline) window(g *graph) *Layout {
	c := o.chart
	if o.cuts == nil {
		o.cuts = new(chart.UV)
		for axis, period := range c.Period {
			if period > 0 {
				o.cuts[axis] = o.chooseCut(g, axis)
			}
		}
	}
	l := &Layout{Face: o.face, Chart: c, Gap: o.gap, quality: o.quality}
	for axis, period := range c.Period {
		if period > 0 {
			l.frame(axis, [2]float64{o.cuts[axis], o.cuts[axis] + period}, [2]SideKind{Cut, Cut})
			continue
		}
		ends := [2]float64{math.Inf(1), math.Inf(-1)}
		for _, link := range g.links {
			from, to := o.course(g, link)
			ends = [2]float64{min(ends[0], from[axis], to[axis]), max(ends[1], from[axis], to[axis])}
		}
		kinds := [2]SideKind{Margin, Margin}
		switch margin := max((ends[1]-ends[0])/8, 1e-6*c.Span[axis]); {
		case len(g.links) > 0:
			ends = [2]float64{ends[0] - margin, ends[1] + margin}
		case o.face.Whole:
			ends, kinds = [2]float64{c.Domain[axis].Lo, c.Domain[axis].Hi}, [2]SideKind{Free, Free}
		default:
			ends = [2]float64{max(c.Domain[axis].Lo, -math.MaxFloat32), min(c.Domain[axis].Hi, math.MaxFloat32)}
		}
		for end := range 2 {
			if pole, ok := c.Pole(axis, end); ok {
				ends[end], kinds[end], l.poles[axis][end] = pole.Value, Collapsed, pole.Point
			}
		}
		l.frame(axis, ends, kinds)
	}
	return l
}

// snap moves the nodes into the window, and onto the cuts and creases that they all but lie on.
func (o *outline) snap(g *graph, l *Layout) {
	for i := range g.nodes {
		n := &g.nodes[i]
		if n.pole != nil {
			continue
		}
		for axis, lines := range l.lines {
			n.at[axis] = o.chart.Wrap(axis, n.at[axis], l.ends[axis][0])
			place, _ := slices.BinarySearch(lines, n.at[axis])
			for _, line := range lines[max(place-1, 0):min(place+1, len(lines))] {
				if o.onLine(n, axis, line) {
					n.at[axis] = line
				}
			}
		}
	}
}

func (o *outline) onLine(n *node, axis int, line float64) bool {
	shift := math.Abs(line-n.at[axis]) / o.chart.Span[axis]
	if shift > 1e-3 || shift <= 1e-9 {
		return shift <= 1e-9
	}
	distance := chart.Distance(n.frame.Point, o.chart.Point(chart.On(axis, line, n.at[1-axis])))
	return distance <= min(max(2*o.gap, o.quality.Tolerance/20), n.shortest/8)
}

// piece is a link, or a part of it, that crosses no cut or crease.
type piece struct {
	ends [2]mark
	link link
}

// pieces draws the links in the window.
func (o *outline) pieces(g *graph, l *Layout) []piece {
	pieces := make([]piece, 0, len(g.links))
	for _, link := range g.links {
		p := piece{[2]mark{g.nodes[link.a].mark, g.nodes[link.b].mark}, link}
		p.ends[0].T, p.ends[1].T = link.from, link.to
		for end := range p.ends {
			if m := &p.ends[end]; m.pole != nil {
				m.at = chart.On(m.pole.Axis, m.pole.Value, p.ends[1-end].at[1-m.pole.Axis])
			}
		}
		pieces = o.divide(pieces, p, l)
	}
	return pieces
}

// divide appends a piece, whose ends are in the window, cut at the lines that it crosses the short way round.
func (o *outline) divide(pieces []piece, p piece, l *Layout) []piece {
	a, b := &p.ends[0], &p.ends[1]
	for axis, lines := range l.lines {
		ends := l.ends[axis]
		if period := o.chart.Period[axis]; period > 0 && math.Abs(a.at[axis]-b.at[axis]) > period/2 {
			low, high := a, b
			if low.at[axis] > high.at[axis] {
				low, high = b, a
			}
			switch {
			case low.at[axis] == ends[0]:
				low.at[axis] = ends[1]
			case high.at[axis] == ends[1]:
				high.at[axis] = ends[0]
			default:
				return o.cross(pieces, p, l, axis, ends[0])
			}
		}
		lo, hi := min(a.at[axis], b.at[axis]), max(a.at[axis], b.at[axis])
		first, found := slices.BinarySearch(lines, lo)
		if found {
			first++
		}
		if last, _ := slices.BinarySearch(lines, hi); first < last {
			return o.cross(pieces, p, l, axis, lines[(first+last)/2])
		}
	}
	return append(pieces, p)
}

// cross requests the sample at which an edge meets a line, and meanwhile divides the piece on its chord.
func (o *outline) cross(pieces []piece, p piece, l *Layout, axis int, line float64) []piece {
	a, b, edge := p.ends[0], p.ends[1], p.link.use.Edge
	from, to := a.at, o.chart.Nearest(b.at, a.at)
	target := o.chart.Nearest(chart.On(axis, line, 0), from)[axis]
	fraction := min(max((target-from[axis])/(to[axis]-from[axis]), 0), 1)
	if !o.final {
		// Regula falsi, halving the value at an end that stays.
		t, miss := [2]float64{a.T, b.T}, [2]float64{from[axis] - target, to[axis] - target}
		for i := 0; i < 40 && math.Abs(miss[1]) > 1e-11*o.chart.Span[axis]; i++ {
			next := (t[0]*miss[1] - t[1]*miss[0]) / (miss[1] - miss[0])
			off := o.chart.Follow(edge.At(next).Point, chart.Mix(from, to, (next-a.T)/(b.T-a.T)))[axis] - target
			if off*miss[1] < 0 {
				t[0], miss[0] = t[1], miss[1]
			} else {
				miss[0] /= 2
			}
			t[1], miss[1] = next, off
		}
		o.request(edge, t[1], 1e-6*(b.T-a.T))
	}
	l.Flawed = true
	m := mark{Sample: wire.Sample{T: a.T + fraction*(b.T-a.T), Point: chart.Between(a.Point, b.Point, fraction)}}
	m.at = chart.On(axis, line, o.chart.Wrap(1-axis, chart.Mix(from, to, fraction)[1-axis], l.ends[1-axis][0]))
	m.frame, m.metric = o.chart.Metric(m.at, o.quality)
	return o.divide(o.divide(pieces, piece{[2]mark{a, m}, p.link}, l), piece{[2]mark{m, b}, p.link}, l)
}
