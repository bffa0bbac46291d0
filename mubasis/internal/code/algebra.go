package code

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/mubasis/mubasis/core/poly"
)

func variables(f poly.Poly) []string { return []string{"x", "y", "z"}[:f.Vars()] }

// Python compiles a sum by recursion, and refuses decimal integers of over 4300 digits.
const (
	pythonTerms = 200
	pythonBits  = 14_000
)

// SymPy returns a Python script that defines f as an expression. f has integer coefficients.
func SymPy(name string, f poly.Poly) string {
	var b strings.Builder
	symbols := strings.Join(variables(f), ", ")
	// The import comes first, since a comment on the first line could declare an encoding.
	fmt.Fprintf(&b, "import sympy\n%s = sympy.symbols(%[1]q)\n# %s\n%s = ", symbols, commentText(name), snakeCase(name))
	if f.Len() <= pythonTerms && f.Bits() <= pythonBits {
		return b.String() + strings.ReplaceAll(f.Format(variables(f)...), "^", "**") + "\n"
	}
	b.WriteString("sympy.Poly.from_dict({\n")
	for i := range f.Len() {
		layout := "    (%s): %d,\n"
		if f.Bits() > pythonBits {
			layout = "    (%s): %#x,\n"
		}
		fmt.Fprintf(&b, layout, strings.Join(strings.Fields(strings.Trim(fmt.Sprint(f.Exponents(i)), "[]")), ", "), f.Numerator(i))
	}
	fmt.Fprintf(&b, "}, %s).as_expr()\n", symbols)
	return b.String()
}

// ringName is that of the ring that all equations in the same variables share.
func ringName(f poly.Poly) string { return strings.Join(variables(f), "") + "Ring" }

// Singular returns a script that defines f as a poly.
func Singular(name string, f poly.Poly) string {
	return fmt.Sprintf("// %s\nif (!defined(%s)) { ring %[2]s = 0, (%s), Dp; }\nsetring %[2]s;\npoly %[4]s = %s;\n",
		commentText(name), ringName(f), strings.Join(variables(f), ", "), snakeCase(name), f.Format(variables(f)...))
}

// groupedTerms is the length of the partial sums for systems that add terms one at a time, by recursion.
const groupedTerms = 100

// Macaulay2 returns a script that defines f as a ring element.
func Macaulay2(name string, f poly.Poly) string {
	text := f.Format(variables(f)...)
	if f.Len() > groupedTerms {
		text = "sum {\n    " + breakTerms(text, ",\n    ", func(terms, _ int) bool { return terms == groupedTerms }) + "}"
	}
	return fmt.Sprintf("-- %s\nif not instance(%s, PolynomialRing) then %[2]s = QQ[symbol %s];\nuse %[2]s;\n%[4]s = %s;\n",
		commentText(name), ringName(f), strings.Join(variables(f), ", symbol "), camelCase(name), text)
}

// breakTerms puts a separator before a term's sign wherever the line so far is full.
func breakTerms(sum, separator string, full func(terms, length int) bool) string {
	var b strings.Builder
	start, terms := 0, 0
	for i := 1; i < len(sum); i++ {
		if sum[i] != '+' && sum[i] != '-' {
			continue
		}
		if terms++; full(terms, i-start) {
			b.WriteString(sum[start:i-1] + separator)
			start, terms = i, 0
		}
	}
	return b.String() + sum[start:]
}

// Mathematica returns an assignment of f.
func Mathematica(name string, f poly.Poly) string {
	return fmt.Sprintf("(* %s *)\n%s = %s;\n", commentText(name), camelCase(name), f.Format(variables(f)...))
}

// latexLine is the length of source after which a line of a long equation ends.
const latexLine = 70

// LaTeX returns the displayed equation f = 0. A long one needs the amsmath package.
func LaTeX(name string, f poly.Poly) string {
	var b strings.Builder
	for i := range f.Len() {
		c := f.Numerator(i)
		if c.Sign() < 0 {
			b.WriteString("- ")
		} else if i > 0 {
			b.WriteString("+ ")
		}
		powers := ""
		for v, e := range f.Exponents(i) {
			if e == 1 {
				powers += variables(f)[v] + " "
			} else if e > 1 {
				powers += fmt.Sprintf("%s^{%d} ", variables(f)[v], e)
			}
		}
		if c.BitLen() > 1 || powers == "" {
			b.WriteString(new(big.Int).Abs(c).String() + " ")
		}
		b.WriteString(powers)
	}
	sum := b.String() + "= 0"
	if lines := breakTerms(sum, " \\\\\n& ", func(_, length int) bool { return length > latexLine }); lines != sum {
		return fmt.Sprintf("%% %s\n{\\allowdisplaybreaks\\begin{align*}\n& %s\n\\end{align*}}\n", commentText(name), lines)
	}
	return fmt.Sprintf("%% %s\n\\[ %s \\]\n", commentText(name), sum)
}
