package formats

import (
	"math/big"
	"strconv"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/lightplan/lightplan/internal/fault"
)

// DecodeYAML fills any of the API's messages from YAML in the shape of its protobuf JSON.
func DecodeYAML(name, text string, message proto.Message) error {
	d := &document{file: name}
	root, err := d.parseYAML(text)
	if err != nil {
		return err
	}
	root.name = "the top level"
	fill(d, root, message)
	return d.err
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
		case field.ContainingOneof() != nil && message.WhichOneof(field.ContainingOneof()) != nil:
			d.fail(member.line, "%q cannot stand beside %q; keep one", member.name, message.WhichOneof(field.ContainingOneof()).JSONName())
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
	if field.Kind() == protoreflect.MessageKind && field.Message().FullName() != "google.protobuf.Duration" {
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
	case protoreflect.MessageKind:
		if protojson.Unmarshal([]byte(strconv.Quote(e.text)), empty.Message().Interface()) == nil {
			return empty
		}
		wanted = "a time in seconds, such as 90s"
	case protoreflect.Int64Kind:
		if value := d.wholeNumber(e); value != nil && value.IsInt64() {
			return protoreflect.ValueOfInt64(value.Int64())
		}
	case protoreflect.Uint64Kind:
		if value := d.wholeNumber(e); value != nil && value.IsUint64() {
			return protoreflect.ValueOfUint64(value.Uint64())
		}
	case protoreflect.Int32Kind:
		if value := d.number(e); value != nil && float64(int32(*value)) == *value {
			return protoreflect.ValueOfInt32(int32(*value))
		}
	}
	d.fail(e.line, "%s is %.60q, which is not %s", e.name, e.text, wanted)
	return empty
}

// wholeNumber keeps every digit of a long one, and also reads one such as 2e6. It is nil for anything else.
func (d *document) wholeNumber(e *element) *big.Int {
	if value, ok := new(big.Int).SetString(e.text[:min(len(e.text), 40)], 10); ok {
		return value
	}
	if number := d.number(e); number != nil {
		if value, accuracy := big.NewFloat(*number).Int(nil); accuracy == big.Exact {
			return value
		}
	}
	return nil
}
