package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const compareGrid = "rmsa --network grid6 --all-pairs 100 --objective max-traffic --partial "

func TestComparisonHasARowForEachRunAndSaysWhoRefused(t *testing.T) {
	csv, page := filepath.Join(t.TempDir(), "runs.csv"), filepath.Join(t.TempDir(), "runs.html")
	out, code := runWords(t, compareGrid+"--slots 4,80 --method first-fit,ssa", "--csv", csv, "--report", page)
	words := strings.Join(strings.Fields(out), " ")
	for _, want := range []string{"first-fit 80 3000 - - 3000 0 30 of 30", "ssa 4 - - - - - - - refused", "ssa, band 80: demands[0].partial: SSA carries whole"} {
		if code != 0 || !strings.Contains(words, want) {
			t.Errorf("exit %d with\n%s\nwant %s", code, out, want)
		}
	}
	if text, _ := os.ReadFile(csv); strings.Count(string(text), "\n") != 5 || !strings.Contains(string(text), "first-fit,80,feasible,,3000,") {
		t.Errorf("the CSV is\n%s", text)
	}
	if text, _ := os.ReadFile(page); !strings.Contains(string(text), "Slots in the band") {
		t.Error("the report has no curve against the band")
	}
}

func TestComparisonAsJSON(t *testing.T) {
	out, _ := runWords(t, compareGrid+"--method spsr,ils --json")
	var got struct {
		Runs []struct {
			Method, Error string
			Outcome       struct{ Objective float64 }
			Measures      struct{ ServedShareHistogram []int }
		}
	}
	if err := json.Unmarshal([]byte(out), &got); err != nil || len(got.Runs) != 2 {
		t.Fatalf("%v in\n%s", err, out)
	}
	if spsr := got.Runs[0]; spsr.Method != "RMSA_METHOD_SPSR" || spsr.Outcome.Objective != 3000 || len(spsr.Measures.ServedShareHistogram) != 5 || got.Runs[1].Error == "" {
		t.Errorf("got %+v", got)
	}
}

func TestComparisonFailsIfNothingCanRun(t *testing.T) {
	for flags, want := range map[string]string{
		"--method ssa,ils":                "demands[0].partial",
		"--method spsr,bsr --guard -1":    "guard_slots",
		"--method spsr,bsr --save a.json": "--save stores one plan",
	} {
		if out, code := runWords(t, compareGrid+flags); code != 1 || !strings.Contains(out, want) {
			t.Errorf("%s: exit %d with\n%s", flags, code, out)
		}
	}
}
