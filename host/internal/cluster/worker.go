package cluster

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/proto"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/host/internal/job"
)

type worker struct {
	*connection
	executor job.Executor
	note     func(string)
	done     atomic.Int64
}

// Work does the jobs for a release of the plugin until the context ends, and then hands back those
// in progress.
func Work(ctx context.Context, server Server, version string, executor job.Executor, note func(string)) error {
	c, err := connect(ctx, server, version, 0, note)
	if err != nil {
		return err
	}
	defer c.nats.Close()
	w := &worker{connection: c, executor: executor, note: note}
	note(fmt.Sprintf("taking jobs from %v, %d at a time", server, executor.Slots()))
	group, working := errgroup.WithContext(ctx)
	for range executor.Slots() {
		group.Go(func() error { return w.serve(working) })
	}
	group.Go(func() error {
		// A server that lost its store also lost the queue.
		for sleep(working, MinLease) == nil && !c.nats.IsClosed() {
			_, _, _, _, _ = c.declare(working)
		}
		return fault.New(fault.InvalidInput, "%v closed the connection: %v", server, c.nats.LastError())
	})
	err = group.Wait()
	note(fmt.Sprintf("stopped; jobs done: %d", w.done.Load()))
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// serve fetches one job at a time, so that none waits here while another worker is free.
func (w *worker) serve(ctx context.Context) error {
	for ctx.Err() == nil {
		var failure error
		err := w.fetch(ctx, w.workers, 1, func(message jetstream.Msg) error {
			if failure = w.take(ctx, message); failure != nil {
				w.handBack(ctx, message)
			}
			return failure
		})
		if failure != nil {
			return failure
		}
		if err != nil {
			_ = sleep(ctx, pause)
		}
	}
	return nil
}

// take does a job. An error means that this worker can do no more.
func (w *worker) take(ctx context.Context, message jetstream.Msg) error {
	defer keepLease(message)()
	j := new(job.Job)
	if data, err := w.receive(ctx, message, nil); errors.Is(err, errUnusable) || proto.Unmarshal(data, j) != nil {
		// If a submitter still wants the job, it notices the loss.
		w.settle(ctx, message)
		return nil
	} else if err != nil {
		return err
	}
	var result job.Outcomes
	emit := func(outcome *job.Outcome) error {
		result.Outcomes = append(result.Outcomes, outcome)
		return nil
	}
	if refusal := refuse(j, message); refusal != nil {
		w.note(refusal.Error())
		_ = emitFailures(j, refusal, emit)
	} else if err := w.executor.Execute(ctx, j, emit); err != nil {
		if ctx.Err() != nil || !fault.Is(err, fault.Internal) && !fault.Is(err, fault.Limit) {
			return err
		}
		w.note(fmt.Sprintf("a job failed, and goes back to the queue: %v", err))
		_ = message.NakWithDelay(pause)
		return nil
	}
	batch, name, _ := strings.Cut(strings.TrimPrefix(message.Subject(), w.jobPrefix()), ".")
	reply := nats.NewMsg(resultSubject + batch)
	reply.Header.Set(jobHeader, name)
	if err := w.send(ctx, reply, batch+"/"+rand.Text(), &result); err != nil {
		return err
	}
	w.settle(ctx, message)
	w.done.Add(1)
	return nil
}

// refuse says why a job must be recorded as failed instead of done, if it must.
func refuse(j *job.Job, message jetstream.Msg) error {
	if metadata, err := message.Metadata(); err == nil && metadata.NumDelivered > maxAttempts {
		return fault.New(fault.Internal, "given up after %d attempts, in each of which the worker failed or vanished; "+
			"check the workers' logs and memory, and repeat the command", maxAttempts)
	}
	// A path would name a file of the worker's, which is no submitter's business.
	if j.Source.GetProblems() == nil && j.Source.GetContent() == nil || len(j.Keys) == 0 {
		return fault.New(fault.InvalidInput, "a job must carry its own input")
	}
	return nil
}

// keepLease tells the server that a job is in progress until the returned function is called.
func keepLease(message jetstream.Msg) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		for sleep(ctx, heartbeat) == nil {
			_ = message.InProgress()
		}
	}()
	return cancel
}

// handBack queues a job afresh, so that a worker's leaving does not count as an attempt.
func (w *worker) handBack(ctx context.Context, message jetstream.Msg) {
	leaving := ctx.Err() != nil
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	if leaving {
		again := &nats.Msg{Subject: message.Subject(), Header: message.Headers(), Data: message.Data()}
		if _, err := w.js.PublishMsg(ctx, again); err == nil {
			_ = message.DoubleAck(ctx)
			return
		}
	}
	_ = message.Nak()
	_ = w.nats.FlushWithContext(ctx)
}
