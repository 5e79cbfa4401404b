package formats

import (
	"strconv"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/internal/catalog"
	"github.com/lightplan/lightplan/internal/fault"
)

// readOwn reads the API's messages as JSON or YAML: a network, what `import`
// prints, a request, or a saved plan.
func (d *document) readOwn(root *element) error {
	d.format, d.verbatim = "lightplan", true
	if version := d.number(root.child("formatVersion", "format_version")); version != nil && *version > PlanVersion {
		return d.laterVersion(*version)
	}
	if request := root.child("request"); request != nil {
		root = request
	}
	net := &element{shape: objectShape, line: root.line}
	var unread []string
	for _, e := range root.children {
		switch e.name {
		case "network":
			d.needShape(e, objectShape)
			net.children = append(net.children, e.children...)
		case "nodes", "links", "name", "builtin":
			net.children = append(net.children, e)
		case "demands":
			for _, item := range d.listOf(e) {
				d.demands = append(d.demands, demand{Demand: fill(d, item, &pb.Demand{}), at: d.at(item.line)})
			}
		case "modulations":
			for _, item := range d.listOf(e) {
				d.modulations, d.modulationPlaces = append(d.modulations, fill(d, item, &pb.Modulation{})), append(d.modulationPlaces, d.at(item.line))
			}
			unread = append(unread, e.name)
		case "warnings", "format", "summary":
		default:
			unread = append(unread, e.name)
		}
	}
	if len(unread) > 0 && (len(net.children) > 0 || len(d.demands) > 0) {
		d.warnings.add(d.at(0), "%s: not part of a network or its demands; --request reads a whole request", some(unread))
	}
	return d.readOwnNetwork(net)
}

func (d *document) readOwnNetwork(e *element) error {
	net := fill(d, e, &pb.Network{})
	if d.err != nil {
		return d.err
	}
	if net.Builtin != "" {
		builtin, known := catalog.Network(net.Builtin)
		at := d.at(e.child("builtin").line)
		switch {
		case !known:
			return at.errorf("%s", fault.Unknown("built-in network", net.Builtin, catalog.Names()))
		case len(net.Nodes)+len(net.Links) > 0:
			return at.errorf("give a built-in network or nodes and links, not both")
		}
		d.addNetwork(builtin, at)
		return nil
	}
	d.addNetwork(net, place{})
	for i, item := range e.child("nodes").items() {
		d.nodes[i].at = d.at(item.line)
	}
	for i, item := range e.child("links").items() {
		d.links[i].at = d.at(item.line)
	}
	return nil
}

func (d *document) needShape(e *element, want shape) bool {
	if e.shape != want && e.shape != nullShape {
		d.fail(e.line, "%.40q should be %s", e.name, map[shape]string{scalarShape: "a single value", listShape: "a list", objectShape: "a set of named fields"}[want])
	}
	return e.shape == want
}

func (d *document) listOf(e *element) []*element {
	if !d.needShape(e, listShape) {
		return nil
	}
	for _, item := range e.children {
		item.name = e.name
	}
	return e.children
}

// fill sets a message's fields as protobuf JSON would, but blames faults on
// their lines and takes a number where text is wanted, as in `id: 7`.
func fill[M proto.Message](d *document, e *element, message M) M {
	d.fillMessage(e, message.ProtoReflect())
	return message
}

func (d *document) fillMessage(e *element, message protoreflect.Message) {
	if !d.needShape(e, objectShape) {
		return
	}
	fields := message.Descriptor().Fields()
	given := map[protoreflect.FieldNumber]bool{}
	for _, member := range e.children {
		field := fields.ByJSONName(member.name)
		if field == nil {
			field = fields.ByTextName(member.name)
		}
		switch {
		case d.err != nil:
			return
		case field == nil:
			var known []string
			for i := range fields.Len() {
				known = append(known, fields.Get(i).JSONName())
			}
			d.fail(member.line, "a %s has %s", message.Descriptor().Name(), fault.Unknown("field", member.name, known))
			return
		case given[field.Number()]:
			d.fail(member.line, "%q is given twice; keep one", member.name)
		case member.shape == nullShape:
		case field.IsList():
			list := message.Mutable(field).List()
			for _, item := range d.listOf(member) {
				list.Append(d.fieldValue(item, field, list.NewElement()))
			}
		default:
			message.Set(field, d.fieldValue(member, field, message.NewField(field)))
		}
		given[field.Number()] = true
	}
}

// fieldValue gives back the empty value after a fault.
func (d *document) fieldValue(e *element, field protoreflect.FieldDescriptor, empty protoreflect.Value) protoreflect.Value {
	if field.Kind() == protoreflect.MessageKind {
		d.fillMessage(e, empty.Message())
		return empty
	}
	if !d.needShape(e, scalarShape) {
		return empty
	}
	wanted := "a whole number"
	switch field.Kind() {
	case protoreflect.StringKind:
		return protoreflect.ValueOfString(e.text)
	case protoreflect.DoubleKind:
		if value := d.number(e); value != nil {
			return protoreflect.ValueOfFloat64(*value)
		}
		wanted = "a number"
	case protoreflect.BoolKind:
		if value, known := truth(e.text); known {
			return protoreflect.ValueOfBool(value)
		}
		wanted = "true or false"
	case protoreflect.EnumKind:
		values := field.Enum().Values()
		var known []string
		for i := range values.Len() {
			value := values.Get(i)
			if e.text == string(value.Name()) || e.text == strconv.Itoa(int(value.Number())) {
				return protoreflect.ValueOfEnum(value.Number())
			}
			known = append(known, string(value.Name()))
		}
		wanted = "one of " + some(known)
	case protoreflect.Int32Kind:
		if value := d.number(e); value != nil && float64(int32(*value)) == *value {
			return protoreflect.ValueOfInt32(int32(*value))
		}
	}
	d.fail(e.line, "%s is %.60q, which is not %s", e.name, e.text, wanted)
	return empty
}
