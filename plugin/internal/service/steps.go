package service

import (
	"cmp"
	"context"
	"math/big"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/core/syzygy"
	"github.com/mubasis/mubasis/mubasis"
	"github.com/mubasis/mubasis/plugin/pb"
)

// stepsOf checks the options of a request, and returns the steps that it asks for.
func stepsOf(request *pb.SolveRequest) (steps []step, err error) {
	switch {
	case request.Basis != nil && request.Syzygy != nil:
		return nil, invalid("ask for basis or for syzygy, not for both")
	case max(request.Basis.GetEffort(), request.Syzygy.GetEffort()) > syzygy.MaxEffort:
		return nil, invalid("the effort must be from 1 to %d", syzygy.MaxEffort)
	}
	if options := request.Basis; options != nil {
		steps = append(steps, onRow(basisStep(options)))
	}
	if options := request.Implicit; options != nil {
		steps = append(steps, onRow(implicitStep(options)))
	}
	if options := request.Syzygy; options != nil {
		steps = append(steps, onRow(syzygyStep(options)))
	}
	if request.Complete != nil {
		steps = append(steps, completeStep)
	}
	if request.Inversion != nil {
		steps = append(steps, onRow(inversionStep))
	}
	if request.Matrix != nil {
		steps = append(steps, onRow(matrixStep))
	}
	return steps, cmp.Or(checkImplicit(request), checkSyzygy(request.Syzygy))
}

// onRow refuses a matrix for a step that takes a1..am.
func onRow(inner step) step {
	return func(ctx context.Context, entry *subject, record *pb.Record) error {
		if entry.A == nil {
			return invalid(`the entry has no polynomials "a"; for a "matrix", use the complete command`)
		}
		return inner(ctx, entry, record)
	}
}

func basisStep(options *pb.BasisOptions) step {
	return func(ctx context.Context, entry *subject, record *pb.Record) error {
		basis, err := mubasis.Basis(ctx, entry.A, mubasis.BasisOptions{Effort: int(options.Effort)})
		if err == nil {
			record.Basis = newBasis(basis, entry.Variables)
		}
		return err
	}
}

func newBasis(basis *syzygy.Basis, variables []string) *pb.Basis {
	message := &pb.Basis{Vectors: polynomialRows(basis.Vectors, variables), LowerBound: uint32(basis.LowerBound), Minimal: basis.Minimal}
	for _, degree := range basis.Degrees {
		message.Degrees = append(message.Degrees, uint32(degree))
	}
	return message
}

func polynomialRows(rows [][]poly.Poly, variables []string) []*pb.Polynomials {
	return textRows(rows, func(p poly.Poly) string { return p.Format(variables...) })
}

func textRows[T any](rows [][]T, format func(T) string) []*pb.Polynomials {
	messages := make([]*pb.Polynomials, len(rows))
	for i, row := range rows {
		messages[i] = &pb.Polynomials{Entries: make([]string, len(row))}
		for j, entry := range row {
			messages[i].Entries[j] = format(entry)
		}
	}
	return messages
}

func inversionStep(ctx context.Context, entry *subject, record *pb.Record) error {
	formulas, err := mubasis.Inversion(ctx, entry.A)
	if err != nil {
		return err
	}
	fraction := func(f mubasis.Fraction) *pb.Fraction {
		return &pb.Fraction{Numerator: f.Numerator.Format("x", "y", "z"), Denominator: f.Denominator.Format("x", "y", "z")}
	}
	record.Inversion = &pb.Inversion{S: fraction(formulas.S), T: fraction(formulas.T)}
	return nil
}

func matrixStep(ctx context.Context, entry *subject, record *pb.Record) error {
	m, err := mubasis.Matrix(ctx, entry.A)
	if err != nil {
		return err
	}
	decimal := (*big.Int).String
	record.Matrix = &pb.Matrix{
		Rows: polynomialRows([][]poly.Poly{m.Rows}, entry.Variables)[0].Entries, Rank: uint32(m.Rank), Degree: uint32(m.Degree),
		X: textRows(m.X, decimal), Y: textRows(m.Y, decimal), Z: textRows(m.Z, decimal), W: textRows(m.W, decimal),
	}
	return nil
}
