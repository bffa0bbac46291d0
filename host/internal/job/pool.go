package job

import (
	"context"
	"runtime"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/host"
	"github.com/mubasis/mubasis/plugin/pb"
)

// Pool is a fixed number of plugin processes, started as needed. Each works on one surface at a
// time, so that its memory is that surface's and its death costs no other.
type Pool struct {
	options host.Options
	idle    chan *member
}

type member struct {
	client      *host.Client
	memoryLimit uint64
}

func (m *member) stop() {
	if m.client != nil {
		m.client.Close()
		m.client = nil
	}
}

// NewPool returns a pool of the given size.
func NewPool(options host.Options, size int) *Pool {
	// A few cores beyond a process's share speed up the last large surfaces of a batch; all the
	// cores of a large machine in every process would only fight.
	cores := runtime.GOMAXPROCS(0)
	options.Cores = min(cores, max(4, cores/size))
	p := &Pool{options: options, idle: make(chan *member, size)}
	for range size {
		p.idle <- new(member)
	}
	return p
}

// Slots returns the size of the pool.
func (p *Pool) Slots() int { return cap(p.idle) }

// Close waits until the processes are idle, and ends them.
func (p *Pool) Close() {
	for range p.Slots() {
		(<-p.idle).stop()
	}
}

// Rest ends the processes that are idle. They start again when they are needed.
func (p *Pool) Rest() {
	for range len(p.idle) {
		m := <-p.idle
		m.stop()
		p.idle <- m
	}
}

// Version returns the plugin's release, starting a process with the given memory limit.
func (p *Pool) Version(ctx context.Context, memoryLimit uint64) (version string, err error) {
	err = p.Use(ctx, memoryLimit, func(client *host.Client) error {
		version = client.Version()
		return nil
	})
	return version, err
}

// Use lends out a process with the given memory limit.
func (p *Pool) Use(ctx context.Context, memoryLimit uint64, use func(*host.Client) error) error {
	return p.borrow(ctx, memoryLimit, func(m *member) error { return use(m.client) })
}

func (p *Pool) borrow(ctx context.Context, memoryLimit uint64, use func(*member) error) (err error) {
	var m *member
	select {
	case m = <-p.idle:
	case <-ctx.Done():
		return ctx.Err()
	}
	defer func() { p.idle <- m }()
	if m.client == nil || m.memoryLimit != memoryLimit {
		m.stop()
		options := p.options
		options.MemoryLimit, m.memoryLimit = memoryLimit, memoryLimit
		// A second try rides out a plugin that is killed as it starts.
		if m.client, err = host.Start(ctx, options); fault.Is(err, fault.Internal) {
			m.client, err = host.Start(ctx, options)
		}
		if err != nil {
			return err
		}
	}
	return use(m)
}

// Execute does a job in one of the processes.
func (p *Pool) Execute(ctx context.Context, job *Job, emit func(*Outcome) error) error {
	return p.borrow(ctx, job.MemoryLimit, func(m *member) error {
		if version := m.client.Version(); version != job.Version {
			return fault.New(fault.Unsupported, "the plugin changed from release %s to %s; start again", job.Version, version)
		}
		if job.Solve != nil {
			return solve(ctx, m.client, job, emit)
		}
		outcome := depict(ctx, m, job)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		return emit(outcome)
	})
}

func solve(ctx context.Context, client *host.Client, job *Job, emit func(*Outcome) error) error {
	request := proto.CloneOf(job.Solve)
	request.Source, request.TimeoutSeconds, request.Parallel = job.Source, job.TimeoutSeconds, 1
	keys := job.Keys
	for result, err := range client.Solve(ctx, request) {
		if fault.Is(err, fault.Limit) && len(keys) == 1 {
			// A surface that is too large to send has a job to itself.
			return emit(job.Failed(keys[0], err))
		} else if err != nil {
			return err
		}
		if len(keys) == 0 {
			return fault.New(fault.Internal, "the plugin gave more records than it was given surfaces")
		}
		if err := emit(job.solved(keys[0], result)); err != nil {
			return err
		}
		keys = keys[1:]
	}
	if len(keys) > 0 {
		return fault.New(fault.Internal, "the plugin gave no record for %d surfaces", len(keys))
	}
	return nil
}

// depict meshes and draws a file, which is read once for both.
func depict(ctx context.Context, m *member, job *Job) *Outcome {
	limited, limit := ctx, time.Duration(job.TimeoutSeconds*float64(time.Second))
	if limit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	explained := func(err error) error {
		if !fault.Is(err, fault.Timeout) {
			return err
		}
		// The plugin may be stuck in work that ignores the end of its call.
		m.stop()
		return fault.New(fault.Timeout, "no result within %v; raise the limit with --timeout", limit)
	}
	client := m.client
	source, err := client.Open(limited, job.Source)
	if err != nil {
		return job.Failed(job.Keys[0], explained(err))
	}
	defer client.Release(ctx, source)
	outcome := &Outcome{Key: job.Keys[0]}
	keep := func(step string, output *pb.Output, err error) []byte {
		if err != nil {
			job.addFailure(outcome, step, &pb.Record{Error: pb.NewError(explained(err))})
		}
		for _, failure := range output.GetFailures() {
			job.addFailure(outcome, step, failure)
		}
		if outcome.Warnings == nil {
			outcome.Warnings = output.GetWarnings()
		}
		return output.GetData()
	}
	if job.Mesh != nil {
		request := proto.CloneOf(job.Mesh)
		request.Source = source
		output, err := client.Mesh(limited, request)
		outcome.Mesh = keep("mesh", output, err)
	}
	if job.Render != nil && m.client != nil {
		request := proto.CloneOf(job.Render)
		request.Source = source
		output, err := client.Render(limited, request)
		outcome.Picture = keep("render", output, err)
	}
	return outcome
}
