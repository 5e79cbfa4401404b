package network

import "slices"

// Rules say what a route must and must not do. The zero value allows any route.
type Rules struct {
	Reach      Reach // a limit on latency is stated here as a length
	AvoidNodes []int32
	AvoidLinks []int32
	Via        []int32 // to be passed in this order, between the ends
	TwoWay     bool    // the route is used in both directions, so one-way links are out
}

// Admits reports whether the rules let a route cross fibre f.
func (r *Rules) Admits(n *Network, f int32) bool {
	link := &n.Links[LinkOf(f)]
	return (!r.TwoWay || !link.OneWay) && !slices.Contains(r.AvoidLinks, LinkOf(f)) &&
		!slices.Contains(r.AvoidNodes, link.A) && !slices.Contains(r.AvoidNodes, link.B)
}

// Allows reports whether a loopless route keeps to the rules.
func (r *Rules) Allows(n *Network, route Route) bool {
	via := r.Via
	for _, f := range route {
		if !r.Admits(n, f) {
			return false
		}
		if len(via) > 0 && via[0] == n.Head(f) {
			via = via[1:]
		}
	}
	return len(via) == 0 && r.Reach.Covers(n.Km(route), len(route))
}

// Protection says what a working route and its backup must not share.
type Protection uint8

// The values are those of the API's enum.
const (
	Unprotected  Protection = iota
	LinkDisjoint            // no link
	NodeDisjoint            // no link, and no node but the ends
	SRLGDisjoint            // no link and no shared-risk link group
)

// Disjoint reports whether two routes between the same ends are disjoint in the
// given way. It takes time in the product of their hops.
func (n *Network) Disjoint(kind Protection, a, b Route) bool {
	for _, f := range a {
		for _, g := range b {
			if n.Clash(kind, n.Tail(a[0]), f, g) {
				return false
			}
		}
	}
	return true
}

// Clash reports whether two routes from a source fail to be disjoint because one
// crosses fibre f and the other fibre g.
func (n *Network) Clash(kind Protection, source, f, g int32) bool {
	return LinkOf(f) == LinkOf(g) ||
		kind == NodeDisjoint && n.Tail(f) == n.Tail(g) && n.Tail(f) != source ||
		kind == SRLGDisjoint && n.shareRisk(LinkOf(f), LinkOf(g))
}

func (n *Network) shareRisk(a, b int32) bool {
	return slices.ContainsFunc(n.Links[a].SRLGs, func(group int32) bool {
		return slices.Contains(n.Links[b].SRLGs, group)
	})
}
