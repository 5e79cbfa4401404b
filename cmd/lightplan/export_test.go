package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// runWords runs a command line whose words are apart by spaces, and then the further words.
func runWords(t *testing.T, line string, more ...string) (output string, code int) {
	var out strings.Builder
	code = execute(t.Context(), append(strings.Fields(line), more...), strings.NewReader(""), &out, &out)
	return out.String(), code
}

func TestExportCommand(t *testing.T) {
	const grid = "export rmsa --network grid6 --all-pairs 100 "
	for _, c := range []struct {
		line, want string
		code       int
	}{
		{line: grid + "--objective max-traffic --slots 4", want: "NAME NPSP FREE"},
		{line: grid + "--method psp --formulation ordering --format lp", want: "Minimize\n objective: + top"},
		{line: "export twa --traffic p1 --wavelengths 1 --logical-degree 2", want: "ENDATA"},
		{line: grid + "--method bsr", want: "lightplan: method: BSR is not a MILP", code: 1},
		{line: grid + "--method ssa --partial", want: "lightplan: demands[0].partial: ", code: 1},
		{line: grid + "--slots 4,6", want: "one model", code: 1},
		{line: grid + "--format xml", want: "use one of lp, mps", code: 1},
		{line: "export rmsa --network renater --all-pairs 100", want: "too large", code: 1},
		{line: "export", want: "say which model", code: 1},
	} {
		if out, code := runWords(t, c.line); code != c.code || !strings.Contains(out, c.want) {
			t.Errorf("%s: exit %d with\n%.300s\nwant %s", c.line, code, out, c.want)
		}
	}

	path := filepath.Join(t.TempDir(), "grid.lp")
	out, _ := runWords(t, grid+"--objective max-traffic --slots 4 -o", path)
	if text, err := os.ReadFile(path); err != nil || !strings.Contains(string(text), "Maximize") || !strings.Contains(out, "variables") {
		t.Errorf("said %q, and wrote %.100q (%v)", out, text, err)
	}
}
