package rmsatest

import (
	"fmt"
	"slices"

	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/services/solver/internal/rmsa"
)

// Check returns the first rule that a plan breaks. It takes quadratic time.
func Check(p *rmsa.Problem, plan rmsa.Plan) error {
	held := obstacles(p)
	roles := make([][2][]rmsa.Lightpath, len(p.Demands))
	for _, path := range plan {
		if path.First < 0 || path.First+path.Slots > band(p, path) || clashes(p, path, held) {
			return fmt.Errorf("%+v has no room", path)
		}
		if err := checkSignal(p, path); err != nil {
			return fmt.Errorf("%+v: %w", path, err)
		}
		role := &roles[path.Demand][0]
		if path.Backup {
			role = &roles[path.Demand][1]
		}
		held, *role = append(held, path), append(*role, path)
	}
	for i, role := range roles {
		d, working, backup := &p.Demands[i], role[0], role[1]
		gbps := sum(working)
		switch {
		case len(working)+len(backup) == 0:
		case len(working) == 0 || gbps > d.Gbps+1e-6 || gbps < d.Gbps-1e-6 && !d.Partial:
			return fmt.Errorf("demand %s carries %g Gb/s", d.ID, gbps)
		case (len(backup) > 0) != (d.Protection != network.Unprotected),
			len(backup) > 0 && (sum(backup) < gbps-1e-6 || !apart(p, d, working, backup)):
			return fmt.Errorf("demand %s is wrongly protected", d.ID)
		case splitsElastic(p, working) || splitsElastic(p, backup):
			return fmt.Errorf("demand %s has several lightpaths that are not all carriers", d.ID)
		}
	}
	return nil
}

func checkSignal(p *rmsa.Problem, path rmsa.Lightpath) error {
	d := &p.Demands[path.Demand]
	seen := []int32{d.Source}
	for _, f := range path.Route {
		oneWay := p.Net.Links[network.LinkOf(f)].OneWay
		if p.Net.Tail(f) != seen[len(seen)-1] || slices.Contains(seen, p.Net.Head(f)) || oneWay && f&1 == 1 {
			return fmt.Errorf("the route is broken at fibre %d", f)
		}
		seen = append(seen, p.Net.Head(f))
	}
	if seen[len(seen)-1] != d.Destination || !d.Rules.Allows(p.Net, path.Route) || path.Bidirectional != d.Bidirectional() {
		return fmt.Errorf("the route does not suit %s", d.ID)
	}
	if d.Slots > 0 {
		if path.Slots != d.Slots {
			return fmt.Errorf("%s needs %d slots", d.ID, d.Slots)
		}
		return nil
	}
	m := &p.Modulations[path.Modulation]
	if !m.Reach.Covers(p.Net.Km(path.Route), len(path.Route)) || path.Gbps <= 0 ||
		path.Gbps > p.Capacity(m, path.Slots)+1e-6 || !m.Elastic() && path.Slots != m.Slots {
		return fmt.Errorf("%s cannot carry it", m.Name)
	}
	return nil
}

func sum(paths []rmsa.Lightpath) (gbps float64) {
	for _, path := range paths {
		gbps += path.Gbps
	}
	return gbps
}

func splitsElastic(p *rmsa.Problem, paths []rmsa.Lightpath) bool {
	return len(paths) > 1 && slices.ContainsFunc(paths, func(path rmsa.Lightpath) bool {
		return path.Modulation == rmsa.NoModulation || p.Modulations[path.Modulation].Elastic()
	})
}

// obstacles is the lightpaths in service, and each reserved range as if it were one.
func obstacles(p *rmsa.Problem) []rmsa.Lightpath {
	held := slices.Clone(p.Existing)
	for l, link := range p.Net.Links {
		for _, r := range link.Reserved {
			held = append(held, rmsa.Lightpath{Route: network.Route{int32(2 * l)}, First: r.First, Slots: r.Count, Bidirectional: true})
		}
	}
	return held
}

func band(p *rmsa.Problem, path rmsa.Lightpath) int {
	slots := rmsa.MaxSlots
	for _, f := range path.Route {
		slots = min(slots, p.Band[network.LinkOf(f)])
	}
	return slots
}

func clashes(p *rmsa.Problem, path rmsa.Lightpath, held []rmsa.Lightpath) bool {
	for _, other := range held {
		if path.First >= other.First+other.Slots+p.Guard || other.First >= path.First+path.Slots+p.Guard {
			continue
		}
		for _, f := range path.Route {
			if slices.Contains(other.Route, f) || (path.Bidirectional || other.Bidirectional) && slices.Contains(other.Route, network.Opposite(f)) {
				return true
			}
		}
	}
	return false
}
