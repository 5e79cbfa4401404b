// Package rmsa states routing, modulation and spectrum assignment problems and
// their plans. Its subpackages solve them.
package rmsa

import (
	"math"

	"github.com/lightplan/lightplan/internal/graph"
	"github.com/lightplan/lightplan/internal/network"
)

// Objective is what a plan is judged by.
type Objective uint8

// The objectives.
const (
	MinSpectrum Objective = iota // the highest used slot plus one
	MaxTraffic                   // the Gb/s carried
)

// Problem is a validated RMSA request. Solvers do not change it.
type Problem struct {
	Net         *network.Network
	Demands     []Demand
	Modulations []Modulation
	Objective   Objective
	SlotGHz     float64
	Guard       int
	Band        []int       // slots on each link; MaxSlots where the band is unlimited
	Existing    []Lightpath // in service; only Route, First, Slots and Bidirectional are set
}

// MaxSlots is the size of an unlimited band.
const MaxSlots = 200_000

// Demand is traffic from one node to another.
type Demand struct {
	ID                  string
	Source, Destination int32
	Gbps                float64 // 0 if it has only slots
	Slots               int     // a fixed width, or 0 if a modulation decides
	Partial             bool    // never with Slots
	Protection          network.Protection
	Priority            int32
	Rules               network.Rules   // TwoWay says that the demand is bidirectional
	Candidates          []network.Route // shortest first; each keeps to Rules and is within some reach
}

// Bidirectional reports whether the demand holds its slots in both directions.
func (d *Demand) Bidirectional() bool { return d.Rules.TwoWay }

// Modulation is elastic if it has BitsPerHz, and else a transceiver mode.
type Modulation struct {
	Name      string
	Reach     network.Reach
	BitsPerHz float64
	Gbps      float64
	Slots     int
	Cost      float64 // of one transceiver
}

// Elastic reports whether the width follows the rate.
func (m *Modulation) Elastic() bool { return m.BitsPerHz > 0 }

// NoModulation is the modulation of a lightpath whose demand is given in slots.
const NoModulation = -1

// GbpsSlack absorbs rounding when rates are compared.
const GbpsSlack = 1e-7

// Width is the slots that gbps takes under an elastic modulation, or MaxSlots+1
// if no band could hold it.
func (p *Problem) Width(m *Modulation, gbps float64) int {
	return int(min(max(1, math.Ceil((gbps-GbpsSlack)/(p.SlotGHz*m.BitsPerHz))), MaxSlots+1))
}

// Capacity is the most Gb/s that a lightpath of this modulation and width carries.
func (p *Problem) Capacity(m *Modulation, slots int) float64 {
	if m.Elastic() {
		return float64(slots) * p.SlotGHz * m.BitsPerHz
	}
	return m.Gbps
}

// Usable reports whether d can take a loopless route between its ends: the route keeps
// to d's rules, and some modulation reaches over it. A demand given in slots needs none.
func (p *Problem) Usable(d *Demand, route network.Route) bool {
	if len(route) == 0 || !d.Rules.Allows(p.Net, route) {
		return false
	}
	km := p.Net.Km(route)
	for i := range p.Modulations {
		if p.Modulations[i].Reach.Covers(km, len(route)) {
			return true
		}
	}
	return d.Slots > 0
}

// Query asks for the routes that keep to d's rules and, if there are any, to one of the reaches.
func (d *Demand) Query(reaches ...network.Reach) graph.Query {
	return graph.Query{Source: d.Source, Destination: d.Destination, Rules: d.Rules, Reaches: reaches}
}

// UsableQuery asks for the routes that are Usable for d.
func (p *Problem) UsableQuery(d *Demand) graph.Query {
	if d.Slots > 0 {
		return d.Query()
	}
	reaches := make([]network.Reach, len(p.Modulations))
	for i := range p.Modulations {
		reaches[i] = p.Modulations[i].Reach
	}
	return d.Query(reaches...)
}
