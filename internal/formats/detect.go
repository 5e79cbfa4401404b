package formats

import (
	"bytes"
	"strings"
)

const knownFormats = "lightplan reads CSV, TSV and .xlsx tables, SNDlib, GML, GraphML, node-link JSON, GNPy, Net2Plan, and its own JSON and YAML"

// read recognises a file's format from its content. Wanted settles what a table
// is when its header could be that of several kinds.
func read(file File, wanted kind, options Options) (*document, error) {
	d := &document{file: file.Name, options: options}
	starts := func(magic string) bool { return bytes.HasPrefix(file.Data, []byte(magic)) }
	switch {
	case len(file.Data) > MaxFileBytes:
		return nil, d.at(0).errorf("it is larger than the limit of %d MiB", MaxFileBytes>>20)
	case starts("\xd0\xcf\x11\xe0"):
		return nil, d.at(0).errorf("it is an old .xls workbook, or one with a password; open it and save as .xlsx, with no password")
	case starts("\x1f\x8b"):
		return nil, d.at(0).errorf("it is compressed with gzip; unpack it first")
	case starts("PK\x03\x04"):
		return d, d.readWorkbook(file.Data, wanted)
	}
	text, err := d.decode(file.Data)
	if err != nil {
		return nil, err
	}
	if strings.TrimSpace(text) == "" {
		return nil, d.at(0).errorf("it is empty")
	}
	return d, d.readDelimited(text, wanted)
}
