// Package parallel spreads independent jobs over the cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/mubasis/mubasis/core/fault"
)

// Each runs the jobs numbered from 0 to count-1, and stops early if the context ends or a job panics.
func Each(ctx context.Context, count int, job func(i int)) error {
	var next atomic.Int64
	failures := make([]error, max(min(count, runtime.GOMAXPROCS(0)), 1))
	work := func() error {
		defer next.Store(int64(count))
		for i := int(next.Add(1) - 1); i < count && ctx.Err() == nil; i = int(next.Add(1) - 1) {
			job(i)
		}
		return ctx.Err()
	}
	var workers sync.WaitGroup
	for w := 1; w < len(failures); w++ {
		workers.Go(func() { failures[w] = Guard(work) })
	}
	failures[0] = Guard(work)
	workers.Wait()
	for _, err := range failures {
		if err != nil {
			return err
		}
	}
	return nil
}

// Guard returns a job's panic as an error, so that one bad face costs no other.
func Guard(job func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fault.New(fault.Internal, "%v; please report this with the input", cause)
		}
	}()
	return job()
}
