package rmsa

import (
	"cmp"
	"slices"

	"github.com/lightplan/lightplan/internal/network"
)

// Span is the widened slots from Start up to, but not including, End. Widening
// every lightpath and reserved range by the guard, and the band by one guard,
// turns "a guard apart" into "not overlapping".
type Span struct{ Start, End int }

// Room lists, for each fibre and in order, the widened spans that new lightpaths
// may use: the band, less lightpaths in service and reserved ranges.
func (p *Problem) Room() [][]Span {
	taken := make([][]Span, p.Net.Fibres())
	for _, path := range p.Existing {
		for _, f := range Held(path.Route, path.Bidirectional) {
			taken[f] = append(taken[f], Span{path.First, path.First + path.Slots + p.Guard})
		}
	}
	room := make([][]Span, len(taken))
	for f, spans := range taken {
		link := network.LinkOf(int32(f))
		if f&1 == 1 && p.Net.Links[link].OneWay {
			continue
		}
		for _, r := range p.Net.Links[link].Reserved {
			spans = append(spans, Span{r.First, r.First + r.Count + p.Guard})
		}
		at, end := 0, p.Band[link]+p.Guard
		slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.Start, b.Start) })
		for _, s := range append(spans, Span{end, end}) {
			if next := min(s.Start, end); next > at {
				room[f] = append(room[f], Span{at, next})
			}
			at = max(at, s.End)
		}
	}
	return room
}

// Held is the fibres whose slots a lightpath on this route holds.
func Held(route network.Route, bidirectional bool) []int32 {
	if !bidirectional {
		return route
	}
	held := append(make([]int32, 0, 2*len(route)), route...)
	for _, f := range route {
		held = append(held, network.Opposite(f))
	}
	return held
}

// GCD is the greatest common divisor; that of 0 and b is b.
func GCD(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
