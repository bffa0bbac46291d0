package service

import (
	"cmp"
	"context"
	"slices"

	"google.golang.org/grpc"

	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/read"
	"github.com/mubasis/mubasis/mubasis"
	"github.com/mubasis/mubasis/plugin/pb"
)

const (
	// queriesAtOnce is enough points or rays to keep all cores busy between replies.
	queriesAtOnce = 8192
	// placeSize is about the size of a place, besides its name.
	placeSize = 100
)

// queryable is a document that is prepared for points and rays.
type queryable struct {
	models []*mubasis.Prepared
	// faces lists those of all models, and first says where each model's start.
	faces []*pb.Record
	first []int
}

func (d *document) prepare(ctx context.Context) (*queryable, error) {
	return d.queries.get(ctx, func() (*queryable, error) {
		whole, err := d.newModel(ctx)
		if err != nil {
			return nil, err
		}
		read.Widen(whole)
		q := new(queryable)
		for _, model := range separate(whole) {
			prepared, err := mubasis.Prepare(ctx, model)
			if err != nil {
				return nil, err
			}
			q.models, q.first = append(q.models, prepared), append(q.first, len(q.faces))
			for _, face := range prepared.Faces() {
				q.faces = append(q.faces, faceRecord(face.Name, face.Part, face.Entity, face.Err))
			}
		}
		return q, nil
	})
}

// separate splits a list of JSON entries, which only share a file, so that each has its own nearest
// point. No other model has several parts and no unit.
func separate(model *geometry.Model) (models []*geometry.Model) {
	if model.MetresPerUnit != 0 || len(model.Parts) < 2 {
		return []*geometry.Model{model}
	}
	for _, root := range model.Roots {
		models = append(models, &geometry.Model{Name: root.Name, Parts: []*geometry.Part{root.Part}, Roots: []*geometry.Node{root}})
	}
	return models
}

// finder passes on the places of some queries on one model. The numbers give one query after another.
type finder func(ctx context.Context, model *mubasis.Prepared, numbers []float64, found func(query int, place *pb.Place)) error

func (s *service) Locate(request *pb.LocateRequest, stream pb.Toolkit_LocateServer) error {
	switch {
	case len(request.Points)%3 != 0 || !allFinite(request.Points):
		return invalid("each point must have three finite coordinates")
	case !allFinite([]float64{request.Tolerance}) || request.Tolerance < 0:
		return invalid("the tolerance must be a positive number")
	}
	return s.query(request.Source, request.AllFaces, request.Points, 3, stream,
		func(ctx context.Context, model *mubasis.Prepared, numbers []float64, found func(int, *pb.Place)) error {
			located, err := model.Locate(ctx, vecs(numbers), mubasis.LocateOptions{Tolerance: request.Tolerance})
			for query, locations := range located {
				for _, location := range locations {
					found(query, newPlace(location.Place, location.Distance))
				}
			}
			return err
		})
}

func (s *service) Intersect(request *pb.IntersectRequest, stream pb.Toolkit_IntersectServer) error {
	if len(request.Rays)%6 != 0 || !allFinite(request.Rays) {
		return invalid("each ray must have six finite numbers: its origin, then its direction")
	}
	for i := 0; i < len(request.Rays); i += 6 {
		if [3]float64(request.Rays[i+3:]) == [3]float64{} {
			return invalid("ray %d has the direction 0, 0, 0", i/6)
		}
	}
	return s.query(request.Source, request.AllFaces, request.Rays, 6, stream,
		func(ctx context.Context, model *mubasis.Prepared, numbers []float64, found func(int, *pb.Place)) error {
			rays := make([]mubasis.Ray, 0, len(numbers)/6)
			for pair := range slices.Chunk(vecs(numbers), 2) {
				rays = append(rays, mubasis.Ray{Origin: pair[0], Direction: pair[1]})
			}
			hitsOfRays, err := model.Intersect(ctx, rays)
			for query, hits := range hitsOfRays {
				for _, hit := range hits {
					place := newPlace(hit.Place, hit.Distance)
					place.Grazing = hit.Grazing
					found(query, place)
				}
			}
			return err
		})
}

func vecs(numbers []float64) []geometry.Vec {
	result := make([]geometry.Vec, len(numbers)/3)
	for i := range result {
		result[i] = geometry.Vec{X: numbers[3*i], Y: numbers[3*i+1], Z: numbers[3*i+2]}
	}
	return result
}

func vector(v geometry.Vec) *pb.Vector { return &pb.Vector{X: v.X, Y: v.Y, Z: v.Z} }

func newPlace(p mubasis.Place, distance float64) *pb.Place {
	return &pb.Place{
		Face: uint32(p.Face), Instance: uint32(p.Instance), Distance: distance,
		Point: vector(p.Point), S: p.S, T: p.T, Normal: vector(p.Normal),
	}
}

// query sends the faces of a source, and then the places of queries that have width numbers each.
func (s *service) query(source *pb.Source, allFaces bool, numbers []float64, width int, stream grpc.ServerStreamingServer[pb.Places], find finder) error {
	if source == nil {
		return nil
	}
	d, err := s.document(source)
	if err != nil {
		return err
	}
	q, err := d.prepare(stream.Context())
	if err != nil {
		return err
	}
	faces := q.faces
	if !allFaces {
		faces = slices.DeleteFunc(slices.Clone(faces), func(face *pb.Record) bool { return face.Error == nil })
	}
	for some := range slices.Chunk(faces, perReply) {
		if err := stream.Send(&pb.Places{Faces: some}); err != nil {
			return err
		}
	}
	step := max(queriesAtOnce/len(q.models), 1)
	for first := 0; first*width < len(numbers); first += step {
		places, err := q.places(stream.Context(), first, numbers[first*width:min((first+step)*width, len(numbers))], find)
		if err == nil {
			err = sendPlaces(places, stream.Send)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// places returns those of the queries from the given one on, in the order of the reply.
func (q *queryable) places(ctx context.Context, first int, numbers []float64, find finder) (places []*pb.Place, err error) {
	for i := 0; i < len(q.models) && err == nil; i++ {
		err = find(ctx, q.models[i], numbers, func(query int, place *pb.Place) {
			place.Query, place.Face = uint32(first+query), place.Face+uint32(q.first[i])
			place.Name = q.faces[place.Face].Name
			places = append(places, place)
		})
	}
	if len(q.models) > 1 {
		slices.SortStableFunc(places, func(a, b *pb.Place) int {
			return cmp.Or(cmp.Compare(a.Query, b.Query), cmp.Compare(a.Distance, b.Distance))
		})
	}
	return places, err
}

func sendPlaces(places []*pb.Place, send func(*pb.Places) error) error {
	start, size := 0, 0
	for i, place := range places {
		if size += placeSize + len(place.Name); size < pb.ChunkSize && i < len(places)-1 {
			continue
		}
		if err := send(&pb.Places{Places: places[start : i+1]}); err != nil {
			return err
		}
		start, size = i+1, 0
	}
	return nil
}
