package milp

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// lineBytes is where lines are folded; CPLEX reads none longer than 560.
const lineBytes = 120

// LP is the model in CPLEX LP format.
func (m *Model) LP() string {
	names := newNamer()
	vars, sides := names.vars(m), names.sides(m)
	var out lpText
	fmt.Fprintf(&out, "\\ %s\n", newNamer().unique(cmp.Or(m.Name, "model")))
	if m.Maximise {
		out.WriteString("Maximize\n")
	} else {
		out.WriteString("Minimize\n")
	}
	inRow := make([]bool, m.Vars())
	for _, v := range m.Index {
		inRow[v] = true
	}
	out.word(objectiveName + ":")
	for v, name := range vars {
		if m.Cost[v] != 0 || !inRow[v] {
			out.term(m.Cost[v], name)
		}
	}
	out.term(m.Offset, constantName)
	out.endLine()

	out.WriteString("Subject To\n")
	relations := map[byte]string{'E': "= ", 'L': "<= ", 'G': ">= "}
	for _, s := range sides {
		out.word(s.name + ":")
		index, coefs := m.RowTerms(s.row)
		for i, v := range index {
			out.term(coefs[i], vars[v])
		}
		if len(index) == 0 {
			out.term(0, constantName)
		}
		out.word(relations[s.sense] + number(s.rhs))
		out.endLine()
	}

	fmt.Fprintf(&out, "Bounds\n %s = 1\n", constantName)
	var binaries, generals []string
	for v, name := range vars {
		lower, upper := m.Lower[v], m.Upper[v]
		if m.Integer[v] && lower == 0 && upper == 1 {
			binaries = append(binaries, name)
			continue
		}
		if m.Integer[v] {
			generals = append(generals, name)
		}
		if lower != 0 || upper < Inf {
			fmt.Fprintf(&out, " %s <= %s <= %s\n", lpBound(lower), name, lpBound(upper))
		}
	}
	out.list("Binaries", binaries)
	out.list("Generals", generals)
	out.WriteString("End\n")
	return out.String()
}

func lpBound(x float64) string { return strings.ToLower(number(x)) } // "+inf" or "-inf" if it is none

// lpText folds long lines between words.
type lpText struct {
	strings.Builder
	column int
}

func (t *lpText) word(w string) {
	if t.column > 0 && t.column+len(w) > lineBytes {
		t.endLine()
		t.WriteString("  ")
	}
	t.WriteString(" " + w)
	t.column += 1 + len(w)
}

func (t *lpText) endLine() {
	t.WriteByte('\n')
	t.column = 0
}

func (t *lpText) term(coef float64, name string) {
	sign := "+ "
	if coef < 0 {
		sign = "- "
	}
	if math.Abs(coef) != 1 {
		name = number(math.Abs(coef)) + " " + name
	}
	t.word(sign + name)
}

func (t *lpText) list(heading string, names []string) {
	if len(names) > 0 {
		t.WriteString(heading + "\n")
		for _, name := range names {
			t.word(name)
		}
		t.endLine()
	}
}
