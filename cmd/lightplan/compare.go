package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/internal/wire"
)

// comparison is one problem, planned by several methods or in several bands.
type comparison struct {
	request *pb.PlanRmsaRequest
	runs    []comparedRun
}

// comparedRun is one row of a comparison.
type comparedRun struct {
	method   pb.RmsaMethod
	slots    *int32 // nil is an unlimited band
	outcome  *pb.Outcome
	measures *pb.RmsaMeasures // nil without a plan
	refusal  error            // why the method did not run to its end
}

// compareRmsa plans with each method in each band, one run at a time so that
// their times compare, and prints one table. Each run has the request's limits.
// A method that refuses the problem gets a row that says why.
func compareRmsa(cmd *cobra.Command, client pb.PlanningServiceClient, request *pb.PlanRmsaRequest, methods []pb.RmsaMethod, slots []int32, save *saveFlags, asJSON bool) error {
	if save.plan != "" {
		return errors.New("--save stores one plan; give one --method and one --slots, or write the table with --csv, --xlsx or --report")
	}
	bands := []*int32{request.Spectrum.Slots}
	if len(slots) > 0 {
		bands = nil
		for i := range slots {
			bands = append(bands, &slots[i])
		}
	}
	c := comparison{request: request}
	live := startProgress(cmd.ErrOrStderr())
	err := c.runAll(cmd, client, methods, bands, live)
	live.stop()
	var refusal error
	for _, run := range c.runs {
		if run.measures != nil {
			// The files come first, since a closed pipe ends the process.
			return errors.Join(err, save.writeCurves(c.curves()), c.print(cmd.OutOrStdout(), asJSON))
		}
		refusal = cmp.Or(refusal, run.refusal)
	}
	return cmp.Or(err, refusal, cmd.Context().Err(), errors.New("no run found a plan"))
}

// runAll stops early at Ctrl-C, and at an error that is not one method's own.
func (c *comparison) runAll(cmd *cobra.Command, client pb.PlanningServiceClient, methods []pb.RmsaMethod, bands []*int32, live *progress) error {
	for _, band := range bands {
		for _, method := range methods {
			request := wire.ShallowCopy(c.request)
			request.Method, request.Spectrum = method, wire.ShallowCopy(request.Spectrum)
			request.Spectrum.Slots = band
			heading := fmt.Sprintf("run %d of %d, %s: ", len(c.runs)+1, len(bands)*len(methods), rmsaMethodWord(method))
			live.show(heading + "starting")
			plan, err := streamRmsa(cmd.Context(), client, request, func(o *pb.Outcome) { live.show(heading + outcomeLine(o, rmsaUnit(request))) })
			if plan == nil && cmd.Context().Err() != nil {
				return nil
			}
			if code := status.Code(err); err != nil && code != codes.InvalidArgument && code != codes.FailedPrecondition {
				return err
			}
			c.runs = append(c.runs, comparedRun{method, band, plan.GetOutcome(), plan.GetMeasures(), err})
		}
	}
	return nil
}

func (c *comparison) print(w io.Writer, asJSON bool) error {
	if asJSON {
		return c.printJSON(w)
	}
	unit := rmsaUnit(c.request)
	t := newTable(w, "Method", "Band", "Result ("+unit+")", "Bound", "Gap", "Carried Gb/s", "Rejected Gb/s", "Fully served", "Time", "Status")
	var notes []string
	for _, run := range c.runs {
		name, band, o, m := rmsaMethodWord(run.method), "unlimited", run.outcome, run.measures
		if run.slots != nil {
			band = fmt.Sprint(*run.slots)
		}
		if note := run.note(); note != "" {
			notes = append(notes, fmt.Sprintf("%s, band %s: %s\n", name, band, safe(note)))
		}
		if m == nil {
			t.row(name, band, "-", "-", "-", "-", "-", "-", "-", run.statusWords())
			continue
		}
		bound, gap := "-", "-"
		if o.Bound != nil {
			bound, gap = number(*o.Bound), number(100*o.GetGap())+"%"
		}
		t.row(name, band, o.Objective, bound, gap, m.CarriedGbps, m.RejectedGbps, fmt.Sprintf("%d of %d", m.DemandsFullyServed, m.Demands),
			fmt.Sprintf("%.2f s", o.Elapsed.AsDuration().Seconds()), run.statusWords())
	}
	err := t.flush()
	for i, note := range notes {
		if i == 0 {
			note = "\n" + note
		}
		_, failed := io.WriteString(w, note)
		err = cmp.Or(err, failed)
	}
	return err
}

func (r comparedRun) statusWords() string {
	o, scope := r.outcome, ""
	if o.GetBoundScope() == pb.BoundScope_BOUND_SCOPE_CANDIDATE_PATHS {
		scope = " on the candidate paths"
	}
	switch {
	case r.refusal != nil && o == nil:
		return "refused"
	case r.refusal != nil:
		return "failed"
	case o.Status == pb.Status_STATUS_OPTIMAL:
		return "optimal" + scope
	case !hasPlan(o):
		return enumWords(o.Status, "STATUS_")
	case scope != "":
		return stopWords(o.StopReason) + "; bound" + scope
	}
	return stopWords(o.StopReason)
}

func (r comparedRun) note() string {
	if r.refusal != nil {
		return status.Convert(r.refusal).Message()
	}
	return r.outcome.GetDetail()
}

// rmsaMethodWord is a method's name as --method takes it.
func rmsaMethodWord(method pb.RmsaMethod) string {
	for word, known := range rmsaMethods {
		if known == method {
			return word
		}
	}
	return method.String()
}
