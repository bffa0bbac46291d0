package testenv

import (
	"os/exec"
	"path/filepath"
	"testing"
)

// ValidateGLTF fails the test if the Khronos validator has an error or a warning for any file.
// Node must find npm's gltf-validator, as it does through NODE_PATH.
func ValidateGLTF(t testing.TB, files ...string) {
	t.Helper()
	node := Program(t, "node")
	if exec.Command(node, "-e", `require.resolve("gltf-validator")`).Run() != nil {
		Missing(t, "npm's gltf-validator on NODE_PATH")
	}
	script := filepath.Join(Root(t), ".ci", "validate-gltf.js")
	if output, err := exec.Command(node, append([]string{script}, files...)...).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}
