package field

// Lanes is the number of independent problems that CombineLanes works on at once.
// Their data is interleaved: element i of problem l is at index i·Lanes + l.
const Lanes = 8

// maxTerms is how many products a kernel adds up before it must reduce: their sum stays below 2^110.
const maxTerms = 1000

// spread says which columns of a row share a coefficient.
type spread int

const (
	allColumns spread = iota
	sameLane
	oneColumn
)

// Combine sets dst to add plus a linear combination of rows. A nil add counts as zeros.
//
//	for j := range dst {
//		dst[j] = add[j] + Σ_k c[k]·rows[k·stride+j]
//	}
//
// dst may be add or one of the first 1000 rows, but must not otherwise overlap the inputs.
// All linear algebra is cast in this form because it reduces once for each result, not each product.
func (f *Field) Combine(dst, add, c, rows []uint64, stride int) {
	f.combine(allColumns, dst, add, len(c), c, 1, rows, stride)
}

// CombineStrided is Combine with coefficients that lie step apart, such as a column of a matrix.
func (f *Field) CombineStrided(dst, add []uint64, terms int, c []uint64, step int, rows []uint64, stride int) {
	if terms > 0 {
		_, _ = c[0], c[(terms-1)*step]
	}
	f.combine(allColumns, dst, add, terms, c, step, rows, stride)
}

// CombineLanes is Combine with a coefficient for each lane. Lanes must divide len(dst).
//
//	for j := range dst {
//		dst[j] = add[j] + Σ_{k<terms} c[k·step+j%Lanes]·rows[k·stride+j]
//	}
func (f *Field) CombineLanes(dst, add []uint64, terms int, c []uint64, step int, rows []uint64, stride int) {
	if len(dst)%Lanes != 0 || terms > 0 && (len(c) < Lanes || len(c) < (terms-1)*step+Lanes || step < 0) {
		panic("field: incomplete lanes")
	}
	f.combine(sameLane, dst, add, terms, c, step, rows, stride)
}

// CombineEach is Combine with a coefficient for each column. With len(c) = len(dst) it multiplies
// element by element, and dst may then also be c.
//
//	for j := range dst {
//		dst[j] = add[j] + Σ_k c[k·len(dst)+j]·rows[k·len(dst)+j]
//	}
func (f *Field) CombineEach(dst, add, c, rows []uint64) {
	f.combine(oneColumn, dst, add, len(c)/max(1, len(dst)), c, len(dst), rows, len(dst))
}

func (f *Field) combine(kind spread, dst, add []uint64, terms int, c []uint64, step int, rows []uint64, stride int) {
	if len(dst) == 0 {
		return
	}
	var addend *uint64
	if add != nil {
		addend = &add[:len(dst):len(add)][0]
	}
	if terms == 0 {
		clear(dst[copy(dst, add):])
		return
	}
	// The kernels check no bounds.
	_, _ = rows[len(dst)-1], rows[(terms-1)*stride+len(dst)-1]
	for first := 0; first < terms; first += maxTerms {
		f.kernel(kind, &dst[0], addend, &c[first*step], &rows[first*stride], len(dst), min(maxTerms, terms-first), step, stride)
		addend = &dst[0]
	}
}

// CombineWide is Combine over the integers, for at most 1000 terms below 2^Bits. The first half of
// dst receives the low Bits bits of each sum, and the second half the rest.
//
//	for j := range len(dst) / 2 {
//		dst[j] + dst[len(dst)/2+j]<<Bits = Σ_k c[k]·rows[k·stride+j]
//	}
func CombineWide(dst, c, rows []uint64, stride int) {
	if len(c) == 0 || len(c) > maxTerms {
		panic("field: a wide sum has too few or too many terms")
	}
	integers.combine(allColumns, dst[:len(dst)/2], nil, len(c), c, 1, rows, stride)
}

// integers is the field whose modulus 0 tells the kernels to store wide sums.
var integers Field

// Scale sets dst to c·src. They may be the same slice.
func (f *Field) Scale(dst, src []uint64, c uint64) {
	f.Combine(dst, nil, []uint64{c}, src, 0)
}

// AddScaled adds c·src to dst.
func (f *Field) AddScaled(dst, src []uint64, c uint64) {
	f.Combine(dst, dst, []uint64{c}, src, 0)
}

// Negate sets dst to -src. They may be the same slice.
func (f *Field) Negate(dst, src []uint64) {
	for i, x := range src[:len(dst)] {
		dst[i] = f.Neg(x)
	}
}

// Dot returns Σ a[k]·b[k] over the length of a.
func (f *Field) Dot(a, b []uint64) uint64 {
	var partial [Lanes]uint64
	var sum [1]uint64
	whole := len(a) &^ (Lanes - 1)
	f.CombineLanes(partial[:], nil, whole/Lanes, a, Lanes, b, Lanes)
	f.Combine(sum[:], nil, a[whole:], b[whole:], 1)
	for _, x := range partial {
		sum[0] += x
	}
	return f.Reduce(sum[0])
}

// Powers fills dst with 1, x, x² and so on.
func (f *Field) Powers(dst []uint64, x uint64) {
	power := uint64(1)
	for i := range dst {
		dst[i], power = power, f.Mul(power, x)
	}
}

// Invert sets dst to the inverses of src, at the cost of one inversion and three products each.
// It reports false, leaving dst undefined, if one is zero. The slices must not overlap.
func (f *Field) Invert(dst, src []uint64) bool {
	const shortest = 2 * Lanes // below it, a kernel call costs more than the products it saves
	n := len(src)
	if n < shortest {
		product := uint64(1)
		for i, x := range src {
			dst[i], product = product, f.Mul(product, x)
		}
		if product == 0 {
			return false
		}
		inverse := f.Inv(product)
		for i := n - 1; i >= 0; i-- {
			dst[i], inverse = f.Mul(dst[i], inverse), f.Mul(inverse, src[i])
		}
		return true
	}
	// Pair the halves: 1/a = b/(ab) and 1/b = a/(ab).
	half := n / 2
	a, b, low, high := src[:half], src[n-half:], dst[:half], dst[n-half:n]
	f.CombineEach(low, nil, a, b)
	if n%2 == 1 {
		low[0] = f.Mul(low[0], src[half])
	}
	if !f.Invert(high, low) {
		return false
	}
	if n%2 == 1 {
		dst[half], high[0] = f.Mul(high[0], f.Mul(a[0], b[0])), f.Mul(high[0], src[half])
	}
	f.CombineEach(low, nil, high, b)
	f.CombineEach(high, nil, high, a)
	return true
}
