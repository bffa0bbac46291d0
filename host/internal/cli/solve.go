package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mubasis/mubasis/mubasis"
	"github.com/mubasis/mubasis/plugin/pb"
)

// solveCommand completes a command that prints the records of one request.
func solveCommand(g *globals, command *cobra.Command, request *pb.SolveRequest) *cobra.Command {
	p := registerPrinter(command)
	return fileCommand(g, command, "each surface", func(ctx context.Context, s *session, source *pb.Source) error {
		return s.solve(ctx, source, request, p)
	})
}

func (s *session) solve(ctx context.Context, source *pb.Source, request *pb.SolveRequest, p *printer) error {
	request.Source, request.TimeoutSeconds = source, s.timeout.Seconds()
	for r, err := range s.client.Solve(ctx, request) {
		if err != nil {
			return err
		}
		if !s.json {
			s.write(p.appendRecord(s.line[:0], r))
		}
		if s.report(r, nil); s.broken != nil {
			return s.broken
		}
	}
	s.write(p.appendFooter(s.line[:0]))
	return nil
}

func basisCommand(g *globals) *cobra.Command {
	request := &pb.SolveRequest{Basis: new(pb.BasisOptions)}
	command := &cobra.Command{
		Use:   "basis FILE",
		Short: "A certified μ-basis of each surface or curve",
		Long: `Computes a μ-basis of each surface or curve, of the lowest degree found. Every basis has
passed the Hilbert–Burch certificate, and comes with a proved lower bound on the degree sum.`,
		Example: `  mubasis basis torus.surf
  mubasis basis teapot.bpt --effort 2 --json`,
	}
	registerEffort(command.Flags(), &request.Basis.Effort)
	return solveCommand(g, command, request)
}

func implicitCommand(g *globals) *cobra.Command {
	options := new(pb.ImplicitOptions)
	command := &cobra.Command{
		Use:   "implicit FILE",
		Short: "The implicit equation of each surface or plane curve",
		Long: `Computes the exact, irreducible equation of each surface or plane curve. With --tolerance it
finds instead the lowest degree that stays within that distance of each face, and recognises
planes, spheres, cylinders, cones and tori.`,
		Example: `  mubasis implicit torus.surf
  mubasis implicit teapot.bpt --json > equations.jsonl
  mubasis implicit bracket.step --tolerance 1e-6
  mubasis implicit torus.surf --format glsl > torus.glsl`,
	}
	flags := command.Flags()
	registerImplicit(flags, options)
	parsed(flags, &options.Tolerance, "tolerance", parsePositive, "approximate within the distance `T`, in model units")
	flags.Lookup("max-degree").Usage += fmt.Sprintf("; with --tolerance the default is %d", mubasis.DefaultApproximateDegree)
	parsed(flags, &options.Format, "format", func(name string) (string, error) { return strings.ToLower(name), nil }, "print for `NAME`: sympy, singular, macaulay2, mathematica, latex, c or glsl")
	return solveCommand(g, command, &pb.SolveRequest{Implicit: options})
}

func syzygyCommand(g *globals) *cobra.Command {
	options := new(pb.SyzygyOptions)
	command := &cobra.Command{
		Use:   "syzygy FILE",
		Short: "A basis of the syzygies of any number of polynomials",
		Long: `Computes a basis of Syz(a1..am) in any number of variables. Each line of the file is like
  {"name": "row", "variables": ["x", "y"], "a": ["x^2", "x*y", "y"]}
and may give generators "p" and "q" of the ideal.`,
		Example: `  mubasis syzygy rows.jsonl
  mubasis syzygy rows.jsonl --method m-tilde --explain`,
	}
	command.Flags().StringVar(&options.Method, "method", "", "the `METHOD`: auto, m-tilde, unimodular-m or n (default auto)")
	command.Flags().BoolVar(&options.Explain, "explain", false, "show the intermediate matrices and the degree bounds")
	registerEffort(command.Flags(), &options.Effort)
	return solveCommand(g, command, &pb.SolveRequest{Syzygy: options})
}

func completeCommand(g *globals) *cobra.Command {
	return solveCommand(g, &cobra.Command{
		Use:   "complete FILE",
		Short: "Quillen–Suslin: an invertible U with F·U = [I 0]",
		Long: `Completes each unimodular matrix F of polynomials. Each line of the file is like
  {"name": "row", "variables": ["x", "y"], "matrix": [["x*y + 1", "x^2"]]}`,
		Example: "  mubasis complete matrices.jsonl --json",
	}, &pb.SolveRequest{Complete: new(pb.CompleteOptions)})
}

func matrixCommand(g *globals) *cobra.Command {
	return solveCommand(g, &cobra.Command{
		Use:     "matrix FILE",
		Short:   "The matrix representation of each surface",
		Long:    "Gives integer matrices X, Y, Z and W such that the rank of x·X + y·Y + z·Z + W drops on the surface.",
		Example: "  mubasis matrix teapot.bpt --json",
	}, &pb.SolveRequest{Matrix: new(pb.MatrixOptions)})
}
