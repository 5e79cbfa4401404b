package search

import (
	"math"
	"math/bits"

	"github.com/lightplan/lightplan/internal/network"
)

// probe is the state of a colourer's search for one lightpath. It walks routes
// depth first, cheapest way first, and carries along the wavelengths in which the
// route so far meets no other lightpath, at most one, two and three. In a full
// network those sets empty within a few hops, which ends the branch.
type probe struct {
	layer       *layer
	base        int32 // the layer's first wavelength
	bearing     *bearing
	destination int32
	maxHops     float64
	maxKm       float64
	visited     []bool
	route       network.Route
	steps       int // left

	best           int32 // cost
	bestWavelength int32
	bestRoute      network.Route
}

// layersProbed limits one move's work when there are hundreds of wavelengths.
const layersProbed = 4

var Steps int

// cheapestLightpath finds demand d a route, left in bestRoute, and a wavelength.
func (c *colourer) cheapestLightpath(d int32) int32 {
	demand, reach := &c.p.Demands[d], c.signals[d].Reach
	c.bearing, c.destination = c.bearings[demand.Destination], demand.Destination
	c.maxHops, c.maxKm = float64(reach.MaxHops()), reach.MaxKm()
	c.best, c.bestWavelength = math.MaxInt32/4, noStart
	first, layers := c.rng.IntN(len(c.layers)), min(len(c.layers), layersProbed)
	for i := range layers {
		c.useLayer((first + i) % len(c.layers))
		c.steps = cSteps
		all := ^uint64(0)
		c.walk(demand.Source, 0, 0, 0, all, all, all, all)
		Steps += cSteps - c.steps
	}
	if c.bestWavelength == noStart {
		// Every route that was tried meets many lightpaths, so take the last one again.
		c.useLayer(first)
		open := ^uint64(0)
		for _, f := range c.routes[d] {
			open &= c.layer.open[f]
		}
		c.consider(c.route[:copy(c.route, c.routes[d])], 0, open)
	}
	return c.bestWavelength
}

func (c *colourer) useLayer(i int) { c.layer, c.base = &c.layers[i], int32(64*i) }

var cThriftQ = int64(cThrift * 256)

// walk extends the route of so many hops that ends at a node.
func (c *colourer) walk(node int32, hops int, waste int32, km float64, none, one, two, three uint64) {
	l := c.layer
	c.visited[node] = true
	c.steps--
	for _, w := range c.bearing.ways[c.firstWay[node]:c.firstWay[node+1]] {
		wasted := waste + w.waste
		spent := int32(int64(wasted) * cThriftQ >> 8)
		spare := c.best - spent
		if spare <= 0 || w.waste == blindAlley || c.steps < 0 {
			break
		}
		if c.visited[w.node] {
			continue
		}
		met, open := l.taken[w.fibre], l.open[w.fibre]
		if hops > 0 {
			met &^= l.through[c.firstTurn[c.route[hops-1]]+w.place]
		}
		none, one, two, three := none&^met&open, (one&^met|none)&open, (two&^met|one)&open, (three&^met|two)&open
		// Few lightpaths cost less than this to eject, so more of them are not worth a look.
		live := three
		switch {
		case spare <= cLeast:
			live = none
		case spare <= 2*cLeast:
			live = one
		case spare <= 3*cLeast:
			live = two
		}
		if live == 0 || float64(hops+1)+c.bearing.hops[w.node] > c.maxHops {
			continue
		}
		km := km
		if c.maxKm < math.MaxFloat64 {
			if km += c.p.Net.Links[network.LinkOf(w.fibre)].Km; km+c.bearing.km[w.node] > c.maxKm {
				continue
			}
		}
		c.route[hops] = w.fibre
		if w.node != c.destination {
			c.walk(w.node, hops+1, wasted, km, none, one, two, three)
			continue
		}
		// The fewest ejections first, as they most likely rule out the rest.
		route := c.route[:hops+1]
		if none != 0 {
			c.consider(route, spent, none&-none)
			continue
		}
		c.consider(route, spent, one&live)
		if c.best-spent > 2*cLeast {
			c.consider(route, spent, two&^one)
		}
		if c.best-spent > 3*cLeast {
			c.consider(route, spent, three&^two)
		}
	}
	c.visited[node] = false
}

// consider adds up what a route ejects in each of some wavelengths, and keeps the cheapest.
func (c *colourer) consider(route network.Route, spent int32, wavelengths uint64) {
	for ; wavelengths != 0; wavelengths &= wavelengths - 1 {
		w := int32(bits.TrailingZeros64(wavelengths))
		cost, last := spent, int32(-1)
		for _, f := range route {
			if owner := c.layer.owner[f<<6|w]; owner != last && owner >= 0 {
				if cost, last = cost+c.cost[owner], owner; cost >= c.best {
					break
				}
			}
		}
		if cost < c.best {
			c.best, c.bestWavelength, c.bestRoute = cost, c.base+w, append(c.bestRoute[:0], route...)
		}
	}
}
