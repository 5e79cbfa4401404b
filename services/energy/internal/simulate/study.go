// Package simulate measures a grooming policy under Poisson traffic.
package simulate

import (
	"context"
	"fmt"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/lightplan/lightplan/services/energy/internal/groom"
)

// Study is a policy and the traffic to measure it on.
type Study struct {
	Plant            *groom.Plant
	Algorithm        groom.Algorithm
	SizeKbps         []int64
	SizeWeights      []float64
	Pairs            [][2]int32 // source and destination
	PairWeights      []float64
	ArrivalRate      float64 // requests in a mean holding time
	WarmUp, Requests int64   // in each replication
	Replications     int
	Seed             uint64
}

// Run gives each replication's sample, which depends on the seed and its position
// but not on the threads. It adds to simulated as it goes through requests.
func (s *Study) Run(ctx context.Context, threads int, simulated *atomic.Int64) ([]Sample, error) {
	pairs, sizes := newAlias(s.PairWeights), newAlias(s.SizeWeights)
	samples := make([]Sample, s.Replications)
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(threads)
	for i := 0; i < len(samples) && running.Err() == nil; i++ {
		group.Go(func() (err error) {
			defer func() {
				if cause := recover(); cause != nil {
					err = fmt.Errorf("replication %d failed: %v", i, cause)
				}
			}()
			r := replication{Study: s, pairs: pairs, sizes: sizes, simulated: simulated}
			samples[i], err = r.run(running, i)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return samples, ctx.Err()
}
