package bound

import (
	"cmp"
	"slices"

	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// Leg is a route and the widened slots that are taken along it.
type Leg struct {
	Route network.Route
	Load  float64
}

// Column is one way to serve a demand, and how many demands of a group the
// relaxation serves that way.
type Column struct {
	Legs  []Leg
	Worth float64
	Flow  float64
	uses  []use
}

// use is the load that a column puts on a fibre.
type use struct {
	fibre int32
	load  float64
}

// commodity is a group of like demands.
type commodity struct {
	*rmsa.Demand
	count     float64
	worth     float64 // of one demand; 0 when all must be carried
	signals   []rmsa.Signal
	reaches   []network.Reach // of the signals
	carriers  bool            // some signal is a transceiver mode
	narrowest int             // the fewest slots of a signal that has a route
	columns   []Column
	least     float64 // no way to serve one demand has a lower cost less worth
}

// idleColumns is how many columns without flow a commodity keeps.
const idleColumns = 6

func (c *commodity) add(worth float64, legs []Leg) {
	column := Column{Legs: legs, Worth: worth}
	for _, leg := range legs {
		if leg.Route == nil {
			return
		}
		for _, f := range rmsa.Held(leg.Route, c.Bidirectional()) {
			column.uses = append(column.uses, use{f, leg.Load})
		}
	}
	idle, oldest := 0, -1
	for i, old := range slices.Backward(c.columns) {
		if old.Flow == 0 && old.Legs != nil {
			idle, oldest = idle+1, i
		}
	}
	if idle >= idleColumns {
		c.columns = slices.Delete(c.columns, oldest, oldest+1)
	}
	c.columns = append(c.columns, column)
}

// used is the columns that have routes, the most flow first.
func (c *commodity) used() []Column {
	columns := slices.DeleteFunc(slices.Clone(c.columns), func(column Column) bool { return column.Legs == nil })
	slices.SortStableFunc(columns, func(a, b Column) int { return cmp.Compare(b.Flow, a.Flow) })
	return columns
}
