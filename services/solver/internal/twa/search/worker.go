package search

import (
	"math"
	"math/rand/v2"

	"github.com/lightplan/lightplan/services/solver/internal/twa"
	"github.com/lightplan/lightplan/services/solver/internal/twa/flow"
	"github.com/lightplan/lightplan/services/solver/internal/twa/optical"
)

// MaxLightpaths is the most that the search lights. It only binds where the
// limits allow far more than any network has.
const MaxLightpaths = 20_000

// worker anneals one topology.
type worker struct {
	p                    *twa.Problem
	commodities          []flow.Commodity
	active               []bool // by node: it sends or receives
	offered              float64
	degree, multiplicity int
	random               *rand.Rand

	layer    *optical.Layer
	balancer *flow.Balancer

	// The kept state.
	cut        int     // commodities without a path; the rest mean nothing unless it is 0
	energy     float64 // in the balancer's unit
	congestion float64
	carried    float64
	fibreCost  float64
	short      bool      // its lightpaths cannot take the traffic
	payments   []float64 // empty until needed

	schedule
	judge
	bound float64
	moves int64
	work  int64 // apart from that of the layer and the balancer

	// Scratch.
	effort            optical.Effort
	wishes            []optical.Wish
	reached, reaching []bool
	nodes             []int32
}

func newWorker(p *twa.Problem, commodities []flow.Commodity, seed, index uint64) *worker {
	n := p.Nodes()
	w := &worker{
		p: p, commodities: commodities, active: make([]bool, n), offered: p.Offered(),
		degree: min(p.Degree, MaxLightpaths/n), multiplicity: p.Multiplicity,
		random: rand.New(rand.NewPCG(seed, index)), reached: make([]bool, n), reaching: make([]bool, n),
	}
	for _, c := range commodities {
		w.active[c.Source], w.active[c.Destination] = true, true
	}
	if p.Objective == twa.MinCost {
		w.multiplicity = min(w.multiplicity, twa.Needed(w.offered, p.Capacity))
	}
	w.layer = optical.New(p, w.random)
	w.balancer = flow.NewBalancer(w.layer.Virtual, commodities)
	w.best.value, w.judged = math.Inf(1), map[uint64]bool{}
	return w
}

func (w *worker) spent() int64 { return w.work + w.layer.Work + w.balancer.Work + w.exactWork }

// run works until it has done so much, made so many moves in all, or met the bound.
func (w *worker) run(work, moves int64) {
	for until := w.spent() + work; w.spent() < until && !w.finished(moves); {
		if w.polishing != nil {
			w.polish(until - w.spent())
			continue
		}
		w.advance()
		if w.polishing == nil {
			w.step()
		}
	}
}

func (w *worker) finished(moves int64) bool {
	return w.polishing == nil && (w.moves >= moves || w.best.value <= w.bound*(1+twa.Tolerance))
}

// step makes one move, and keeps it or takes it back.
func (w *worker) step() {
	w.moves++
	w.work += 500
	if list := w.layer.From[w.anyNode()]; len(list) > 0 {
		w.layer.Shorten(list[w.random.IntN(len(list))])
		w.layer.Commit()
	}
	before := w.layer.Virtual.Hash
	cut := w.move()
	switch {
	case w.cut > 0 && float64(cut) <= float64(w.cut)*(1+0.05*w.random.ExpFloat64())+0.3*w.random.ExpFloat64():
		if w.cut = cut; cut == 0 {
			w.rebalance()
		}
	case cut > 0:
		w.layer.Undo(0)
	case w.layer.Virtual.Hash == before && w.fibreEnergy() == w.fibreCost*w.perCost():
	default:
		threshold := w.energy + w.temperature()*w.random.ExpFloat64() - w.fibreEnergy()
		if energy := w.balancer.Try(threshold, 30); energy <= threshold {
			w.keep(energy)
		} else {
			w.layer.Undo(0)
		}
	}
	w.layer.Commit()
}

// rebalance balances the present topology anew, as it must be after a change of the energy.
func (w *worker) rebalance() {
	w.aim()
	w.keep(w.balancer.Try(math.Inf(1), 30))
}

func (w *worker) keep(energy float64) {
	w.congestion, w.carried = w.balancer.Keep()
	w.energy, w.fibreCost, w.payments = energy+w.fibreEnergy(), w.layer.FibreCost(), w.payments[:0]
	w.consider()
}

func (w *worker) fibreEnergy() float64 { return w.layer.FibreCost() * w.perCost() }
