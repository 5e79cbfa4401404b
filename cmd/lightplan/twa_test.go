package main

import (
	"testing"

	"google.golang.org/protobuf/encoding/protojson"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

func TestTwaCommand(t *testing.T) {
	s := newShell(t, map[string]string{
		"line.csv":    "a,b,km\nA,B,100\nB,C,100\nC,Idle,100\n",
		"apart.csv":   "a,b,km\nA,B,100\nC,Idle,100\n",
		"demands.csv": "source,destination,gbps\nA,C,30\nC,A,10\nB,A,0\n",
	})
	s.write("sites.json", `{"network": {"nodes": [{"id": "A"}, {"id": "B"}, {"id": "C"}]}, "allPairs": {"gbps": 1}, "wavelengths": 1,
		"objective": "TWA_OBJECTIVE_MIN_COST", "freeTopology": {"anyPair": true, "fibreCost": 10}}`)
	const line = "twa --network line.csv --demands demands.csv --time-limit 5m --wavelengths "

	s.run("twa --traffic p2 --wavelengths 2 --logical-degree 3 --logical-multiplicity 1 --time-limit 5m --save design.json", 0,
		"Congestion 189.78 Gb/s, proved optimal", "Bound 189.78 Gb/s, over all routes", "of 2 wavelengths", "forwarded electronically")
	s.run("verify design.json", 0)
	s.run(line+"2 --fibre-multiplicity 3", 0, "Congestion 5 Gb/s, proved optimal")
	s.run(line+"2 --objective min-cost --capacity 20 --fibre-cost-per-km 0.01 --link-cost L0=3 --iterations 2000", 0,
		"Cost 8 for fibres, 80 for traffic", "4 to install")
	s.run(line+"2 --logical-degree 2 --method milp", 0, "Congestion 15 Gb/s, proved optimal")
	s.run("twa --request sites.json --iterations 2000", 0, "Cost 30 for fibres, 15 for traffic", "3 to install")

	s.run(line+"2 --logical-degree 1 --capacity 20", 1, `infeasible: node "A" sends 30 Gb/s`, "the logical degree")
	s.run(line+"1 --physical-degree 1 --method milp", 1, "infeasible", "as the MILP proves")
	s.run(line+"1 --physical-degree 1 --iterations 50", 1, "none was found within the limits")
	design := &pb.PlanTwaResponse{}
	err := protojson.Unmarshal([]byte(s.run("twa --network apart.csv --demands demands.csv --wavelengths 1 --json", 1, "the network is cut")), design)
	if err != nil || design.Outcome.GetStatus() != pb.Status_STATUS_INFEASIBLE {
		t.Errorf("%v, error %v", design, err)
	}

	s.run("twa --traffic p1", 1, "--wavelengths")
	s.run("twa --network nsfnet --wavelengths 1", 1, "there is no traffic")
	s.run(line+"1 --bidirectional", 1, "one-way")
	s.run(line+"1 --link-cost L0", 1, "L3=250")
	s.run("twa --network usa24 --all-pairs 1 --wavelengths 1000 --method milp", 1, "coefficients", "default method")
}
