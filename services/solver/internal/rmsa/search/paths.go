package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/lightplan/lightplan/internal/graph"
	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// paths is the routes, and for a protected demand the disjoint pairs, that a
// demand is known to be able to take.
type paths struct {
	routes []network.Route
	pairs  [][2]network.Route
}

func (k *paths) addRoute(p *rmsa.Problem, d *rmsa.Demand, route network.Route) {
	known := slices.ContainsFunc(k.routes, func(r network.Route) bool { return slices.Equal(r, route) })
	if !known && p.Usable(d, route) {
		k.routes = append(slices.Clip(k.routes), route)
	}
}

func (k *paths) addPair(p *rmsa.Problem, d *rmsa.Demand, a, b network.Route) {
	if !p.Usable(d, a) || !p.Usable(d, b) || !p.Net.Disjoint(d.Protection, a, b) {
		return
	}
	// The shorter route is the working one.
	if cmp.Or(cmp.Compare(p.Net.Km(a), p.Net.Km(b)), cmp.Compare(len(a), len(b)), slices.Compare(a, b)) > 0 {
		a, b = b, a
	}
	if !slices.ContainsFunc(k.pairs, func(r [2]network.Route) bool { return slices.Equal(r[0], a) && slices.Equal(r[1], b) }) {
		k.pairs = append(slices.Clip(k.pairs), [2]network.Route{a, b})
	}
}

// maxPairs limits the pairs that are made up from a demand's routes.
const maxPairs = 12

func (k *paths) pairUp(p *rmsa.Problem, d *rmsa.Demand) {
	for i, b := range k.routes {
		for _, a := range k.routes[:i] {
			if len(k.pairs) >= maxPairs {
				return
			}
			k.addPair(p, d, a, b)
		}
	}
}

// serves reports whether d has what it needs to be carried.
func (k *paths) serves(d *rmsa.Demand) bool {
	return len(k.pairs) > 0 || d.Protection == network.Unprotected && len(k.routes) > 0
}

// finder looks for a demand's paths under some weights.
type finder struct {
	p        *rmsa.Problem
	searcher *graph.Searcher
}

// sideSteps limits a hard route search whose answer is welcome but not needed.
const sideSteps = 200_000

func newFinder(p *rmsa.Problem, effort graph.Effort) finder {
	searcher := graph.NewSearcher(p.Net)
	searcher.Effort = effort
	return finder{p, searcher}
}

// find adds d's k lightest routes that one of the signals reaches, and its lightest
// pair if it is protected. It reports whether it proved that there is nothing to add.
func (f finder) find(ctx context.Context, known *paths, d *rmsa.Demand, signals []rmsa.Signal, weight []float64, k int) (hopeless bool) {
	reaches := make([]network.Reach, len(signals))
	for i, signal := range signals {
		reaches[i] = signal.Reach
	}
	q := d.Query(reaches...)
	routes, complete := f.searcher.Shortest(ctx, q, weight, k)
	for _, route := range routes {
		known.addRoute(f.p, d, route)
	}
	if len(routes) == 0 || d.Protection == network.Unprotected {
		return len(routes) == 0 && complete
	}
	a, b, complete := f.searcher.DisjointPair(ctx, q, weight, d.Protection)
	known.addPair(f.p, d, a, b)
	known.pairUp(f.p, d)
	return a == nil && complete
}
