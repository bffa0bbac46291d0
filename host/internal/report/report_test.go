package report

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"unicode/utf8"
)

func collect(t testing.TB, results io.Reader) []row {
	t.Helper()
	var all []row
	for r, err := range rows(context.Background(), results) {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, r)
	}
	return all
}

func TestRows(t *testing.T) {
	got := collect(t, strings.NewReader(`{"name":"a","file":"f","basis":{"vectors":[["1"]],"degrees":[1,2,2],"minimal":true},"implicit":{"equation":"x*y - z","degree":2,"map_degree":1}}

{"name":"b","file":"f","part":"nut","entity":"#4 FACE","step":"mesh","error":{"code":"limit","message":"too \"big\"\\"}}
{"name":"c","file":"f","basis":7}
{"name":"torn`))
	file, none := "f", ""
	want := []row{
		{Name: "a", File: &file, Equation: "x*y - z", Degree: 2, MapDegree: 1, Degrees: []int{1, 2, 2}, Minimal: true},
		{Name: "b", Source: "nut #4 FACE", Code: "limit", Message: `mesh: too "big"\`},
		{Name: "c"},
		{Name: "line 5", File: &none, Code: "syntax", Message: "this line of results.jsonl is not a record; run the batch again"},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestHugeEquationIsNotHeld(t *testing.T) {
	results := strings.NewReader(`{"name":"big","implicit":{"equation":"` + strings.Repeat("12345*x + ", 1<<20) + `1","degree":18}}`)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got := collect(t, results)
	runtime.ReadMemStats(&after)
	if want := []row{{Name: "big", Degree: 18, Equation: strings.Repeat("12345*x + ", 5) + "…"}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 1<<20 {
		t.Errorf("allocated %d bytes for a 10 MB record", allocated)
	}
}

func FuzzShortener(f *testing.F) {
	for _, unit := range []string{"x", `"`, `\`, "<", "é", "😀", `a\"`} {
		for pad := range 7 {
			f.Add(strings.Repeat("p", pad)+unit, uint16(5000), uint8(pad))
		}
	}
	f.Fuzz(func(t *testing.T, unit string, repeats uint16, chunkSize uint8) {
		var untouched shortener
		untouched.add([]byte(unit))
		if !utf8.ValidString(unit) || len(unit) > 50 {
			return
		}
		text := strings.Repeat(unit, int(repeats))
		line, _ := json.Marshal([]string{text, "after"})
		var s shortener
		for len(line) > 0 {
			size := min(int(chunkSize)+1, len(line))
			s.add(line[:size])
			line = line[size:]
		}
		var got []string
		if err := json.Unmarshal(s.kept, &got); err != nil || got[1] != "after" || len(s.kept) > maxString+20 {
			t.Fatalf("%v in %d bytes", err, len(s.kept))
		}
		if start, cut := strings.CutSuffix(got[0], "…"); got[0] != text && (!cut || !strings.HasPrefix(text, start)) {
			t.Fatalf("%q does not start the string", got[0])
		}
	})
}

func folderWith(t testing.TB, results string) string {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "results.jsonl"), []byte(results), 0o600); err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestFailedWriteKeepsTheOldPage(t *testing.T) {
	folder := folderWith(t, `{"name":"first"}`)
	if err := Write(t.Context(), folder, nil); err != nil {
		t.Fatal(err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(ended, folder, nil); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	page, _ := os.ReadFile(filepath.Join(folder, "index.html"))
	if files, _ := os.ReadDir(folder); len(files) != 2 || !strings.Contains(string(page), `"first"`) {
		t.Errorf("the folder holds %v", files)
	}
}

// manyResults has 100 records a file, of degrees 1 to 18, and an error in every thousandth.
func manyResults(count int) string {
	var results strings.Builder
	for i := range count {
		fmt.Fprintf(&results, `{"name":"face#%d","file":"model%d.stp",`, i, i/100)
		if i%1000 == 999 {
			results.WriteString(`"error":{"code":"timeout","message":"it took too long"}}` + "\n")
			continue
		}
		fmt.Fprintf(&results, `"basis":{"vectors":[["1","0","0","-s"],["0","1","0","-t"],["t","0","-1","0"]],"degrees":[1,1,1],"lower_bound":3,"minimal":true},`+
			`"implicit":{"equation":"x*y - z","degree":%d,"map_degree":1}}`+"\n", i%18+1)
	}
	return results.String()
}

func BenchmarkTenThousandRows(b *testing.B) {
	results := manyResults(10_000)
	for b.Loop() {
		if err := writePage(b.Context(), io.Discard, strings.NewReader(results), nil); err != nil {
			b.Fatal(err)
		}
	}
}
