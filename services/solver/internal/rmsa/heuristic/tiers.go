package heuristic

import (
	"cmp"
	"math"
	"slices"

	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// Tier is demands that count alike when spectrum is short.
type Tier []int32

// Tiers orders the demands by falling priority, and within one puts those with
// a rate before those without. Each tier keeps the input order.
func Tiers(p *rmsa.Problem) []Tier {
	order := make(Tier, len(p.Demands))
	for i := range order {
		order[i] = int32(i)
	}
	compare := func(i, j int32) int {
		a, b := &p.Demands[i], &p.Demands[j]
		return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(math.Ceil(min(b.Gbps, 1)), math.Ceil(min(a.Gbps, 1))))
	}
	slices.SortStableFunc(order, compare)
	var tiers []Tier
	for from, i := 0, 1; i <= len(order); i++ {
		if i == len(order) || compare(order[from], order[i]) != 0 {
			tiers, from = append(tiers, order[from:i:i]), i
		}
	}
	return tiers
}

// Served is what the plan carries of each demand, in the unit of its Worth.
func Served(p *rmsa.Problem, plan rmsa.Plan) []float64 {
	served := make([]float64, len(p.Demands))
	for _, path := range plan {
		switch {
		case path.Backup:
		case p.Demands[path.Demand].Gbps > 0:
			served[path.Demand] += path.Gbps
		default:
			served[path.Demand] += float64(path.Slots)
		}
	}
	return served
}

// InFull reports whether this much is all of d.
func InFull(d *rmsa.Demand, served float64) bool {
	return served > 0 && served >= d.Worth()*(1-1e-12)-2*rmsa.GbpsSlack
}

// Sum adds up the tier's part of a figure that is given by demand.
func (t Tier) Sum(served []float64) float64 {
	sum := 0.0
	for _, i := range t {
		sum += served[i]
	}
	return sum
}

// Compare is positive if plan a is better than b, and 0 if they are as good:
// by what each tier carries and then, for least spectrum, by the top slot.
func Compare(p *rmsa.Problem, tiers []Tier, a, b rmsa.Plan) int {
	servedA, servedB := Served(p, a), Served(p, b)
	for _, tier := range tiers {
		if x, y := tier.Sum(servedA), tier.Sum(servedB); math.Abs(x-y) > rmsa.GbpsSlack+1e-12*x {
			return cmp.Compare(x, y)
		}
	}
	if p.Objective == rmsa.MinSpectrum {
		return cmp.Compare(p.Top(b), p.Top(a))
	}
	return 0
}
