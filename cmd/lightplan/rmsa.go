package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/internal/wire"
)

func init() { register(newRmsaCommand) }

type rmsaCommand struct {
	problem    rmsaProblemFlags
	method     rmsaMethodFlags
	limits     limitFlags
	save       saveFlags
	connection connection
	asJSON     bool
}

func newRmsaCommand() *cobra.Command {
	var c rmsaCommand
	cmd := &cobra.Command{
		Use:   "rmsa",
		Short: "Plan routes, modulations and spectrum in an elastic optical network",
		Long: `Plan routes, modulations and spectrum in an elastic optical network, with a proved
bound on how much better any plan could be. Ctrl-C prints the best plan so far.

--method and --slots take comma lists, and then print one table that compares them.`,
		Example: `  lightplan rmsa --network nsfnet
  lightplan rmsa --network links.csv --demands demands.csv --slots 384 --save plan.json
  lightplan rmsa --existing plan.json --demands growth.csv --protection link
  lightplan rmsa --network nsfnet --objective max-traffic --slots 40,50,60 --method default,first-fit`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return c.run(cmd) },
	}
	cmd.Flags().SortFlags = false
	c.problem.addFlags(cmd)
	c.method.addFlags(cmd)
	c.limits.addFlags(cmd)
	addJSONFlag(cmd, &c.asJSON)
	c.save.addFlags(cmd)
	c.connection.addFlags(cmd)
	return cmd
}

func (c *rmsaCommand) run(cmd *cobra.Command) error {
	request, err := c.problem.request(cmd, nil)
	if err != nil {
		return err
	}
	methods, err := c.method.apply(cmd, request)
	if err != nil {
		return err
	}
	request.Limits = c.limits.apply(cmd, request.Limits)
	conn, closeAll, err := c.connection.dial(cmd.Context())
	if err != nil {
		return err
	}
	defer closeAll()
	client := pb.NewPlanningServiceClient(conn)
	if len(methods) > 1 || len(c.problem.slots) > 1 {
		return compareRmsa(cmd, client, request, methods, c.problem.slots, &c.save, c.asJSON)
	}

	live := startProgress(cmd.ErrOrStderr())
	plan, err := streamRmsa(cmd.Context(), client, request, func(o *pb.Outcome) { live.show(outcomeLine(o, rmsaUnit(request))) })
	live.stop()
	if plan == nil {
		return err
	}
	if !hasPlan(plan.Outcome) {
		return errors.Join(c.print(cmd.OutOrStdout(), request, plan), errors.New("there is no plan: "+noPlanWords(plan.Outcome)))
	}
	// The files come first, since a closed pipe ends the process.
	return errors.Join(err, c.save.writeRmsa(request, plan), c.print(cmd.OutOrStdout(), request, plan))
}

func (c *rmsaCommand) print(w io.Writer, request *pb.PlanRmsaRequest, plan *pb.PlanRmsaResponse) error {
	if c.asJSON {
		return printJSON(w, plan)
	}
	problem, err := wire.Rmsa(request)
	if err != nil {
		return err
	}
	return printRmsaSummary(w, problem, plan)
}

// streamRmsa solves a request as follow describes.
func streamRmsa(ctx context.Context, client pb.PlanningServiceClient, request *pb.PlanRmsaRequest, report func(*pb.Outcome)) (*pb.PlanRmsaResponse, error) {
	stream, err := client.StreamRmsa(ctx, &pb.StreamRmsaRequest{Request: request})
	if err != nil {
		return nil, err
	}
	plan, outcome, err := follow(ctx, stream.Recv, report)
	if plan != nil {
		plan.Outcome = outcome
	}
	return plan, err
}

// rmsaUnit is the unit of a request's objective.
func rmsaUnit(request *pb.PlanRmsaRequest) string {
	if request.Objective == pb.RmsaObjective_RMSA_OBJECTIVE_MAX_TRAFFIC {
		return "Gb/s"
	}
	return "slots"
}
