package search

import (
	"math"

	"github.com/lightplan/lightplan/services/solver/internal/twa"
)

// schedule divides a search into rounds of cooling, each longer than the last.
type schedule struct {
	rounds       int
	began, ends  int64   // the round, in moves
	hot, cold    float64 // its first and last temperatures, relative to the energy
	ambition     float64 // how far below the best congestion it aims, as a share
	aimedAt      float64 // the best value when the level was set
	leniency     float64 // for least cost: how little an overload costs, up to 1
	trafficPrice float64 // for least cost: the cost of a Gb/s on a lightpath, never 0
}

// advance starts the next round when it is due, and keeps the energy in step
// with what has been achieved.
func (w *worker) advance() {
	switch {
	case w.moves >= w.ends:
		w.nextRound()
	case w.cut > 0:
	case w.p.Objective == twa.MinCongestion:
		if w.aimedAt != w.best.value && w.level() != w.balancer.Level {
			w.rebalance()
		}
	case w.moves%64 == 0 && w.p.Capacity < w.offered:
		leniency := min(1, w.leniency*1.2)
		if w.short {
			leniency = max(1e-6, w.leniency/1.5)
		}
		if leniency != w.leniency {
			w.leniency = leniency
			w.rebalance()
		}
	}
}

func (w *worker) nextRound() {
	length := 20 * float64(w.p.Nodes()) * math.Pow(1.15, float64(min(w.rounds, 60)))
	w.began, w.ends = w.moves, w.moves+int64(length)
	w.hot, w.cold = 0.2, 0.01
	w.ambition = 0.02 * math.Pow(4, 2*w.random.Float64()-1)
	w.leniency = 1
	switch {
	case w.rounds == 0 || w.chance(0.2) || w.cut > 0 && w.chance(0.5):
		w.start()
	case w.best.lightpaths != nil && w.chance(0.4):
		w.layer.Load(w.best.lightpaths)
		w.fill()
		w.layer.Commit()
		w.hot = math.Sqrt(w.hot * w.cold)
	}
	w.rounds++
	if w.cut, _ = w.unserved(); w.cut == 0 {
		w.rebalance()
	}
}

// level is the congestion to aim at.
func (w *worker) level() float64 {
	if math.IsInf(w.best.value, 1) {
		return w.bound
	}
	return max(w.bound, w.best.value*(1-w.ambition))
}

// aim sets the energy. For least congestion it is the squared load above a
// level that would be a new best. For least cost it is the cost, and the squared
// load above the capacity.
func (w *worker) aim() {
	b := w.balancer
	if w.aimedAt = w.best.value; w.p.Objective == twa.MinCongestion {
		b.Level = w.level()
		b.Hop = 1e-7 * b.Level
		return
	}
	b.Level = min(w.p.Capacity, 2*w.offered)
	fibre := 0.0
	for _, cost := range w.p.FibreCost {
		fibre += cost / float64(len(w.p.FibreCost))
	}
	if w.trafficPrice = max(w.p.TrafficCost, 1e-6*fibre/w.offered); w.trafficPrice == 0 {
		w.trafficPrice = 1
	}
	// At first, an overload of a quarter costs about as much as a fibre and a lightpath's traffic.
	b.Hop = w.leniency * b.Level / 32 * w.trafficPrice / (w.trafficPrice + fibre/b.Level)
}

// perCost is the energy of one unit of cost.
func (w *worker) perCost() float64 {
	if w.p.Objective == twa.MinCongestion {
		return 0
	}
	return w.balancer.Hop / w.trafficPrice
}

func (w *worker) temperature() float64 {
	scale := w.energy
	if w.p.Objective == twa.MinCost {
		scale = (w.energy - 0.9*w.balancer.Hop*w.offered) * 1 / float64(w.p.Nodes())
	}
	return scale * w.hot * math.Pow(w.cold/w.hot, float64(w.moves-w.began)/float64(w.ends-w.began))
}
