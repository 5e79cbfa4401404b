package twa

import (
	"math"

	"github.com/lightplan/lightplan/services/solver/internal/twa/flow"
)

// Route is the best design on some lightpaths, or nil if they cannot take the
// traffic. Of equally congested routings, it has one that forwards the least.
func (p *Problem) Route(commodities []flow.Commodity, lightpaths []Lightpath) *Design {
	if len(commodities) == 0 {
		return NewDesign(p, nil, nil, nil)
	}
	t := p.Virtual(lightpaths)
	if _, found := t.Unreachable(commodities); found {
		return nil
	}
	enough := 0.0
	if p.Objective == MinCost {
		enough = min(p.Capacity, 2*p.Offered())
	}
	const mostWork = 2e9
	lp := flow.NewLP(t, flow.Edges(t), commodities, nil, enough)
	lp.Run(mostWork, math.Inf(1))
	lp.Hold()
	lp.Run(lp.Work+mostWork, math.Inf(1))
	routing := lp.Routing()
	if d := NewDesign(p, commodities, p.Prune(lightpaths, routing), routing); p.Fits(d.Congestion * (1 - Rounding)) {
		return d
	}
	return nil
}
