package batch

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/mubasis/mubasis/core/fault"
)

// The files of a result folder.
const (
	meshExtension    = ".glb"
	pictureExtension = ".png"

	resultsName  = "results.jsonl"
	reportName   = "index.html"
	stateName    = ".mubasis"
	lockName     = stateName + "/lock"
	identityName = stateName + "/identity"
	journalName  = stateName + "/journal"
	scratchName  = stateName + "/scratch"
)

// folder is a result folder that this run has to itself. No name opened through it, and no link in
// it, leads outside.
type folder struct {
	*os.Root
	lock *flock.Flock
	// identity names the batch in a cluster. It lasts from run to run, but a copy has its own.
	identity string
}

func openFolder(path string) (*folder, error) {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, unwritable(err)
	}
	root, err := os.OpenRoot(path)
	if err != nil {
		return nil, unwritable(err)
	}
	f := &folder{Root: root, lock: flock.New(filepath.Join(path, filepath.FromSlash(lockName)))}
	if err := f.claim(); err != nil {
		_ = f.lock.Unlock()
		return nil, errors.Join(err, root.Close())
	}
	return f, nil
}

func (f *folder) claim() error {
	if err := f.MkdirAll(stateName, 0o777); err != nil {
		return unwritable(fmt.Errorf("in %s: %w", f.Name(), err))
	}
	// The system drops the lock when its process ends, however that happens.
	if locked, err := f.lock.TryLock(); err != nil {
		return unwritable(err)
	} else if !locked {
		return fault.New(fault.InvalidInput, "the folder %s is locked: another run is using it; wait for that run, or choose another folder", f.Name())
	}
	if err := errors.Join(f.RemoveAll(scratchName), f.Mkdir(scratchName, 0o777)); err != nil {
		return unwritable(err)
	}
	random, err := f.ReadFile(identityName)
	if err != nil {
		random = []byte(rand.Text())
		err = f.replaceWith(identityName, random)
	}
	place, _ := filepath.Abs(f.Name())
	identity := keyOf(random, []byte(place))
	f.identity = fmt.Sprintf("%x", identity[:12])
	return err
}

func (f *folder) close() {
	_ = f.RemoveAll(scratchName)
	_ = f.lock.Unlock()
	_ = f.Close()
}

// scratch creates a file that does not outlast the run.
func (f *folder) scratch() (file *os.File, name string, err error) {
	name = scratchName + "/" + rand.Text()
	file, err = f.Create(name)
	return file, name, unwritable(err)
}

// replace writes a file so that nobody sees a part of it.
func (f *folder) replace(name string, write func(io.Writer) error) error {
	file, temporary, err := f.scratch()
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(file, 64<<10)
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = f.Rename(temporary, name)
	}
	return unwritable(err)
}

func (f *folder) replaceWith(name string, content []byte) error {
	return f.replace(name, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// discard removes a file if there is one.
func (f *folder) discard(name string) error {
	if err := f.Remove(name); !errors.Is(err, fs.ErrNotExist) {
		return unwritable(err)
	}
	return nil
}

// unwritable explains a failure of the result folder, and passes nil through.
func unwritable(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write the results: %w; put that right and repeat the command, which resumes", err)
}
