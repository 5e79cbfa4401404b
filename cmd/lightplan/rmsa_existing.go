package main

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/internal/formats"
)

// readPlanOrResponse reads what --save wrote, or what --json printed. The plan of
// a bare response has no request.
func readPlanOrResponse(cmd *cobra.Command, path string) (formats.Plan, error) {
	text, err := readText(cmd, path)
	if err != nil {
		return formats.Plan{}, err
	}
	var has struct{ Request, Response, Flows json.RawMessage }
	_ = json.Unmarshal(text, &has) // what is not JSON is read below, as a response in YAML
	var plan formats.Plan
	switch {
	case has.Request != nil || has.Response != nil:
		return formats.ReadPlan(formats.File{Name: path, Data: text})
	case has.Flows != nil:
		plan.Twa = &pb.TwaPlanFile{Response: &pb.PlanTwaResponse{}}
		err = decodeMessage(path, text, plan.Twa.Response)
	default:
		plan.Rmsa = &pb.RmsaPlanFile{Response: &pb.PlanRmsaResponse{}}
		err = decodeMessage(path, text, plan.Rmsa.Response)
	}
	if err != nil {
		return plan, fmt.Errorf("not a plan as --save or --json writes one: %w", err)
	}
	return plan, nil
}

// buildOn puts a plan's lightpaths in service in a request that has a spectrum.
// A saved plan also gives the network, modulations and band that the request lacks.
func buildOn(cmd *cobra.Command, path string, r *pb.PlanRmsaRequest) error {
	plan, err := readPlanOrResponse(cmd, path)
	if err != nil {
		return err
	}
	if plan.Rmsa == nil {
		return fmt.Errorf("--existing: %s is a TWA design; give a plan from `lightplan rmsa --save`", path)
	}
	earlier := plan.Rmsa.Request
	r.Network = cmp.Or(r.Network, earlier.GetNetwork())
	if len(r.Modulations) == 0 {
		r.Modulations = earlier.GetModulations()
	}
	if was, now := earlier.GetSpectrum(), r.Spectrum; was != nil {
		now.Slots, now.GuardSlots = cmp.Or(now.Slots, was.Slots), cmp.Or(now.GuardSlots, was.GuardSlots)
		now.SlotWidthGhz, now.StartThz = cmp.Or(now.SlotWidthGhz, was.SlotWidthGhz), cmp.Or(now.StartThz, was.StartThz)
		if was.SlotWidthGhz != nil && *now.SlotWidthGhz != *was.SlotWidthGhz || was.StartThz != nil && *now.StartThz != *was.StartThz {
			return fmt.Errorf("--existing: %s has slots of %g GHz from %g THz, and another grid would move its lightpaths; keep that grid",
				path, was.GetSlotWidthGhz(), was.GetStartThz())
		}
	}
	r.ExistingLightpaths = putInService(r.ExistingLightpaths, earlier.GetExistingLightpaths())
	r.ExistingLightpaths = putInService(r.ExistingLightpaths, plan.Rmsa.Response.Lightpaths)
	return nil
}

// putInService adds the lightpaths that hold slots. A demand whose id is in service
// already becomes "id#2", so that a failure analysis keeps the two apart.
func putInService(existing, added []*pb.Lightpath) []*pb.Lightpath {
	inService, inUse := map[string]bool{}, map[string]bool{}
	for _, path := range existing {
		inService[path.DemandId], inUse[path.DemandId] = true, true
	}
	for _, path := range added {
		inUse[path.DemandId] = true
	}
	for _, path := range added {
		if id := path.DemandId; id != "" && inService[id] {
			for n := 2; inUse[path.DemandId]; n++ {
				path.DemandId = fmt.Sprintf("%s#%d", id, n)
			}
		}
		if path.SlotCount != 0 {
			existing = append(existing, path)
		}
	}
	return existing
}
