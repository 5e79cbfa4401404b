package bound

import (
	"context"
	"math"
	"slices"

	"github.com/lightplan/lightplan/internal/graph"
	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// pricer finds the cheapest way to serve each commodity at the current prices.
// Its costs are lower bounds over all routes; its columns only steer the prices.
type pricer struct {
	*Relaxation
	frontier *frontier
	searcher *graph.Searcher
	price    []float64 // as the origin in hand pays it: for both fibres if two-way
	twoWay   []float64

	// By signal, for the commodity in hand.
	least  []float64       // the least price of a route in reach
	labels []int32         // that route in the frontier, or
	routes []network.Route // that route, if another search found it
	cost   []float64

	// For the roles of a protected commodity.
	spare    *frontier
	barred   []bool
	roleCost []float64
}

// pricingSteps limits a hard route search, which only tightens the bound.
const pricingSteps = 200_000

func (r *Relaxation) newPricer() *pricer {
	n := max(1, len(r.p.Modulations))
	searcher := graph.NewSearcher(r.p.Net)
	searcher.Effort.Steps = pricingSteps
	return &pricer{
		Relaxation: r, frontier: newFrontier(r.p.Net), searcher: searcher,
		twoWay: make([]float64, r.p.Net.Fibres()),
		least:  make([]float64, n), labels: make([]int32, n), routes: make([]network.Route, n), cost: make([]float64, n),
		spare: newFrontier(r.p.Net), barred: make([]bool, r.p.Net.Fibres()), roleCost: make([]float64, n),
	}
}

func (p *pricer) priceOrigin(ctx context.Context, o *origin) {
	if p.price = p.flow.price; o.twoWay {
		for f, price := range p.price {
			p.twoWay[f] = price + p.price[network.Opposite(int32(f))]
		}
		p.price = p.twoWay
	}
	p.frontier.grow(o, p.price)
	for _, c := range o.commodities {
		p.priceSignals(ctx, c)
		switch {
		case p.traffic && c.Partial:
			p.pricePart(ctx, c)
		case c.Protection != network.Unprotected:
			p.priceProtected(ctx, o, c)
		default:
			p.priceWhole(c)
		}
		if p.traffic {
			c.least = min(0, c.least)
		}
	}
}

func (p *pricer) priceSignals(ctx context.Context, c *commodity) {
	c.narrowest = rmsa.MaxSlots
	for i, s := range c.signals {
		p.least[i], p.labels[i] = p.frontier.cheapest(c.Destination, s.Reach)
		p.routes[i] = nil
		if len(c.Rules.Via) > 0 && !math.IsInf(p.least[i], 1) {
			// The frontier ignores waypoints, so its price stands only if this search gives up.
			routes, complete := p.searcher.Shortest(ctx, c.query(c.reaches[i:i+1]), p.price, 1)
			switch p.labels[i] = noLabel; {
			case len(routes) > 0:
				if p.routes[i] = routes[0]; complete {
					p.least[i] = p.priceOf(routes[0])
				}
			case complete:
				p.least[i] = math.Inf(1)
			}
		}
		p.cost[i] = p.least[i] * p.width(s)
		if p.width(s) > float64(p.capacity.widest) {
			p.cost[i] = math.Inf(1)
		}
		if !math.IsInf(p.cost[i], 1) {
			c.narrowest = min(c.narrowest, s.Slots)
		}
	}
}

func (p *pricer) width(s rmsa.Signal) float64 { return float64(s.Slots + p.p.Guard) }

func (p *pricer) priceOf(route network.Route) (price float64) {
	for _, f := range route {
		price += p.price[f]
	}
	return price
}

func (p *pricer) route(signal int) network.Route {
	if p.labels[signal] != noLabel {
		return p.frontier.route(p.labels[signal])
	}
	return p.routes[signal]
}

// cover is the cheapest signals for all of c, and what they cost at least.
func (p *pricer) cover(c *commodity) ([]int, float64) {
	return rmsa.Cover(c.signals, p.cost[:len(c.signals)], c.Gbps)
}

func (p *pricer) priceWhole(c *commodity) {
	if !c.carriers {
		// The common case, without Cover's allocations.
		cost := p.cost[:len(c.signals)]
		i := slices.Index(cost, slices.Min(cost))
		if c.least = cost[i] - c.worth; p.flow.improves(c, c.least) {
			c.add(c.worth, []Leg{{p.route(i), p.width(c.signals[i])}})
		}
		return
	}
	counts, cost := p.cover(c)
	if c.least = cost - c.worth; p.flow.improves(c, c.least) {
		var legs []Leg
		for i, n := range counts {
			if n > 0 {
				legs = append(legs, Leg{p.route(i), float64(n) * p.width(c.signals[i])})
			}
		}
		c.add(c.worth, legs)
	}
}

// pricePart finds the most profitable part of a partial demand. An elastic
// lightpath's profit is linear in its width until the last slot, so only the two
// widest matter; carriers are relaxed to a fractional number of the best one.
func (p *pricer) pricePart(ctx context.Context, c *commodity) {
	copies, best, bestLoad, bestWorth := 1.0, -1, 0.0, 0.0
	if c.Protection != network.Unprotected {
		copies = 2
	}
	c.least = 0
	try := func(i int, load, gbps float64) {
		worth := gbps * (c.worth / c.Gbps)
		if cost := copies*load*p.least[i] - worth; cost < c.least {
			c.least, best, bestLoad, bestWorth = cost, i, load, worth
		}
	}
	for i, s := range c.signals {
		if s.Carrier {
			if !math.IsInf(p.cost[i], 1) {
				try(i, p.width(s)*c.Gbps/s.Gbps, c.Gbps)
			}
			continue
		}
		widest := min(s.Slots, p.capacity.widest-p.p.Guard)
		for slots := max(1, widest-1); slots <= widest; slots++ {
			try(i, float64(slots+p.p.Guard), min(c.Gbps, p.p.Capacity(&p.p.Modulations[s.Modulation], slots)))
		}
	}
	if best < 0 || !p.flow.improves(c, c.least) {
		return
	}
	if copies == 1 {
		c.add(bestWorth, []Leg{{p.route(best), bestLoad}})
	} else if a, b, _ := p.cheapestPair(ctx, c); a != nil {
		p.flow.offer(c, bestWorth, []Leg{{a, bestLoad}, {b, bestLoad}})
	}
}
