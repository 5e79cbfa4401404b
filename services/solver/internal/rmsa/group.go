package rmsa

import (
	"fmt"

	"github.com/lightplan/lightplan/internal/network"
)

// Group is the indices of demands that differ in nothing but their ids.
type Group []int32

// Groups sorts the demands into groups, in order of first appearance.
func (p *Problem) Groups() []Group {
	type key struct {
		source, destination, priority int32
		gbps                          float64
		slots                         int
		partial                       bool
		protection                    network.Protection
		reach                         network.Reach
		via, avoid                    string
	}
	var groups []Group
	index := make(map[key]int, len(p.Demands))
	for i := range p.Demands {
		d := &p.Demands[i]
		k := key{d.Source, d.Destination, d.Priority, d.Gbps, d.Slots, d.Partial, d.Protection, d.Rules.Reach, "", d.FibreRules()}
		if len(d.Rules.Via) > 0 {
			k.via = fmt.Sprint(d.Rules.Via)
		}
		g, known := index[k]
		if !known {
			g = len(groups)
			index[k], groups = g, append(groups, nil)
		}
		groups[g] = append(groups[g], int32(i))
	}
	return groups
}

// FibreRules is equal for demands whose rules admit the same fibres in the same directions.
func (d *Demand) FibreRules() string {
	if r := &d.Rules; r.TwoWay || len(r.AvoidNodes)+len(r.AvoidLinks) > 0 {
		return fmt.Sprint(r.TwoWay, r.AvoidNodes, r.AvoidLinks)
	}
	return ""
}
