package batch

import (
	"errors"
	"hash/crc32"
	"io"
	"math"

	"github.com/mubasis/mubasis/host/internal/job"
)

// A finished folder holds a large result only once: the journal then refers to its place in
// results.jsonl. A reference has a checksum, so one that no longer holds only costs a repetition.
const (
	referenceSize = 4 << 10
	// compactSize is the waste below which a journal is not worth writing again.
	compactSize = 1 << 20
)

// resolve reads the members that an outcome refers to, if it does.
func (r *frameReader) resolve(outcome *job.Outcome, results io.ReaderAt) error {
	place := outcome.Reference
	if place == nil {
		return nil
	}
	if place.Length > math.MaxInt32 {
		return errTorn
	}
	outcome.Members, outcome.Reference = r.sized(int64(place.Length)), nil
	if _, err := results.ReadAt(outcome.Members, int64(place.Offset)); err != nil || crc32.ChecksumIEEE(outcome.Members) != place.Checksum {
		return errTorn
	}
	return nil
}

// place notes where in results.jsonl the members of an outcome are being written.
func (j *journal) place(outcome *job.Outcome, offset int64) {
	if len(outcome.GetMembers()) >= referenceSize && j.placed[short(outcome.Key)] == nil {
		j.placed[short(outcome.Key)] = &job.Reference{
			Offset: uint64(offset), Length: uint32(len(outcome.Members)), Checksum: crc32.ChecksumIEEE(outcome.Members),
		}
	}
}

// rescue copies into the journal what it refers to past an offset, where results.jsonl is to be cut.
func (j *journal) rescue(cut int64) error {
	// The caller may be in the middle of writing what the journal's own reader holds.
	var reader frameReader
	for k, end := range j.referring {
		if end <= cut {
			continue
		}
		j.mutex.Lock()
		old := j.entries[k]
		outcome, _, err := j.read(&reader, old)
		if err == nil {
			j.append(outcome, old&used)
		}
		err = errors.Join(err, j.failure)
		j.mutex.Unlock()
		if err != nil {
			return err
		}
	}
	return nil
}

// finish ends a complete run, with results.jsonl on the disk. If most of a large journal is waste, it
// writes one with only the outcomes that the run used, and references for the large ones.
func (j *journal) finish() error {
	if err := j.results.Sync(); err != nil {
		return unwritable(err)
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.closed = true
	if j.failure != nil || j.size < 2*j.needed+compactSize {
		return j.failure
	}
	return j.folder.replace(journalName, func(to io.Writer) error {
		_, _ = to.Write(heading())
		for k, e := range j.entries {
			if e&used == 0 {
				continue
			}
			outcome, err := j.compacted(k, e)
			if err != nil {
				return err
			}
			// The writer keeps its first error for the end.
			for _, piece := range encodeFrame(outcome) {
				_, _ = to.Write(piece)
			}
		}
		// Windows does not replace a file that is open.
		return j.file.Close()
	})
}

// compacted returns a used outcome as a finished journal holds it.
func (j *journal) compacted(k uint64, e entry) (outcome *job.Outcome, err error) {
	if j.placed[k] == nil {
		outcome, _, err = j.read(&j.reader, e)
	} else if outcome, err = j.reader.readHead(j.file, e.offset()); err == nil {
		outcome.Reference = j.placed[k]
	}
	return outcome, err
}
