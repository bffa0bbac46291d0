package service

import (
	"context"
	"math"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/mubasis"
	"github.com/mubasis/mubasis/plugin/pb"
)

func checkImplicit(request *pb.SolveRequest) error {
	tolerance, format := request.Implicit.GetTolerance(), request.Implicit.GetFormat()
	others := request.Basis != nil || request.Syzygy != nil || request.Complete != nil || request.Inversion != nil || request.Matrix != nil || request.Problem
	switch {
	case !(tolerance >= 0) || math.IsInf(tolerance, 0):
		return invalid("the tolerance must be a positive number")
	case format != "" && !slices.Contains(mubasis.Formats(), format):
		return invalid("there is no format %.80q; choose one of %s", format, strings.Join(mubasis.Formats(), ", "))
	case tolerance > 0 && others:
		return invalid("a tolerance gives a record for each face and not for each span, so it cannot be combined with other parts")
	case (tolerance > 0 || format != "") && request.Source.GetProblems() != nil:
		return invalid("a tolerance or a format needs the surface's domain, which problems lack; give the file")
	}
	return nil
}

func implicitStep(options *pb.ImplicitOptions) step {
	solve := exact
	if options.Tolerance > 0 {
		solve = approximate
	}
	return func(ctx context.Context, s *subject, record *pb.Record) error {
		polynomial, result, err := solve(ctx, s, options)
		if err == nil && options.Format != "" {
			result.Code, err = mubasis.Format(ctx, polynomial, options.Format, mubasis.FormatOptions{Name: s.codeName, Patches: s.patches()})
		}
		if err == nil {
			record.Implicit = result
		}
		return err
	}
}

func exact(ctx context.Context, s *subject, options *pb.ImplicitOptions) (poly.Poly, *pb.Implicit, error) {
	equation, err := mubasis.Implicit(ctx, s.A, mubasis.ImplicitOptions{
		Certify: options.Certify, MaxDegree: int(options.MaxDegree), MaxDigits: int(min(options.MaxDigits, math.MaxInt)),
	})
	if err != nil {
		return poly.Poly{}, nil, err
	}
	result := &pb.Implicit{Equation: equation.String(), Degree: uint32(equation.Degree), MapDegree: new(uint32(equation.MapDegree))}
	if equation.Certified {
		result.Certified = new(true)
	}
	return equation.Polynomial, result, nil
}

func approximate(ctx context.Context, s *subject, options *pb.ImplicitOptions) (poly.Poly, *pb.Implicit, error) {
	patches := s.patches()
	if patches == nil {
		return poly.Poly{}, nil, fault.New(fault.Unsupported, "only a surface can be approximated; leave out --tolerance")
	}
	fit, err := mubasis.Approximate(ctx, patches, mubasis.ApproximateOptions{Tolerance: options.Tolerance, MaxDegree: int(options.MaxDegree)})
	if err != nil {
		return poly.Poly{}, nil, err
	}
	return fit.Polynomial, &pb.Implicit{
		Equation: fit.String(), Degree: uint32(fit.Degree), Approximate: new(!fit.Exact), Deviation: &fit.Deviation, Shape: newShape(fit.Shape),
	}, nil
}

func newShape(s *mubasis.Shape) *pb.Shape {
	if s == nil {
		return nil
	}
	nonzero := func(x float64) *float64 {
		if x == 0 {
			return nil
		}
		return proto.Float64(x)
	}
	shape := &pb.Shape{
		Kind: s.Kind, Origin: vector(s.Origin), Deviation: s.Deviation,
		Radius: nonzero(s.Radius), MinorRadius: nonzero(s.MinorRadius), HalfAngle: nonzero(s.HalfAngle),
	}
	if s.Axis != (geometry.Vec{}) {
		shape.Axis = vector(s.Axis)
	}
	return shape
}
