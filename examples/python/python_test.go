// Package python_test drives the Python host and the Blender add-on against the real plugin.
package python_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mubasis/mubasis/core/testenv"
	"github.com/mubasis/mubasis/plugin/server"
)

// The test binary is also the plugin, which saves building one.
func TestMain(m *testing.M) {
	if server.Requested() {
		server.Main()
	}
	os.Exit(m.Run())
}

// python returns an interpreter that has the given modules.
func python(t *testing.T, modules string) string {
	for _, program := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(program, "-c", "import "+modules).Run() == nil {
			return program
		}
	}
	testenv.Missing(t, "Python with "+modules)
	return ""
}

// run runs a program that finds the plugin on its PATH, and returns what it printed.
func run(t *testing.T, program string, arguments ...string) string {
	t.Helper()
	self, err := os.Executable()
	folder := t.TempDir()
	if err == nil {
		err = os.Symlink(self, filepath.Join(folder, "mubasis-plugin"))
	}
	if err != nil {
		testenv.Missing(t, "symbolic links")
	}
	command := exec.CommandContext(t.Context(), program, arguments...)
	command.Env = append(os.Environ(), "PATH="+folder+string(os.PathListSeparator)+os.Getenv("PATH"), "PYTHONDONTWRITEBYTECODE=1",
		"BLENDER_USER_SCRIPTS="+t.TempDir(), "BLENDER_USER_CONFIG="+t.TempDir())
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return string(output)
}

func TestExample(t *testing.T) {
	glb := filepath.Join(t.TempDir(), "torus.glb")
	output := run(t, python(t, "grpc, google.protobuf"), "nurbs.py", glb)
	// This is (x² + y² + z² + 8)² - 36(x² + y²).
	const torus = "x^4 + 2*x^2*y^2 + 2*x^2*z^2 + y^4 + 2*y^2*z^2 + z^4 - 20*x^2 - 20*y^2 + 16*z^2 + 64 = 0"
	if !strings.Contains(output, torus) || strings.Count(output, "basis vector") != 3 {
		t.Errorf("got\n%s", output)
	}
	testenv.ValidateGLTF(t, glb)
}

func TestHost(t *testing.T) {
	run(t, python(t, "grpc, google.protobuf"), "-W", "error::ResourceWarning", "-m", "unittest", "tests/host.py")
}

func TestBlenderAddOn(t *testing.T) {
	blender, archive := testenv.Program(t, "blender"), filepath.Join(t.TempDir(), "mubasis.zip")
	run(t, python(t, "grpc, google.protobuf, numpy"), "-m", "zipfile", "-c", archive, "mubasis_blender.py", "mubasis_host")
	run(t, blender, "--background", "--factory-startup", "--python-exit-code", "1", "--python", "tests/blender.py", "--", archive)
}
