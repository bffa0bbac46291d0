package cluster

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/host/internal/input"
	"github.com/mubasis/mubasis/host/internal/job"
)

const (
	// window is the number of a batch's jobs that are queued or in progress at once.
	window = 1024
	// resultsPerFetch bounds the results in the submitter's memory.
	resultsPerFetch = 32
	// maxBuffer is the size of the largest buffer that is kept from one result for the next.
	maxBuffer = 8 << 20
)

// Submitter has the jobs of one batch done by a cluster.
type Submitter struct {
	*connection
	batch string
	adopt func(*job.Outcome) error
	// uploads bounds the files in memory.
	uploads chan struct{}
	// collecting ends, with the cause, when results can no longer be collected.
	collecting context.Context
	stop       context.CancelCauseFunc
	background sync.WaitGroup
	// These serve the one goroutine that collects at a time. lastAck is the subject that acknowledged
	// the latest result.
	buffer  []byte
	lastAck string

	mutex   sync.Mutex
	note    func(string)
	pending map[string]*pending
}

// pending is a job that waits for its outcomes.
type pending struct {
	emit func(*job.Outcome) error
	// queued is set while the server is believed to have the job. verdict says when that ends:
	// true if the outcomes were emitted, and false if the server lost it.
	queued  bool
	verdict chan bool
}

// NewSubmitter connects to a server, for jobs that need the given release of the plugin.
func NewSubmitter(ctx context.Context, server Server, version string, lease time.Duration) (s *Submitter, err error) {
	s = &Submitter{uploads: make(chan struct{}, 2), pending: map[string]*pending{}, note: func(string) {}}
	s.collecting, s.stop = context.WithCancelCause(context.Background())
	s.connection, err = connect(ctx, server, version, lease, s.tell)
	return s, err
}

func (s *Submitter) tell(text string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.note(text)
}

// Slots returns the number of jobs to have in progress at once.
func (s *Submitter) Slots() int { return window }

// Attach withdraws the jobs that an earlier run of the batch left, adopts the results that wait
// for it, and goes on to collect new ones until Detach.
func (s *Submitter) Attach(ctx context.Context, identity string, adopt func(*job.Outcome) error, note func(string)) error {
	s.mutex.Lock()
	s.batch, s.adopt, s.note = identity, adopt, note
	s.mutex.Unlock()
	var results jetstream.Consumer
	err := s.persist(ctx, func() (err error) {
		// Results that the last submitter was sent but did not store come at once from a new consumer.
		if err = s.withdraw(ctx); err == nil {
			results, err = s.resultConsumer(ctx)
		}
		return err
	})
	for waiting := uint64(1); err == nil && waiting > 0; {
		if waiting = results.CachedInfo().NumPending; waiting > 0 {
			err = s.collect(ctx, results, int(min(waiting, resultsPerFetch)))
		}
		if waiting > 0 && err == nil {
			err = s.persist(ctx, func() (err error) {
				results, err = s.resultConsumer(ctx)
				return err
			})
		}
	}
	if err != nil {
		return err
	}
	s.background.Go(func() {
		for s.collecting.Err() == nil {
			if err := s.collect(s.collecting, results, resultsPerFetch); err != nil {
				s.stop(err)
			}
		}
	})
	s.background.Go(s.supervise)
	return nil
}

// Detach stops collecting, and withdraws the jobs that no worker has finished.
func (s *Submitter) Detach() {
	s.stop(context.Canceled)
	s.background.Wait()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if s.lastAck != "" {
		// The server takes acknowledgements in order, and drops those that outlast their consumer.
		_, _ = s.nats.RequestWithContext(ctx, s.lastAck, []byte("+ACK"))
	}
	_ = s.withdraw(ctx)
}

// Close ends the connection.
func (s *Submitter) Close() { s.nats.Close() }

func (s *Submitter) withdraw(ctx context.Context) error {
	if err := s.jobs.Purge(ctx, jetstream.WithPurgeSubject(s.jobPrefix()+s.batch+".*")); err != nil {
		return err
	}
	if err := s.results.DeleteConsumer(ctx, s.batch); !errors.Is(err, jetstream.ErrConsumerNotFound) {
		return err
	}
	return nil
}

// resultConsumer needs no disk: a result leaves the queue when it is acknowledged, and until then
// it may as well come again.
func (s *Submitter) resultConsumer(ctx context.Context) (jetstream.Consumer, error) {
	return s.results.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: s.batch, FilterSubject: resultSubject + s.batch, AckWait: s.lease, InactiveThreshold: retention, MemoryStorage: true,
	})
}

// collect stores up to count results. Trouble with the server only delays it.
func (s *Submitter) collect(ctx context.Context, results jetstream.Consumer, count int) error {
	var failure error
	err := s.fetch(ctx, results, count, func(message jetstream.Msg) error {
		failure = s.store(ctx, message)
		return failure
	})
	if err != nil && failure == nil {
		return sleep(ctx, pause)
	}
	return failure
}

func (s *Submitter) store(ctx context.Context, message jetstream.Msg) error {
	data, err := s.receive(ctx, message, s.buffer)
	if err != nil && !errors.Is(err, errUnusable) {
		return err
	}
	if cap(data) <= maxBuffer {
		s.buffer = data
	}
	outcomes, malformed := job.DecodeOutcomes(data)
	if err != nil || malformed != nil {
		s.settle(ctx, message)
		return nil
	}
	s.mutex.Lock()
	p, emit := s.pending[message.Headers().Get(jobHeader)], s.adopt
	s.mutex.Unlock()
	if p != nil {
		emit = p.emit
	}
	for _, outcome := range outcomes {
		if err := emit(outcome); err != nil {
			return err
		}
	}
	s.decide(p, true)
	s.settle(ctx, message)
	s.lastAck = message.Reply()
	return nil
}

func (s *Submitter) decide(p *pending, done bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if p == nil || !done && !p.queued {
		return
	}
	p.queued = false
	select {
	case p.verdict <- done:
	default:
	}
}

// Execute queues a job and waits for its outcomes.
func (s *Submitter) Execute(ctx context.Context, j *job.Job, emit func(*job.Outcome) error) error {
	hash := sha256.New()
	for _, key := range j.Keys {
		hash.Write(key)
	}
	// A job that the last run left with a worker has the same name, so its result serves this run.
	name := fmt.Sprintf("%x-%x", hash.Sum(nil)[:12], j.Scope)
	p := &pending{emit: emit, verdict: make(chan bool, 2)}
	s.mutex.Lock()
	s.pending[name] = p
	s.mutex.Unlock()
	defer func() {
		s.mutex.Lock()
		delete(s.pending, name)
		s.mutex.Unlock()
	}()
	for range maxAttempts {
		if unreadable, err := s.publish(ctx, name, j); err != nil {
			return err
		} else if unreadable != nil {
			return emitFailures(j, unreadable, emit)
		}
		s.mutex.Lock()
		p.queued = true
		s.mutex.Unlock()
		select {
		case done := <-p.verdict:
			if done {
				return nil
			}
		case <-ctx.Done():
			return ctx.Err()
		case <-s.collecting.Done():
			return context.Cause(s.collecting)
		}
	}
	return emitFailures(j, fault.New(fault.Internal, "the server lost this job %d times; check its log", maxAttempts), emit)
}

// emitFailures ends a job with an accident, which the next run does not take on trust.
func emitFailures(j *job.Job, cause error, emit func(*job.Outcome) error) error {
	for _, key := range j.Keys {
		outcome := j.Failed(key, cause)
		outcome.Scope = job.ThisRun
		if err := emit(outcome); err != nil {
			return err
		}
	}
	return nil
}

// publish queues a job, with the content of its file since workers share no file system.
func (s *Submitter) publish(ctx context.Context, name string, j *job.Job) (unreadable, err error) {
	if path := j.Source.GetPath(); path != "" {
		s.uploads <- struct{}{}
		defer func() { <-s.uploads }()
		j = proto.CloneOf(j)
		if j.Source, unreadable = input.Load(path); unreadable != nil {
			return unreadable, nil
		}
	}
	return nil, s.send(ctx, nats.NewMsg(s.jobPrefix()+s.batch+"."+name), s.batch+"/"+rand.Text(), j)
}

// supervise mends what a restart of the server broke, and tells the user when nobody is working.
func (s *Submitter) supervise() {
	ctx, told := s.collecting, false
	var before map[string]uint64
	for sleep(ctx, MinLease) == nil {
		if _, _, _, workers, err := s.declare(ctx); err != nil {
			if s.nats.IsClosed() {
				s.stop(fault.New(fault.InvalidInput, "%v closed the connection: %v", s.server, s.nats.LastError()))
			}
		} else if _, err := s.resultConsumer(ctx); err == nil {
			info, queued := workers.CachedInfo(), s.findLost(ctx)
			if stranded(before, info, queued) {
				// A new consumer starts from the first job.
				_ = s.jobs.DeleteConsumer(ctx, info.Name)
				_, _, _, _, _ = s.declare(ctx)
			}
			before = queued
			idle := info.NumPending > 0 && info.NumWaiting == 0 && info.NumAckPending == 0
			if idle && !told {
				s.tell(fmt.Sprintf("waiting for a worker of this release; start one with: mubasis worker --nats %v", s.server))
			}
			told = idle
		}
	}
}

// stranded reports whether a job was in the queue both before and after a time when the workers'
// consumer knew of none. A server that is killed can number its messages from 1 again, and yet keep
// a consumer that takes those numbers for done.
func stranded(before map[string]uint64, workers *jetstream.ConsumerInfo, after map[string]uint64) bool {
	if workers.NumPending > 0 || workers.NumAckPending > 0 {
		return false
	}
	for subject := range before {
		if after[subject] > 0 {
			return true
		}
	}
	return false
}

// findLost finds jobs that the server lost. A job leaves the queue only after its result is
// published, and a result only after it is stored. So a job is lost if it was queued, then absent,
// then had no result waiting, and is still undecided. It returns the subjects in the queue.
func (s *Submitter) findLost(ctx context.Context) (queued map[string]uint64) {
	s.mutex.Lock()
	suspects := maps.Clone(s.pending)
	maps.DeleteFunc(suspects, func(_ string, p *pending) bool { return !p.queued })
	s.mutex.Unlock()
	prefix := s.jobPrefix() + s.batch + "."
	queued, err := s.subjects(ctx, jobStream, prefix+"*")
	if err != nil {
		return nil
	}
	if waiting, err := s.subjects(ctx, resultStream, resultSubject+s.batch); err != nil || len(waiting) > 0 {
		return queued
	}
	for name, p := range suspects {
		if queued[prefix+name] == 0 {
			s.decide(p, false)
		}
	}
	return queued
}

// subjects counts the messages of a stream by subject. It takes a handle of its own, because
// asking for information writes to the handle.
func (s *Submitter) subjects(ctx context.Context, name, filter string) (map[string]uint64, error) {
	stream, err := s.js.Stream(ctx, name)
	if err != nil {
		return nil, err
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(filter))
	if err != nil {
		return nil, err
	}
	return info.State.Subjects, nil
}
