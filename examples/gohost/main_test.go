package main

import (
	"os"
	"strings"
	"testing"

	"github.com/mubasis/mubasis/plugin/server"
)

func TestMain(m *testing.M) {
	if server.Requested() {
		server.Main()
	}
	os.Exit(m.Run())
}

func TestExample(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), os.Args[0], &out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"quarter: x^2 + y^2 - 1 = 0", "degrees [1 1 1]", "a GLB of", "hits at (0.600, 0.800, 0.500)"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in:\n%s", want, &out)
		}
	}
}
