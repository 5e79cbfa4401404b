package heuristic

import (
	"cmp"
	"math"
	"slices"

	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// leg is a route, and the signals that carry a whole demand over it in the fewest slots.
type leg struct {
	route   network.Route
	held    []int32
	signals []rmsa.Signal
	counts  []int // by signal; nil if none reaches
	width   int   // of them all, with their guards
}

// way is a demand's working leg and, if it is protected, its backup leg.
type way []leg

func newLeg(p *rmsa.Problem, d *rmsa.Demand, route network.Route) leg {
	l := leg{route: route, held: rmsa.Held(route, d.Bidirectional())}
	km := p.Net.Km(route)
	l.signals = slices.DeleteFunc(p.Signals(d, d.Gbps), func(s rmsa.Signal) bool { return !s.Reach.Covers(km, len(route)) })
	cost := make([]float64, len(l.signals))
	for i, s := range l.signals {
		cost[i] = float64(s.Slots + p.Guard)
		if s.Modulation != rmsa.NoModulation { // the price only breaks ties
			cost[i] += 1e-6 * math.Log1p(p.Modulations[s.Modulation].Cost)
		}
	}
	l.counts, _ = rmsa.Cover(l.signals, cost, d.Gbps)
	for i, n := range l.counts {
		l.width += n * (l.signals[i].Slots + p.Guard)
	}
	return l
}

// maxPairs limits the disjoint pairs of candidates that are tried for one demand.
const maxPairs = 64

// ways lists how d can be carried on its candidates, shortest first.
func ways(p *rmsa.Problem, d *rmsa.Demand) []way {
	legs := make([]leg, 0, len(d.Candidates))
	for _, route := range d.Candidates {
		if l := newLeg(p, d, route); l.counts != nil {
			legs = append(legs, l)
		}
	}
	var all []way
	for i, later := range legs {
		if d.Protection == network.Unprotected {
			all = append(all, legs[i:i+1])
			continue
		}
		for _, earlier := range legs[:i] {
			if len(all) < maxPairs && p.Net.Disjoint(d.Protection, earlier.route, later.route) {
				all = append(all, way{earlier, later})
			}
		}
	}
	if d.Protection != network.Unprotected {
		slices.SortStableFunc(all, func(a, b way) int { return cmp.Compare(a.slotHops(), b.slotHops()) })
	}
	return all
}

func (w way) width() int {
	width := 0
	for _, l := range w {
		width = max(width, l.width)
	}
	return width
}

func (w way) slotHops() int {
	sum := 0
	for _, l := range w {
		sum += l.width * len(l.route)
	}
	return sum
}

// addTo adds the way's widths to the load on each fibre.
func (w way) addTo(load []float64) {
	for _, l := range w {
		for _, f := range l.held {
			load[f] += float64(l.width)
		}
	}
}
