package rmsa

import "github.com/lightplan/lightplan/internal/network"

// Signal is one kind of lightpath that can serve a demand.
type Signal struct {
	Modulation int32
	Reach      network.Reach // the modulation's, tightened by the demand's rules
	Slots      int
	Gbps       float64 // the most that it carries, and no more than the demand has
	Carrier    bool    // a transceiver mode, of which a demand may take several
}

// Signals lists the signals that carry gbps of d's traffic: for each elastic
// modulation the one that carries it all, and each transceiver mode.
func (p *Problem) Signals(d *Demand, gbps float64) []Signal {
	if d.Slots > 0 {
		return []Signal{{Modulation: NoModulation, Reach: d.Rules.Reach, Slots: d.Slots, Gbps: d.Gbps}}
	}
	signals := make([]Signal, len(p.Modulations))
	for i := range p.Modulations {
		m := &p.Modulations[i]
		s := Signal{Modulation: int32(i), Reach: m.Reach.Tighten(d.Rules.Reach), Slots: m.Slots, Carrier: !m.Elastic()}
		if m.Elastic() {
			s.Slots = p.Width(m, gbps)
		}
		s.Gbps = min(d.Gbps, p.Capacity(m, s.Slots))
		signals[i] = s
	}
	return signals
}

// Worth is what carrying all of d counts for: its rate, or its slots if it has none.
func (d *Demand) Worth() float64 {
	if d.Gbps > 0 {
		return d.Gbps
	}
	return float64(d.Slots)
}

// LongestReach is the least reach that covers every route on which some signal can carry d.
func (p *Problem) LongestReach(d *Demand) network.Reach {
	var reach network.Reach
	for i, s := range p.Signals(d, d.Gbps) {
		if i == 0 || s.Reach.MaxKm() > reach.MaxKm() {
			reach.Km = s.Reach.Km
		}
		if i == 0 || s.Reach.MaxHops() > reach.MaxHops() {
			reach.Hops = s.Reach.Hops
		}
	}
	return reach
}
