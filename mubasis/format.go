package mubasis

import (
	"context"
	"slices"
	"strings"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/mubasis/internal/code"
	"github.com/mubasis/mubasis/mubasis/internal/local"
)

// Formats returns the names that Format takes.
func Formats() []string {
	return []string{"sympy", "singular", "macaulay2", "mathematica", "latex", "c", "glsl"}
}

// FormatOptions adjust Format.
type FormatOptions struct {
	// Name is the surface's name. It gives the identifier, as teapot#1 gives f_teapot_1, and may be any text.
	Name string
	// Patches are the surface near which C and GLSL must be accurate. Without them the code works
	// in the model's own coordinates.
	Patches []geometry.Patch
}

// Format writes the equation f = 0, in x, y and z or in x and y, in one of the Formats. The texts
// of equations with different names can be joined into one file. C and GLSL evaluate a positive
// multiple of f, and the others define its multiple with coprime integer coefficients.
func Format(ctx context.Context, f poly.Poly, format string, options FormatOptions) (string, error) {
	if format = strings.ToLower(format); !slices.Contains(Formats(), format) {
		return "", fault.New(fault.InvalidInput, "there is no format %.40q; choose one of %s", format, strings.Join(Formats(), ", "))
	}
	if f.Degree() < 1 || f.Vars() != 2 && f.Vars() != 3 {
		return "", fault.New(fault.InvalidInput, "an equation must be a polynomial of positive degree in two or three variables")
	}
	if write := map[string]func(string, poly.Poly) string{
		"sympy": code.SymPy, "singular": code.Singular, "macaulay2": code.Macaulay2, "mathematica": code.Mathematica, "latex": code.LaTeX,
	}[format]; write != nil {
		return write(options.Name, poly.Primitive(f)[0]), nil
	}
	body, err := bodyNear(ctx, options.Patches)
	if err != nil {
		return "", err
	}
	evaluator, err := code.NewEvaluator(ctx, f, body)
	if err != nil {
		return "", err
	}
	if format == "c" {
		return evaluator.C(options.Name), nil
	}
	return evaluator.GLSL(options.Name), nil
}

// bodyNear returns the patches as a body, or a bounded part of them, or nil if neither can be had.
func bodyNear(ctx context.Context, patches []geometry.Patch) (*local.Body, error) {
	if len(patches) == 0 {
		return nil, nil
	}
	patches, err := surfacePatches(patches)
	if err != nil {
		return nil, err
	}
	body, err := local.NewBody(ctx, patches)
	if err != nil {
		body, _ = local.Window(ctx, patches[0])
	}
	return body, ctx.Err()
}
