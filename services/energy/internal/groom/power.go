package groom

import "math"

// The operations that draw power.
const (
	ES = iota // electronic switching
	OS        // optical switching
	EO        // electronic to optical
	OE        // optical to electronic
	TX        // transmitter
	RX        // receiver
	AM        // amplifier
	Operations
)

// ByOperation is a figure for each operation.
type ByOperation [Operations]float64

// Sum adds the figures up.
func (b ByOperation) Sum() float64 {
	sum := 0.0
	for _, x := range b {
		sum += x
	}
	return sum
}

// Power is split into what lit lightpaths draw and what their traffic adds.
type Power struct{ Fixed, Traffic ByOperation }

// Total is all of the power.
func (p Power) Total() float64 { return p.Fixed.Sum() + p.Traffic.Sum() }

// Count is how many lightpaths there are, and the links and amplifiers on them.
type Count struct{ Lightpaths, Links, Amplifiers float64 }

func (c *Count) add(other Count, times float64) {
	c.Lightpaths += times * other.Lightpaths
	c.Links += times * other.Links
	c.Amplifiers += times * other.Amplifiers
}

// power is what the counted lightpaths draw, given each operation's figure.
func (c Count) power(each ByOperation) ByOperation {
	return ByOperation{
		ES: each[ES] * 2 * c.Lightpaths,
		OS: each[OS] * (c.Links + c.Lightpaths),
		EO: each[EO] * c.Lightpaths,
		OE: each[OE] * c.Lightpaths,
		TX: each[TX] * c.Lightpaths,
		RX: each[RX] * c.Lightpaths,
		AM: each[AM] * c.Amplifiers,
	}
}

// Usage is all that power depends on. A State's holds whole numbers, so that it
// never drifts, however many connections come and go.
type Usage struct {
	Lit     Count
	Carried Count   // each lightpath as many times as it carries kb/s
	Kbps    float64 // each connection once
}

// Add adds a multiple of another Usage.
func (u *Usage) Add(other *Usage, times float64) {
	u.Lit.add(other.Lit, times)
	u.Carried.add(other.Carried, times)
	u.Kbps += times * other.Kbps
}

// Power is what the equipment draws at this usage.
func (e *Equipment) Power(u Usage) Power {
	p := Power{Fixed: u.Lit.power(e.Model.Fixed), Traffic: u.Carried.power(e.Model.Traffic)}
	// A router at which a connection changes lightpath switches it once, not twice.
	p.Traffic[ES] = e.Model.Traffic[ES] * (u.Carried.Lightpaths + u.Kbps)
	for i := range p.Traffic {
		p.Traffic[i] /= float64(e.WavelengthKbps)
	}
	return p
}

// amplifiers counts a link's booster, pre-amplifier and line amplifiers.
func amplifiers(km, spanKm float64) float64 {
	return max(0, math.Ceil(km/spanKm-1)) + 2
}
