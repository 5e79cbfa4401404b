package groom

import (
	"context"
	"slices"

	"github.com/lightplan/lightplan/internal/graph"
	"github.com/lightplan/lightplan/internal/network"
)

// Route is the fibres of a lightpath, with what follows from them.
type Route struct {
	Fibres   network.Route
	From, To int32
	parts    Count
	price    figures
}

// NewRoute describes a loopless run of at least one fibre.
func (p *Plant) NewRoute(fibres network.Route) Route {
	parts := Count{Lightpaths: 1, Links: float64(len(fibres))}
	for _, f := range fibres {
		parts.Amplifiers += p.amplifiers[f]
	}
	return Route{Fibres: fibres, From: p.Net.Tail(fibres[0]), To: p.Net.Head(fibres[len(fibres)-1]), parts: parts, price: p.price(parts)}
}

// findRoutes works out and keeps a pair's fixed-alternate routes: each is the
// shortest once the fibres of those before it have been made costly. It gives
// none if ctx has ended.
func (p *Plant) findRoutes(ctx context.Context, searcher *graph.Searcher, from, to int32) []Route {
	weight, costly := slices.Clone(p.weight), 0.0
	for _, w := range weight {
		costly += w
	}
	tries := p.Routes
	if p.Wavelengths == 0 {
		tries = 1 // the first route always has a free wavelength
	}
	var routes []Route
	for range tries {
		found, _ := searcher.Shortest(ctx, graph.Query{Source: from, Destination: to}, weight, 1)
		if ctx.Err() != nil {
			return nil
		}
		if len(found) == 0 {
			break
		}
		if !slices.ContainsFunc(routes, func(r Route) bool { return slices.Equal(r.Fibres, found[0]) }) {
			routes = append(routes, p.NewRoute(slices.Clone(found[0])))
		}
		for _, f := range found[0] {
			weight[f] += costly
		}
	}
	p.routes[p.pair(from, to)].Store(&routes)
	return routes
}
