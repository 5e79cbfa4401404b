package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// colourer is the repairer for a palette. It has no list of routes: each move
// searches the network itself, in 64 wavelengths at once.
type colourer struct {
	*palette
	rng    *rand.Rand
	end    int32
	layers []layer // one for each 64 wavelengths

	// By demand.
	routes     []network.Route // kept while it is unplaced
	wavelength []int32         // or noStart
	cost       []int32         // of ejecting it
	trouble    []float32
	rival      []int32 // who ejected it last

	pending []int32
	moves   int
	probe
}

// layer is 64 wavelengths of every fibre.
type layer struct {
	open    []uint64 // by fibre: not taken by anything immovable
	taken   []uint64 // by fibre
	through []uint64 // by turn: one lightpath takes both fibres
	owner   []int32  // by fibre, then wavelength; -1 if free
}

var (
	cFloor  = env("CFLOOR", 0.2)
	cSize   = env("CSIZE", 1)
	cThrift = env("CTHRIFT", 1)
	cGain   = env("CGAIN", 0.3)
	cFade   = env("CFADE", 0.9)
	cFadeN  = env("CFADEN", 2)
	cRival  = int32(env("CRIVAL", 1) * typicalCost)
	cLeast  = int32(env("CLEAST", 0.5) * typicalCost)
	cSteps  = int(env("CSTEPS", 1000))
	cMin    = env("CMIN", 0.1)
)

func newColourer(l *palette, rng *rand.Rand) *colourer {
	n, nodes := len(l.p.Demands), len(l.p.Net.Nodes)
	return &colourer{
		palette: l, rng: rng, routes: make([]network.Route, n), wavelength: make([]int32, n),
		cost: make([]int32, n), trouble: make([]float32, n), rival: make([]int32, n),
		probe: probe{visited: make([]bool, nodes), route: make(network.Route, nodes), bestRoute: make(network.Route, 0, nodes)},
	}
}

func (c *colourer) start(plan rmsa.Plan, end int32) {
	c.layers, c.pending = c.layers[:0], c.pending[:0]
	c.setEnd(end)
	byDemand := splitByDemand(plan, len(c.routes))
	for _, d := range c.demands {
		c.wavelength[d], c.rival[d] = noStart, d
		route, wavelength := c.options[d][0].legs[0].tracks[0].route, c.end
		if paths := byDemand[d]; paths != nil {
			route, wavelength = paths[0].Route, int32(paths[0].First)/c.unit
		}
		if c.routes[d] == nil {
			c.routes[d] = make(network.Route, 0, min(2*len(route)+8, len(c.visited)))
		}
		if c.routes[d] = append(c.routes[d][:0], route...); wavelength < c.end {
			c.light(d, wavelength)
		} else {
			c.pending = append(c.pending, d)
		}
	}
}

func (c *colourer) resize(end int32) {
	for _, d := range c.demands {
		if c.wavelength[d] >= end {
			c.eject(d)
		}
	}
	c.setEnd(end)
}

func (c *colourer) setEnd(end int32) {
	c.end = min(end, c.space.end)
	fibres := c.p.Net.Fibres()
	for len(c.layers) < wordsFor(c.end) {
		c.layers = append(c.layers, layer{
			open: make([]uint64, fibres), taken: make([]uint64, fibres), through: make([]uint64, c.turns),
			owner: slices.Repeat([]int32{-1}, 64*fibres),
		})
	}
	c.layers = c.layers[:wordsFor(c.end)]
	open := make(bitset, len(c.layers))
	for f, spans := range c.room {
		clear(open)
		for _, span := range spans {
			open.flip(int32(span.Start), min(int32(span.End), c.end))
		}
		for i := range c.layers {
			c.layers[i].open[f] = open[i]
		}
	}
	for i := 0; c.twoWay && i < len(c.layers); i++ {
		for f, open := range c.layers[i].open {
			c.layers[i].open[network.Opposite(int32(f))] &= open
		}
	}
}

// mark toggles demand d's route in its wavelength, and sets its owner.
func (c *colourer) mark(d, owner int32) {
	l, w := &c.layers[c.wavelength[d]>>6], c.wavelength[d]&63
	route, bit := c.routes[d], uint64(1)<<w
	for i, f := range route {
		l.taken[f] ^= bit
		l.owner[f<<6|w] = owner
		if i > 0 {
			l.through[c.turn(route[i-1], f)] ^= bit
		}
		if back := network.Opposite(f); c.twoWay {
			l.taken[back] ^= bit
			l.owner[back<<6|w] = owner
			if i > 0 {
				l.through[c.turn(back, network.Opposite(route[i-1]))] ^= bit
			}
		}
	}
}

func (c *colourer) light(d, wavelength int32) {
	c.wavelength[d] = wavelength
	c.mark(d, d)
	c.weigh(d)
}

func (c *colourer) eject(d int32) {
	c.mark(d, -1)
	c.wavelength[d], c.pending = noStart, append(c.pending, d)
}

// leastPrice is that of demand d's cheapest route, and waste what its present one costs more.
func (c *colourer) leastPrice(d int32) float64 {
	demand := &c.p.Demands[d]
	return c.bearings[demand.Destination].price[demand.Source]
}

func (c *colourer) waste(d int32) int32 {
	waste := -int32(c.leastPrice(d))
	for _, f := range c.routes[d] {
		waste += c.compass.price[f]
	}
	return waste
}

func (c *colourer) weigh(d int32) {
	cost := cSize*c.leastPrice(d) + cFloor*typicalCost + float64(c.trouble[d]) - cThrift*float64(c.waste(d))
	c.cost[d] = int32(min(max(cost, cMin*typicalCost), 1000*typicalCost))
}

func (c *colourer) pack(_ context.Context, moves int) (made int, done bool) {
	for ; made < moves && len(c.pending) > 0; made++ {
		i := c.rng.IntN(len(c.pending))
		d := c.pending[i]
		c.pending[i] = c.pending[len(c.pending)-1]
		c.pending = c.pending[:len(c.pending)-1]
		if c.moves++; c.moves%max(100, int(cFadeN*float64(len(c.demands)))) == 0 {
			c.fade()
		}
		c.move(d)
	}
	return made, len(c.pending) == 0
}

func (c *colourer) move(d int32) {
	// Going straight back would only undo the last move.
	rival := c.rival[d]
	c.cost[rival] += cRival
	wavelength := c.cheapestLightpath(d)
	c.cost[rival] -= cRival
	c.trouble[d] += float32(cGain * typicalCost * (0.5 + c.rng.Float64()))
	if wavelength == noStart {
		c.pending = append(c.pending, d)
		return
	}
	owners := c.layers[wavelength>>6].owner
	for _, f := range c.bestRoute {
		if owner := owners[f<<6|wavelength&63]; owner >= 0 {
			c.eject(owner)
			c.rival[owner] = d
		}
	}
	c.routes[d] = append(c.routes[d][:0], c.bestRoute...)
	c.light(d, wavelength)
}

func (c *colourer) fade() {
	for _, d := range c.demands {
		c.trouble[d] *= float32(cFade)
		c.weigh(d)
	}
}

func (c *colourer) unplaced() int { return len(c.pending) }

func (c *colourer) plan() rmsa.Plan {
	plan := make(rmsa.Plan, len(c.demands))
	for i, d := range c.demands {
		plan[i] = rmsa.Lightpath{
			Demand: d, Modulation: c.signals[d].Modulation, Route: slices.Clone(c.routes[d]),
			First: int(c.wavelength[d] * c.unit), Slots: c.signals[d].Slots,
			Gbps: c.p.Demands[d].Gbps, Bidirectional: c.twoWay,
		}
	}
	return plan
}
