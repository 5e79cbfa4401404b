package formats

import (
	"math"
	"strings"
	"testing"
	"time"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

func TestDecodeYAML(t *testing.T) {
	var limits pb.Limits
	err := DecodeYAML("l.yaml", "timeLimit: 1.5s\nseed: 18446744073709551615\niterations: 2e6\n", &limits)
	if err != nil || limits.TimeLimit.AsDuration() != 1500*time.Millisecond || limits.GetSeed() != math.MaxUint64 || limits.GetIterations() != 2e6 {
		t.Errorf("got %v, %v", &limits, err)
	}
	for text, want := range map[string]string{
		"rmsa: {limits: {timeLimit: soon}}": `line 1: timeLimit is "soon", which is not a time in seconds`,
		"rmsa: {limits: {seed: -1}}":        `seed is "-1", which is not a whole number`,
		"rmsa: {limits: {iterations: 1.5}}": `iterations is "1.5", which is not a whole number`,
		"rmsa: {}\ntwa: {}":                 `line 2: "twa" cannot stand beside "rmsa"`,
		"just words":                        "should be a set of named fields",
	} {
		if err := DecodeYAML("t.yaml", text, &pb.ExportModelRequest{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}
