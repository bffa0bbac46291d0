package radix

import (
	"encoding/binary"
	"math/big"
	"math/bits"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/mubasis/mubasis/core/field"
)

// A group of 15 decimal digits is the largest that fits a limb.
const (
	groupDigits = 15
	group       = 1_000_000_000_000_000
)

// maxLimbs bounds the table to 2 MB; longer numbers are split first.
const maxLimbs = 512

// powers holds 2^(Bits·i) in groups as row i, for i below rows.
type powers struct {
	rows, width int
	groups      []uint64
}

var (
	table   atomic.Pointer[powers]
	growing sync.Mutex
	// scratches hold the limbs and the groups of one number.
	scratches = sync.Pool{New: func() any { return new([2*maxLimbs + 2*field.Lanes]uint64) }}
)

func powersUpTo(limbs int) *powers {
	if t := table.Load(); t != nil && t.rows >= limbs {
		return t
	}
	growing.Lock()
	defer growing.Unlock()
	if t := table.Load(); t != nil && t.rows >= limbs {
		return t
	}
	t := &powers{rows: (limbs + 31) &^ 31}
	t.width = t.rows + field.Lanes
	t.groups = make([]uint64, t.rows*t.width)
	t.groups[0] = 1
	for i := 1; i < t.rows; i++ {
		var carry uint64
		for j, g := range t.groups[(i-1)*t.width:][:groupsIn(i)+1] {
			carry, t.groups[i*t.width+j] = divide(g, carry)
		}
	}
	table.Store(t)
	return t
}

// groupsIn bounds the groups in a number of the given limbs, as 2^50 < 10^(15·(1 + 1/256)).
func groupsIn(limbs int) int { return limbs + limbs/256 + 1 }

// divide returns the quotient and remainder of high·2^Bits + low by group.
func divide(high, low uint64) (quotient, remainder uint64) {
	lo, carry := bits.Add64(high<<field.Bits, low, 0)
	return bits.Div64(high>>(64-field.Bits)+carry, lo, group)
}

// AppendDecimal appends the digits of |x|. From a few hundred bits up it is several times faster than math/big.
func AppendDecimal(buffer []byte, x *big.Int) []byte {
	switch {
	case x.IsUint64():
		return strconv.AppendUint(buffer, x.Uint64(), 10)
	case x.BitLen() <= maxLimbs*field.Bits:
		return appendByTable(buffer, x)
	}
	digits := chunkDigits
	for digits*7 < x.BitLen() {
		digits *= 2
	}
	high, low := new(big.Int).QuoRem(x, powerOfTen(digits), new(big.Int))
	buffer = AppendDecimal(buffer, high)
	text := AppendDecimal(nil, low)
	for range digits - len(text) {
		buffer = append(buffer, '0')
	}
	return append(buffer, text...)
}

// chunkDigits is the unit in which long numbers are split: 10^chunkDigits fits the table.
const chunkDigits = maxLimbs * groupDigits

var powersOfTen sync.Map

func powerOfTen(digits int) *big.Int {
	power, ok := powersOfTen.Load(digits)
	if !ok {
		power, _ = powersOfTen.LoadOrStore(digits, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(digits)), nil))
	}
	return power.(*big.Int)
}

func appendByTable(buffer []byte, x *big.Int) []byte {
	const block = 4 * field.Lanes
	scratch := scratches.Get().(*[2*maxLimbs + 2*field.Lanes]uint64)
	defer scratches.Put(scratch)
	limbs := AppendLimbs(scratch[:0], x)
	t, groups := powersUpTo(len(limbs)), scratch[maxLimbs:][:groupsIn(len(limbs))]
	var sums [2 * block]uint64
	var carry uint64
	for from := 0; from < len(groups); from += block {
		// The table is nearly triangular: earlier rows are zero in these columns.
		width, first := min(block, (len(groups)-from+3)&^3), min(max(0, from-from/256-1), len(limbs)-1)
		field.CombineWide(sums[:2*width], limbs[first:], t.groups[first*t.width+from:], t.width)
		for j := range min(width, len(groups)-from) {
			// Only the cheap second division waits for the carry.
			quotient, rest := divide(sums[width+j], sums[j])
			rest += carry
			groups[from+j], carry = rest%group, quotient+rest/group
		}
	}
	top := len(groups) - 1
	for groups[top] == 0 {
		top--
	}
	buffer = strconv.AppendUint(buffer, groups[top], 10)
	for top--; top >= 0; top-- {
		var text [16]byte
		binary.LittleEndian.PutUint64(text[:], eightDigits(groups[top]/1e8))
		binary.LittleEndian.PutUint64(text[8:], eightDigits(groups[top]%1e8))
		buffer = append(buffer, text[16-groupDigits:]...)
	}
	return buffer
}

// eightDigits returns the text of x < 10^8 with its first digit in the lowest byte. It halves the
// number three times, dividing all the parts at once by multiplying with reciprocals.
func eightDigits(x uint64) uint64 {
	fours := x/10000 | x%10000<<32
	high := fours * 10486 >> 20 & 0x7f_0000007f
	twos := high | (fours-100*high)<<16
	high = twos * 103 >> 10 & 0x000f_000f_000f_000f
	return high | (twos-10*high)<<8 | 0x3030_3030_3030_3030
}
