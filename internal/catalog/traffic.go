package catalog

import (
	"embed"
	"strconv"
	"strings"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// What the built-in traffic matrices belong to, and who published them.
const (
	TrafficNetwork = "nsfnet"
	TrafficCredit  = "Ramaswami and Sivarajan, 1996"
)

// A file's first line is the node ids between bars. Each further line is what
// one of those nodes sends to each of them.
//
//go:embed traffic
var matrices embed.FS

// TrafficNames lists the built-in traffic matrices in order.
func TrafficNames() []string { return []string{"p1", "p2"} }

// Traffic gives the matrix of this name, in any case, as fresh demands: d0, d1,
// ... by source, then destination, without those of no rate.
func Traffic(name string) ([]*pb.Demand, bool) {
	text, err := matrices.ReadFile("traffic/" + strings.ToLower(name) + ".txt")
	if err != nil {
		return nil, false
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	ids := strings.Split(strings.TrimSpace(lines[0]), "|")
	var demands []*pb.Demand
	for source, line := range lines[1:] {
		for destination, cell := range strings.Fields(line) {
			if gbps, _ := strconv.ParseFloat(cell, 64); gbps > 0 {
				demands = append(demands, &pb.Demand{
					Id: "d" + strconv.Itoa(len(demands)), Source: ids[source], Destination: ids[destination], Gbps: &gbps,
				})
			}
		}
	}
	return demands, true
}
