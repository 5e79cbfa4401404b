package main

import (
	"fmt"
	"io"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// printGrooming measures GAZA's speed in the scenarios of Scaraficci, Fonseca and Salvador's tables.
func (r runner) printGrooming(w io.Writer) error {
	const requests, replications = 1_000_000, 2
	printHeader(w, "Grooming", []string{"Wavelengths", "Overhead", "Load (Erlang)", "Million requests a CPU second"})
	for _, c := range []struct {
		wavelengths    int32
		overhead, load float64
	}{{0, 0.2, 100}, {0, 0.2, 500}, {0, 1, 100}, {0, 1, 500}, {40, 0.2, 300}, {40, 0.2, 500}, {40, 1, 300}, {40, 1, 500}} {
		request := &pb.SimulateGroomingRequest{
			Network: &pb.Network{Builtin: "usa24"}, Algorithm: pb.GroomingAlgorithm_GROOMING_ALGORITHM_GAZA,
			OverheadRatio: &c.overhead, LoadErlang: c.load, Requests: new(int64(requests)), Replications: new(int32(replications)),
		}
		wavelengths := "unlimited"
		if c.wavelengths > 0 {
			wavelengths, request.Wavelengths, request.Ports = fmt.Sprint(c.wavelengths), &c.wavelengths, new(int32(80))
		}
		var rates []float64
		for seed := 1; seed <= r.seeds; seed++ {
			request.Seed = new(uint64(seed))
			used, err := r.call("groom", request, &pb.SimulateGroomingResponse{})
			if err != nil {
				return err
			}
			rates = append(rates, requests*replications/used.cpu.Seconds()/1e6)
		}
		printRow(w, []string{wavelengths, rounded(c.overhead), rounded(c.load), span(rates)})
	}
	return nil
}
