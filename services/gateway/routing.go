package gateway

import (
	"context"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// RoutingService passes every call on to the routing service, so that it is
// reachable at the gateway's address.
func (s *Server) RoutingService() pb.RoutingServiceServer { return routingRelay{client: s.routing} }

type routingRelay struct {
	pb.UnimplementedRoutingServiceServer
	client pb.RoutingServiceClient
}

func (r routingRelay) FindPaths(ctx context.Context, in *pb.FindPathsRequest) (*pb.FindPathsResponse, error) {
	out, err := r.client.FindPaths(ctx, in)
	if err != nil {
		return nil, backendError("routing", err)
	}
	return out, nil
}

func (r routingRelay) FindDisjointPairs(ctx context.Context, in *pb.FindDisjointPairsRequest) (*pb.FindDisjointPairsResponse, error) {
	out, err := r.client.FindDisjointPairs(ctx, in)
	if err != nil {
		return nil, backendError("routing", err)
	}
	return out, nil
}
