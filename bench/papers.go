package main

import (
	"fmt"
	"strconv"
	"time"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// hopFormats is elastic modulations, each given as bit/s/Hz and a reach in hops.
func hopFormats(formats ...[2]int32) (modulations []*pb.Modulation) {
	for _, f := range formats {
		modulations = append(modulations, &pb.Modulation{Name: fmt.Sprint("M", f[0]), BitsPerHz: new(float64(f[0])), ReachHops: new(f[1])})
	}
	return modulations
}

// spectrumTable is Tables 2 and 3 of Assis et al., "Hybrid Strategy for Routing,
// Modulation and Spectrum Assignment in Elastic Optical Networks": the best of all
// their methods with four formats and with one. Only their first networks had MILP runs.
func spectrumTable() (table, error) {
	const milp, heuristic = "up to 24 h", "under 5 min"
	t := table{title: "Least spectrum", columns: []string{"Network", "Formats", "Paper", "Paper's time"}}
	for _, n := range []struct {
		name      string
		four, one int
		time      string
	}{
		{"vianet", 39, 80, milp}, {"bren", 54, 107, milp}, {"abilene", 78, 143, milp}, {"compuserve", 46, 98, milp},
		{"vbns", 94, 170, heuristic}, {"cesnet", 69, 140, heuristic}, {"italy", 52, 112, heuristic},
		{"aconet", 98, 192, heuristic}, {"germany", 161, 258, heuristic}, {"spain", 99, 193, heuristic},
		{"memorex", 293, 427, heuristic}, {"canarie", 294, 395, heuristic}, {"eon", 99, 177, heuristic},
		{"arpanet", 186, 298, heuristic}, {"pionier", 326, 456, heuristic}, {"cox", 221, 389, heuristic},
		{"portugal", 479, 589, heuristic}, {"renater", 396, 550, heuristic},
	} {
		formats := hopFormats([2]int32{1, 8}, [2]int32{2, 4}, [2]int32{3, 2}, [2]int32{4, 1})
		for _, c := range [][2]int{{4, n.four}, {1, n.one}} {
			t.rows = append(t.rows, row{
				[]string{n.name, strconv.Itoa(c[0]), strconv.Itoa(c[1]), n.time},
				&pb.PlanRmsaRequest{Network: &pb.Network{Builtin: n.name}, AllPairs: &pb.AllPairs{Gbps: new(100.0)}, Modulations: formats[:c[0]]},
				10 * time.Second,
			})
		}
	}
	return t, nil
}

// trafficTable is Tables 2 to 5 of Alcântara et al., "Planejamento de Redes Ópticas
// Elásticas por meio da solução do Max-RMSA": PSP with two paths.
func trafficTable() (table, error) {
	t := table{title: "Most traffic", columns: []string{"Network", "Slots", "Paper (Gb/s)", "Paper's time (s)"}}
	formats := map[string][]*pb.Modulation{
		"grid6":  hopFormats([2]int32{2, 4}, [2]int32{4, 2}, [2]int32{8, 1}),
		"nsfnet": hopFormats([2]int32{2, 4}, [2]int32{3, 2}, [2]int32{4, 1}),
	}
	for _, c := range []struct {
		network              string
		slots, gbps, seconds int
	}{
		{"grid6", 4, 1400, 3626}, {"grid6", 6, 2150, 3617}, {"grid6", 8, 2600, 3614}, {"grid6", 10, 2800, 3612}, {"grid6", 12, 3000, 4},
		{"nsfnet", 40, 14700, 43227}, {"nsfnet", 50, 16425, 45295}, {"nsfnet", 60, 17550, 56224}, {"nsfnet", 70, 18200, 42730},
	} {
		t.rows = append(t.rows, row{
			[]string{c.network, strconv.Itoa(c.slots), strconv.Itoa(c.gbps), strconv.Itoa(c.seconds)},
			&pb.PlanRmsaRequest{
				Network: &pb.Network{Builtin: c.network}, AllPairs: &pb.AllPairs{Gbps: new(100.0), Partial: true},
				Modulations: formats[c.network], Spectrum: &pb.Spectrum{Slots: new(int32(c.slots))},
				Objective: pb.RmsaObjective_RMSA_OBJECTIVE_MAX_TRAFFIC,
			},
			10 * time.Second,
		})
	}
	return t, nil
}

// twaTable is Tables 2 and 3 of Lima et al., "Um modelo eficiente para o projeto
// completo de redes ópticas", at logical degrees 2 to 13.
func twaTable() (table, error) {
	t := table{title: "WDM design", columns: []string{"Matrix", "Degree", "Wavelengths", "Paper", "Paper's time (min)"}}
	for _, m := range []struct {
		name                string
		wavelengths         []int32
		congestion, minutes []float64
	}{
		{
			"p1", []int32{2, 3, 3, 4, 4, 5, 6, 7, 8, 9, 11, 13},
			[]float64{143.66, 84.58, 69.17, 50.82, 43.54, 36.25, 31.72, 28.19, 25.53, 23.31, 21.35, 20.25},
			[]float64{451, 221, 8, 225, 24, 65, 102, 131, 72, 200, 140, 16},
		},
		{
			"p2", []int32{1, 2, 2, 3, 3, 4, 4, 5, 6, 6, 7, 7},
			[]float64{292.31, 189.78, 142.33, 113.87, 94.89, 81.33, 71.17, 63.26, 56.93, 51.75, 47.44, 43.79},
			[]float64{152, 4.4, 2, 4, 3.9, 4.3, 6.8, 20.9, 20.1, 23.2, 23.1, 14.8},
		},
	} {
		for i, wavelengths := range m.wavelengths {
			t.rows = append(t.rows, row{
				[]string{m.name, strconv.Itoa(i + 2), fmt.Sprint(wavelengths), rounded(m.congestion[i]), rounded(m.minutes[i])},
				&pb.PlanTwaRequest{
					Network: &pb.Network{Builtin: "nsfnet"}, BuiltinTraffic: m.name, Objective: pb.TwaObjective_TWA_OBJECTIVE_MIN_CONGESTION,
					Wavelengths: wavelengths, LogicalDegree: new(int32(i + 2)), LogicalMultiplicity: new(int32(1)),
				},
				20 * time.Second,
			})
		}
	}
	return t, nil
}
