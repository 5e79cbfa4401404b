package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// option is one way to serve a demand, all but the choice of slots. It is
// immutable, and shared by like demands and by threads.
type option struct {
	legs   []leg
	worth  float64 // what it carries
	price  float64 // of the spectrum that it takes, on each leg's first track
	outlay float64 // of its transceivers
	length float64
}

// leg is count like lightpaths, each of which takes one of the tracks.
type leg struct {
	tracks       []track
	width, count int32 // width is widened, in the space's unit
	modulation   int32
	backup       bool
	gbps         float64 // the most that each carries
}

// track is a route and the fibres that a lightpath on it holds.
type track struct {
	route  network.Route
	fibres []int32
	km     float64
	price  float64 // of one unit of width
}

// single reports whether the option is one lightpath on one track.
func (o *option) single() bool {
	return len(o.legs) == 1 && o.legs[0].count == 1 && len(o.legs[0].tracks) == 1
}

// independent reports whether the option's lightpaths cannot meet each other: it
// is single, or one working lightpath and its backup.
func (o *option) independent() bool {
	return o.single() || len(o.legs) == 2 && o.legs[1].backup && o.legs[0].count == 1 && o.legs[1].count == 1
}

func (o *option) equal(other *option) bool {
	return o.worth == other.worth && slices.EqualFunc(o.legs, other.legs, func(a, b leg) bool {
		return a.modulation == b.modulation && a.width == b.width && a.count == b.count &&
			slices.EqualFunc(a.tracks, b.tracks, func(s, t track) bool { return slices.Equal(s.route, t.route) })
	})
}

// better orders options by what they carry, then by the price of their spectrum.
func better(a, b *option) int {
	return cmp.Or(cmp.Compare(b.worth, a.worth), cmp.Compare(a.price, b.price))
}

func (s *space) track(d *rmsa.Demand, route network.Route) track {
	t := track{route: route, fibres: rmsa.Held(route, d.Bidirectional()), km: s.p.Net.Km(route)}
	for _, f := range t.fibres {
		t.price += s.price[f]
	}
	return t
}

func (s *space) newOption(worth float64, legs []leg) *option {
	o := &option{legs: legs, worth: worth}
	for _, l := range legs {
		t, count, outlay := &l.tracks[0], float64(l.count), 1.0
		if l.modulation != rmsa.NoModulation {
			outlay = s.p.Modulations[l.modulation].Cost
		}
		o.price += count * float64(l.width) * t.price
		o.outlay += count * outlay
		o.length += count * length(t)
	}
	return o
}

// length is in km, with hops to break ties and to stand in where there are no lengths.
func length(t *track) float64 { return t.km + 1e-3*float64(len(t.route)) }

// optionsOn lists the ways to serve d on these paths, best first.
func (s *space) optionsOn(d *rmsa.Demand, paths paths) []*option {
	var options []*option
	add := func(o *option) {
		if !slices.ContainsFunc(options, o.equal) {
			options = append(options, o)
		}
	}
	tracks := make([]track, len(paths.routes))
	for i, route := range paths.routes {
		tracks[i] = s.track(d, route)
	}
	for _, gbps := range s.rates(d) {
		signals := s.p.Signals(d, gbps)
		for _, pair := range paths.pairs {
			backups := s.covers(signals, gbps, []track{s.track(d, pair[1])})
			for i, working := range s.covers(signals, gbps, []track{s.track(d, pair[0])}) {
				if len(backups) == 0 {
					break
				}
				backup := slices.Clone(backups[min(i, len(backups)-1)])
				for j := range backup {
					backup[j].backup = true
				}
				add(s.newOption(min(carried(d, working), carried(d, backup)), slices.Concat(working, backup)))
			}
		}
		for i := 0; i < len(tracks) && d.Protection == network.Unprotected; i++ {
			for _, legs := range s.covers(signals, gbps, tracks[i:i+1]) {
				spread(legs, signals, tracks)
				add(s.newOption(carried(d, legs), legs))
			}
		}
	}
	slices.SortStableFunc(options, better)
	return options
}

// carried is the worth that one role's legs carry of d.
func carried(d *rmsa.Demand, legs []leg) float64 {
	gbps := 0.0
	for _, l := range legs {
		gbps += float64(l.count) * l.gbps
	}
	if gbps >= d.Gbps-2*rmsa.GbpsSlack {
		return d.Worth()
	}
	return gbps
}

// covers lists ways to carry gbps on one track: the narrowest, the one with the
// cheapest transceivers, and each transceiver mode alone, which may suit small gaps.
func (s *space) covers(signals []rmsa.Signal, gbps float64, on []track) [][]leg {
	var all [][]leg
	cost := make([]float64, len(signals))
	cover := func(costOf func(i int, width, outlay float64) float64) {
		for i, signal := range signals {
			cost[i] = math.Inf(1)
			if width := s.width(signal.Slots); width <= s.widest && signal.Reach.Covers(on[0].km, len(on[0].route)) {
				cost[i] = costOf(i, float64(width), s.outlayShare(signal.Modulation))
			}
		}
		counts, _ := rmsa.Cover(signals, cost, gbps)
		var legs []leg
		for i, n := range counts {
			if signal := signals[i]; n > 0 {
				legs = append(legs, leg{tracks: on, width: s.width(signal.Slots), count: int32(n), modulation: signal.Modulation, gbps: signal.Gbps})
			}
		}
		if legs != nil {
			all = append(all, legs)
		}
	}
	const tieBreak = 1e-7
	cover(func(_ int, width, outlay float64) float64 { return width + tieBreak*outlay })
	if s.outlaysDiffer {
		cover(func(_ int, width, outlay float64) float64 { return outlay + tieBreak*width })
	}
	for only, signal := range signals {
		if signal.Carrier {
			cover(func(i int, width, _ float64) float64 {
				if i != only {
					return math.Inf(1)
				}
				return width
			})
		}
	}
	return all
}

// spread lets each carrier of several take any of the tracks that its mode reaches.
func spread(legs []leg, signals []rmsa.Signal, tracks []track) {
	if len(legs) == 1 && legs[0].count == 1 {
		return
	}
	for i := range legs {
		reach := signals[legs[i].modulation].Reach
		legs[i].tracks = slices.DeleteFunc(slices.Clone(tracks), func(t track) bool { return !reach.Covers(t.km, len(t.route)) })
		slices.SortStableFunc(legs[i].tracks, func(a, b track) int { return cmp.Compare(a.price, b.price) })
	}
}

// maxRates limits how many parts of a partial demand are tried.
const maxRates = 24

// rates lists the amounts of d that are worth carrying, the most first.
func (s *space) rates(d *rmsa.Demand) []float64 {
	rates := []float64{d.Gbps}
	if !d.Partial || !s.parts {
		return rates
	}
	for i := range s.p.Modulations {
		m := &s.p.Modulations[i]
		step, most := s.p.Capacity(m, 1), float64(s.widest*s.unit)-float64(s.p.Guard)
		if !m.Elastic() {
			most = rmsa.MaxSlots
		}
		most = min(most, math.Ceil((d.Gbps-rmsa.GbpsSlack)/step)-1)
		for n := most; n >= 1; n -= math.Ceil(n / maxRates) {
			rates = append(rates, n*step)
		}
	}
	slices.Sort(rates)
	rates = slices.Compact(rates)
	slices.Reverse(rates)
	if n := len(rates); n > maxRates {
		for i := range maxRates {
			rates[i] = rates[i*(n-1)/(maxRates-1)]
		}
		rates = rates[:maxRates]
	}
	return rates
}
