package heuristic

import (
	"context"
	"fmt"
	"slices"
	"testing"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/internal/graph"
	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/internal/wire"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa/rmsatest"
	"github.com/lightplan/lightplan/services/solver/internal/run"
)

func bsr(rounds int) func(context.Context, *rmsa.Problem) rmsa.Result {
	return func(ctx context.Context, p *rmsa.Problem) rmsa.Result {
		return BSR(ctx, p, run.Limits{}, BSROptions{Alpha: DefaultAlpha, Rounds: rounds}, func(rmsa.Result) {})
	}
}

var methods = map[string]func(context.Context, *rmsa.Problem) rmsa.Result{
	"First-Fit": FirstFit, "SPSR": SPSR, "BLSA": BLSA, "BSR": bsr(5),
}

func draw(seed uint64, objective rmsa.Objective, features rmsatest.Features) *rmsa.Problem {
	p := rmsatest.Random(seed, objective, features)
	for i := range p.Demands {
		d := &p.Demands[i]
		d.Candidates = slices.DeleteFunc(rmsatest.Routes(p, d), func(route network.Route) bool { return !p.Usable(d, route) })
	}
	return p
}

// allPairs is the hybrid paper's case: 100 Gb/s between all pairs, with four formats.
func allPairs(t testing.TB, name string) *rmsa.Problem {
	_, net, err := wire.Network(&pb.Network{Builtin: name})
	if err != nil {
		t.Fatal(err)
	}
	p := &rmsa.Problem{Net: net, SlotGHz: 12.5, Guard: 1, Band: slices.Repeat([]int{rmsa.MaxSlots}, len(net.Links))}
	for i, hops := range []int{8, 4, 2, 1} {
		p.Modulations = append(p.Modulations, rmsa.Modulation{Name: fmt.Sprint("M", i+1), BitsPerHz: float64(i + 1), Reach: network.Reach{Hops: hops}})
	}
	searcher := graph.NewSearcher(net)
	for a := range int32(len(net.Nodes)) {
		for b := range int32(len(net.Nodes)) {
			if d := (rmsa.Demand{Source: a, Destination: b, Gbps: 100}); a != b {
				d.Candidates, _ = searcher.Shortest(t.Context(), p.UsableQuery(&d), graph.Hops(net), 2)
				p.Demands = append(p.Demands, d)
			}
		}
	}
	return p
}

func TestPlansAreValidAndSayWhenTheBandIsTooSmall(t *testing.T) {
	for name, method := range methods {
		for n := range uint64(2000) {
			p := draw(n/2, rmsa.Objective(n%2), rmsatest.Everything)
			got := method(t.Context(), p)
			if err := rmsatest.Check(p, got.Plan); err != nil || got.Objective != p.Value(got.Plan) {
				t.Fatalf("%s, case %d: %+v, %v", name, n, got.Outcome, err)
			}
			short := false
			for i, served := range Served(p, got.Plan) {
				short = short || Routable(p, &p.Demands[i]) && !InFull(&p.Demands[i], served)
			}
			if short && slices.Min(p.Band) == rmsa.MaxSlots || (got.Detail != "") != (short && p.Objective == rmsa.MinSpectrum) {
				t.Fatalf("%s, case %d: short is %t, with detail %q", name, n, short, got.Detail)
			}
		}
	}
}

// oneLink has a band of five slots, with a guard of one, and 25 Gb/s to a slot.
func oneLink(demands ...rmsa.Demand) *rmsa.Problem {
	for i := range demands {
		demands[i].Destination, demands[i].Candidates = 1, []network.Route{{0}}
	}
	return &rmsa.Problem{
		Net: network.New([]string{"A", "B"}, []network.Link{{B: 1}}, nil), Demands: demands, Objective: rmsa.MaxTraffic,
		Modulations: []rmsa.Modulation{{BitsPerHz: 2}}, SlotGHz: 12.5, Guard: 1, Band: []int{5},
	}
}

func TestShortSpectrumGoesByPriorityThenToPartialDemands(t *testing.T) {
	p := oneLink(rmsa.Demand{Slots: 1}, rmsa.Demand{Gbps: 100, Partial: true}, rmsa.Demand{Gbps: 50, Priority: 1})
	for name, method := range methods {
		if got := Served(p, method(t.Context(), p).Plan); !slices.Equal(got, []float64{0, 50, 50}) {
			t.Errorf("%s serves %v", name, got)
		}
	}
}

func TestFirstFitKeepsInputOrderAndSPSRTakesTheWidestFirst(t *testing.T) {
	p := oneLink(rmsa.Demand{Gbps: 25}, rmsa.Demand{Gbps: 125})
	if first, widest := FirstFit(t.Context(), p).Objective, SPSR(t.Context(), p).Objective; first != 25 || widest != 125 {
		t.Errorf("First-Fit carries %g and SPSR %g", first, widest)
	}
}

func TestMethodsRankAsPublished(t *testing.T) {
	p := allPairs(t, "cesnet")
	spsr, blsa, best := SPSR(t.Context(), p).Objective, BLSA(t.Context(), p).Objective, bsr(300)(t.Context(), p).Objective
	if spsr <= blsa || blsa <= best {
		t.Errorf("SPSR needs %g slots, BLSA %g and BSR %g", spsr, blsa, best)
	}
}

func TestBSRStopsAtItsLimits(t *testing.T) {
	p, o := allPairs(t, "vianet"), BSROptions{Alpha: DefaultAlpha, Rounds: 1 << 30}
	if got := BSR(t.Context(), p, run.Limits{Iterations: 3}, o, func(rmsa.Result) {}); got.Stop != run.OutOfIterations {
		t.Errorf("with three iterations: %+v", got.Outcome)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if got := BSR(ctx, p, run.Limits{}, o, func(rmsa.Result) { cancel() }); got.Stop != run.Interrupted || len(got.Plan) != len(p.Demands) {
		t.Errorf("cancelled after the first plan: %+v", got.Outcome)
	}
}

func BenchmarkBSR(b *testing.B) {
	p := allPairs(b, "renater")
	for b.Loop() {
		b.ReportMetric(bsr(DefaultRounds)(b.Context(), p).Objective, "slots")
	}
}
