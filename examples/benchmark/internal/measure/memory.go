package measure

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// watchMemory follows a process tree until the returned function is called for the sum of its peaks.
func watchMemory(root int) func() int64 {
	stop, total := make(chan struct{}), make(chan int64)
	go func() {
		peaks, strangers := map[int]int64{root: 0}, map[int]bool{}
		for {
			recordPeaks(peaks, strangers)
			select {
			case <-time.After(2 * time.Millisecond):
			case <-stop:
				var sum int64
				for _, peak := range peaks {
					sum += peak
				}
				total <- sum
				return
			}
		}
	}()
	return func() int64 {
		close(stop)
		return <-total
	}
}

// recordPeaks updates the processes in peaks and adds their children.
// It ignores errors, which mean that a process has ended.
func recordPeaks(peaks map[int]int64, strangers map[int]bool) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil || strangers[pid] {
			continue
		}
		status, _ := os.ReadFile(filepath.Join("/proc", entry.Name(), "status"))
		_, known := peaks[pid]
		if _, child := peaks[int(figure(status, "PPid:"))]; !known && !child {
			strangers[pid] = true
		} else if kilobytes := figure(status, "VmHWM:"); kilobytes > 0 {
			peaks[pid] = kilobytes << 10
		}
	}
}

func figure(status []byte, label string) (value int64) {
	_, rest, _ := strings.Cut(string(status), "\n"+label)
	_, _ = fmt.Sscan(rest, &value)
	return value
}
