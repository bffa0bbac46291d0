package groebner

import "slices"

// monomial names a power product in one component of a vector, by its place in a table.
type monomial int32

// table stores each monomial once, so that reductions index arrays and do not compare exponents.
//
// Components below rows belong to the module. The rest hold cofactors, one for each generator, and
// rank below all of the former. Both parts are ordered by degree first.
type table struct {
	vars, rows int
	weights    []int // of the variables
	shifts     []int // degree of each component's unit vector
	exponents  []int32
	components []int32
	degrees    []int
	slots      []monomial // open addressing; a monomial plus one, or 0 for a free slot
	scratch    []int32
}

func newTable(rows int, weights, shifts []int) *table {
	return &table{
		vars: len(weights), rows: rows, weights: weights, shifts: shifts,
		slots: make([]monomial, 64), scratch: make([]int32, len(weights)),
	}
}

func (t *table) size() int { return len(t.degrees) }

func (t *table) powers(m monomial) []int32 { return t.exponents[int(m)*t.vars:][:t.vars] }

func (t *table) isCofactor(m monomial) bool { return int(t.components[m]) >= t.rows }

// slot returns where a monomial is, or would be put.
func (t *table) slot(component int32, powers []int32) *monomial {
	hash := uint64(component) + 1
	for _, e := range powers {
		hash = hash*0x9e3779b97f4a7c15 + uint64(e)
	}
	for i := hash * 0xbf58476d1ce4e5b9 >> 32; ; i++ {
		slot := &t.slots[i&uint64(len(t.slots)-1)]
		if *slot == 0 || t.components[*slot-1] == component && slices.Equal(t.powers(*slot-1), powers) {
			return slot
		}
	}
}

func (t *table) intern(component int32, powers []int32) monomial {
	slot := t.slot(component, powers)
	if *slot != 0 {
		return *slot - 1
	}
	m, degree := monomial(t.size()), t.shifts[component]
	for v, e := range powers {
		degree += t.weights[v] * int(e)
	}
	*slot = m + 1
	t.exponents, t.components, t.degrees = append(t.exponents, powers...), append(t.components, component), append(t.degrees, degree)
	if 2*t.size() > len(t.slots) {
		t.slots = make([]monomial, 4*len(t.slots))
		for known := range m + 1 {
			*t.slot(t.components[known], t.powers(known)) = known + 1
		}
	}
	return m
}

func (t *table) fromExponents(component int, exponents []int) monomial {
	for v := range t.scratch {
		t.scratch[v] = int32(exponents[v])
	}
	return t.intern(int32(component), t.scratch)
}

func (t *table) unit(component int) monomial {
	clear(t.scratch)
	return t.intern(int32(component), t.scratch)
}

// scaled returns m·up/down, ignoring the components of up and down.
func (t *table) scaled(m, up, down monomial) monomial {
	numerator, denominator := t.powers(up), t.powers(down)
	for v, e := range t.powers(m) {
		t.scratch[v] = e + numerator[v] - denominator[v]
	}
	return t.intern(t.components[m], t.scratch)
}

func (t *table) allScaled(monomials []monomial, up, down monomial) []monomial {
	products := make([]monomial, len(monomials))
	for i, m := range monomials {
		products[i] = t.scaled(m, up, down)
	}
	return products
}

func (t *table) lcm(a, b monomial) monomial {
	for v, e := range t.powers(a) {
		t.scratch[v] = max(e, t.powers(b)[v])
	}
	return t.intern(t.components[a], t.scratch)
}

func (t *table) divides(a, b monomial) bool {
	if t.components[a] != t.components[b] {
		return false
	}
	multiple := t.powers(b)
	for v, e := range t.powers(a) {
		if e > multiple[v] {
			return false
		}
	}
	return true
}

// less is the monomial order. Within a degree the module's part is reverse lexicographic, and
// cofactors go by generator first.
func (t *table) less(a, b monomial) bool {
	switch cofactor := t.isCofactor(a); {
	case cofactor != t.isCofactor(b):
		return cofactor
	case t.degrees[a] != t.degrees[b]:
		return t.degrees[a] < t.degrees[b]
	case cofactor && t.components[a] != t.components[b]:
		return t.components[a] < t.components[b]
	}
	left, right := t.powers(a), t.powers(b)
	for v := t.vars - 1; v >= 0; v-- {
		if left[v] != right[v] {
			return left[v] > right[v]
		}
	}
	return t.components[a] > t.components[b]
}

// queue is a binary heap that holds each monomial at most once. It is not container/heap, whose
// interfaces would cost an allocation for every term.
type queue struct {
	before  func(a, b monomial) bool
	items   []monomial
	present []bool
}

func (q *queue) push(m monomial) {
	q.present = grown(q.present, int(m)+1)
	if q.present[m] {
		return
	}
	q.present[m], q.items = true, append(q.items, m)
	i := len(q.items) - 1
	for ; i > 0 && q.before(m, q.items[(i-1)/2]); i = (i - 1) / 2 {
		q.items[i] = q.items[(i-1)/2]
	}
	q.items[i] = m
}

func (q *queue) pop() monomial {
	top, size := q.items[0], len(q.items)-1
	last, i := q.items[size], 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && q.before(q.items[child+1], q.items[child]) {
			child++
		}
		if !q.before(q.items[child], last) {
			break
		}
		q.items[i], i = q.items[child], child
	}
	q.items[i] = last
	q.items, q.present[top] = q.items[:size], false
	return top
}

// grown pads a slice with zero values to at least the given length.
func grown[T any](items []T, length int) []T {
	if len(items) >= length {
		return items
	}
	return append(items, make([]T, length-len(items))...)
}
