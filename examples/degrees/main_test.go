package main

import (
	"strings"
	"testing"

	"github.com/mubasis/mubasis/core/testenv"
)

func TestOurColumns(t *testing.T) {
	var out strings.Builder
	if err := (comparison{out: &out}).run(t.Context(), []string{"../torus.surf", "../torus.surf"}); err != nil {
		t.Fatal(err)
	}
	if want := "| All | 2 | 10 | 10 | 2 | 0 | 0 | 0 |\n"; !strings.HasSuffix(out.String(), want) {
		t.Errorf("got\n%swant the last row %s", &out, want)
	}
}

func TestMacaulay2Answers(t *testing.T) {
	testenv.Program(t, "M2")
	got, err := comparison{seconds: 20}.file(t.Context(), "../torus.surf")
	if err != nil || got.answered != 1 || got.theirs < got.bound {
		t.Errorf("got %+v and %v", got, err)
	}
}
