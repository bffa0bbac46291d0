package service

import (
	"context"
	"slices"

	"github.com/mubasis/mubasis/core/syzygy"
	"github.com/mubasis/mubasis/core/unimodular"
	"github.com/mubasis/mubasis/plugin/pb"
)

func checkSyzygy(options *pb.SyzygyOptions) error {
	methods := []syzygy.Method{"", syzygy.Auto, syzygy.MTilde, syzygy.UnimodularM, syzygy.N}
	if !slices.Contains(methods, syzygy.Method(options.GetMethod())) {
		return invalid("there is no method %.80q; choose auto, m-tilde, unimodular-m or n", options.Method)
	}
	return nil
}

func syzygyStep(options *pb.SyzygyOptions) step {
	return func(ctx context.Context, entry *subject, record *pb.Record) error {
		result, err := syzygy.Compute(ctx, entry.A, syzygy.Options{
			Method: syzygy.Method(options.Method), Generators: entry.Generators, Explain: options.Explain, Effort: int(options.Effort),
		})
		if err != nil {
			return err
		}
		record.Basis = newBasis(result.Basis, entry.Variables)
		if result.Explanation != nil {
			record.Explanation = newExplanation(result.Explanation, entry.Variables)
		}
		return nil
	}
}

func newExplanation(e *syzygy.Explanation, variables []string) *pb.Explanation {
	message := &pb.Explanation{Notes: e.Notes}
	for _, m := range e.Matrices {
		message.Matrices = append(message.Matrices, &pb.NamedMatrix{Name: m.Name, Meaning: m.Meaning, Rows: polynomialRows(m.Rows, variables)})
	}
	for _, b := range e.Bounds {
		message.Bounds = append(message.Bounds, &pb.Bound{
			Name: b.Name, Matrix: b.Matrix, Formula: b.Formula, Value: b.Value.String(), Reached: int32(b.Reached),
		})
	}
	return message
}

func completeStep(ctx context.Context, entry *subject, record *pb.Record) error {
	if entry.Matrix == nil {
		return invalid(`the entry has no "matrix"; give a list of rows, as in "matrix": [["x*y + 1", "x^2"]]`)
	}
	u, err := unimodular.Complete(ctx, entry.Matrix)
	if err == nil {
		record.Completion = &pb.Completion{U: polynomialRows(u, entry.Variables)}
	}
	return err
}
