package main

import (
	"cmp"
	"encoding/json"
	"io"
	"slices"

	"google.golang.org/protobuf/encoding/protojson"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/internal/report"
	"github.com/lightplan/lightplan/internal/sheet"
)

// printJSON writes {"runs": [{method, slots, outcome, measures, error}]}, in
// which outcome and measures are the API's messages.
func (c *comparison) printJSON(w io.Writer) (err error) {
	type run struct {
		Method   string          `json:"method"`
		Slots    *int32          `json:"slots,omitempty"`
		Outcome  json.RawMessage `json:"outcome,omitempty"`
		Measures json.RawMessage `json:"measures,omitempty"`
		Error    string          `json:"error,omitempty"`
	}
	runs := make([]run, len(c.runs))
	for i, r := range c.runs {
		runs[i] = run{Method: r.method.String(), Slots: r.slots}
		if r.refusal != nil {
			runs[i].Error = r.note()
		}
		if r.outcome != nil && err == nil {
			runs[i].Outcome, err = protojson.Marshal(r.outcome)
		}
		if r.measures != nil && err == nil {
			runs[i].Measures, err = protojson.Marshal(r.measures)
		}
	}
	if err != nil {
		return err
	}
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(map[string][]run{"runs": runs})
}

func (c *comparison) table() sheet.Table {
	table := sheet.Table{Name: "Comparison", Header: []string{
		"method", "band_slots", "status", "note", "objective", "bound", "bound_scope", "gap", "stop_reason", "seconds",
		"slots_used", "carried_gbps", "rejected_gbps", "demands", "demands_fully_served",
		"served_0_25", "served_25_50", "served_50_75", "served_75_100", "served_100",
	}}
	for _, r := range c.runs {
		row := []any{rmsaMethodWord(r.method), r.slots, "refused", r.note()}
		o, m := r.outcome, r.measures
		if o != nil {
			row[2] = enumWords(o.Status, "STATUS_")
		}
		if m != nil {
			var scope any
			if o.Bound != nil {
				scope = enumWords(o.BoundScope, "BOUND_SCOPE_")
			}
			row = append(row, o.Objective, o.Bound, scope, o.Gap, enumWords(o.StopReason, "STOP_REASON_"), o.Elapsed.AsDuration().Seconds(),
				m.SlotsUsed, m.CarriedGbps, m.RejectedGbps, m.Demands, m.DemandsFullyServed)
			for _, count := range m.ServedShareHistogram {
				row = append(row, count)
			}
		}
		table.Rows = append(table.Rows, append(row, make([]any, max(0, len(table.Header)-len(row)))...))
	}
	return table
}

// curves draws each measure against the band's size, or against the method if there is one band.
func (c *comparison) curves() report.Curves {
	sweep := slices.ContainsFunc(c.runs, func(r comparedRun) bool { return r.slots != c.runs[0].slots })
	chart := func(title, unit string, measure func(comparedRun) float64) report.Chart {
		chart := report.Chart{Title: title, XLabel: "Slots in the band", YLabel: unit, FromZero: !sweep}
		for i, r := range c.runs {
			series, x := title, float64(i)
			if sweep {
				series, x = rmsaMethodWord(r.method), float64(*r.slots)
			} else {
				chart.XLabel, chart.XNames = "Method", append(chart.XNames, rmsaMethodWord(r.method))
			}
			if r.measures != nil {
				plotEstimate(&chart, series, x, &pb.Estimate{Mean: new(measure(r))}, 1)
			}
		}
		for _, series := range chart.Series {
			slices.SortStableFunc(series.Points, func(a, b report.Point) int { return cmp.Compare(a.X, b.X) })
		}
		return chart
	}
	charts := []report.Chart{
		chart("Traffic carried", "Gb/s", func(r comparedRun) float64 { return r.measures.CarriedGbps }),
		chart("Demands fully served", "Demands", func(r comparedRun) float64 { return float64(r.measures.DemandsFullyServed) }),
		chart("Spectrum used", "Slots", func(r comparedRun) float64 { return float64(r.measures.SlotsUsed) }),
	}
	subtitle := "Most traffic"
	if c.request.Objective != pb.RmsaObjective_RMSA_OBJECTIVE_MAX_TRAFFIC {
		subtitle = "Least spectrum"
		slices.Reverse(charts)
	}
	return report.Curves{Title: "RMSA methods compared", Subtitle: subtitle, Charts: charts, Table: c.table()}
}
