package field

import (
	"math/bits"
	"os"
	"unsafe"
)

// instructionSet names a family of kernels. All give the same bytes.
type instructionSet int

const (
	portable instructionSet = iota
	avx2
	avx512
)

var instructionSetNames = [...]string{portable: "portable", avx2: "avx2", avx512: "avx512"}

var active = chooseInstructionSet(os.Getenv("MUBASIS_KERNELS"))

func chooseInstructionSet(ceiling string) instructionSet {
	for set, name := range instructionSetNames {
		if name == ceiling {
			return min(instructionSet(set), bestInstructionSet())
		}
	}
	return bestInstructionSet()
}

// Kernels names the vector kernels in use: "avx512" (IFMA), "avx2" or "portable". They are the
// best that the processor has, unless the environment variable MUBASIS_KERNELS names lesser ones.
func Kernels() string { return instructionSetNames[active] }

func at(base *uint64, i int) *uint64 { return (*uint64)(unsafe.Add(unsafe.Pointer(base), 8*i)) }

// portableKernel is the twin of the assembly kernels. For columns j from first to n-1:
//
//	dst[j] = add[j] + Σ_{k<terms} c[k·step + (0, j%Lanes or j)]·rows[k·stride+j]
func (f *Field) portableKernel(kind spread, dst, add, c, rows *uint64, first, n, terms, step, stride int) {
	mask := [...]int{allColumns: 0, sameLane: Lanes - 1, oneColumn: -1}[kind]
	for j := first; j < n; j++ {
		var hi, lo uint64
		if terms == 1 {
			hi, lo = bits.Mul64(*at(c, j&mask), *at(rows, j))
		} else {
			hi, lo = sumOfProducts(at(c, j&mask), at(rows, j), terms, 8*step, 8*stride)
		}
		if add != nil {
			hi, lo = addWide(hi, lo, 0, *at(add, j))
		}
		if f.p == 0 {
			*at(dst, j), *at(dst, n+j) = lo&(1<<Bits-1), hi<<(64-Bits)|lo>>Bits
		} else {
			*at(dst, j) = f.reduce(hi, lo)
		}
	}
}

func next(x *uint64, bytes int) *uint64 { return (*uint64)(unsafe.Add(unsafe.Pointer(x), bytes)) }

// sumOfProducts takes strides in bytes, and never steps a pointer past the last of its terms.
// It is kept apart so that its loop has the registers to itself.
//
//go:noinline
func sumOfProducts(a, b *uint64, terms, aStride, bStride int) (hi, lo uint64) {
	hi, lo = bits.Mul64(*a, *b)
	if terms%2 == 0 {
		a, b = next(a, aStride), next(b, bStride)
		hi, lo = addProduct(hi, lo, *a, *b)
	}
	for ; terms > 2; terms -= 2 {
		a, b = next(a, aStride), next(b, bStride)
		hi, lo = addProduct(hi, lo, *a, *b)
		a, b = next(a, aStride), next(b, bStride)
		hi, lo = addProduct(hi, lo, *a, *b)
	}
	return hi, lo
}

func addProduct(hi, lo, a, b uint64) (uint64, uint64) {
	productHi, productLo := bits.Mul64(a, b)
	return addWide(hi, lo, productHi, productLo)
}

func addWide(hi, lo, otherHi, otherLo uint64) (uint64, uint64) {
	lo, carry := bits.Add64(lo, otherLo, 0)
	hi, _ = bits.Add64(hi, otherHi, carry)
	return hi, lo
}
