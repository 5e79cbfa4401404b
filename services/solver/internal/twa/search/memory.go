package search

import "math"

// memory is what a worker knows of the topologies that it has met. A newcomer
// takes the place of any other with the same low bits of its hash.
type memory struct {
	notes []note
	aims  int32 // how often the energy has been set
}

type note struct {
	hash     uint64
	shortest float64 // the traffic carried if all takes its fewest hops
	energy   float64 // the least that balancing may reach, or 0 if unknown
	aims     int32   // which energy that was
	dwelt    int32   // moves tried from here
}

const mostNotes = 1 << 17

// recall is the note on the present topology.
func (w *worker) recall() *note {
	if w.notes == nil {
		w.notes = make([]note, mostNotes)
	}
	t := w.layer.Virtual
	n := &w.notes[t.Hash%mostNotes]
	if n.hash != t.Hash || n.shortest == 0 {
		*n = note{hash: t.Hash, shortest: t.FewestHops(w.commodities, w.hops)}
		w.work += int64(t.N)*int64(6*int(t.N)+t.Arcs/2) + 3*int64(len(w.commodities))
	}
	if n.aims != w.aims {
		n.energy, n.aims = 0, w.aims
	}
	return n
}

// boredom raises the energy of a topology the longer the search has stayed
// there. That fills up a wide valley, which would else draw every round away
// from a deeper one beside it.
func (w *worker) boredom(n *note) float64 {
	if n.dwelt == 0 {
		return 0
	}
	nodes := float64(w.p.Nodes())
	return 0.5 * w.scale() * math.Log1p(float64(uint32(n.dwelt))/(nodes*nodes))
}
