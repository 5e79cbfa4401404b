package graph

// entry is an id in a heap. Its cost is laid out flat, to save the padding.
type entry struct {
	weight    float64
	hops, tie int32
	id        int32
}

func (e *entry) cost() cost { return cost{e.weight, e.hops} }

func (e *entry) before(other *entry) bool {
	if e.weight != other.weight {
		return e.weight < other.weight
	}
	return e.hops < other.hops || e.hops == other.hops && e.tie < other.tie
}

// heap is a binary heap, least cost first and then least tie. Unlike
// container/heap, it neither allocates nor calls through an interface.
type heap []entry

func (h *heap) clear() { *h = (*h)[:0] }

// least is the cost of the first entry, or infinite if there is none.
func (h *heap) least() cost {
	if len(*h) == 0 {
		return infinite
	}
	return (*h)[0].cost()
}

func (h *heap) push(c cost, tie, id int32) {
	e := entry{c.weight, c.hops, tie, id}
	*h = append(*h, e)
	all, at := *h, len(*h)-1
	for at > 0 && e.before(&all[(at-1)/2]) {
		all[at], at = all[(at-1)/2], (at-1)/2
	}
	all[at] = e
}

func (h *heap) pop() entry {
	all, size := *h, len(*h)-1
	first, last, at := all[0], all[size], 0
	for child := 1; child < size; child = 2*at + 1 {
		if child+1 < size && all[child+1].before(&all[child]) {
			child++
		}
		if !all[child].before(&last) {
			break
		}
		all[at], at = all[child], child
	}
	all[at], *h = last, all[:size]
	return first
}
