package batch

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/host/internal/input"
	"github.com/mubasis/mubasis/host/internal/job"
	"github.com/mubasis/mubasis/host/internal/record"
	"github.com/mubasis/mubasis/host/internal/report"
	"github.com/mubasis/mubasis/plugin/pb"
)

// Summary counts what a finished batch holds.
type Summary struct {
	Files, Surfaces, Meshes, Pictures int
	// Reused counts the results that an earlier run made.
	Reused   int
	Failures record.Tally
	models   []report.Model
}

// resultWriter writes results.jsonl.
type resultWriter struct {
	*batch
	out     *bufio.Writer
	line    []byte
	written int64
	summary Summary
}

func (b *batch) writeResults(ctx context.Context) (_ *Summary, err error) {
	file := b.journal.results
	results := &rewriter{file: file, beforeCut: b.journal.rescue}
	var to io.Writer = results
	if b.Records != nil {
		to = io.MultiWriter(results, b.Records)
	}
	w := &resultWriter{batch: b, out: bufio.NewWriterSize(to, 64<<10)}
	for i := 0; i < len(b.plan.files) && err == nil; i++ {
		err = w.writeFile(ctx, b.plan.files[i])
	}
	if err = cmp.Or(err, w.out.Flush()); err != nil {
		return nil, err
	}
	return &w.summary, unwritable(file.Truncate(results.offset))
}

func (w *resultWriter) writeFile(ctx context.Context, f *file) error {
	w.summary.Files++
	w.summary.Surfaces += f.surfaces
	// faulty names the surfaces that are wrong in themselves: that meshing fails too is no news.
	faulty, sound := map[string]bool{}, 0
	err := w.plan.each(ctx, f, func(surface *pb.Record) (err error) {
		solved := new(job.Outcome)
		if surface.Problem != nil {
			if solved, err = w.journal.await(ctx, w.keyOfSurface(surface), w.out.Flush); err != nil {
				return err
			}
		}
		if surface.Error == nil && (solved.Error == nil || solved.Scope != job.Always) {
			sound++
		} else if w.depicts(f) {
			faulty[surface.Name] = true
		}
		return w.write(f, surface, solved)
	})
	if err == nil && f.failure != nil {
		err = w.write(f, &pb.Record{Error: pb.NewError(f.failure)}, nil)
	}
	depicted := new(job.Outcome)
	if err == nil && w.depicts(f) {
		depicted, err = w.journal.await(ctx, f.key, w.out.Flush)
	}
	if err != nil {
		return err
	}
	faulty[""] = sound == 0
	return w.writeDepiction(f, depicted, faulty)
}

// writeDepiction records what could not be meshed or drawn.
func (w *resultWriter) writeDepiction(f *file, depicted *job.Outcome, faulty map[string]bool) error {
	if warnings := depicted.Warnings; len(warnings) == 1 {
		w.progress.note(fmt.Sprintf("%s: %s", f.name, warnings[0]))
	} else if len(warnings) > 1 {
		w.progress.note(fmt.Sprintf("%s: %s (and %d more warnings, which mubasis mesh lists)", f.name, warnings[0], len(warnings)-1))
	}
	curves := 0
	for _, failure := range depicted.Failures {
		switch {
		case faulty[failure.Name]:
		case failure.Error.GetCode() == string(fault.NotASurface) && w.Solve != nil:
			// A curve has its basis and equation, and that is all there is to do.
			curves++
		default:
			if err := w.write(f, failure, nil); err != nil {
				return err
			}
		}
	}
	if curves > 0 {
		w.progress.note(fmt.Sprintf("%s: what is no surface is not meshed or drawn", f.name))
	}
	return w.listOutputs(f, depicted)
}

// listOutputs adds a file to the summary and the report.
func (w *resultWriter) listOutputs(f *file, depicted *job.Outcome) error {
	for name, sum := range w.outputs(f, depicted) {
		// An earlier version of the input may have left one, which would now mislead.
		if len(*sum) == 0 && !w.isInput(f, name) {
			if err := w.folder.discard(name); err != nil {
				return err
			}
		}
	}
	model := report.Model{File: f.name}
	if len(depicted.Mesh) > 0 {
		model.Mesh = f.stem + meshExtension
		w.summary.Meshes++
	}
	if len(depicted.Picture) > 0 {
		model.Picture = f.stem + pictureExtension
		w.summary.Pictures++
	}
	w.summary.models = append(w.summary.models, model)
	return nil
}

// isInput reports whether a name in the result folder is the file itself.
func (b *batch) isInput(f *file, name string) bool {
	in, inErr := os.Stat(f.path)
	out, outErr := b.folder.Stat(name)
	return inErr == nil && outErr == nil && os.SameFile(in, out)
}

// write writes the line for a record and the outcome that completes it, if any.
func (w *resultWriter) write(f *file, head *pb.Record, solved *job.Outcome) error {
	head.Name, head.File = cmp.Or(head.Name, input.Stem(f.path)), f.name
	w.summary.Failures.Add(head.Name, cmp.Or(head.Error, solved.GetError()))
	// The members go in before the closing brace. A bufio.Writer remembers its first error.
	w.line = record.Append(w.line[:0], head)
	_, _ = w.out.Write(w.line[:len(w.line)-1])
	w.journal.place(solved, w.written+int64(len(w.line)-1))
	w.written += int64(len(w.line) + len(solved.GetMembers()) + 1)
	_, _ = w.out.Write(solved.GetMembers())
	_, err := w.out.WriteString("}\n")
	return err
}

// rewriter writes a file from its start, but leaves it alone for as long as it has those bytes
// already. So a resumed run takes back no record, and mends whatever is torn.
type rewriter struct {
	file     *os.File
	offset   int64
	diverged bool
	// beforeCut is told the offset from which the old bytes are about to go.
	beforeCut func(int64) error
	old       []byte
}

func (r *rewriter) Write(data []byte) (int, error) {
	if !r.diverged {
		r.old = slices.Grow(r.old[:0], len(data))[:len(data)]
		n, _ := r.file.ReadAt(r.old, r.offset)
		if bytes.Equal(r.old[:n], data) {
			r.offset += int64(n)
			return n, nil
		}
		r.diverged = true
		if err := r.beforeCut(r.offset); err != nil {
			return 0, err
		}
		if err := r.file.Truncate(r.offset); err != nil {
			return 0, unwritable(err)
		}
	}
	n, err := r.file.WriteAt(data, r.offset)
	r.offset += int64(n)
	return n, unwritable(err)
}
