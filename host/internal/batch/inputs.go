package batch

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/host/internal/input"
	"github.com/mubasis/mubasis/plugin/pb"
)

// file is an input of the batch.
type file struct {
	path string
	// name is the "file" of its records, and stem the name of its mesh and picture.
	name, stem string
	// named says that the user named it, and not only its folder.
	named bool

	// These are set by reading it.
	source   *pb.Source
	sum      key
	segments []segment
	surfaces int
	failure  error
	noModel  bool
	// key is that of its mesh and picture.
	key key
}

// finder lists the files of the inputs, each once.
type finder struct {
	files   []*file
	seen    map[string]*file
	results fs.FileInfo
	note    func(string)
}

func findFiles(inputs []string, resultFolder string, note func(string)) ([]*file, error) {
	results, err := os.Stat(resultFolder)
	if err != nil {
		return nil, unwritable(err)
	}
	f := &finder{seen: map[string]*file{}, results: results, note: note}
	for _, path := range inputs {
		if info, err := os.Stat(path); err == nil && info.IsDir() && path != "-" {
			f.walk(path)
		} else if f.isOwn(path) {
			return nil, fault.New(fault.InvalidInput, "the input %s would be overwritten by the results; choose another folder", path)
		} else {
			f.add(path).named = true
		}
	}
	return f.files, nil
}

func (f *finder) add(path string) *file {
	place, _ := filepath.Abs(path)
	if f.seen[place] == nil {
		f.seen[place] = &file{path: path, name: input.Text(filepath.ToSlash(filepath.Clean(path)))}
		f.files = append(f.files, f.seen[place])
	}
	return f.seen[place]
}

// walk adds the files under a folder in the order of their names, but for hidden ones and results.
func (f *finder) walk(folder string) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		f.add(folder).failure = input.Unreadable(folder, err)
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if path == "-" {
			// This is a file, and not standard input.
			path = "./-"
		}
		if strings.HasPrefix(entry.Name(), ".") || f.isOwn(path) {
			continue
		}
		switch info, err := os.Stat(path); {
		case err != nil || info.Mode().IsRegular():
			f.add(path)
		case !entry.IsDir():
			f.note(fmt.Sprintf("passing over %s: neither a file nor a plain folder", path))
		case !os.SameFile(info, f.results):
			f.walk(path)
		}
	}
}

// isOwn reports whether a path is the records or the report of this batch.
func (f *finder) isOwn(path string) bool {
	if name := filepath.Base(path); name != resultsName && name != reportName {
		return false
	}
	parent, err := os.Stat(filepath.Dir(path))
	return err == nil && os.SameFile(parent, f.results)
}

// assignStems names the outputs of each file, so that they differ even where the file system
// ignores case or the spelling of accents. The first file with a stem keeps it; later ones add
// their extension, or failing that a number.
func assignStems(files []*file) {
	taken := map[string]int{}
	fold := func(stem string) string { return strings.ToLower(norm.NFC.String(stem)) }
	take := func(f *file, stem string) {
		if f.stem == "" && taken[fold(stem)] == 0 {
			f.stem, taken[fold(stem)] = stem, 1
		}
	}
	extensions := map[string]string{}
	for _, f := range files {
		if take(f, safeName(input.Stem(f.path))); f.stem != "" {
			extensions[fold(f.stem)] = filepath.Ext(f.name)
		}
	}
	for _, f := range files {
		stem, extension := safeName(input.Stem(f.path)), filepath.Ext(f.name)
		if len(extension) > 1 && !strings.EqualFold(extension, extensions[fold(stem)]) {
			take(f, safeName(stem+"-"+extension[1:]))
		}
		for f.stem == "" {
			taken[fold(stem)]++
			take(f, fmt.Sprint(stem, "-", taken[fold(stem)]))
		}
	}
}

// safeName returns a visible file name that every common system takes, with room for a suffix.
func safeName(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, strings.ToValidUTF8(name[:min(len(name), 200)], ""))
	device, _, _ := strings.Cut(strings.ToUpper(name), ".")
	if len(device) == 4 && unicode.IsDigit(rune(device[3])) {
		device = device[:3] + "#"
	}
	switch device {
	case "", "CON", "PRN", "AUX", "NUL", "COM#", "LPT#":
		return "_" + name
	}
	return name
}
