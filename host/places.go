package host

import (
	"context"

	"github.com/mubasis/mubasis/plugin/pb"
)

// Locate returns the places of points on or near a model. For repeated calls, Open the source first.
func (c *Client) Locate(ctx context.Context, request *pb.LocateRequest) (*pb.Places, error) {
	return joinPlaces(collect(ctx, c, request, pb.ToolkitClient.Locate))
}

// Intersect returns the hits of rays. For repeated calls, Open the source first.
func (c *Client) Intersect(ctx context.Context, request *pb.IntersectRequest) (*pb.Places, error) {
	return joinPlaces(collect(ctx, c, request, pb.ToolkitClient.Intersect))
}

func joinPlaces(replies []*pb.Places, err error) (*pb.Places, error) {
	if err != nil {
		return nil, err
	}
	whole := new(pb.Places)
	for _, reply := range replies {
		whole.Places = append(whole.Places, reply.Places...)
		whole.Faces = append(whole.Faces, reply.Faces...)
	}
	return whole, nil
}
