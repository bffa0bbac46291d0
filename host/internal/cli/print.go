package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mubasis/mubasis/host/internal/record"
	"github.com/mubasis/mubasis/plugin/pb"
)

// shortText is the length up to which polynomials are printed without --full.
const shortText = 600

// printer words records for people.
type printer struct {
	full, shortened bool
	text            []byte
}

func registerPrinter(command *cobra.Command) *printer {
	p := new(printer)
	command.Flags().BoolVar(&p.full, "full", false, "print polynomials in full, however long")
	return p
}

func (p *printer) printf(format string, args ...any) { p.text = fmt.Appendf(p.text, format, args...) }

func (p *printer) appendRecord(buffer []byte, r *pb.Record) []byte {
	p.text = buffer
	switch {
	case r.Implicit.GetCode() != "":
		return append(append(buffer, strings.TrimSuffix(r.Implicit.Code, "\n")...), '\n')
	case r.Implicit != nil:
		p.implicit(r)
	case r.Basis != nil:
		p.basis(r)
		p.explanation(r.Explanation)
	case r.Completion != nil:
		p.heading(r, "F·U = [I 0]")
		p.matrix("U =", r.Completion.U)
	case r.Inversion != nil:
		p.inversion(r)
	case r.Matrix != nil:
		p.representation(r)
	}
	return p.text
}

func (p *printer) appendFooter(buffer []byte) []byte {
	if p.shortened {
		return append(buffer, "Long results are left out; --full or --json prints them.\n"...)
	}
	return buffer
}

func (p *printer) heading(r *pb.Record, format string, args ...any) {
	p.printf("%s: %s\n", title(r), fmt.Sprintf(format, args...))
	if len(r.Substitutions) > 0 && r.Implicit == nil {
		p.printf("  with %s\n", record.Printable(strings.Join(r.Substitutions, ", ")))
	}
}

// polynomials returns their text, or only its size if it is long.
func (p *printer) polynomials(entries ...string) string {
	size, terms := 0, 0
	for _, entry := range entries {
		size += len(entry)
	}
	if p.full || size <= shortText {
		return strings.Join(entries, ", ")
	}
	for _, entry := range entries {
		terms += 1 + strings.Count(entry, " ")/2
	}
	p.shortened = true
	return fmt.Sprintf("<%s, %s>", count(terms, "term"), byteSize(size))
}

func byteSize(size int) string {
	if size >= 1e6 {
		return fmt.Sprintf("%.1f MB", float64(size)/1e6)
	}
	return fmt.Sprintf("%.1f kB", float64(size)/1e3)
}

func (p *printer) implicit(r *pb.Record) {
	e := r.Implicit
	facts := []string{fmt.Sprint("degree ", e.Degree)}
	if e.GetMapDegree() > 1 {
		facts = append(facts, fmt.Sprintf("traced %d times by the parameters", e.GetMapDegree()))
	}
	if e.GetCertified() {
		facts = append(facts, "proved")
	}
	if e.GetApproximate() {
		facts = append(facts, fmt.Sprintf("approximate, within %.3g", e.GetDeviation()))
	}
	p.heading(r, "%s", strings.Join(facts, ", "))
	if e.Shape != nil {
		p.shape(e.Shape)
	}
	p.printf("  %s = 0\n", p.polynomials(e.Equation))
}

func (p *printer) shape(s *pb.Shape) {
	p.printf("  a %s", s.Kind)
	for i, size := range []*float64{s.Radius, s.MinorRadius, s.HalfAngle} {
		if size != nil {
			p.printf([]string{" of radius %.9g", " and tube radius %.9g", " of half-angle %.9g°"}[i], *size)
		}
	}
	p.printf(" at %s", vectorText(s.Origin))
	if s.Kind == "plane" {
		p.printf(", normal %s", vectorText(s.Axis))
	} else if s.Axis != nil {
		p.printf(", axis %s", vectorText(s.Axis))
	}
	p.printf("\n")
}

func (p *printer) basis(r *pb.Record) {
	b, sum := r.Basis, uint32(0)
	for _, degree := range b.Degrees {
		sum += degree
	}
	verdict := fmt.Sprintf("sum %d; no basis has less than %d", sum, b.LowerBound)
	if b.Minimal {
		verdict = "proved minimal"
	}
	p.heading(r, "degrees %s, %s", strings.ReplaceAll(strings.Trim(fmt.Sprint(b.Degrees), "[]"), " ", " + "), verdict)
	for _, vector := range b.Vectors {
		p.printf("  (%s)\n", p.polynomials(vector.Entries...))
	}
}

func (p *printer) explanation(e *pb.Explanation) {
	for _, note := range e.GetNotes() {
		p.printf("  %s\n", note)
	}
	for _, m := range e.GetMatrices() {
		p.matrix(m.Name+": "+m.Meaning, m.Rows)
	}
	for _, b := range e.GetBounds() {
		p.printf("  %s: deg %s = %d, bound %s = %s\n", b.Name, b.Matrix, b.Reached, b.Formula, b.Value)
	}
}

func (p *printer) matrix(name string, rows []*pb.Polynomials) {
	p.printf("  %s\n", name)
	for _, row := range rows {
		p.printf("    [%s]\n", p.polynomials(row.Entries...))
	}
}

func (p *printer) inversion(r *pb.Record) {
	p.heading(r, "the parameters of a point of the surface")
	names := r.Variables
	if len(names) != 2 {
		names = []string{"s", "t"}
	}
	for i, f := range []*pb.Fraction{r.Inversion.S, r.Inversion.T} {
		if f.GetDenominator() == "1" {
			p.printf("  %s = %s\n", names[i], p.polynomials(f.GetNumerator()))
		} else {
			p.printf("  %s = (%s) / (%s)\n", names[i], p.polynomials(f.GetNumerator()), p.polynomials(f.GetDenominator()))
		}
	}
}

func (p *printer) representation(r *pb.Record) {
	m, columns := r.Matrix, 0
	if len(m.X) > 0 {
		columns = len(m.X[0].Entries)
	}
	p.heading(r, "x·X + y·Y + z·Z + W is %d×%d, and has rank %d off the surface", len(m.X), columns, m.Rank)
	if !p.full && len(m.X)*columns > 36 {
		p.shortened = true
		return
	}
	p.printf("  rows: %s\n", strings.Join(m.Rows, ", "))
	for i, rows := range [][]*pb.Polynomials{m.X, m.Y, m.Z, m.W} {
		p.matrix("XYZW"[i:i+1]+" =", rows)
	}
}
