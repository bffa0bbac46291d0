package main

import (
	"context"
	"fmt"
	"os/exec"
	"strconv"
	"strings"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/core/syzygy"
)

// script prints one vector on each line.
const script = `needsPackage "QuillenSuslin"; R = QQ[%s];
for v in entries transpose computeFreeBasis kernel matrix(R, {{%s}}) do print demark(",", toString \ v)
`

// macaulay2 returns the degree sum of the basis from computeFreeBasis, or false if none that passes
// the certificate comes within some seconds of processor time. That is a fair cap on a busy machine.
func macaulay2(ctx context.Context, a []poly.Poly, seconds int) (int, bool) {
	names, texts := []string{"s", "t"}[:a[len(a)-1].Vars()], make([]string, len(a))
	for i, p := range a {
		texts[i] = p.Format(names...)
	}
	run := exec.CommandContext(ctx, "sh", "-c", `ulimit -t "$0" && exec M2 --script /dev/stdin`, strconv.Itoa(seconds))
	run.Stdin = strings.NewReader(fmt.Sprintf(script, strings.Join(names, ","), strings.Join(texts, ",")))
	output, err := run.Output()
	if err != nil {
		return 0, false
	}
	var vectors [][]poly.Poly
	sum, unbracket := 0, strings.NewReplacer("(", "", ")", "") // Macaulay2 brackets only fractions
	for line := range strings.Lines(unbracket.Replace(string(output))) {
		var vector []poly.Poly
		degree := 0
		for text := range strings.SplitSeq(line, ",") {
			p, err := poly.Parse(text, names...)
			if err != nil {
				return 0, false
			}
			vector, degree = append(vector, p), max(degree, p.Degree())
		}
		vectors, sum = append(vectors, vector), sum+degree
	}
	return sum, syzygy.Certify(ctx, a, vectors) == nil
}
