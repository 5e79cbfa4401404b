package catalog

import (
	"math"
	"testing"
)

func TestTrafficGivesThePublishedMinimumTrafficBounds(t *testing.T) {
	atDegreeTwo := map[string]float64{"p1": 126.87, "p2": 284.66}
	for _, name := range TrafficNames() {
		demands, ok := Traffic(name)
		if !ok {
			t.Fatalf("no matrix %s", name)
		}
		sent, received, most := map[string]float64{}, map[string]float64{}, 0.0
		for _, d := range demands {
			sent[d.Source] += d.GetGbps()
			received[d.Destination] += d.GetGbps()
			most = max(most, sent[d.Source], received[d.Destination])
		}
		if math.Abs(most/2-atDegreeTwo[name]) > 0.01 {
			t.Errorf("%s: bound %g, want %g", name, most/2, atDegreeTwo[name])
		}
	}
	if _, ok := Traffic("../networks/nsfnet"); ok {
		t.Error("a path was taken for a name")
	}
}
