package service

import (
	"context"
	"io"
	"math"
	"slices"
	"strings"

	"google.golang.org/grpc"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/draw"
	"github.com/mubasis/mubasis/geometry/export"
	"github.com/mubasis/mubasis/geometry/mesh"
	"github.com/mubasis/mubasis/plugin/pb"
)

const (
	// maxTriangles is the highest limit on triangles that a request may set.
	maxTriangles = 100_000_000
	// perReply is the number of faces or warnings in a reply.
	perReply = 64
)

func (s *service) Mesh(request *pb.MeshRequest, stream pb.Toolkit_MeshServer) error {
	options := export.Options{Format: export.Format(request.Format), Up: request.Up, Unit: request.Unit}
	if err := options.Validate(); err != nil {
		return err
	}
	return s.output(request.Source, request.Options, 0, stream, func(ctx context.Context, w io.Writer, m *mesh.Mesh) error {
		return export.Write(ctx, w, m, options)
	})
}

func (s *service) Render(request *pb.RenderRequest, stream pb.Toolkit_RenderServer) error {
	options := draw.Options{
		Format: draw.Format(request.Format), Style: draw.Style(request.Style), Width: int(request.Width), Height: int(request.Height),
		Up: request.Up, View: request.View, Direction: vec(request.Direction), Eye: vec(request.Eye), Target: vec(request.Target),
		Perspective: request.Perspective, FieldOfView: request.FieldOfView, ParameterLines: int(request.ParameterLines),
		HiddenLines: request.HiddenLines, LineWidth: request.LineWidth, Transparent: request.Transparent, NoShadow: request.NoShadow,
	}
	if err := options.Validate(); err != nil {
		return err
	}
	return s.output(request.Source, request.Options, options.RelativeTolerance(), stream, func(ctx context.Context, w io.Writer, m *mesh.Mesh) error {
		return draw.Write(ctx, w, m, options)
	})
}

func vec(v *pb.Vector) *geometry.Vec {
	if v == nil {
		return nil
	}
	return &geometry.Vec{X: v.X, Y: v.Y, Z: v.Z}
}

func meshOptions(given *pb.MeshOptions, relativeTolerance float64) (mesh.Options, error) {
	options := mesh.Options{
		Tolerance: given.GetTolerance(), RelativeTolerance: relativeTolerance,
		Angle: given.GetAngle() * math.Pi / 180, MaxTriangles: int(given.GetMaxTriangles()),
	}
	switch {
	case !allFinite([]float64{options.Tolerance, options.Angle}) || options.Tolerance < 0 || options.Angle < 0:
		return options, invalid("the tolerance and the angle must be positive numbers")
	case given.GetMaxTriangles() > maxTriangles:
		return options, fault.New(fault.Limit, "a mesh may have at most %d triangles; ask for fewer", maxTriangles)
	}
	return options, nil
}

// output meshes a source, and sends what went wrong with that and then the file made from it.
func (s *service) output(source *pb.Source, given *pb.MeshOptions, relativeTolerance float64,
	stream grpc.ServerStreamingServer[pb.Output], write func(context.Context, io.Writer, *mesh.Mesh) error,
) error {
	options, err := meshOptions(given, relativeTolerance)
	if err != nil || source == nil {
		return err
	}
	ctx := stream.Context()
	d, err := s.document(source)
	if err != nil {
		return err
	}
	model, err := d.readModel(ctx)
	if err != nil {
		return err
	}
	m, err := mesh.Build(ctx, model, options)
	if err != nil {
		return err
	}
	findings := inspect(m)
	if findings.Summary.Triangles == 0 && len(findings.Failures) == 0 {
		reasons := strings.Join(findings.Warnings[:min(len(findings.Warnings), 3)], "; ")
		return fault.New(fault.NotASurface, "no face has any area, so there is nothing to mesh (%s)", reasons)
	}
	if err := sendFindings(findings, stream.Send); err != nil || findings.Summary.Triangles == 0 {
		return err
	}
	chunks := &chunker{send: stream.Send}
	if err := write(ctx, chunks, m); err != nil {
		return err
	}
	return chunks.flush()
}

// inspect returns all of an output but its data.
func inspect(m *mesh.Mesh) *pb.Output {
	findings := &pb.Output{Summary: &pb.MeshSummary{Tolerance: m.Tolerance}}
	for _, warning := range m.Warnings {
		findings.Warnings = append(findings.Warnings, text(warning))
	}
	for _, part := range m.Model.Parts {
		for _, face := range m.Parts[part] {
			if face.Err != nil {
				findings.Failures = append(findings.Failures, faceRecord(face.Source.Name, part.Name, face.Source.Entity, face.Err))
				continue
			}
			findings.Summary.Faces++
			findings.Summary.Triangles += uint64(len(face.Triangles))
		}
	}
	return findings
}

// faceRecord names a face, and its part if it comes from a CAD file, with its error if it has one.
func faceRecord(name, part, entity string, err error) *pb.Record {
	record := &pb.Record{Name: text(name), Entity: text(entity)}
	if entity != "" {
		record.Part = text(part)
	}
	if err != nil {
		record.Error = pb.NewError(err)
	}
	return record
}

func sendFindings(findings *pb.Output, send func(*pb.Output) error) error {
	replies := []*pb.Output{{Summary: findings.Summary}}
	for failures := range slices.Chunk(findings.Failures, perReply) {
		replies = append(replies, &pb.Output{Failures: failures})
	}
	for warnings := range slices.Chunk(findings.Warnings, perReply) {
		replies = append(replies, &pb.Output{Warnings: warnings})
	}
	for _, reply := range replies {
		if err := send(reply); err != nil {
			return err
		}
	}
	return nil
}

// chunker sends what is written to it in replies of equal size.
type chunker struct {
	send    func(*pb.Output) error
	pending []byte
}

func (c *chunker) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		taken := min(len(rest), pb.ChunkSize-len(c.pending))
		if c.pending, rest = append(c.pending, rest[:taken]...), rest[taken:]; len(c.pending) < pb.ChunkSize {
			break
		}
		if err := c.flush(); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

// flush may reuse the buffer, since gRPC has encoded a reply by the time that sending returns.
func (c *chunker) flush() error {
	err := c.send(&pb.Output{Data: c.pending})
	c.pending = c.pending[:0]
	return err
}
