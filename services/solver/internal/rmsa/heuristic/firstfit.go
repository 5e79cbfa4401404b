// Package heuristic has the published constructive RMSA methods: First-Fit,
// SPSR-M, BLSA-M and BSR-M. Each honours every constraint of a problem, and
// serves the demands tier by tier.
package heuristic

import (
	"context"
	"slices"

	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
	"github.com/lightplan/lightplan/services/solver/internal/run"
)

// BandTooSmall is the detail of a least-spectrum plan that cannot carry everything.
const BandTooSmall = "the band is too small for this method to carry every demand, so the plan carries as much as it could"

// FirstFit takes the demands in input order, and gives each the lowest free
// slots on the first of its candidates that has room.
func FirstFit(ctx context.Context, p *rmsa.Problem) rmsa.Result {
	options := allWays(ctx, p)
	k := newPacker(p)
	for _, i := range slices.Concat(Tiers(p)...) {
		if ctx.Err() == nil {
			k.place(i, options[i])
		}
	}
	return result(ctx, p, k.plan, options)
}

// Fill adds to a plan, by first-fit, the demands that have no lightpath in it.
func Fill(p *rmsa.Problem, plan rmsa.Plan) rmsa.Plan {
	k := newPacker(p)
	k.commit(plan...)
	placed := make([]bool, len(p.Demands))
	for _, path := range plan {
		placed[path.Demand] = true
	}
	for _, i := range slices.Concat(Tiers(p)...) {
		if !placed[i] {
			k.place(i, ways(p, &p.Demands[i]))
		}
	}
	return k.plan
}

// Routable reports whether d's candidates could carry it in an empty, unlimited band.
func Routable(p *rmsa.Problem, d *rmsa.Demand) bool { return len(ways(p, d)) > 0 }

func allWays(ctx context.Context, p *rmsa.Problem) [][]way {
	options := make([][]way, len(p.Demands))
	for i := 0; i < len(options) && ctx.Err() == nil; i++ {
		options[i] = ways(p, &p.Demands[i])
	}
	return options
}

func result(ctx context.Context, p *rmsa.Problem, plan rmsa.Plan, options [][]way) rmsa.Result {
	r := rmsa.Result{Plan: plan, Outcome: run.Outcome{Status: run.Feasible, Objective: p.Value(plan), Stop: run.Completed}}
	if ctx.Err() != nil {
		r.Stop, r.Detail = run.Interrupted, "the time ran out before every demand was tried"
		return r
	}
	if p.Objective == rmsa.MinSpectrum {
		for i, served := range Served(p, plan) {
			if len(options[i]) > 0 && !InFull(&p.Demands[i], served) {
				r.Detail = BandTooSmall
			}
		}
	}
	return r
}
