package flow

import (
	"math"
	"slices"
)

// Tree is the shortest paths from one node.
type Tree struct {
	Distance []float64 // infinite where there is no path
	parent   []int32
	frontier []int32
}

// NewTree makes room for n nodes.
func NewTree(n int32) *Tree {
	return &Tree{Distance: make([]float64, n), parent: make([]int32, n), frontier: make([]int32, 0, n)}
}

// Grow runs Dijkstra's algorithm with a price, not negative, on each arc. The
// frontier is a list in order of discovery: at these sizes a scan beats a heap,
// and where prices are zero it prefers few hops.
func (s *Tree) Grow(t *Topology, price []float64, source int32) {
	distance, parent := s.Distance, s.parent
	for i := range distance {
		distance[i], parent[i] = math.Inf(1), -1
	}
	distance[source] = 0
	frontier := append(s.frontier[:0], source)
	for len(frontier) > 0 {
		at, least := 0, distance[frontier[0]]
		for i, node := range frontier {
			if d := distance[node]; d < least {
				at, least = i, d
			}
		}
		node := frontier[at]
		for ; at > 0; at-- {
			frontier[at] = frontier[at-1]
		}
		frontier = frontier[1:]
		prices := price[node*t.N:][:t.N]
		for _, next := range t.Out[node] {
			if d := least + prices[next]; d < distance[next] {
				if parent[next] < 0 {
					frontier = append(frontier, next)
				}
				distance[next], parent[next] = d, node
			}
		}
	}
}

// AppendPath appends the arcs from the source to a node that it reaches.
func (s *Tree) AppendPath(arcs []int32, node int32) []int32 {
	start, n := len(arcs), int32(len(s.parent))
	for ; s.parent[node] >= 0; node = s.parent[node] {
		arcs = append(arcs, s.parent[node]*n+node)
	}
	slices.Reverse(arcs[start:])
	return arcs
}

// TreeWork is about how many nanoseconds a Tree takes to grow. Work is counted, never
// timed, so that a search can be repeated exactly.
func (t *Topology) TreeWork() int64 {
	n := int64(t.N)
	return 15*n + n*n/3 + 2*int64(t.Arcs)
}
