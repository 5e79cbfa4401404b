package heuristic

import (
	"cmp"
	"context"
	"slices"

	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// SPSR gives each demand its shortest candidate and the best modulation that
// reaches, and assigns spectrum for maximum reuse.
func SPSR(ctx context.Context, p *rmsa.Problem) rmsa.Result {
	options := allWays(ctx, p)
	chosen := make([]way, len(options))
	for i, all := range options {
		if len(all) > 0 {
			chosen[i] = all[0]
		}
	}
	return result(ctx, p, maximumReuse(ctx, p, Tiers(p), chosen), options)
}

// maximumReuse is first-fit by falling width, with each demand's way fixed.
func maximumReuse(ctx context.Context, p *rmsa.Problem, tiers []Tier, chosen []way) rmsa.Plan {
	k := newPacker(p)
	k.plan = make(rmsa.Plan, 0, len(chosen))
	widths := make([]int, len(chosen))
	for i, w := range chosen {
		widths[i] = w.width()
	}
	for _, tier := range tiers {
		order := slices.Clone(tier)
		slices.SortFunc(order, func(i, j int32) int { return cmp.Or(cmp.Compare(widths[j], widths[i]), cmp.Compare(i, j)) })
		for _, i := range order {
			if chosen[i] != nil && ctx.Err() == nil {
				k.place(i, chosen[i:i+1])
			}
		}
	}
	return k.plan
}
