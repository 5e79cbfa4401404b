package formats

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding=["']([\w.:-]+)["']`)

func legacyEncoding(name string) (encoding.Encoding, error) {
	found, err := htmlindex.Get(cmp.Or(name, "windows-1252"))
	if err != nil {
		return nil, fmt.Errorf("no encoding %.40q; give one such as windows-1250, macintosh or shift_jis", name)
	}
	return found, nil
}

// decode gives a file's text as UTF-8, with \n at the end of each line.
func (d *document) decode(data []byte) (string, error) {
	from := wideEncoding(data)
	if from == nil {
		data = bytes.TrimPrefix(data, []byte("\ufeff"))
	}
	guessed := false
	if from == nil && !utf8.Valid(data) {
		name := d.options.Encoding
		if match := declaredEncoding.FindSubmatch(data[:min(len(data), 200)]); match != nil && name == "" && !bytes.EqualFold(match[1], []byte("utf-8")) {
			name = string(match[1])
		}
		var err error
		if from, err = legacyEncoding(name); err != nil {
			return "", d.at(1).errorf("%v", err)
		}
		guessed = name == ""
	}
	if from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", d.at(0).errorf("its text cannot be decoded (%v); save it as UTF-8", err)
		}
	}
	text := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x00\x1a")
	if strings.Contains(text, "\x00") {
		return "", d.at(0).errorf("it is not text or an .xlsx workbook; %s", knownFormats)
	}
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	if i := strings.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }); guessed && i >= 0 {
		start := strings.LastIndexAny(text[:i], "\n,;\t\" ") + 1
		word, _, _ := strings.Cut(text[start:], "\n")
		d.warnings.add(d.at(1+strings.Count(text[:i], "\n")), "it is not UTF-8 and was read as Windows-1252; if %.24q looks wrong, give --encoding", word)
	}
	return text, nil
}

// wideEncoding finds UTF-32 and UTF-16 by a byte-order mark, or UTF-16 by the zero bytes of its ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	switch head := string(data[:min(len(data), 4)]); {
	case head == "\xff\xfe\x00\x00" || head == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(head, "\xff\xfe") || strings.HasPrefix(head, "\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	sample := data[:min(len(data), 400)]
	var zeros [2]int
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	for parity, order := range []unicode.Endianness{unicode.BigEndian, unicode.LittleEndian} {
		if zeros[parity] > len(sample)/4 && zeros[1-parity] <= len(sample)/40 {
			return unicode.UTF16(order, unicode.IgnoreBOM)
		}
	}
	return nil
}
