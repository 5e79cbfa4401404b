package heuristic

import (
	"slices"
	"sort"

	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// free is the widened slots that are still free, as spans in order.
type free []rmsa.Span

// meet appends to out the slots that are free in both a and b.
func meet(out, a, b free) free {
	for len(a) > 0 && len(b) > 0 {
		if s := (rmsa.Span{Start: max(a[0].Start, b[0].Start), End: min(a[0].End, b[0].End)}); s.Start < s.End {
			out = append(out, s)
		}
		if a[0].End < b[0].End {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return out
}

// take removes a span that lies within one of f's.
func (f *free) take(s rmsa.Span) {
	if s.Start == s.End {
		return
	}
	i := sort.Search(len(*f), func(i int) bool { return (*f)[i].End > s.Start })
	rest := make([]rmsa.Span, 0, 2)
	if whole := (*f)[i]; whole.Start < s.Start {
		rest = append(rest, rmsa.Span{Start: whole.Start, End: s.Start})
	}
	if whole := (*f)[i]; s.End < whole.End {
		rest = append(rest, rmsa.Span{Start: s.End, End: whole.End})
	}
	*f = slices.Replace(*f, i, i+1, rest...)
}

// takeLowest takes the lowest run of this many slots, if there is one.
func (f *free) takeLowest(width int) (start int, ok bool) {
	for _, s := range *f {
		if s.End-s.Start >= width {
			f.take(rmsa.Span{Start: s.Start, End: s.Start + width})
			return s.Start, true
		}
	}
	return 0, false
}

func (f free) widest() int {
	width := 0
	for _, s := range f {
		width = max(width, s.End-s.Start)
	}
	return width
}
