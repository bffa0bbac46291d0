//go:build !purego

package field

import "golang.org/x/sys/cpu"

func bestInstructionSet() instructionSet {
	switch {
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512IFMA:
		return avx512
	case cpu.X86.HasAVX2 && cpu.X86.HasFMA:
		return avx2
	}
	return portable
}

func (f *Field) kernel(kind spread, dst, add, c, rows *uint64, n, terms, step, stride int) {
	done := 0
	switch {
	case active == avx512:
		combineAVX512(f, kind, dst, add, c, rows, n, terms, step, stride)
		return
	case active == avx2 && n >= 4:
		done = n &^ 3
		combineAVX2(f, kind, dst, add, c, rows, n, terms, step, stride)
	}
	if done < n {
		f.portableKernel(kind, dst, add, c, rows, done, n, terms, step, stride)
	}
}

// combineAVX512 equals portableKernel on columns 0 to n-1, for n > 0 and terms > 0.
//
//go:noescape
func combineAVX512(f *Field, kind spread, dst, add, c, rows *uint64, n, terms, step, stride int)

// combineAVX2 is combineAVX512 on all but the last n%4 columns.
//
//go:noescape
func combineAVX2(f *Field, kind spread, dst, add, c, rows *uint64, n, terms, step, stride int)
