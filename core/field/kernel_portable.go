//go:build !amd64 || purego

package field

func bestInstructionSet() instructionSet { return portable }

func (f *Field) kernel(kind spread, dst, add, c, rows *uint64, n, terms, step, stride int) {
	f.portableKernel(kind, dst, add, c, rows, 0, n, terms, step, stride)
}
