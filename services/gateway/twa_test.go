package gateway

import (
	"context"
	"io"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// oneDesignSolver answers with its design.
type oneDesignSolver struct {
	pb.SolverServiceClient
	grpc.ClientStream
	design *pb.PlanTwaResponse
	got    *pb.SolveTwaRequest
	sent   bool
}

func (s *oneDesignSolver) SolveTwa(_ context.Context, in *pb.SolveTwaRequest, _ ...grpc.CallOption) (grpc.ServerStreamingClient[pb.SolveTwaResponse], error) {
	s.got, s.sent = in, false
	return s, nil
}

func (s *oneDesignSolver) Recv() (*pb.SolveTwaResponse, error) {
	if s.sent {
		return nil, io.EOF
	}
	s.sent = true
	return &pb.SolveTwaResponse{Outcome: s.design.Outcome, Plan: s.design, Done: true}, nil
}

func TestPlanTwaRoutesSolvesAndVerifies(t *testing.T) {
	request := &pb.PlanTwaRequest{
		Network: &pb.Network{Nodes: []*pb.Node{{Id: "A"}, {Id: "B"}}, Links: []*pb.Link{{Id: "l", A: "A", B: "B"}}},
		Demands: []*pb.Demand{{Id: "d", Source: "A", Destination: "B", Gbps: new(5.0)}}, Wavelengths: 1,
		Limits: &pb.Limits{Iterations: new(int64(1))},
	}
	solver := &oneDesignSolver{design: &pb.PlanTwaResponse{
		Lightpaths: []*pb.TwaLightpath{{Id: "x", Nodes: []string{"A", "B"}, Links: []string{"l"}}},
		Flows:      []*pb.TwaFlow{{DemandId: "d", Lightpaths: []string{"x"}, Gbps: 5}},
		Outcome:    &pb.Outcome{Status: pb.Status_STATUS_FEASIBLE, Objective: 5},
	}}
	s := &Server{routing: &scriptedRouting{}, solver: solver}
	if design, err := s.PlanTwa(t.Context(), request); err != nil || len(design.Flows) != 1 || len(solver.got.Candidates) != 2 {
		t.Errorf("design %v, error %v, from %v", design, err, solver.got)
	}
	solver.design.Lightpaths[0].Wavelength = 1
	_, err := s.PlanTwa(t.Context(), request)
	wantStatus(t, err, codes.Internal, "lightpaths[0].wavelength")
}
