package groom

import "math"

// Lookahead prices what a choice commits the network to, where GAZA prices only
// what it adds now. The weights were fitted by simulation; docs/grooming.md says on what.
const (
	trafficWeight = 0.75
	// Room on a lightpath is not free, as the next request that lacks it lights another.
	roomWeight = 1.5
	// A small request answers for less of a lightpath's life, as it leaves room for others.
	sizeExponent = 1.0 / 6
	// Lightpaths between the same nodes show that traffic will come to share another.
	companyWeight = 0.5
)

func lookaheadTariff(share float64) tariff {
	return tariff{traffic: trafficWeight * share, room: roomWeight * share, keeping: math.Pow(share, sizeExponent)}
}

// keepsLit rates how far one more connection answers for a lightpath staying lit:
// fully for a new and lone one, and hardly at all for one with many connections.
// Others is the number of other lightpaths between the same nodes.
func keepsLit(connections int32, others int) float64 {
	sharers := float64(connections + 1)
	return 1 / (sharers * sharers * (1 + companyWeight*float64(others)))
}
