package bound

import (
	"github.com/lightplan/lightplan/services/solver/internal/twa/flow"
)

// relaxation lets lightpaths come in fractions and change wavelength. Traffic
// may then go between any two nodes, and on each such hop uses a port at both
// ends, the pair's multiplicity, and wavelengths along some physical route.
type relaxation struct {
	physical *flow.Topology
	sizes    []float64
	out, in  []int32 // rows by node, or -1
	pair     []int32 // rows by arc, or -1
	fibre    []int32 // rows by physical arc, or -1

	fibrePrice []float64
	trees      []*flow.Tree // by node
	route      []int32
}

// mostRows is the most rows of one kind. Leaving more out only weakens the bound.
const mostRows = 4096

func (b *Prover) relaxation() (*flow.Topology, flow.Resources) {
	n := b.p.Nodes()
	r := &relaxation{
		physical: b.physical, pair: make([]int32, n*n), fibre: make([]int32, n*n), fibrePrice: make([]float64, n*n),
	}
	row := func(size int, wanted bool) int32 {
		if !wanted || size == 0 {
			return -1
		}
		r.sizes = append(r.sizes, float64(size))
		return int32(len(r.sizes) - 1)
	}
	pairs, seen := flow.NewTopology(n), make([]bool, n)
	for i := range int32(n) {
		r.out, r.in = append(r.out, row(b.out[i], true)), append(r.in, row(b.in[i], true))
		r.trees = append(r.trees, flow.NewTree(pairs.N))
		for _, j := range flow.Reach(b.physical.Out, i, seen, nil)[1:] {
			arc := pairs.Arc(i, j)
			pairs.Add(i, j, 1)
			r.pair[arc] = row(b.p.Multiplicity, n*n <= mostRows && b.p.Multiplicity < min(b.out[i], b.in[j]))
			r.fibre[arc] = row(int(b.physical.Count[arc])*b.p.Wavelengths, b.physical.Arcs <= mostRows)
		}
	}
	return pairs, r
}

func (r *relaxation) Sizes() []float64 { return r.sizes }

func (r *relaxation) Price(rows, arcs []float64) int64 {
	price := func(row int32) float64 {
		if row < 0 {
			return 0
		}
		return rows[row]
	}
	t := r.physical
	for i, heads := range t.Out {
		for _, j := range heads {
			arc := t.Arc(int32(i), j)
			r.fibrePrice[arc] = price(r.fibre[arc])
		}
	}
	for i := range t.N {
		r.trees[i].Grow(t, r.fibrePrice, i)
		for j, route := range r.trees[i].Distance {
			arc := t.Arc(i, int32(j))
			arcs[arc] = price(r.out[i]) + price(r.pair[arc]) + route + price(r.in[j])
		}
	}
	return int64(t.N) * (t.TreeWork() + 4*int64(t.N))
}

func (r *relaxation) AppendRows(rows []int32, arc int32) []int32 {
	i, j := r.physical.Ends(arc)
	rows = append(rows, r.out[i], r.in[j])
	if r.pair[arc] >= 0 {
		rows = append(rows, r.pair[arc])
	}
	r.route = r.trees[i].AppendPath(r.route[:0], j)
	for _, hop := range r.route {
		if r.fibre[hop] >= 0 {
			rows = append(rows, r.fibre[hop])
		}
	}
	return rows
}
