package formats

import (
	"encoding/json"

	"google.golang.org/protobuf/encoding/protojson"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

const (
	// PlanVersion is the format_version of the plan files that are written, and the latest that is read.
	PlanVersion = 1
	// MaxPlanBytes limits a plan file, which holds a request and a response as text.
	MaxPlanBytes = 512 << 20
)

// Plan is a saved plan. One of its fields is set.
type Plan struct {
	Rmsa *pb.RmsaPlanFile
	Twa  *pb.TwaPlanFile
}

// ReadPlan reads what `--save` wrote. It does not check the plan.
func ReadPlan(file File) (Plan, error) {
	d := &document{file: file.Name}
	if len(file.Data) > MaxPlanBytes {
		return Plan{}, d.at(0).errorf("it is larger than the limit of %d MiB", MaxPlanBytes>>20)
	}
	text, err := d.decode(file.Data)
	if err != nil {
		return Plan{}, err
	}
	data := []byte(text)
	var head struct {
		Version      json.Number `json:"formatVersion"`
		VersionSnake json.Number `json:"format_version"`
		Request      struct{ Wavelengths json.RawMessage }
	}
	err = json.Unmarshal(data, &head)
	version, _ := (head.Version + head.VersionSnake).Float64()
	switch {
	case version > PlanVersion:
		return Plan{}, d.laterVersion(version)
	case err != nil:
		return Plan{}, d.jsonError(text, err, "it is not a saved plan")
	case version < 1:
		return Plan{}, d.at(0).errorf("it has no formatVersion, so it is not a saved plan; `lightplan rmsa --save FILE` writes one")
	}
	var plan Plan
	var whole bool
	// Every TWA request has wavelengths, and no RMSA request does.
	if head.Request.Wavelengths != nil {
		plan.Twa = &pb.TwaPlanFile{}
		err = protojson.Unmarshal(data, plan.Twa)
		whole = plan.Twa.Response != nil
	} else {
		plan.Rmsa = &pb.RmsaPlanFile{}
		err = protojson.Unmarshal(data, plan.Rmsa)
		whole = plan.Rmsa.Request != nil && plan.Rmsa.Response != nil
	}
	if err != nil {
		return Plan{}, d.at(0).errorf("it is damaged, or from a later lightplan: %.300v", err)
	}
	if !whole {
		return Plan{}, d.at(0).errorf("a saved plan has a request and a response, and one is missing")
	}
	return plan, nil
}

func (d *document) laterVersion(version float64) error {
	return d.at(0).errorf("it has format version %v, and this lightplan reads up to version %d; use a later lightplan", version, PlanVersion)
}
