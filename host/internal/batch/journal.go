package batch

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sync"
	"time"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/host/internal/job"
)

// A journal is a line with its format, then frames. A later frame for a key overrides an earlier
// one, and the journal ends at the first frame that is torn.
const (
	journalHeading = "mubasis journal %d\n"
	// syncInterval bounds the work that a power cut loses. A killed process loses none.
	syncInterval = time.Second
)

// journal holds outcomes on disk, and in memory only where they are.
type journal struct {
	folder *folder
	file   *os.File
	scope  uint64
	// reader serves the one goroutine that reads at a time.
	reader frameReader

	mutex sync.Mutex
	// entries are found by the start of their key; the whole key is compared on reading.
	entries map[uint64]entry
	size    int64
	used    int64
	closed  bool
	// grown is closed by the next add, if someone waits for that.
	grown  chan struct{}
	syncer *time.Timer
	// failure is the first error in writing, after which the journal takes no more.
	failure error
}

// entry is the offset of a frame, and flags.
type entry int64

const (
	// used marks an outcome that is part of this run's results, and fresh one that this run made.
	used entry = 1 << (62 - iota)
	fresh
)

func (e entry) offset() int64 { return int64(e &^ (used | fresh)) }

func short(k []byte) uint64 { return binary.LittleEndian.Uint64(k) }

func openJournal(folder *folder, scope uint64) (*journal, error) {
	file, err := folder.OpenFile(journalName, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, unwritable(err)
	}
	j := &journal{folder: folder, file: file, scope: scope, entries: map[uint64]entry{}}
	if err := j.load(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return j, nil
}

func (j *journal) load() error {
	info, err := j.file.Stat()
	if err != nil {
		return unwritable(err)
	}
	reader, format := bufio.NewReaderSize(j.file, 64<<10), 0
	heading, _ := reader.ReadSlice('\n')
	if _, err := fmt.Sscanf(string(heading), journalHeading, &format); err != nil || !bytes.HasSuffix(heading, []byte("\n")) {
		heading = fmt.Appendf(nil, journalHeading, job.Format)
		j.size = int64(len(heading))
		_, err := j.file.WriteAt(heading, 0)
		return unwritable(errors.Join(err, j.file.Truncate(j.size)))
	}
	if format != job.Format {
		return fault.New(fault.Unsupported, "the folder %s has results in format %d, and this release of mubasis knows format %d; "+
			"use the release that wrote it, or another folder", j.folder.Name(), format, job.Format)
	}
	for j.size = int64(len(heading)); ; {
		outcome, length, err := j.reader.read(reader, info.Size()-j.size)
		if err != nil {
			return unwritable(j.file.Truncate(j.size))
		}
		if j.holds(outcome) {
			j.entries[short(outcome.Key)] = entry(j.size)
		}
		j.size += length
	}
}

// holds reports whether an outcome of an earlier run is good for this one.
func (j *journal) holds(outcome *job.Outcome) bool {
	return outcome.Scope == job.Always || outcome.Scope == j.scope
}

// add stores an outcome, unless its key has one.
func (j *journal) add(outcome *job.Outcome) error {
	pieces, err := encodeFrame(outcome)
	if err != nil {
		return err
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if _, present := j.entries[short(outcome.Key)]; present || j.closed || j.failure != nil {
		return j.failure
	}
	start := j.size
	for _, piece := range pieces {
		if _, err := j.file.WriteAt(piece, j.size); err != nil {
			j.failure = unwritable(err)
			return j.failure
		}
		j.size += int64(len(piece))
	}
	j.entries[short(outcome.Key)] = entry(start) | fresh
	if j.syncer == nil {
		j.syncer = time.AfterFunc(syncInterval, j.sync)
	}
	if j.grown != nil {
		close(j.grown)
		j.grown = nil
	}
	return nil
}

func (j *journal) sync() {
	err := j.file.Sync()
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.syncer = nil; j.failure == nil && !j.closed {
		j.failure = unwritable(err)
	}
}

// has reports whether a key has an outcome, and whether that is from an earlier run.
func (j *journal) has(k key) (present, old bool) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	e, present := j.entries[short(k[:])]
	return present, present && e&fresh == 0
}

func (j *journal) forget(k key) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	delete(j.entries, short(k[:]))
}

// await returns the outcome of a key once there is one. It calls idle before it waits.
func (j *journal) await(ctx context.Context, k key, idle func() error) (*job.Outcome, error) {
	for {
		j.mutex.Lock()
		e, present := j.entries[short(k[:])]
		if !present && j.grown == nil {
			j.grown = make(chan struct{})
		}
		grown := j.grown
		j.mutex.Unlock()
		if present {
			return j.take(k, e)
		}
		if err := idle(); err != nil {
			return nil, err
		}
		select {
		case <-grown:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// take reads an outcome and marks it as used.
func (j *journal) take(k key, e entry) (*job.Outcome, error) {
	outcome, length, err := j.read(e)
	if err != nil || !bytes.Equal(outcome.Key, k[:]) {
		return nil, fault.New(fault.Internal, "cannot read a result back; delete %s/%s and repeat the command", j.folder.Name(), journalName)
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if e&used == 0 {
		j.entries[short(k[:])] = e | used
		j.used += length
	}
	return outcome, nil
}

func (j *journal) read(e entry) (*job.Outcome, int64, error) {
	return j.reader.read(io.NewSectionReader(j.file, e.offset(), math.MaxInt32), math.MaxInt32)
}

// finish ends a complete run. It drops the outcomes that the run did not use once they fill most
// of a large journal, so that changing the inputs or options does not grow the folder for ever.
func (j *journal) finish() error {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.closed = true
	if j.failure != nil || j.size < 2*j.used+1<<20 {
		return j.failure
	}
	return j.folder.replace(journalName, func(to io.Writer) error {
		_, _ = fmt.Fprintf(to, journalHeading, job.Format)
		for _, e := range j.entries {
			if e&used == 0 {
				continue
			}
			_, length, err := j.read(e)
			if err == nil {
				_, err = io.Copy(to, io.NewSectionReader(j.file, e.offset(), length))
			}
			if err != nil {
				return err
			}
		}
		// Windows does not replace a file that is open.
		return j.file.Close()
	})
}

func (j *journal) close() {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.closed = true
	if j.syncer != nil && j.syncer.Stop() {
		_ = j.file.Sync()
	}
	_ = j.file.Close()
}
