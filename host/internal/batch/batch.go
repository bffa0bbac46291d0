// Package batch runs the main job on files and folders, so that it survives any interruption.
//
// A run first reads every input into a plan on disk. It then makes two passes over the plan at
// once. One sends to the executor the work that the journal lacks, and outcomes join the journal
// in whatever order they come. The other follows in input order, waits for each outcome, and
// writes results.jsonl. The journal is keyed by what an outcome depends on, and all else is
// derived from it, so a resumed run is an ordinary run that finds less to do.
package batch

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/proto"

	"github.com/mubasis/mubasis/host/internal/job"
	"github.com/mubasis/mubasis/host/internal/report"
	"github.com/mubasis/mubasis/plugin/pb"
)

// Options describe a batch.
type Options struct {
	// Inputs are files and folders.
	Inputs []string
	Folder string
	// Solve, Mesh and Render have no source, and are nil for the steps to leave out.
	Solve  *pb.SolveRequest
	Mesh   *pb.MeshRequest
	Render *pb.RenderRequest
	// Timeout and MemoryLimit hold for each surface; 0 is no limit.
	Timeout     time.Duration
	MemoryLimit uint64
	// Pool reads the inputs, and does the jobs unless there is a Cluster.
	Pool    *job.Pool
	Cluster Cluster
	// Log takes progress and notes. Records, unless nil, takes a copy of results.jsonl.
	Log, Records io.Writer
}

// Cluster does jobs on other machines.
type Cluster interface {
	job.Executor
	// Attach resumes the batch with the given identity. It passes to adopt every outcome that no
	// Execute waits for: before it returns, those that arrived while the batch had no submitter.
	// Notes for the user go to note.
	Attach(ctx context.Context, identity string, adopt func(*job.Outcome) error, note func(string)) error
	// Detach ends what Attach began, after which nothing is emitted or adopted.
	Detach()
}

type batch struct {
	Options
	folder   *folder
	journal  *journal
	plan     *plan
	progress *progress
	executor job.Executor
	version  string
	// scope stands for the limits, and solving for all else that a surface's outcome depends on.
	scope   uint64
	solving key
	// depicted finds a file by the key of its mesh and picture.
	depicted map[key]*file
	// inFlight counts the surfaces that wait for each key being solved.
	mutex    sync.Mutex
	inFlight map[key]int
}

// Run does a batch, or what is missing of it. Failures of surfaces and files are records and count
// in the summary; an error means that the batch is unfinished.
func Run(ctx context.Context, options Options) (summary *Summary, err error) {
	b := &batch{Options: options, executor: options.Pool, inFlight: map[key]int{}, progress: newProgress(options.Log)}
	defer b.progress.close()
	if b.folder, err = openFolder(options.Folder); err != nil {
		return nil, err
	}
	defer b.folder.close()
	if b.version, err = b.Pool.Version(ctx, b.MemoryLimit); err != nil {
		return nil, err
	}
	limits := keyOf(fmt.Appendf(nil, "%d %d", b.Timeout, b.MemoryLimit))
	b.scope = binary.LittleEndian.Uint64(limits[:]) | 1<<63
	b.solving = keyOf(fmt.Appendf(nil, "solve %d %s", job.Format, b.version), encode(b.Solve))
	if b.journal, err = openJournal(b.folder, b.scope); err != nil {
		return nil, err
	}
	defer b.journal.close()
	if b.plan, err = newPlan(b.folder); err != nil {
		return nil, err
	}
	defer b.plan.close()
	if err := b.read(ctx); err != nil {
		return nil, err
	}
	return b.work(ctx)
}

func (b *batch) work(ctx context.Context) (summary *Summary, err error) {
	b.depicted = map[key]*file{}
	total := 0
	for _, f := range b.plan.files {
		total += f.surfaces
		if b.depicts(f) {
			f.key = keyOf(fmt.Appendf(nil, "depict %d %s", job.Format, b.version),
				[]byte(f.name), []byte(f.stem), f.sum[:], encode(b.Mesh), encode(b.Render))
			b.depicted[f.key] = f
			total++
		}
	}
	if err := b.forgetLostOutputs(ctx); err != nil {
		return nil, err
	}
	if b.Cluster != nil {
		b.executor = b.Cluster
		// The plugins have read the inputs, and would only hold on to memory.
		b.Pool.Rest()
		if err := b.Cluster.Attach(ctx, b.folder.identity, b.adopt, b.progress.note); err != nil {
			return nil, err
		}
		defer b.Cluster.Detach()
	}
	b.progress.begin("solving", total)
	group, groupCtx := errgroup.WithContext(ctx)
	group.Go(func() error { return b.dispatch(groupCtx) })
	group.Go(func() (err error) {
		summary, err = b.writeResults(groupCtx)
		return err
	})
	if err := group.Wait(); err != nil {
		return nil, err
	}
	summary.Reused = b.progress.reusedCount()
	// The report is written while the journal waits for the disk.
	var ending errgroup.Group
	ending.Go(b.journal.finish)
	ending.Go(func() error { return unwritable(report.Write(ctx, b.Folder, summary.models)) })
	return summary, ending.Wait()
}

// depicts reports whether a file gets a mesh or a picture.
func (b *batch) depicts(f *file) bool {
	return (b.Mesh != nil || b.Render != nil) && f.failure == nil && f.surfaces > 0
}

// key identifies an outcome by everything that it depends on.
type key [sha256.Size]byte

func keyOf(parts ...[]byte) (k key) {
	hash := sha256.New()
	for _, part := range parts {
		hash.Write(binary.LittleEndian.AppendUint64(k[:0], uint64(len(part))))
		hash.Write(part)
	}
	hash.Sum(k[:0])
	return k
}

// encode returns the bytes of options for a key, which differ between absent and empty ones.
func encode(options proto.Message) []byte {
	if !options.ProtoReflect().IsValid() {
		return nil
	}
	// Options that cannot be encoded fail again, with an error, when they are sent.
	encoded, _ := proto.MarshalOptions{Deterministic: true}.MarshalAppend([]byte{1}, options)
	return encoded
}
