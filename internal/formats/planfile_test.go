package formats

import (
	"strings"
	"testing"
)

// Plans of version 1 must open for ever, so these two files are never regenerated.
func TestVersionOnePlansOpen(t *testing.T) {
	rmsa, err := ReadPlan(*sample(t, "rmsa-plan-v1.json"))
	if err != nil || len(rmsa.Rmsa.GetResponse().GetLightpaths()) != 5 || len(rmsa.Rmsa.GetRequest().GetDemands()) != 3 {
		t.Errorf("got %v, %v", rmsa, err)
	}
	twa, err := ReadPlan(*sample(t, "twa-plan-v1.json"))
	if err != nil || twa.Twa.GetResponse().GetOutcome().GetObjective() != 1210 || twa.Twa.GetRequest().GetWavelengths() != 2 {
		t.Errorf("got %v, %v", twa, err)
	}
}

func TestBadPlans(t *testing.T) {
	for content, want := range map[string]string{
		`{"formatVersion": 2, "request": [], "new": 1}`:  "format version 2, and this lightplan reads up to version 1",
		`{"format_version": "3"}`:                        "format version 3",
		`{"lightpaths": []}`:                             "no formatVersion",
		`{"formatVersion": 1, "request": {}}`:            "one is missing",
		`{"formatVersion": 1, "request": {"colour": 1}}`: "colour",
		"{\n\"formatVersion\": 1,":                       "f line 2: it is not a saved plan",
	} {
		if _, err := ReadPlan(*text(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", content, err, want)
		}
	}
}
