package search

import (
	"slices"

	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// palette is a space in which every demand takes one lightpath that is one unit
// wide, as in classic routing and wavelength assignment. It is immutable.
type palette struct {
	*space
	*compass
	demands []int32
	signals []rmsa.Signal // by demand: the one that reaches furthest
	twoWay  bool          // every demand is bidirectional; else none is
}

// newPalette returns nil unless the demands are of that kind, with no rule but reach.
func newPalette(s *space, demands []int32) *palette {
	p, net := s.p, s.p.Net
	if s.fixed || !compassFits(net) {
		return nil
	}
	l := &palette{space: s, demands: demands, signals: make([]rmsa.Signal, len(p.Demands)), twoWay: p.Demands[demands[0]].Bidirectional()}
	total := 0.0
	for _, d := range demands {
		demand := &p.Demands[d]
		rules := p.Loosest(demand)
		if demand.Protection != network.Unprotected || rules.TwoWay != l.twoWay || len(rules.Via)+len(rules.AvoidLinks)+len(rules.AvoidNodes) > 0 {
			return nil
		}
		signals := p.Signals(demand, demand.Gbps)
		i := slices.IndexFunc(signals, func(signal rmsa.Signal) bool { return signal.Reach == rules.Reach })
		if i < 0 || s.width(signals[i].Slots) != 1 || signals[i].Gbps < demand.Gbps-2*rmsa.GbpsSlack || s.options[d][0].worth < demand.Worth() {
			return nil
		}
		l.signals[d], total = signals[i], total+s.options[d][0].price
	}
	price := make([]int32, net.Fibres())
	for f := range price {
		own := s.price[f]
		if l.twoWay {
			own += s.price[network.Opposite(int32(f))]
		}
		price[f] = 1 + int32(min(own*typicalCost*float64(len(demands))/total, 20*typicalCost))
	}
	l.compass = newCompass(net, price, l.twoWay)
	return l
}
