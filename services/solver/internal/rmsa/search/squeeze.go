package search

import (
	"context"
	"math"

	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa/bound"
)

// packer fits a fixed set of demands into a band.
type packer interface {
	// start takes over what a plan has within the band.
	start(plan rmsa.Plan, end int32)
	// resize moves the band's end, and unplaces what sticks out.
	resize(end int32)
	// pack makes up to so many moves, and stops once every demand is placed.
	pack(ctx context.Context, moves int) (made int, done bool)
	// plan is the plan, once every demand is placed.
	plan() rmsa.Plan
}

func (s *solver) newPackers(space *space, demands []int32, n int) []packer {
	palette := newPalette(space, demands)
	packers := make([]packer, n)
	for i := range packers {
		if palette != nil && env("NOCOL", 0) == 0 {
			packers[i] = newColourer(palette, s.newRand())
		} else {
			packers[i] = newRepairer(space, demands, s.newRand())
		}
	}
	return packers
}

// packFor packs until done or the round is over, and counts on from the moves made.
func packFor(ctx context.Context, p packer, r *round, made int) (int, bool) {
	for batch := r.batch(made); batch > 0; batch = r.batch(made) {
		moves, done := p.pack(ctx, batch)
		if made += moves; done {
			return made, true
		}
	}
	return made, false
}

// squeeze lowers the top of the best plan, carrying the same demands.
func (s *solver) squeeze(ctx context.Context, b *budget) error {
	carried := make([]float64, len(s.p.Demands))
	for _, path := range s.best {
		if !path.Backup {
			carried[path.Demand] += math.Max(path.Gbps, math.SmallestNonzeroFloat64)
		}
	}
	chosen := s.selectDemands(func(d int32) bool { return carried[d] > 0 && compareWorth(carried[d], s.p.Demands[d].Gbps) >= 0 })
	r := bound.Spectrum(s.p, chosen.groups)
	done := func() bool { return s.top <= s.goodEnough() }
	if err := s.relax(ctx, b, r, func() bool { s.proveTop(r.Bound); return done() }); err != nil || done() {
		return err
	}
	space, err := s.guided(ctx, chosen, r, spectrumPrices(r), !s.carriesAll())
	if space == nil {
		return err
	}
	for d, paths := range splitByDemand(s.best, len(carried)) {
		if paths != nil && (len(space.options[d]) == 0 || space.options[d][0].worth < s.p.Demands[d].Worth()) {
			space.options[d] = []*option{space.optionOf(paths)}
		}
	}
	if s.carriesAll() {
		s.offer(rounded(ctx, space, chosen.groups, r))
	}
	var workers []worker
	for _, p := range s.newPackers(space, space.stocked(), s.limits.Threads) {
		workers = append(workers, &squeezer{packer: p, solver: s, space: space, cut: 1, top: math.MaxInt})
	}
	return s.race(ctx, b, workers, s.spectrumProof(r), done)
}

func (s *solver) proveTop(top float64) {
	if int(top) > s.leastTop {
		s.leastTop = int(top)
		s.publish()
	}
}

// goodEnough is the highest top that ends the search.
func (s *solver) goodEnough() int {
	return int(min(float64(s.leastTop)/(1-s.limits.Gap), rmsa.MaxSlots))
}

// squeezer is a worker that cuts the band below the best plan and packs again.
// It only reads the solver, which does not change during a round.
type squeezer struct {
	packer
	solver *solver
	space  *space
	top    int   // of the plan that it is trying to beat
	cut    int32 // in units
	moves  int   // since it last cut
}

// A cut that is repaired within this many moves for each demand is followed by a
// deeper one. One that takes far longer is halved.
var quickRepair = env("QUICK", 0.1)

func (q *squeezer) advance(ctx context.Context, r *round) (best rmsa.Plan) {
	if s := q.solver; s.top < q.top {
		q.top, q.moves = s.top, 0
		q.start(s.best, q.end())
	}
	quick := int(quickRepair * float64(len(q.solver.best)))
	for made := 0; q.top > q.solver.goodEnough(); {
		total, done := packFor(ctx, q.packer, r, made)
		made, q.moves = total, q.moves+total-made
		if !done {
			if q.cut > 1 && q.moves > 4*quick {
				q.cut, q.moves = q.cut/2, 0
				q.resize(q.end())
			}
			break
		}
		if best = q.plan(); q.moves <= quick {
			q.cut = min(2*q.cut, q.space.endAt(q.top))
		}
		q.top, q.moves = q.solver.p.Top(best), 0
		q.resize(q.end())
	}
	return best
}

// end is the end of the band to try next.
func (q *squeezer) end() int32 {
	below := q.space.endAt(q.top - 1)
	return min(below, max(below+1-q.cut, q.space.endAt(q.solver.leastTop)))
}
