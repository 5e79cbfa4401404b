package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// yamlToJSON converts a message's YAML to protobuf JSON with each value on the
// same line, so that errors point into the user's file. A string field takes its
// scalar as it is written, so an id may be 007 or NO.
func yamlToJSON(text []byte, message protoreflect.MessageDescriptor) ([]byte, error) {
	if len(text) > maxYAMLBytes {
		return nil, fmt.Errorf("it is not a JSON object, and YAML is read only up to %d MiB; use JSON", maxYAMLBytes>>20)
	}
	var document, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, errors.New("it is empty")
	} else if err != nil {
		return nil, err
	}
	if err := decoder.Decode(&second); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	} else if err == nil && second.Content[0].Tag != "!!null" {
		return nil, fmt.Errorf("line %d: a second YAML document starts; give one to a file", second.Line)
	}
	// Aliases can make a small file expand without end.
	c := yamlConverter{line: 1, limit: maxYAMLBytes + 20*len(text)}
	err := c.write(document.Content[0], message, false, 0)
	return c.out.Bytes(), err
}

type yamlConverter struct {
	out         bytes.Buffer
	line, limit int
}

const (
	maxYAMLBytes = 16 << 20 // its parser holds the whole tree
	maxYAMLDepth = 64
)

// write adds a node that is a value of the given message, if that is known, or of a string field.
func (c *yamlConverter) write(n *yaml.Node, message protoreflect.MessageDescriptor, isString bool, depth int) error {
	if depth > maxYAMLDepth || c.out.Len() > c.limit {
		return fmt.Errorf("line %d: it nests or repeats too much to be a request", n.Line)
	}
	for ; c.line < n.Line; c.line++ {
		c.out.WriteByte('\n')
	}
	switch n.Kind {
	case yaml.AliasNode:
		return c.write(n.Alias, message, isString, depth+1)
	case yaml.SequenceNode:
		c.out.WriteByte('[')
		for i, item := range n.Content {
			c.separate(i)
			if err := c.write(item, message, isString, depth+1); err != nil {
				return err
			}
		}
		c.out.WriteByte(']')
	case yaml.MappingNode:
		return c.writeMapping(n, message, depth)
	default:
		c.writeScalar(n, isString)
	}
	return nil
}

func (c *yamlConverter) separate(i int) {
	if i > 0 {
		c.out.WriteByte(',')
	}
}

func (c *yamlConverter) writeMapping(n *yaml.Node, message protoreflect.MessageDescriptor, depth int) error {
	c.out.WriteByte('{')
	for i := 0; i < len(n.Content); i += 2 {
		key, value := n.Content[i], n.Content[i+1]
		if key.Tag == "!!merge" {
			return fmt.Errorf("line %d: merge keys (<<) are not read; write the fields out", key.Line)
		}
		c.separate(i)
		if err := c.write(key, nil, true, depth+1); err != nil {
			return err
		}
		c.out.WriteByte(':')
		var field protoreflect.FieldDescriptor
		if message != nil {
			if field = message.Fields().ByJSONName(key.Value); field == nil {
				field = message.Fields().ByTextName(key.Value)
			}
		}
		var inner protoreflect.MessageDescriptor
		if field != nil {
			inner = field.Message()
		}
		if err := c.write(value, inner, field != nil && field.Kind() == protoreflect.StringKind, depth+1); err != nil {
			return err
		}
	}
	c.out.WriteByte('}')
	return nil
}

func (c *yamlConverter) writeScalar(n *yaml.Node, isString bool) {
	var x float64
	isNumber := n.Tag == "!!int" || n.Tag == "!!float"
	switch {
	case n.Tag == "!!null":
		c.out.WriteString("null")
	case !isString && n.Tag == "!!bool":
		c.out.WriteString(strings.ToLower(n.Value))
	case !isString && isNumber && json.Valid([]byte(n.Value)):
		c.out.WriteString(n.Value)
	case !isString && isNumber && n.Decode(&x) == nil: // such as .5 or 1_000; protobuf JSON reads numbers in quotes too
		if decimal, err := strconv.ParseFloat(n.Value, 64); err == nil { // 0100 is not octal to a planner
			x = decimal
		}
		c.out.WriteString(`"` + strings.NewReplacer("+Inf", "Infinity", "-Inf", "-Infinity").Replace(strconv.FormatFloat(x, 'f', -1, 64)) + `"`)
	default:
		quoted, _ := json.Marshal(n.Value)
		c.out.Write(quoted)
	}
}
