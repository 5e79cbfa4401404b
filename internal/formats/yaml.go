package formats

import (
	"errors"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"
)

// maxYAMLBytes is lower than other files' limit, as the library builds its whole tree before any of it can be counted.
const maxYAMLBytes = 16 << 20

// parseYAML builds the tree of a YAML text. Scalars stay as they were written, so
// a node called NO or 007 keeps its name.
func (d *document) parseYAML(text string) (*element, error) {
	if len(text) > maxYAMLBytes {
		return nil, d.at(0).errorf("it is larger than the limit of %d MiB for YAML; give it as JSON", maxYAMLBytes>>20)
	}
	var top, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	err := decoder.Decode(&top)
	if err == nil {
		err = decoder.Decode(&second)
	}
	if err == nil && len(second.Content) > 0 && second.Content[0].Tag != "!!null" {
		return nil, d.at(second.Line).errorf("a second YAML document starts here; keep one")
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, d.at(0).errorf("it is not valid YAML: %.200s", strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if len(top.Content) == 0 {
		return nil, d.at(0).errorf("it is empty")
	}
	b := treeBuilder{d: d}
	if err := b.addYAML("", top.Content[0]); err != nil {
		return nil, err
	}
	return b.root.children[0], nil
}

// addYAML writes aliases out; the builder's limits stop those that multiply or hold themselves.
func (b *treeBuilder) addYAML(name string, n *yaml.Node) error {
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	e := &element{name: name, line: n.Line}
	switch {
	case n.Kind == yaml.MappingNode:
		e.shape = objectShape
	case n.Kind == yaml.SequenceNode:
		e.shape = listShape
	case n.Tag == "!!null":
		e.shape = nullShape
	default:
		e.text = n.Value
	}
	if err := b.add(e); err != nil || e.shape == scalarShape || e.shape == nullShape {
		return err
	}
	for i := 0; i < len(n.Content); i++ {
		key := ""
		if e.shape == objectShape {
			key, i = n.Content[i].Value, i+1
		}
		if err := b.addYAML(key, n.Content[i]); err != nil {
			return err
		}
	}
	b.close()
	return nil
}
