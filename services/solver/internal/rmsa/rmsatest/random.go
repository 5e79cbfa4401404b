// Package rmsatest draws small RMSA problems and solves them by brute force.
package rmsatest

import (
	"math/rand/v2"
	"strconv"

	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// Features are what Random may draw besides plain one-way demands.
type Features uint

// The features.
const (
	Partial Features = 1 << iota
	SlotDemands
	Obstacles // lightpaths in service, reserved ranges, links' own bands
	Bidirectional
	Modes
	Protection
	Rules
	Priorities
	Everything = Priorities<<1 - 1
)

// Random draws a problem that Optimum can solve. It has parallel and one-way
// links, and may be disconnected. Its demands have no candidates.
func Random(seed uint64, objective rmsa.Objective, features Features) *rmsa.Problem {
	g := generator{rand.New(rand.NewPCG(seed, 0)), features}
	p := &rmsa.Problem{Net: g.network(), Objective: objective, SlotGHz: 12.5, Guard: g.IntN(2), Modulations: g.modulations()}
	band := rmsa.MaxSlots
	if objective == rmsa.MaxTraffic || g.IntN(5) == 0 {
		band = 2 + g.IntN(5)
	}
	for _, link := range p.Net.Links {
		p.Band = append(p.Band, band)
		if link.Slots > 0 {
			p.Band[len(p.Band)-1] = link.Slots
		}
	}
	if l := g.IntN(len(p.Band)); g.draws(Obstacles, 2) && len(p.Net.Links[l].Reserved) == 0 {
		p.Existing = []rmsa.Lightpath{{
			Route: network.Route{int32(2 * l)}, First: g.IntN(min(3, p.Band[l])), Slots: 1,
			Bidirectional: !p.Net.Links[l].OneWay && g.IntN(2) == 0,
		}}
	}
	for i := range 2 + g.IntN(3) {
		p.Demands = append(p.Demands, g.demand(i, p.Net))
	}
	return p
}

type generator struct {
	*rand.Rand
	features Features
}

// draws is true once in n times if the feature is on.
func (g generator) draws(feature Features, n int) bool {
	return g.IntN(n) == 0 && g.features&feature != 0
}

func (g generator) network() *network.Network {
	nodes := make([]string, 3+g.IntN(2))
	for i := range nodes {
		nodes[i] = string(rune('A' + i))
	}
	links := make([]network.Link, len(nodes)-1+g.IntN(3))
	for i := range links {
		ends := g.Perm(len(nodes))
		links[i] = network.Link{
			ID: "L" + strconv.Itoa(i), A: int32(ends[0]), B: int32(ends[1]),
			Km: float64(100 * (1 + g.IntN(4))), HasKm: true, OneWay: g.IntN(8) == 0,
		}
		if g.draws(Protection, 3) {
			links[i].SRLGs = []int32{g.Int32N(2)}
		}
		if g.draws(Obstacles, 6) {
			links[i].Slots = 2 + g.IntN(5)
		}
		if g.draws(Obstacles, 6) {
			links[i].Reserved = []network.SlotRange{{First: g.IntN(4), Count: 1 + g.IntN(2)}}
		}
	}
	return network.New(nodes, links, []string{"duct", "bridge"})
}

func (g generator) modulations() []rmsa.Modulation {
	far, near := network.Reach{Km: float64(100 * (5 + g.IntN(5)))}, network.Reach{Km: 300}
	switch g.IntN(3) {
	case 0:
		far, near = network.Reach{Hops: 2 + g.IntN(2)}, network.Reach{Hops: 1}
	case 1:
		far.Hops = 2
	}
	modulations := []rmsa.Modulation{
		{Name: "far", Reach: far, BitsPerHz: 2, Cost: 1},
		{Name: "near", Reach: near, BitsPerHz: 4, Cost: 1},
	}
	if g.draws(Modes, 2) {
		modulations[0] = rmsa.Modulation{Name: "40G", Reach: far, Gbps: 40, Slots: 1 + g.IntN(2), Cost: 1}
		if g.IntN(3) > 0 {
			modulations[1] = rmsa.Modulation{Name: "60G", Reach: near, Gbps: 60, Slots: 2, Cost: 1.5}
		}
	}
	return modulations
}

func (g generator) demand(i int, net *network.Network) rmsa.Demand {
	nodes := g.Perm(len(net.Nodes))
	d := rmsa.Demand{
		ID: "d" + strconv.Itoa(i), Source: int32(nodes[0]), Destination: int32(nodes[1]),
		Gbps: float64(25 * (1 + g.IntN(3))), Partial: g.draws(Partial, 2),
	}
	if g.draws(SlotDemands, 4) {
		d.Slots, d.Partial, d.Gbps = 1+g.IntN(2), false, d.Gbps*float64(g.IntN(2))
	}
	d.Rules.TwoWay = g.draws(Bidirectional, 4)
	if g.draws(Protection, 4) {
		d.Protection = network.Protection(1 + g.IntN(3))
	}
	if g.draws(Priorities, 3) {
		d.Priority = g.Int32N(3) - 1
	}
	if g.draws(Rules, 3) {
		switch g.IntN(5) {
		case 0:
			d.Rules.Via = []int32{int32(nodes[2])}
		case 1:
			d.Rules.AvoidNodes = []int32{int32(nodes[2])}
		case 2:
			d.Rules.AvoidLinks = []int32{int32(g.IntN(len(net.Links)))}
		case 3:
			d.Rules.Reach.Hops = 1 + g.IntN(2)
		default:
			d.Rules.Reach.Km = float64(100 * (2 + g.IntN(4)))
		}
	}
	return d
}
