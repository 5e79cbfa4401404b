package solver

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/services/solver/internal/run"
)

// runLimits fills in the defaults of a request's limits.
func runLimits(in *pb.Limits) run.Limits {
	limits := run.Limits{Seed: 1, Threads: int(in.GetThreads()), Iterations: in.GetIterations(), Gap: in.GetGap()}
	if in != nil && in.Seed != nil {
		limits.Seed = *in.Seed
	}
	if limits.Threads == 0 {
		limits.Threads = runtime.GOMAXPROCS(0)
	}
	return limits
}

// encodeOutcome names timeLimit as the cause of an interruption.
func encodeOutcome(o run.Outcome, elapsed time.Duration, timeLimit pb.StopReason) *pb.Outcome {
	out := &pb.Outcome{
		Status: [...]pb.Status{
			run.NoPlanFound: pb.Status_STATUS_NO_PLAN_FOUND,
			run.Feasible:    pb.Status_STATUS_FEASIBLE,
			run.Optimal:     pb.Status_STATUS_OPTIMAL,
			run.Infeasible:  pb.Status_STATUS_INFEASIBLE,
		}[o.Status],
		BoundScope: [...]pb.BoundScope{
			run.AllRoutes:      pb.BoundScope_BOUND_SCOPE_ALL_ROUTES,
			run.CandidatePaths: pb.BoundScope_BOUND_SCOPE_CANDIDATE_PATHS,
		}[o.Scope],
		StopReason: [...]pb.StopReason{
			run.Completed:       pb.StopReason_STOP_REASON_COMPLETED,
			run.Interrupted:     timeLimit,
			run.OutOfIterations: pb.StopReason_STOP_REASON_ITERATION_LIMIT,
			run.GapReached:      pb.StopReason_STOP_REASON_GAP_LIMIT,
		}[o.Stop],
		Objective: o.Objective,
		Elapsed:   durationpb.New(elapsed),
		Detail:    o.Detail,
	}
	if o.Scope != run.NoBound {
		out.Bound = &o.Bound
		if o.HasPlan() {
			out.Gap = new(o.Gap())
		}
	}
	return out
}

// solveError gives an error a gRPC code if it has none.
func solveError(err error) error {
	if _, ok := status.FromError(err); ok {
		return err
	}
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return status.FromContextError(err).Err()
	}
	return status.Error(codes.Internal, err.Error())
}

// history is how the objective and the bound moved during a solve.
type history struct{ all []*pb.ProgressPoint }

const maxHistory = 400

func (h *history) add(elapsed time.Duration, o run.Outcome) {
	if len(h.all) == maxHistory {
		for i := range maxHistory / 2 {
			h.all[i] = h.all[2*i]
		}
		h.all = h.all[:maxHistory/2]
	}
	point := &pb.ProgressPoint{Elapsed: durationpb.New(elapsed)}
	if o.HasPlan() {
		point.Objective = &o.Objective
	}
	if o.Scope != run.NoBound {
		point.Bound = &o.Bound
	}
	h.all = append(h.all, point)
}

func (h *history) points() []*pb.ProgressPoint { return slices.Clone(h.all) }
