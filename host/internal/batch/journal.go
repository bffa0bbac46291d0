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
	// results is results.jsonl, which outcomes may refer to.
	results *os.File
	scope   uint64
	// reader and placed serve the one goroutine that reads at a time.
	reader frameReader
	placed map[uint64]*job.Reference
	// referring has the end in results.jsonl of each outcome that was loaded as a reference.
	referring map[uint64]int64

	mutex sync.Mutex
	// entries are found by the start of their key; the whole key is compared on reading.
	entries map[uint64]entry
	size    int64
	// needed is the size that the used outcomes would take in a finished journal.
	needed int64
	closed bool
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
	results, err := folder.OpenFile(resultsName, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, errors.Join(unwritable(err), file.Close())
	}
	j := &journal{
		folder: folder, file: file, results: results, scope: scope,
		entries: map[uint64]entry{}, placed: map[uint64]*job.Reference{}, referring: map[uint64]int64{},
	}
	if err := j.load(); err != nil {
		j.close()
		return nil, err
	}
	return j, nil
}

func heading() []byte { return fmt.Appendf(nil, journalHeading, job.Format) }

func (j *journal) load() error {
	info, err := j.file.Stat()
	if err != nil {
		return unwritable(err)
	}
	reader, format := bufio.NewReaderSize(j.file, 64<<10), 0
	line, _ := reader.ReadSlice('\n')
	if _, err := fmt.Sscanf(string(line), journalHeading, &format); err != nil || !bytes.HasSuffix(line, []byte("\n")) {
		j.size = int64(len(heading()))
		_, err := j.file.WriteAt(heading(), 0)
		return unwritable(errors.Join(err, j.file.Truncate(j.size)))
	}
	if format != job.Format {
		return fault.New(fault.Unsupported, "the folder %s has results in format %d, and this release of mubasis knows format %d; "+
			"use the release that wrote it, or another folder", j.folder.Name(), format, job.Format)
	}
	for j.size = int64(len(line)); ; {
		outcome, length, err := j.reader.read(reader, info.Size()-j.size)
		if err != nil {
			return unwritable(j.file.Truncate(j.size))
		}
		if k, place := short(outcome.Key), outcome.Reference; j.holds(outcome) && j.reader.resolve(outcome, j.results) == nil {
			j.entries[k] = entry(j.size)
			if delete(j.referring, k); place != nil {
				j.referring[k] = int64(place.Offset) + int64(place.Length)
			}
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
	outcome.Reference = nil
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if _, present := j.entries[short(outcome.Key)]; !present && !j.closed {
		j.append(outcome, fresh)
	}
	return j.failure
}

// append writes a frame, or sets the journal's failure. The caller holds the lock.
func (j *journal) append(outcome *job.Outcome, flags entry) {
	start := j.size
	for _, piece := range encodeFrame(outcome) {
		if j.failure == nil {
			_, err := j.file.WriteAt(piece, j.size)
			j.size, j.failure = j.size+int64(len(piece)), unwritable(err)
		}
	}
	if j.failure != nil {
		return
	}
	j.entries[short(outcome.Key)] = entry(start) | flags
	if j.syncer == nil {
		j.syncer = time.AfterFunc(syncInterval, j.sync)
	}
	if j.grown != nil {
		close(j.grown)
		j.grown = nil
	}
}

// sync also flushes results.jsonl, so that the end of a run does not wait for all of it.
func (j *journal) sync() {
	err := errors.Join(j.file.Sync(), j.results.Sync())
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
	outcome, length, err := j.read(&j.reader, e)
	if err != nil || !bytes.Equal(outcome.Key, k[:]) {
		return nil, fault.New(fault.Internal, "cannot read a result back; delete %s/%s and repeat the command", j.folder.Name(), journalName)
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if e&used == 0 {
		j.entries[short(k[:])] = e | used
		if len(outcome.Members) < referenceSize {
			j.needed += length
		}
	}
	return outcome, nil
}

// read returns an outcome with its members, and the length of its frame.
func (j *journal) read(reader *frameReader, e entry) (*job.Outcome, int64, error) {
	outcome, length, err := reader.read(io.NewSectionReader(j.file, e.offset(), math.MaxInt32), math.MaxInt32)
	if err == nil {
		err = reader.resolve(outcome, j.results)
	}
	return outcome, length, err
}

func (j *journal) close() {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.closed = true
	if j.syncer != nil && j.syncer.Stop() {
		_ = j.file.Sync()
	}
	_, _ = j.file.Close(), j.results.Close()
}
