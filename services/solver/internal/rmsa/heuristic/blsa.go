package heuristic

import (
	"cmp"
	"context"
	"slices"

	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// BLSA routes the largest demand first, on the first candidate that keeps the
// network's highest load lowest, and then assigns spectrum as SPSR does.
func BLSA(ctx context.Context, p *rmsa.Problem) rmsa.Result {
	options, tiers, load := allWays(ctx, p), Tiers(p), loadInService(p)
	chosen, highest := make([]way, len(options)), 0.0
	for _, tier := range tiers {
		order := slices.Clone(tier)
		slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(p.Demands[j].Worth(), p.Demands[i].Worth()) })
		for _, i := range order {
			if len(options[i]) > 0 {
				chosen[i] = slices.MinFunc(options[i], func(a, b way) int {
					return cmp.Compare(max(highest, a.peak(load)), max(highest, b.peak(load)))
				})
				highest = max(highest, chosen[i].peak(load))
				chosen[i].addTo(load)
			}
		}
	}
	return result(ctx, p, maximumReuse(ctx, p, tiers, chosen), options)
}

// peak is the highest load on the way's fibres once it is taken.
func (w way) peak(load []float64) float64 {
	peak := 0.0
	for _, l := range w {
		for _, f := range l.held {
			peak = max(peak, load[f]+float64(l.width))
		}
	}
	return peak
}

// loadInService is the slots on each fibre that lightpaths in service and
// reserved ranges take, with their guards.
func loadInService(p *rmsa.Problem) []float64 {
	load := make([]float64, p.Net.Fibres())
	for f, spans := range p.Room() {
		if len(spans) > 0 {
			load[f] = float64(p.Band[f/2] + p.Guard)
		}
		for _, s := range spans {
			load[f] -= float64(s.End - s.Start)
		}
	}
	return load
}
