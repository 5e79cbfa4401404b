package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"time"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// runner runs requests through the command line, as a user would, so every plan
// has passed the verifier and every time includes the start of the process.
type runner struct {
	binary         string
	seeds, threads int
	limit          time.Duration
}

// usage is what one process took.
type usage struct{ wall, cpu time.Duration }

func (r runner) call(command string, request, response proto.Message) (usage, error) {
	file, err := os.CreateTemp("", "lightplan-bench-*.json")
	if err != nil {
		return usage{}, err
	}
	defer os.Remove(file.Name())
	if _, err := file.WriteString(protojson.Format(request)); err != nil {
		return usage{}, err
	}
	if err := file.Close(); err != nil {
		return usage{}, err
	}
	var stderr bytes.Buffer
	cmd, start := exec.Command(r.binary, command, "--request", file.Name(), "--json"), time.Now()
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return usage{}, fmt.Errorf("%s %s: %w: %s", r.binary, command, err, &stderr)
	}
	return usage{time.Since(start), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()}, protojson.Unmarshal(out, response)
}

// solved is one seed's result.
type solved struct {
	*pb.Outcome
	reached time.Duration // when the final objective was first reported
	wall    time.Duration
}

// solve runs an RMSA or a TWA request.
func (r runner) solve(request proto.Message, limit time.Duration, seed int) (solved, error) {
	limits := &pb.Limits{TimeLimit: durationpb.New(limit), Seed: new(uint64(seed)), Threads: new(int32(r.threads))}
	var command string
	var response interface {
		proto.Message
		GetOutcome() *pb.Outcome
		GetHistory() []*pb.ProgressPoint
	}
	switch request := request.(type) {
	case *pb.PlanRmsaRequest:
		command, request.Limits, response = "rmsa", limits, &pb.PlanRmsaResponse{}
	case *pb.PlanTwaRequest:
		command, request.Limits, response = "twa", limits, &pb.PlanTwaResponse{}
	}
	used, err := r.call(command, request, response)
	s := solved{response.GetOutcome(), used.wall, used.wall}
	for _, point := range response.GetHistory() {
		if point.Objective != nil && rounded(*point.Objective) == rounded(s.Objective) {
			s.reached = min(s.reached, point.Elapsed.AsDuration())
		}
	}
	return s, err
}
