package explain

import (
	"math"
	"slices"
	"strconv"

	"github.com/lightplan/lightplan/internal/graph/obstacle"
	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// spectrumSteps is the work that one shortage counts for.
const spectrumSteps = 64

// spectrum is what a plan leaves free. Its spans are widened by the guard.
type spectrum struct {
	p    *rmsa.Problem
	plan rmsa.Plan

	free          [][]rmsa.Span // by fibre; made on first use
	widest        []int         // by fibre
	common, spare []rmsa.Span
}

func (s *spectrum) survey() {
	after := *s.p
	after.Existing = slices.DeleteFunc(slices.Concat(s.p.Existing, s.plan), func(path rmsa.Lightpath) bool {
		return path.Slots+s.p.Guard == 0
	})
	s.free = after.Room()
	s.widest = make([]int, len(s.free))
	for f, spans := range s.free {
		s.widest[f] = widest(spans)
	}
}

func widest(spans []rmsa.Span) (width int) {
	for _, span := range spans {
		width = max(width, span.End-span.Start)
	}
	return width
}

// shortage holds what d needs against what is free on the verdict's routes.
func (s *spectrum) shortage(d *rmsa.Demand, v *verdict) string {
	if s.free == nil {
		s.survey()
	}
	if v.backup == nil {
		which := "its shortest route"
		if len(d.Rules.Via) > 0 {
			which = "a route through its via nodes"
		}
		if text := s.lack(d, v.route, which); text != "" {
			return text
		}
	} else if text := s.lack(d, v.route, "the working route of a disjoint pair"); text != "" {
		return text
	} else if text := s.lack(d, v.backup, "the backup route of a disjoint pair"); text != "" {
		return text
	}
	return "there is room for it that this plan does not use; allow more time, or try another method"
}

// lack says how a route falls short of what d needs, if it does.
func (s *spectrum) lack(d *rmsa.Demand, route network.Route, which string) string {
	held, guard := rmsa.Held(route, d.Bidirectional()), s.p.Guard
	gaps := s.gaps(held)
	best := need{count: math.MaxInt32, slots: rmsa.MaxSlots + 1}
	km := s.p.Net.Km(route)
	for _, signal := range s.p.Signals(d, d.Gbps) {
		if !signal.Reach.Covers(km, len(route)) {
			continue
		}
		n := s.need(d, signal, gaps)
		if n.room >= n.count {
			return ""
		}
		if n.total(guard) < best.total(guard) {
			best = n
		}
	}
	width := obstacle.Count(best.slots, "slot")
	if best.slots > rmsa.MaxSlots {
		width = "more than " + obstacle.Count(rmsa.MaxSlots, "slot")
	}
	which += " (" + obstacle.Count(len(route), "hop") + ")"
	text := "it needs " + width + " on " + which + ", where the widest gap is " + strconv.Itoa(max(0, widest(gaps)-guard))
	if best.count > 1 {
		text = "it needs " + obstacle.Count(best.count, "carrier") + " of " + width + " on " + which + ", which has room for " + strconv.Itoa(best.room)
	}
	var full []int32
	for _, f := range held {
		if link := network.LinkOf(f); s.full(f, best) && !slices.Contains(full, link) {
			full = append(full, link)
		}
	}
	if len(full) == 0 {
		return text + "; each link has the room, but not at the same slots; widen the band"
	}
	return text + "; too full: " + obstacle.List(full, func(link int32) string { return obstacle.Link(s.p.Net, link) }) +
		"; widen the band or add fibre there"
}

// need is the least that carries a demand with one signal: count lightpaths of
// so many slots, of which a route has room for some.
type need struct{ count, slots, room int }

func (n need) total(guard int) float64 { return float64(n.count) * float64(n.slots+guard) }

func (s *spectrum) need(d *rmsa.Demand, signal rmsa.Signal, gaps []rmsa.Span) need {
	n := need{count: 1, slots: signal.Slots}
	switch {
	case d.Partial && !signal.Carrier:
		n.slots = 1
	case signal.Carrier && !d.Partial:
		n.count = int(min(max(1, math.Ceil((d.Gbps-rmsa.GbpsSlack)/signal.Gbps)), math.MaxInt32-1))
	}
	n.room = s.fit(gaps, n.slots)
	return n
}

// fit is how many lightpaths of this width the spans hold.
func (s *spectrum) fit(spans []rmsa.Span, slots int) (count int) {
	for _, span := range spans {
		count += (span.End - span.Start) / (slots + s.p.Guard)
	}
	return count
}

// full reports whether a fibre lacks the room even when taken alone.
func (s *spectrum) full(f int32, n need) bool {
	return s.widest[f] < n.slots+s.p.Guard || n.count > 1 && s.fit(s.free[f], n.slots) < n.count
}

// gaps is the spans that are free on all the fibres. It lasts until the next call.
func (s *spectrum) gaps(fibres []int32) []rmsa.Span {
	s.common = append(s.common[:0], s.free[fibres[0]]...)
	for _, f := range fibres[1:] {
		a, b, both := s.common, s.free[f], s.spare[:0]
		for len(a) > 0 && len(b) > 0 {
			if start, end := max(a[0].Start, b[0].Start), min(a[0].End, b[0].End); start < end {
				both = append(both, rmsa.Span{Start: start, End: end})
			}
			if a[0].End < b[0].End {
				a = a[1:]
			} else {
				b = b[1:]
			}
		}
		s.common, s.spare = both, s.common
	}
	return s.common
}
