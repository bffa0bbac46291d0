package server

import (
	"cmp"
	"errors"

	"golang.org/x/sys/windows"
)

// watchHost calls died once the host has gone, or the parent if the host is 0.
func watchHost(parent, host int, died func()) {
	process, err := windows.OpenProcess(windows.SYNCHRONIZE, false, uint32(cmp.Or(host, parent)))
	if err == nil {
		_, err = windows.WaitForSingleObject(process, windows.INFINITE)
	}
	// OpenProcess calls the id of a process that has ended an invalid parameter.
	if err == nil || errors.Is(err, windows.ERROR_INVALID_PARAMETER) {
		died()
	}
}
