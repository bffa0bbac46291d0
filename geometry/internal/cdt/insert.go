package cdt

// Insert adds p, which the given triangle contains, and returns its vertex. That is an old one if the
// point was there. The metric is kept if the mesh has one for each point.
func (m *Mesh) Insert(p Point, metric Metric, triangle int32) int32 {
	on := int32(None)
	for e := 3 * triangle; e < 3*triangle+3; e++ {
		if m.Points[m.Origin[e]] == p {
			return m.Origin[e]
		}
		if m.Side(e, p) == 0 {
			on = e
		}
	}
	if on != None {
		return m.Split(on, p, metric)
	}
	v := m.add(p, metric)
	ab, bc, ca := m.lift(3*triangle), m.lift(3*triangle+1), m.lift(3*triangle+2)
	second, third := m.offspring(triangle), m.offspring(triangle)
	m.write(triangle, ab, rim{bc.origin, 3*second + 2, 0}, rim{v, 3*third + 1, 0})
	m.write(second, bc, rim{ca.origin, 3*third + 2, 0}, rim{v, 3*triangle + 1, 0})
	m.write(third, ca, rim{ab.origin, 3*triangle + 2, 0}, rim{v, 3*second + 1, 0})
	m.suspect = append(m.suspect, 3*triangle, 3*second, 3*third)
	m.settle()
	return v
}

// Split replaces an edge by two, with the same mark, that meet in a point on or near it.
// It returns the new vertex, or None if that would invert a triangle.
func (m *Mesh) Split(e int32, p Point, metric Metric) int32 {
	twin := m.Twin[e]
	if !m.sees(e, p) || twin != None && !m.sees(twin, p) || twin == None && m.Side(e, p) != 0 {
		return None
	}
	v := m.add(p, metric)
	toV, fromV := m.halve(e, v)
	if twin != None {
		backToV, backFromV := m.halve(twin, v)
		m.Twin[toV], m.Twin[backFromV] = backFromV, toV
		m.Twin[fromV], m.Twin[backToV] = backToV, fromV
	}
	m.settle()
	return v
}

// sees reports whether p is strictly left of the other two edges of e's triangle.
func (m *Mesh) sees(e int32, p Point) bool {
	return m.Side(Next(e), p) > 0 && m.Side(Previous(e), p) > 0
}

// halve cuts the triangle of e in two at v, and returns the halves of e, without twins.
func (m *Mesh) halve(e, v int32) (first, second int32) {
	ab, bc, ca := m.lift(e), m.lift(Next(e)), m.lift(Previous(e))
	left := e / 3
	right := m.offspring(left)
	m.write(left, ca, rim{ab.origin, None, ab.mark}, rim{v, 3*right + 1, 0})
	m.write(right, bc, rim{ca.origin, 3*left + 2, 0}, rim{v, None, ab.mark})
	m.suspect = append(m.suspect, 3*left, 3*right)
	return 3*left + 1, 3*right + 2
}

func (m *Mesh) add(p Point, metric Metric) int32 {
	m.Points = append(m.Points, p)
	m.leaving = append(m.leaving, None)
	if m.Metrics != nil {
		m.Metrics = append(m.Metrics, metric)
	}
	return int32(len(m.Points) - 1)
}

// settle flips the suspect edges, which face a new vertex, until none is illegal. Each flip adds an
// edge at that vertex, so this ends whatever the metrics.
func (m *Mesh) settle() {
	for n := len(m.suspect); n > 0; n = len(m.suspect) {
		e := m.suspect[n-1]
		m.suspect = m.suspect[:n-1]
		if m.illegal(e) {
			left, right := m.flip(e)
			m.suspect = append(m.suspect, 3*left+1, 3*right)
		}
	}
}

// Relax flips edges until the triangulation is Delaunay. With Metrics it keeps to the Inside, and
// since differing metrics can flip in a circle, it bounds its work.
func (m *Mesh) Relax() {
	pending := m.suspect
	for e, twin := range m.Twin {
		if twin > int32(e) {
			pending = append(pending, int32(e))
		}
	}
	for budget := 100 * len(m.Inside); len(pending) > 0 && budget > 0; {
		e := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if m.illegal(e) {
			left, right := m.flip(e)
			pending = append(pending, 3*left, 3*left+1, 3*right, 3*right+1)
			budget--
		}
	}
}

func (m *Mesh) illegal(e int32) bool {
	if m.Marks[e] != 0 || m.Metrics != nil && !m.Inside[e/3] {
		return false
	}
	a, b, c, d := m.Origin[e], m.Origin[Next(e)], m.Origin[Previous(e)], m.Origin[Previous(m.Twin[e])]
	metric := m.Uniform
	if m.Metrics != nil {
		metric = m.Metrics[a].Plus(m.Metrics[b]).Plus(m.Metrics[c].Plus(m.Metrics[d]))
	}
	return metric.encloses(m.Points[a], m.Points[b], m.Points[c], m.Points[d]) && m.flippable(e)
}

func (m *Mesh) flippable(e int32) bool { return m.sees(e, m.Points[m.Origin[Previous(m.Twin[e])]]) }

// flip turns the triangles abc and bad on the edge ab into cad and dbc, which it returns.
func (m *Mesh) flip(e int32) (left, right int32) {
	twin := m.Twin[e]
	bc, ca, ad, db := m.lift(Next(e)), m.lift(Previous(e)), m.lift(Next(twin)), m.lift(Previous(twin))
	left, right = e/3, twin/3
	m.write(left, ca, ad, rim{db.origin, 3*right + 2, 0})
	m.write(right, db, bc, rim{ca.origin, 3*left + 2, 0})
	return left, right
}
