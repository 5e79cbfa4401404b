package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/lightplan/lightplan/internal/network"
)

// compass points the way to each destination, for a route search that tries the
// cheapest way on from a node first. It is immutable.
type compass struct {
	firstWay  []int32 // by node, into a bearing's ways
	firstTurn []int32 // by fibre: its turns are numbered from here, one for each way on
	turns     int
	place     []int32 // by fibre: its position among those that leave its tail
	price     []int32 // by fibre
	bearings  []*bearing
}

// bearing is a compass's view of one destination.
type bearing struct {
	ways            []way
	price, hops, km []float64 // by node: the least that is left to go
}

// way is a step from a node, and how much it adds to the least price of getting there.
type way struct{ node, fibre, place, waste int32 }

// blindAlley is the waste of a way from which the destination cannot be reached.
const blindAlley = 1 << 29

// compassFits keeps the compass's tables to some tens of megabytes.
func compassFits(net *network.Network) bool {
	turns := 0
	for v := range net.Nodes {
		turns += len(net.In[v]) * len(net.Out[v])
	}
	return turns <= 100_000 && len(net.Nodes)*net.Fibres() <= 2_000_000
}

func newCompass(net *network.Network, price []int32, twoWay bool) *compass {
	c := &compass{
		price: price, firstWay: make([]int32, len(net.Nodes)+1), bearings: make([]*bearing, len(net.Nodes)),
		firstTurn: make([]int32, net.Fibres()), place: make([]int32, net.Fibres()),
	}
	for v, arcs := range net.Out {
		c.firstWay[v+1] = c.firstWay[v] + int32(len(arcs))
		for i, arc := range arcs {
			c.place[arc.Fibre], c.firstTurn[arc.Fibre] = int32(i), int32(c.turns)
			c.turns += len(net.Out[arc.Node])
		}
	}
	rules := network.Rules{TwoWay: twoWay}
	for destination := range int32(len(net.Nodes)) {
		b := &bearing{
			price: distances(net, &rules, destination, func(f int32) float64 { return float64(price[f]) }),
			hops:  distances(net, &rules, destination, func(int32) float64 { return 1 }),
			km:    distances(net, &rules, destination, func(f int32) float64 { return net.Links[network.LinkOf(f)].Km }),
		}
		for v, arcs := range net.Out {
			for i, arc := range arcs {
				w := way{arc.Node, arc.Fibre, int32(i), blindAlley}
				if rules.Admits(net, arc.Fibre) && !math.IsInf(b.price[arc.Node], 1) {
					w.waste = price[arc.Fibre] + int32(b.price[arc.Node]-b.price[v])
				}
				b.ways = append(b.ways, w)
			}
			slices.SortStableFunc(b.ways[c.firstWay[v]:], func(a, b way) int { return cmp.Compare(a.waste, b.waste) })
		}
		c.bearings[destination] = b
	}
	return c
}

// distances is each node's least weight to the destination, by Bellman-Ford with a queue.
func distances(net *network.Network, rules *network.Rules, destination int32, weight func(fibre int32) float64) []float64 {
	distance := slices.Repeat([]float64{math.Inf(1)}, len(net.Nodes))
	distance[destination] = 0
	queued := make([]bool, len(net.Nodes))
	for queue := []int32{destination}; len(queue) > 0; queue = queue[1:] {
		queued[queue[0]] = false
		for _, arc := range net.In[queue[0]] {
			if d := distance[queue[0]] + weight(arc.Fibre); d < distance[arc.Node] && rules.Admits(net, arc.Fibre) {
				if distance[arc.Node] = d; !queued[arc.Node] {
					queued[arc.Node], queue = true, append(queue, arc.Node)
				}
			}
		}
	}
	return distance
}

// turn numbers the passage from one fibre to the next.
func (c *compass) turn(from, to int32) int32 { return c.firstTurn[from] + c.place[to] }
