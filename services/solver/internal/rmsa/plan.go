package rmsa

import "github.com/lightplan/lightplan/internal/network"

// Lightpath is a signal that holds the same slots on every fibre of its route.
type Lightpath struct {
	Demand        int32
	Modulation    int32 // an index into Problem.Modulations, or NoModulation
	Route         network.Route
	First, Slots  int // Slots excludes the guard
	Gbps          float64
	Backup        bool
	Bidirectional bool
}

// Plan is the new lightpaths, in any order. A demand that has none is blocked.
type Plan []Lightpath

// Top is the highest slot that the plan or a lightpath in service uses, plus one.
func (p *Problem) Top(plan Plan) int {
	top := 0
	for _, paths := range [][]Lightpath{p.Existing, plan} {
		for i := range paths {
			top = max(top, paths[i].First+paths[i].Slots)
		}
	}
	return top
}

// Carried is the Gb/s on the plan's working lightpaths.
func (plan Plan) Carried() float64 {
	gbps := 0.0
	for i := range plan {
		if !plan[i].Backup {
			gbps += plan[i].Gbps
		}
	}
	return gbps
}

// Value is the plan's objective.
func (p *Problem) Value(plan Plan) float64 {
	if p.Objective == MinSpectrum {
		return float64(p.Top(plan))
	}
	return plan.Carried()
}
