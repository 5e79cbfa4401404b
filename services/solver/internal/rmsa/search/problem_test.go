package search

import (
	"slices"
	"testing"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/internal/graph"
	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/internal/wire"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// nsfnet is 100 Gb/s between all of its nodes. The band only
// applies to most traffic, whose demands are partial.
func nsfnet(t testing.TB, objective rmsa.Objective, band int) *rmsa.Problem {
	_, net, err := wire.Network(&pb.Network{Builtin: "nsfnet"})
	if err != nil {
		t.Fatal(err)
	}
	if objective == rmsa.MinSpectrum {
		band = rmsa.MaxSlots
	}
	p := &rmsa.Problem{Net: net, Objective: objective, SlotGHz: 12.5, Guard: 1, Band: slices.Repeat([]int{band}, len(net.Links))}
	for bits, hops := range []int{8, 4, 2, 1} {
		p.Modulations = append(p.Modulations, rmsa.Modulation{BitsPerHz: float64(bits + 1), Reach: network.Reach{Hops: hops}})
	}
	for a := range int32(len(net.Nodes)) {
		for b := range int32(len(net.Nodes)) {
			if a != b {
				p.Demands = append(p.Demands, rmsa.Demand{Source: a, Destination: b, Gbps: 100, Partial: objective == rmsa.MaxTraffic})
			}
		}
	}
	return p
}

// withCandidates gives each demand its k shortest usable routes by hops.
func withCandidates(t testing.TB, p *rmsa.Problem, k int) {
	f, hops := newFinder(p, graph.Effort{}), graph.Hops(p.Net)
	for i := range p.Demands {
		var found paths
		d := &p.Demands[i]
		f.find(t.Context(), &found, d, p.Signals(d, d.Gbps), hops, k)
		d.Candidates = found.routes
	}
}
