package solver

import (
	"cmp"
	"context"
	"slices"
	"time"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/internal/measure"
	"github.com/lightplan/lightplan/internal/wire"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa/explain"
)

// rmsaEncoder writes the results of one solve as responses.
type rmsaEncoder struct {
	checked   *wire.RmsaProblem
	p         *rmsa.Problem
	explainer *explain.Explainer
}

// explainTime limits the search for remedies; blocked demands beyond it get brief details.
const explainTime = 250 * time.Millisecond

func (e rmsaEncoder) encode(ctx context.Context, r rmsa.Result, step step) *pb.PlanRmsaResponse {
	out := &pb.PlanRmsaResponse{Outcome: step.outcome, History: step.history}
	if !r.HasPlan() {
		return out
	}
	plan := slices.SortedStableFunc(slices.Values(r.Plan), func(a, b rmsa.Lightpath) int { return cmp.Compare(a.Demand, b.Demand) })
	out.Lightpaths = make([]*pb.Lightpath, len(plan))
	for i := range plan {
		out.Lightpaths[i] = e.lightpath(&plan[i])
	}
	ctx, cancel := context.WithTimeout(ctx, explainTime)
	defer cancel()
	for _, block := range e.explainer.Blocked(ctx, plan) {
		out.Blocked = append(out.Blocked, &pb.BlockedDemand{
			DemandId: e.p.Demands[block.Demand].ID, Reason: pb.BlockReason(block.Reason), Detail: block.Detail,
		})
	}
	measure.Rmsa(e.checked, out)
	if out.Measures.OfferedGbps > 0 {
		out.Measures.CarriedGbpsBound = r.GbpsBound
	}
	if r.SlotsBound != nil && out.Measures.OfferedSlots > 0 {
		out.Measures.CarriedSlotsBound = new(int64(*r.SlotsBound))
	}
	return out
}

func (e rmsaEncoder) lightpath(in *rmsa.Lightpath) *pb.Lightpath {
	path := wire.Path(e.p.Net, in.Route)
	out := &pb.Lightpath{
		DemandId: e.p.Demands[in.Demand].ID, Nodes: path.Nodes, Links: path.Links, LengthKm: path.LengthKm, LatencyMs: path.LatencyMs,
		FirstSlot: int32(in.First), SlotCount: int32(in.Slots), Gbps: in.Gbps,
		Role: pb.LightpathRole_LIGHTPATH_ROLE_WORKING, Bidirectional: in.Bidirectional,
	}
	if in.Backup {
		out.Role = pb.LightpathRole_LIGHTPATH_ROLE_BACKUP
	}
	if in.Modulation != rmsa.NoModulation {
		out.Modulation = e.p.Modulations[in.Modulation].Name
	}
	return out
}
