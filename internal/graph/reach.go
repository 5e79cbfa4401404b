package graph

import (
	"math"
	"slices"

	"github.com/lightplan/lightplan/internal/network"
)

// reach is a query's limits on length and hops. A route must be within one of them.
type reach struct {
	limits               []limit // none of which covers another
	limitsKm, limitsHops bool
}

type limit struct {
	km   float64
	hops int32
}

func (r *reach) set(q *Query, nodes int32) {
	r.limits = r.limits[:0]
	if len(q.Reaches) == 0 {
		r.add(q.Rules.Reach, nodes)
	}
	for _, one := range q.Reaches {
		r.add(one.Tighten(q.Rules.Reach), nodes)
	}
	r.limitsKm = slices.ContainsFunc(r.limits, func(l limit) bool { return !math.IsInf(l.km, 1) })
	r.limitsHops = slices.ContainsFunc(r.limits, func(l limit) bool { return l.hops < math.MaxInt32 })
}

func (r *reach) add(one network.Reach, nodes int32) {
	added := limit{one.MaxKm(), math.MaxInt32}
	if one.MaxHops() < int(nodes)-1 { // else no loopless route has more
		added.hops = int32(one.Hops)
	}
	if !r.covers(added.km, added.hops) {
		r.limits = append(slices.DeleteFunc(r.limits, func(l limit) bool { return l.km <= added.km && l.hops <= added.hops }), added)
	}
}

func (r *reach) covers(km float64, hops int32) bool {
	for _, l := range r.limits {
		if km <= l.km && hops <= l.hops {
			return true
		}
	}
	return false
}

func (s *Searcher) inReach(route network.Route) bool {
	km := 0.0
	for _, f := range route {
		km += s.km[f]
	}
	return s.reach.covers(km, int32(len(route)))
}
