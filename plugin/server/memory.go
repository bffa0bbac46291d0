package server

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mubasis/mubasis/plugin/hugepages"
)

// headroom is the garbage that may pile up while little is live. By default the collector runs
// after every 4 MB, which exact arithmetic allocates in a few milliseconds.
const headroom = 24 << 20

// hugeReserve holds the headroom and an equation of several megabytes.
const hugeReserve = 64 << 20

// briefCall is longer than a small surface takes, which gains nothing from preparing the heap.
const briefCall = 2 * time.Millisecond

// activity knows whether calls are in progress, so that an idle plugin need not keep waking up.
type activity struct {
	calls atomic.Int64
	begun chan struct{}
	// onLongCall runs beside each call that outlasts briefCall.
	onLongCall func()
}

func newActivity() *activity { return &activity{begun: make(chan struct{}, 1), onLongCall: func() {}} }

// begin counts a call until the returned function is called.
func (a *activity) begin() (end func()) {
	a.calls.Add(1)
	select {
	case a.begun <- struct{}{}:
	default:
	}
	long := time.AfterFunc(briefCall, a.onLongCall)
	return func() {
		long.Stop()
		a.calls.Add(-1)
	}
}

// await returns once there is a call, or else after a while: work may outlast a cancelled call.
func (a *activity) await() {
	if a.calls.Load() > 0 {
		return
	}
	select {
	case <-a.begun:
	case <-time.After(time.Second):
	}
}

// manageMemory tunes the collector, and calls exceeded if the process holds more than a nonzero limit.
func manageMemory(limit uint64, calls *activity, exceeded func()) {
	if os.Getenv("GOGC") == "" {
		keepHeadroom()
	}
	// The reserve counts towards the limit for a moment.
	if limit == 0 || limit >= 4*hugeReserve {
		calls.onLongCall = sync.OnceFunc(func() { hugepages.Reserve(hugeReserve) })
	}
	if limit == 0 {
		return
	}
	// The collector works harder near the limit, so that garbage does not count towards it.
	debug.SetMemoryLimit(int64(limit / 4 * 3))
	go func() {
		samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
		over := func() bool {
			metrics.Read(samples)
			return samples[0].Value.Uint64()-samples[1].Value.Uint64() > limit
		}
		for range time.Tick(20 * time.Millisecond) {
			if calls.await(); !over() {
				continue
			}
			if debug.FreeOSMemory(); over() {
				exceeded()
			}
		}
	}()
}

// keepHeadroom sets the collector's pace from the live heap, and again after each collection.
func keepHeadroom() {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	// The runtime also scales its smallest heap of 4 MB by the percentage.
	live := max(sample[0].Value.Uint64(), 4<<20)
	debug.SetGCPercent(int(max(100*headroom/live, 75)))
	runtime.AddCleanup(new([64]byte), func(struct{}) { keepHeadroom() }, struct{}{})
}
