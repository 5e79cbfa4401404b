package search

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBitsetAgainstBools(t *testing.T) {
	const slots = 256
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		b, set := make(bitset, wordsFor(slots)), make([]bool, slots)
		for range rng.IntN(6) {
			start := rng.Int32N(slots)
			end := start + rng.Int32N(slots-start+1)
			b.flip(start, end)
			for i := start; i < end; i++ {
				set[i] = !set[i]
			}
		}
		width := 1 + rng.Int32N(150)
		eroded := slices.Clone(b)
		eroded.erode(width)
		for start := range int32(slots) {
			end := min(start+width, slots)
			next := func(want bool) int32 {
				return start + int32(slices.Index(append(slices.Clone(set[start:]), want), want))
			}
			run := start+width <= slots && !slices.Contains(set[start:end], false)
			if b.any(start, end) != slices.Contains(set[start:end], true) || b.nextSet(start) != next(true) ||
				b.nextClear(start) != next(false) || eroded.any(start, start+1) != run {
				t.Fatalf("%x at %d, width %d", b, start, width)
			}
		}
	}
}
