package cli

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts the test binary on PATH as mubasis, which is also its own plugin.
func TestMain(m *testing.M) {
	// Under the race detector, a child must fail at a race, and need not pause before it exits.
	_ = os.Setenv("GORACE", os.Getenv("GORACE")+" halt_on_error=1 atexit_sleep_ms=0")
	testscript.Main(m, map[string]func(){"mubasis": func() {
		injectFaults()
		Main()
	}})
}

func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits}})
}

// exits STATUS ARGUMENT... runs mubasis and checks its exit status.
func exits(script *testscript.TestScript, _ bool, args []string) {
	status, err := 0, script.Exec("mubasis", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status, err = exit.ExitCode(), nil
	}
	if script.Check(err); strconv.Itoa(status) != args[0] {
		script.Fatalf("exit status %d, want %s", status, args[0])
	}
}
