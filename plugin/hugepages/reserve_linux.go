package hugepages

import (
	"bytes"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// The runtime has no such option, and the advice holds only for memory that is mapped already.
// So an untouched block is allocated, advised, and collected for others to use.
func reserve(size int) {
	if onRequest() {
		_ = unix.Madvise(make([]byte, size), unix.MADV_HUGEPAGE)
		runtime.GC()
	}
}

func onRequest() bool {
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return bytes.Contains(mode, []byte("[madvise]"))
}
