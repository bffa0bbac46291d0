package parallel

import (
	"slices"
	"strings"
	"testing"
)

func TestRangesCoverEachIndexOnce(t *testing.T) {
	for n := range 30 {
		visits := make([]int, n)
		ok := Ranges(n, 4, func(from, to int) bool {
			for i := from; i < to; i++ {
				visits[i]++
			}
			return true
		})
		if !ok || !slices.Equal(visits, slices.Repeat([]int{1}, n)) {
			t.Errorf("visits %v, ok %v", visits, ok)
		}
	}
}

func TestFailuresReachTheCaller(t *testing.T) {
	if For(100, func(i int) bool { return i != 7 }) {
		t.Error("a false step went unreported")
	}
	defer func() {
		if cause, _ := recover().(string); !strings.Contains(cause, "broken step") {
			t.Errorf("recovered %q", cause)
		}
	}()
	For(100, func(int) bool { panic("broken step") })
}
