//go:build unix

package server

import (
	"errors"
	"os"
	"syscall"
	"time"
)

// watchHost calls died once the parent has gone, or the host if that is not 0.
// Linux's parent-death signal would not do: it also fires when the thread that forked ends.
func watchHost(parent, host int, died func()) {
	for os.Getppid() == parent && (host == 0 || !errors.Is(syscall.Kill(host, 0), syscall.ESRCH)) {
		time.Sleep(200 * time.Millisecond)
	}
	died()
}
