package gateway

import (
	"context"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/internal/fault"
	"github.com/lightplan/lightplan/internal/verify"
	"github.com/lightplan/lightplan/internal/wire"
)

// PlanTwa designs a WDM network.
func (s *Server) PlanTwa(ctx context.Context, in *pb.PlanTwaRequest) (*pb.PlanTwaResponse, error) {
	start := time.Now()
	p, err := wire.Twa(in)
	if err != nil {
		return nil, err
	}
	return s.planTwa(ctx, start, in, p, nil)
}

// StreamTwa is PlanTwa with each better design or bound on the way.
func (s *Server) StreamTwa(in *pb.StreamTwaRequest, stream grpc.ServerStreamingServer[pb.StreamTwaResponse]) error {
	start := time.Now()
	p, err := wire.Twa(in.GetRequest())
	if err != nil {
		return fault.Within("request", err)
	}
	design, err := s.planTwa(stream.Context(), start, in.Request, p, func(outcome *pb.Outcome, design *pb.PlanTwaResponse) error {
		return stream.Send(&pb.StreamTwaResponse{Outcome: outcome, Plan: design})
	})
	if err != nil {
		return err
	}
	return stream.Send(&pb.StreamTwaResponse{Outcome: design.Outcome, Plan: design, Done: true})
}

func (s *Server) planTwa(ctx context.Context, start time.Time, in *pb.PlanTwaRequest, p *wire.TwaProblem,
	progress func(*pb.Outcome, *pb.PlanTwaResponse) error,
) (*pb.PlanTwaResponse, error) {
	const reserveEach = 10 * time.Microsecond // to verify and send the flows of one demand
	reserve := 5*time.Millisecond + time.Duration(len(p.Demands))*reserveEach
	stop, _ := wire.Deadline(ctx, start, in.Limits, reserve)
	candidates, err := s.findTwaCandidates(ctx, p, time.Until(stop))
	if err != nil {
		return nil, err
	}
	r := relay[*pb.PlanTwaResponse]{
		start: start, limits: in.Limits, reserve: reserve, progress: progress,
		open: func(ctx context.Context, limits *pb.Limits) (func() (solverStep[*pb.PlanTwaResponse], error), error) {
			request := wire.ShallowCopy(in)
			request.Limits = limits
			stream, err := s.solver.SolveTwa(ctx, &pb.SolveTwaRequest{Request: request, Candidates: candidates})
			return func() (solverStep[*pb.PlanTwaResponse], error) { return stream.Recv() }, err
		},
		verify: func(design *pb.PlanTwaResponse) *pb.VerifyPlanResponse { return verify.Twa(p, design) },
		isEmpty: func(design *pb.PlanTwaResponse) bool {
			return len(design.Lightpaths)+len(design.Flows)+len(design.Fibres) == 0
		},
		setOutcome: func(design *pb.PlanTwaResponse, outcome *pb.Outcome) { design.Outcome = outcome },
	}
	return r.run(ctx)
}

// A lightpath may join any two nodes, so the candidates are for all pairs.
const (
	twaPathsEach     = 3
	maxTwaCandidates = 30_000
)

// findTwaCandidates asks routing for the routes of fewest hops. There are none
// where they would not be used, or would not fit in time or in a message, since
// the solver finds the routes that it is not given.
func (s *Server) findTwaCandidates(ctx context.Context, p *wire.TwaProblem, left time.Duration) ([]*pb.Path, error) {
	in, n := p.Request, len(p.Net.Nodes)
	paths, allowed := twaPathsEach*n*(n-1), min(left/routingShare, maxRoutingTime)
	if in.Limits.GetIterations() > 0 { // a run that must repeat exactly should not race a short clock
		allowed = left / routingShare
	}
	if in.Method == pb.TwaMethod_TWA_METHOD_MILP || in.FreeTopology != nil ||
		paths > maxTwaCandidates || time.Duration(paths)*leastPathTime > allowed {
		return nil, nil
	}
	request := &pb.FindPathsRequest{
		Network: in.Network, AllPairs: true, K: proto.Int32(twaPathsEach), Metric: pb.PathMetric_PATH_METRIC_HOPS,
		TimeLimit: durationpb.New(allowed),
	}
	if in.Limits != nil {
		request.Threads = in.Limits.Threads
	}
	routing, cancel := context.WithTimeout(ctx, min(allowed+routingGrace, 3*left/routingShare))
	defer cancel()
	found, err := s.routing.FindPaths(routing, request)
	switch code := status.Code(err); {
	case ctx.Err() != nil:
		return nil, status.FromContextError(ctx.Err()).Err()
	case code == codes.DeadlineExceeded, code == codes.ResourceExhausted:
		return nil, nil
	case err != nil:
		return nil, backendError("routing", err)
	case proto.Size(found)+proto.Size(in) > wire.MaxMessageBytes/2:
		return nil, nil
	}
	var candidates []*pb.Path
	for _, result := range found.Results {
		if result.Status == pb.PathSearchStatus_PATH_SEARCH_STATUS_COMPLETE {
			candidates = append(candidates, result.Paths...)
		}
	}
	return candidates, nil
}
