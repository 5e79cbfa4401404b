package bound

import (
	"math"
	"strings"
	"testing"

	"github.com/lightplan/lightplan/internal/network"
	"github.com/lightplan/lightplan/services/solver/internal/twa"
	"github.com/lightplan/lightplan/services/solver/internal/twa/twatest"
)

func prove(p *twa.Problem) *Prover {
	b := New(p, p.Commodities())
	for !b.Done() {
		b.Step(1e6)
	}
	return b
}

func TestBoundsLieBetweenTheMinimumTrafficBoundAndThePublishedDesigns(t *testing.T) {
	for _, row := range twatest.Rows {
		p := row.Problem()
		if got := prove(p).Bound(); got < MinimumTraffic(p)*(1-1e-9) || got > row.Congestion+0.01 {
			t.Errorf("%s: bound %g, MTB %g, published design %g", row.Name(), got, MinimumTraffic(p), row.Congestion)
		}
	}
}

func TestStrongerBounds(t *testing.T) {
	uniform := func(p *twa.Problem) *twa.Problem {
		for i := range p.Demands {
			p.Demands[i].Gbps = 1
		}
		return p
	}
	for name, c := range map[string]struct {
		p    *twa.Problem
		want float64
	}{
		"one lightpath a pair":         {twatest.Row{Matrix: "p1", Degree: 13, Wavelengths: 13}.Problem(), 20.2461},
		"a ring's hops":                {uniform(twatest.Grid(2, 3, 1, 8)), 1 + 2 + 3 + 4 + 5},
		"one wavelength across a line": {uniform(twatest.Grid(1, 6, 5, 1)), 3 * 3},
	} {
		if got := prove(c.p).Bound(); math.Abs(got-c.want) > 1e-4 || got < 1.03*MinimumTraffic(c.p) {
			t.Errorf("%s: bound %g, want %g; MTB is %g", name, got, c.want, MinimumTraffic(c.p))
		}
	}
}

func TestCauses(t *testing.T) {
	for want, change := range map[string]func(*twa.Problem){
		`the network is cut: "0" sends to "2"`: func(p *twa.Problem) { p.Net = network.New(p.Net.Nodes, p.Net.Links[:1], nil) },
		`at most 1 lightpaths of 2 Gb/s can leave it; raise the capacity, or the logical degree`: func(p *twa.Problem) {
			p.Degree, p.Capacity = 1, 2
		},
		`or its fibres and the wavelengths`:   func(p *twa.Problem) { p.Capacity = 2.5 },
		`some lightpath carries at least 4 G`: func(p *twa.Problem) { p.Capacity = 3.5 },
	} {
		p := twatest.Grid(1, 4, 3, 1)
		for i := range p.Demands {
			p.Demands[i].Gbps = 1
		}
		change(p)
		for _, p.Objective = range []twa.Objective{twa.MinCongestion, twa.MinCost} {
			if got := prove(p).Cause(); !strings.Contains(got, want) {
				t.Errorf("cause %q, want %q in it", got, want)
			}
		}
	}
}
