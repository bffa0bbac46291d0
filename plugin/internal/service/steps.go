package service

import (
	"context"
	"math"

	"github.com/mubasis/mubasis/geometry/read"
	"github.com/mubasis/mubasis/mubasis"
	"github.com/mubasis/mubasis/plugin/pb"
)

// stepsOf checks the options of a request, and returns the steps that it asks for.
func stepsOf(request *pb.SolveRequest) (steps []step, err error) {
	if options := request.Implicit; options != nil {
		steps = append(steps, implicitStep(options))
	}
	return steps, nil
}

// onRow refuses a matrix for a step that takes a1..am.
func onRow(inner step) step {
	return func(ctx context.Context, entry *read.Entry, record *pb.Record) error {
		if entry.A == nil {
			return invalid(`the entry has no polynomials "a"; for a "matrix", use the complete command`)
		}
		return inner(ctx, entry, record)
	}
}

func implicitStep(options *pb.ImplicitOptions) step {
	return onRow(func(ctx context.Context, entry *read.Entry, record *pb.Record) error {
		equation, err := mubasis.Implicit(ctx, entry.A, mubasis.ImplicitOptions{
			Certify: options.Certify, MaxDegree: int(options.MaxDegree), MaxDigits: int(min(options.MaxDigits, math.MaxInt)),
		})
		if err != nil {
			return err
		}
		record.Implicit = &pb.Implicit{Equation: equation.String(), Degree: uint32(equation.Degree), MapDegree: new(uint32(equation.MapDegree))}
		if equation.Certified {
			record.Implicit.Certified = new(true)
		}
		return nil
	})
}
