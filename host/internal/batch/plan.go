package batch

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/proto"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/host"
	"github.com/mubasis/mubasis/host/internal/input"
	"github.com/mubasis/mubasis/plugin"
	"github.com/mubasis/mubasis/plugin/pb"
)

const (
	segmentSize = 64 << 10
	// maxNotes is the number of files that are named when they are passed over.
	maxNotes = 30
	// minReadingTime keeps a short time limit for surfaces from failing large files.
	minReadingTime = time.Minute
)

// plan lists the surfaces of every file, as records with their names and exact problems. They are
// kept on disk, so that memory does not grow with them.
type plan struct {
	files []*file
	store *os.File
	size  atomic.Int64
}

// segment is the place in the store of a pb.Records.
type segment struct {
	offset int64
	length int
}

func newPlan(folder *folder) (*plan, error) {
	store, _, err := folder.scratch()
	return &plan{store: store}, err
}

func (p *plan) close() { _ = p.store.Close() }

func (p *plan) append(f *file, records []*pb.Record) error {
	if len(records) == 0 {
		return nil
	}
	encoded, err := proto.Marshal(&pb.Records{Records: records})
	if err != nil {
		return err
	}
	s := segment{offset: p.size.Add(int64(len(encoded))) - int64(len(encoded)), length: len(encoded)}
	f.segments, f.surfaces = append(f.segments, s), f.surfaces+len(records)
	_, err = p.store.WriteAt(encoded, s.offset)
	return unwritable(err)
}

// each visits the surfaces of a file in order.
func (p *plan) each(ctx context.Context, f *file, visit func(*pb.Record) error) error {
	for _, s := range f.segments {
		encoded, decoded := make([]byte, s.length), new(pb.Records)
		if _, err := p.store.ReadAt(encoded, s.offset); err != nil {
			return unwritable(err)
		}
		if err := errors.Join(ctx.Err(), proto.Unmarshal(encoded, decoded)); err != nil {
			return err
		}
		for _, surface := range decoded.Records {
			if err := visit(surface); err != nil {
				return err
			}
		}
	}
	return nil
}

// read fills the plan.
func (b *batch) read(ctx context.Context) error {
	files, err := findFiles(b.Inputs, b.Folder, b.progress.note)
	if err != nil {
		return err
	}
	b.progress.begin("reading", len(files))
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(b.Pool.Slots())
	for _, f := range files {
		group.Go(func() error {
			defer b.progress.add(1, false)
			return b.readFile(groupCtx, f)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	b.noteNoModels(files)
	b.plan.files = slices.DeleteFunc(files, func(f *file) bool { return f.noModel })
	if len(b.plan.files) == 0 {
		return fault.New(fault.InvalidInput, "the inputs hold no model; give formula, JSON, patch, STEP or IGES files")
	}
	assignStems(b.plan.files)
	return nil
}

func (b *batch) noteNoModels(files []*file) {
	passed := 0
	for _, f := range files {
		if !f.noModel {
			continue
		}
		if passed++; passed <= maxNotes {
			b.progress.note(fmt.Sprintf("passing over %s: not a model", f.name))
		}
	}
	if passed > maxNotes {
		b.progress.note(fmt.Sprintf("passing over %d more files that are no models", passed-maxNotes))
	}
}

// readFile adds a file's surfaces to the plan. An error is not the file's, but the batch's.
func (b *batch) readFile(ctx context.Context, f *file) error {
	if f.failure == nil {
		f.source, f.failure = input.Source(f.path)
	}
	if f.failure != nil {
		return nil
	}
	request := &pb.SolveRequest{Source: f.source, Problem: b.Solve != nil, ModelsOnly: !f.named}
	if b.Timeout > 0 {
		request.TimeoutSeconds = max(b.Timeout, minReadingTime).Seconds()
	}
	var records []*pb.Record
	size := 0
	err := b.Pool.Use(ctx, b.MemoryLimit, func(client *host.Client) error {
		for surface, err := range client.Solve(ctx, request) {
			if err != nil {
				f.failure, f.noModel = err, errors.Is(err, host.ErrNoModel)
				break
			}
			records, size = append(records, surface), size+proto.Size(surface)
			if size >= segmentSize {
				if err := b.plan.append(f, records); err != nil {
					return err
				}
				records, size = records[:0], 0
			}
		}
		return ctx.Err()
	})
	if err == nil {
		err = b.plan.append(f, records)
	}
	if err == nil && b.depicts(f) {
		f.sum, f.failure = sumOf(f.source)
	}
	return err
}

func sumOf(source *pb.Source) (key, error) {
	path := source.GetPath()
	if path == "" {
		return sha256.Sum256(source.GetContent()), nil
	}
	if info, err := os.Stat(path); err == nil && info.Size() > plugin.MaxFileSize {
		// It is too large to be meshed, whatever it holds.
		return keyOf(fmt.Append(nil, info.Size(), info.ModTime().UnixNano())), nil
	}
	sum, err := sumOfFile(os.Open(path))
	if err != nil {
		return sum, input.Unreadable(path, err)
	}
	return sum, nil
}

// sumOfFile takes the results of opening a file.
func sumOfFile(opened *os.File, err error) (key, error) {
	if err != nil {
		return key{}, err
	}
	defer opened.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, opened)
	return key(hash.Sum(nil)), err
}
