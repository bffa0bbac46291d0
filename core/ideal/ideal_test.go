package ideal_test

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/ideal"
	"github.com/mubasis/mubasis/core/internal/polymat"
	"github.com/mubasis/mubasis/core/internal/sample"
	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/core/testenv"
)

func TestGroebner(t *testing.T) {
	for generators, want := range map[string]string{
		"x^3 - 2*x*y, x^2*y - 2*y^2 + x": "y^2 - 1/2*x, x*y, x^2",
		"x*y + 1, 0, 1/3*x^2":            "1",
		"y - x^2, z - x^3":               "y^2 - x*z, x*y - z, x^2 - y",
	} {
		g := sample.Parse("xyz", generators)[0]
		basis, err := ideal.Groebner(t.Context(), g)
		if err != nil || !polymat.Equal(polymat.Matrix{basis.Elements}, sample.Parse("xyz", want)) {
			t.Fatalf("%s: got %v, %v", generators, basis, err)
		}
		for i, cofactors := range basis.Cofactors {
			if !polymat.Dot(cofactors, g).Equal(basis.Elements[i]) {
				t.Errorf("%s: wrong cofactors %v", generators, cofactors)
			}
		}
	}
}

func TestExpress(t *testing.T) {
	g := sample.Parse("xy", "x^2, x*y + y^2")[0]
	for text, want := range map[string]bool{"0": true, "y^3": true, "2/3*x^2": true, "y^2": false, "1": false} {
		f := poly.MustParse(text, "x", "y")
		cofactors, member, err := ideal.Express(t.Context(), g, f)
		if err != nil || member != want || member && !polymat.Dot(cofactors, g).Equal(f) {
			t.Errorf("%s: got %v, %v, %v", text, cofactors, member, err)
		}
	}
}

func TestDegenerateIdeals(t *testing.T) {
	zeros := []poly.Poly{{}, poly.Zero(2)}
	if basis, err := ideal.Groebner(t.Context(), zeros); err != nil || len(basis.Elements) != 0 {
		t.Errorf("got %v, %v", basis, err)
	}
	if syzygies, err := ideal.Syzygies(t.Context(), zeros); err != nil || len(syzygies) != 2 {
		t.Errorf("got %v, %v", syzygies, err)
	}
	for _, generators := range [][]poly.Poly{nil, {poly.Variable(1, 0), poly.Variable(2, 0)}} {
		if _, err := ideal.Groebner(t.Context(), generators); !fault.Is(err, fault.InvalidInput) {
			t.Errorf("%v: got %v", generators, err)
		}
	}
}

func TestAgainstSingular(t *testing.T) {
	const cases = 60
	singular := exec.CommandContext(t.Context(), testenv.Program(t, "Singular"), "-q")
	list := func(v []poly.Poly) string {
		texts := make([]string, len(v))
		for i, p := range v {
			texts[i] = p.Format("x", "y", "z")
		}
		return strings.Join(texts, ",")
	}
	script := "ring r=0,(x,y,z),dp; option(redSB); ideal i,g; module s;\n"
	for seed := range int64(cases) {
		source := sample.New(3, seed)
		g := polymat.Map(make([]poly.Poly, 2+seed%3), func(poly.Poly) poly.Poly { return source.Sparse(2+source.Intn(2), 3) })
		basis, err := ideal.Groebner(t.Context(), g)
		if err != nil {
			t.Fatal(err)
		}
		syzygies, _ := ideal.Syzygies(t.Context(), g)
		script += fmt.Sprintf("i=%s; g=%s; s=0", list(g), list(basis.Elements))
		for _, v := range syzygies {
			script += ",[" + list(v) + "]"
		}
		script += ";\n(matrix(simplify(std(i),1))==matrix(g)) && size(reduce(syz(i),std(s)))==0 && size(ideal(matrix(i)*matrix(s)))==0;\n"
	}
	singular.Stdin = strings.NewReader(script + "quit;")
	if output, err := singular.Output(); err != nil || string(output) != strings.Repeat("1\n", cases) {
		t.Errorf("Singular disagrees: %v\n%s", err, output)
	}
}
