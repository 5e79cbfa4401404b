package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// tiers ranks the demands by priority and then, as their worth has another unit,
// those with a rate before those without. Tier 0 is the highest.
type tiers struct {
	of    []int // by demand
	unit  []int // by tier
	count int
}

func newTiers(p *rmsa.Problem) *tiers {
	rank := func(d *rmsa.Demand) int64 {
		if d.Gbps > 0 {
			return -2 * int64(d.Priority)
		}
		return 1 - 2*int64(d.Priority)
	}
	ranks := make([]int64, len(p.Demands))
	for i := range p.Demands {
		ranks[i] = rank(&p.Demands[i])
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(ranks)))
	t := &tiers{of: make([]int, len(ranks)), unit: make([]int, len(distinct)), count: len(distinct)}
	for i, r := range ranks {
		t.of[i], _ = slices.BinarySearch(distinct, r)
		t.unit[t.of[i]] = unitOf(&p.Demands[i])
	}
	return t
}

// score is the worth carried in each tier. A higher tier outweighs all below it.
type score []float64

func (t *tiers) newScore() score { return make(score, t.count) }

func (t *tiers) score(p *rmsa.Problem, plan rmsa.Plan) score {
	s := t.newScore()
	for i := range plan {
		path := &plan[i]
		switch d := &p.Demands[path.Demand]; {
		case path.Backup:
		case d.Gbps > 0:
			s[t.of[path.Demand]] += path.Gbps
		default:
			s[t.of[path.Demand]] += d.Worth()
		}
	}
	return s
}

// compareWorth is cmp.Compare, but for the rounding that sums of rates gather.
func compareWorth(a, b float64) int {
	if math.Abs(a-b) <= 1e-6+1e-11*math.Abs(a) {
		return 0
	}
	return cmp.Compare(a, b)
}

func (s score) compare(other score) int { return slices.CompareFunc(s, other, compareWorth) }

func (s score) sign() int {
	for _, worth := range s {
		if sign := compareWorth(worth, 0); sign != 0 {
			return sign
		}
	}
	return 0
}

func (s score) add(other score) {
	for i, worth := range other {
		s[i] += worth
	}
}
