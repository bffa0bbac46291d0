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
		peaks := map[int]int64{}
		for {
			recordPeaks(root, peaks)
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

// recordPeaks ignores errors, which mean that a process has ended.
func recordPeaks(pid int, peaks map[int]int64) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	var kilobytes int64
	if _, rest, found := strings.Cut(string(status), "VmHWM:"); found {
		if _, err := fmt.Sscan(rest, &kilobytes); err == nil {
			peaks[pid] = kilobytes << 10
		}
	}
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for word := range strings.FieldsSeq(string(children)) {
			if child, err := strconv.Atoi(word); err == nil {
				recordPeaks(child, peaks)
			}
		}
	}
}
