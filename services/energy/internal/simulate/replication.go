package simulate

import (
	"context"
	"encoding/binary"
	"math/rand/v2"
	"sync/atomic"

	"github.com/lightplan/lightplan/services/energy/internal/groom"
)

// Sample is what one replication measured.
type Sample struct {
	Usage             groom.Usage // averaged over time
	BandwidthBlocking float64
	RequestBlocking   float64
}

// connection is a request whose holding time has not ended. A blocked one has no
// chain; it is kept so that the events to come do not depend on the policy.
type connection struct {
	chain []int32
	kbps  int64
}

// replication is one run of the event loop.
//
// Exponential times have no memory, so the loop needs no event queue. With n
// connections in progress and arrivals at rate λ, the next event is an arrival with
// chance λ/(λ+n), and otherwise the end of any one connection. It comes after a mean
// time of 1/(λ+n), which is the weight of the present state in time averages.
type replication struct {
	*Study
	pairs, sizes alias
	state        *groom.State
	policy       *groom.Policy
	random       rand.PCG
	connections  []connection
	simulated    *atomic.Int64
}

func (r *replication) run(ctx context.Context, index int) (Sample, error) {
	// Neighbouring seeds are spread out, and the policy's draws never touch the traffic's.
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], r.Seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(index))
	seeds := rand.NewChaCha8(key)
	r.random.Seed(seeds.Uint64(), seeds.Uint64())
	r.state = groom.NewState(r.Plant)
	r.policy = groom.NewPolicy(r.state, r.Algorithm)
	r.policy.Seed(seeds.Uint64(), seeds.Uint64())
	if _, err := r.advance(ctx, r.WarmUp); err != nil {
		return Sample{}, err
	}
	return r.advance(ctx, r.Requests)
}

// advance simulates this many requests, each with the time until the next.
func (r *replication) advance(ctx context.Context, requests int64) (Sample, error) {
	const batch = 16 // requests between looks at ctx, few because a large network's can take milliseconds
	var area groom.Usage
	var time, offeredKbps, blockedKbps, blocked float64
	for left := requests; left > 0; left -= batch {
		for range min(left, batch) {
			kbps, carried := r.arrive(ctx)
			offeredKbps += float64(kbps)
			if !carried {
				blockedKbps += float64(kbps)
				blocked++
			}
			for {
				rate := r.ArrivalRate + float64(len(r.connections))
				stay := 1 / rate
				area.Add(&r.state.Usage, stay)
				time += stay
				ending := unit(r.random.Uint64()) * rate
				if ending >= float64(len(r.connections)) {
					break
				}
				r.depart(int(ending))
			}
		}
		if err := ctx.Err(); err != nil {
			return Sample{}, err
		}
		r.simulated.Add(min(left, batch))
	}
	sample := Sample{BandwidthBlocking: blockedKbps / offeredKbps, RequestBlocking: blocked / float64(requests)}
	sample.Usage.Add(&area, 1/time)
	return sample, nil
}

func (r *replication) arrive(ctx context.Context) (kbps int64, carried bool) {
	pair := r.Pairs[r.pairs.draw(r.random.Uint64())]
	kbps = r.SizeKbps[r.sizes.draw(r.random.Uint64())]
	n := len(r.connections)
	if n < cap(r.connections) {
		r.connections = r.connections[:n+1] // with the chain that depart left there, to use again
	} else {
		r.connections = append(r.connections, connection{})
	}
	c := &r.connections[n]
	c.chain, c.kbps = c.chain[:0], kbps
	plan := r.policy.Plan(ctx, pair[0], pair[1], kbps)
	if plan == nil {
		return kbps, false
	}
	if c.chain == nil {
		c.chain = make([]int32, 0, 4)
	}
	c.chain = r.state.Admit(plan, kbps, c.chain)
	return kbps, true
}

func (r *replication) depart(i int) {
	c, last := r.connections[i], len(r.connections)-1
	if len(c.chain) > 0 {
		r.state.Release(c.chain, c.kbps)
	}
	r.connections[i], r.connections[last] = r.connections[last], c
	r.connections = r.connections[:last]
}
