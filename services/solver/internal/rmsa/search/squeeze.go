package search

import (
	"context"
	"math"

	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa/bound"
)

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
	for demands := space.stocked(); len(workers) < s.limits.Threads; {
		workers = append(workers, &squeezer{repairer: newRepairer(space, demands, s.newRand()), solver: s, cut: 1, top: math.MaxInt})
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
	*repairer
	solver *solver
	top    int   // of the plan that it is trying to beat
	cut    int32 // in units
	effort int   // moves since it last cut
}

// A cut that is repaired within this many moves for each demand is followed by a
// deeper one. One that takes far longer is halved.
var quickRepair = env("QUICK", 0.1)

func (q *squeezer) advance(ctx context.Context, r *round) (best rmsa.Plan) {
	if s := q.solver; s.top < q.top {
		q.top, q.effort = s.top, 0
		q.start(s.best, q.target())
	}
	quick := int(quickRepair * float64(len(q.solver.best)))
	for made := 0; q.top > q.solver.goodEnough(); {
		total, done := q.pack(ctx, r, made)
		made, q.effort = total, q.effort+total-made
		if !done {
			if q.cut > 1 && q.effort > 4*quick {
				q.cut, q.effort = q.cut/2, 0
				q.resize(q.target())
			}
			break
		}
		if best = q.plan(); q.effort <= quick {
			q.cut = min(2*q.cut, q.endAt(q.top))
		}
		q.top, q.effort = q.solver.p.Top(best), 0
		q.resize(q.target())
	}
	return best
}

// target is the end of the band to try next.
func (q *squeezer) target() int32 {
	below := q.endAt(q.top - 1)
	return min(below, max(below+1-q.cut, q.endAt(q.solver.leastTop)))
}
