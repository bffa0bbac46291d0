package hugepages

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unsafe"
)

// advised reports whether the mapping that holds an address may have huge pages by request.
func advised(t *testing.T, address uintptr) bool {
	mappings, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	inside := false
	for line := range strings.Lines(string(mappings)) {
		var from, to uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err == nil {
			inside = from <= address && address < to
		} else if inside && strings.HasPrefix(line, "VmFlags:") {
			return slices.Contains(strings.Fields(line), "hg")
		}
	}
	return false
}

func TestLaterAllocationsUseTheReserve(t *testing.T) {
	const size = 32 << 20
	Reserve(size)
	block := make([]byte, size/2)
	if got := advised(t, uintptr(unsafe.Pointer(&block[len(block)-1]))); got != onRequest() {
		t.Errorf("advised is %v, want %v", got, onRequest())
	}
	runtime.KeepAlive(block)
}
