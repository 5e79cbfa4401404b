package formats

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
)

// parseXML builds the tree of an XML text, with attributes as children and no
// namespaces. Entities other than HTML's are refused, not expanded or fetched.
func (d *document) parseXML(text string) (*element, error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	b := treeBuilder{d: d}
	var content []byte // of the innermost element
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && len(b.root.children) > 0 {
			return b.root.children[0], nil
		}
		if syntax, located := errors.AsType[*xml.SyntaxError](err); located {
			return nil, d.at(syntax.Line).errorf("it is not valid XML: %.200s", syntax.Msg)
		} else if err != nil {
			return nil, d.at(line).errorf("it is not valid XML: %.200v", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			content = content[:0]
			err = b.add(&element{name: token.Name.Local, line: line, shape: objectShape})
			for i := 0; err == nil && i < len(token.Attr); i++ {
				err = b.add(&element{name: token.Attr[i].Name.Local, text: token.Attr[i].Value, line: line})
			}
			if err != nil {
				return nil, err
			}
		case xml.CharData:
			content = append(content, token...)
		case xml.EndElement:
			b.top().text, content = strings.TrimSpace(string(content)), content[:0]
			b.close()
		}
	}
}
