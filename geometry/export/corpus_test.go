package export_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mubasis/mubasis/core/testenv"
	"github.com/mubasis/mubasis/geometry/export"
	"github.com/mubasis/mubasis/geometry/mesh"
	"github.com/mubasis/mubasis/geometry/read"
)

func meshFile(t *testing.T, path string) *mesh.Mesh {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	model, err := read.Model(t.Context(), path, bytes.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	m, err := mesh.Build(t.Context(), model, mesh.Options{RelativeTolerance: 2e-3})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestCorpusPassesValidatorAndAssimp(t *testing.T) {
	assimp := testenv.Program(t, "assimp")
	var files []string
	for _, folder := range []string{"corpus/cad", "corpus/patches"} {
		paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, folder), "*"))
		for _, path := range paths {
			if strings.HasSuffix(path, ".expected.json") {
				continue
			}
			files = append(files, save(t, meshFile(t, path), export.GLB))
			if output, err := exec.Command(assimp, "info", files[len(files)-1], "--raw").CombinedOutput(); err != nil {
				t.Errorf("%s: %v\n%s", path, err, output)
			}
		}
	}
	testenv.ValidateGLTF(t, files...)
}
