package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/internal/formats"
	"github.com/lightplan/lightplan/internal/verify"
	"github.com/lightplan/lightplan/internal/wire"
)

func init() { register(newReportCommand) }

func newReportCommand() *cobra.Command {
	var save saveFlags
	cmd := &cobra.Command{
		Use:   "report PLAN",
		Short: "Write a saved plan as an HTML page, CSV or .xlsx",
		Long: `Write a plan that rmsa or twa saved with --save as an HTML page, CSV or .xlsx.

The plan is verified first. With no flag, the page goes beside it: plan.json gives plan.html.`,
		Example: `  lightplan report plan.json
  lightplan report plan.json --report march.html --xlsx march.xlsx`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path, unnamed := args[0], save == saveFlags{}
			if unnamed && path == "-" {
				save.report = "plan.html"
			} else if unnamed {
				save.report = strings.TrimSuffix(path, filepath.Ext(path)) + ".html"
			}
			plan, err := readPlan(cmd, path)
			if err != nil {
				return err
			}
			if err := save.check(cmd, path); err != nil {
				return err
			}
			if err := checkSavedPlan(plan); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
			if plan.Twa != nil {
				err = save.writeTwa(plan.Twa.Request, plan.Twa.Response)
			} else {
				err = save.writeRmsa(plan.Rmsa.Request, plan.Rmsa.Response)
			}
			if err == nil && unnamed {
				fmt.Fprintln(cmd.OutOrStdout(), "Wrote", safe(save.report))
			}
			return err
		},
	}
	save.addExportFlags(cmd)
	return cmd
}

// checkSavedPlan keeps a report from vouching for a plan that was damaged after it was saved.
func checkSavedPlan(plan formats.Plan) error {
	var verdict *pb.VerifyPlanResponse
	var outcome *pb.Outcome
	if plan.Twa != nil {
		problem, err := wire.Twa(plan.Twa.Request)
		if err != nil {
			return err
		}
		verdict, outcome = verify.Twa(problem, plan.Twa.Response), plan.Twa.Response.Outcome
	} else {
		problem, err := wire.Rmsa(plan.Rmsa.Request)
		if err != nil {
			return err
		}
		verdict, outcome = verify.Rmsa(problem, plan.Rmsa.Response), plan.Rmsa.Response.Outcome
	}
	status := outcome.GetStatus()
	if verdict.Valid || status == pb.Status_STATUS_INFEASIBLE || status == pb.Status_STATUS_NO_PLAN_FOUND {
		return nil
	}
	first := verdict.Violations[0]
	return fmt.Errorf("the plan is not valid: %s: %s; `lightplan verify` lists every violation", first.Field, first.Detail)
}
