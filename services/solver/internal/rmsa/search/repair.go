package search

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// repairer packs a set of demands into a band. Each move takes an unplaced demand,
// puts it where it ejects the least weight, and makes it heavier, so that the
// demands that are hard to place come to stay.
type repairer struct {
	*ejector
	scout   *scout
	demands []int32
	size    []float64 // by demand: its weight when it has given no trouble
	trouble []float64 // by demand: what it has gained since; it fades
	scale   float64   // from prices to costs
	moves   int
	trial journal
}

var (
	typicalCost = 10_000.0
	sizeFloor   = env("FLOOR", 0.3)
	thrift      = env("THRIFT", 1) // what wasted spectrum costs, against a demand's size
	touchReward = env("TOUCH", 0.09)
	gain        = env("GAIN", 0.09)
	gainSize    = env("GSIZE", 0.6)
	fade        = env("FADE", 0.9)
	fadeEvery   = env("FADEN", 1.4)
	scoutEvery  = int(env("SCOUT", 128))
	pickMode    = env("PICK", 0.5)
	relief = env("RELIEF", 1.4)
	touchFlat = env("TOUCHF", 0.007)
	power       = env("POW", 1.5)
	hope        = env("HOPE", 0.2)
)

func newRepairer(s *space, demands []int32, rng *rand.Rand) *repairer {
	g := newGrid(s, 0)
	r := &repairer{
		ejector: newEjector(g, rng), scout: newScout(g), demands: demands,
		size: make([]float64, len(s.options)), trouble: make([]float64, len(s.options)),
	}
	price, width := 0.0, 0.0
	for _, d := range demands {
		price, width = price+s.options[d][0].price, width+float64(s.options[d][0].legs[0].width)
	}
	r.scale = typicalCost * float64(len(demands)) / price
	for _, d := range demands {
		r.size[d] = typicalCost * (math.Pow(r.scale*s.options[d][0].price/typicalCost, power) + sizeFloor)
	}
	for f, price := range s.price {
		r.touch[f] = int64(touchReward * r.scale * price * width / float64(len(demands)) + touchFlat*typicalCost)
	}
	return r
}

func (r *repairer) start(plan rmsa.Plan, end int32) {
	r.setEnd(end)
	r.load(plan, r.demands)
	r.ejected = r.ejected[:0]
	for _, d := range r.demands {
		if o := r.chosen[d]; o == nil || o.worth < r.space.options[d][0].worth {
			r.eject(d)
		} else {
			r.weigh(d)
		}
	}
}

func (r *repairer) resize(end int32) {
	for _, d := range r.demands {
		if r.reach(d) > end {
			r.eject(d)
		}
	}
	r.setEnd(end)
}

// weigh sets the cost of ejecting d, which is less if it wastes spectrum.
func (r *repairer) weigh(d int32) {
	waste := r.scale * (r.chosen[d].price - r.space.options[d][0].price)
	r.setCost(d, int64(max(r.size[d]+r.trouble[d]-relief*thrift*waste, sizeFloor*typicalCost/2)))
}

// pack moves until every demand is placed or the round is over. It counts on
// from the moves already made in the round.
func (r *repairer) pack(ctx context.Context, round *round, made int) (total int, done bool) {
	for batch := round.batch(made); batch > 0 && len(r.ejected) > 0; batch = round.batch(made) {
		for ; batch > 0 && len(r.ejected) > 0; batch-- {
			d := r.takeUnplaced()
			made, r.moves = made+1, r.moves+1
			if r.moves%scoutEvery == 0 && r.space.options[d][0].worth == r.p.Demands[d].Worth() {
				r.scout.inWindow(ctx, d, r.rng.Int32N, thrift*r.scale)
			}
			if r.moves%max(100, int(fadeEvery*float64(len(r.demands)))) == 0 {
				r.fade()
			}
			r.move(d)
		}
	}
	return made, len(r.ejected) == 0
}

func (r *repairer) takeUnplaced() int32 {
	i, last := r.rng.IntN(len(r.ejected)), len(r.ejected)-1
	for range int(pickMode + r.rng.Float64()) {
		if j := r.rng.IntN(len(r.ejected)); r.size[r.ejected[j]] > r.size[r.ejected[i]] {
			i = j
		}
	}
	d := r.ejected[i]
	r.ejected[i], r.ejected = r.ejected[last], r.ejected[:last]
	return d
}

// move places demand d where it costs least.
func (r *repairer) move(d int32) {
	options := r.scout.options[d]
	var best *option
	start, least := [2]int32{}, int64(immovable/2)
	for _, o := range options {
		cost := int64(thrift * r.scale * (o.price - options[0].price))
		if o.worth < options[0].worth || cost+int64(hope*r.size[d]) >= least {
			break
		}
		if starts, c := r.quote(d, o, least-cost); cost+c < least {
			best, start, least = o, starts, cost+c
		}
	}
	r.trouble[d] += gain * (gainSize*r.size[d] + (1-gainSize)*typicalCost) * (0.5 + r.rng.Float64())
	switch {
	case best != nil && best.independent():
		r.forceAt(d, best, start[:len(best.legs)]...)
	case best == nil || !possible(r.force(d, best, thrift*r.scale)):
		r.ejected = append(r.ejected, d)
		return
	}
	r.weigh(d)
}

// quote is the cost of placing demand d by an option, if that is below the limit,
// and its starts if its lightpaths are independent. Others must be tried out.
func (r *repairer) quote(d int32, o *option, limit int64) (starts [2]int32, cost int64) {
	if o.independent() {
		for i := 0; i < len(o.legs) && (i == 0 || cost < limit); i++ {
			start, c := r.cheapestStart(&o.legs[i].tracks[0], o.legs[i].width)
			starts[i], cost = start, cost+c
		}
		return starts, cost
	}
	unplaced := len(r.ejected)
	r.trial.reset()
	r.trial.note(r.grid, d)
	r.journal = &r.trial
	cost = r.force(d, o, thrift*r.scale)
	r.trial.undo(r.grid)
	r.journal, r.ejected = nil, r.ejected[:unplaced]
	return starts, cost
}

func (r *repairer) fade() {
	for _, d := range r.demands {
		if r.trouble[d] *= fade; r.chosen[d] != nil {
			r.weigh(d)
		}
	}
}
