package milp

import (
	"cmp"
	"fmt"
	"strings"
)

// MPS is the model in free-format MPS. That format has no portable way to say
// "maximise", so a maximisation is written as the minimum of its negative.
func (m *Model) MPS() string {
	names := newNamer()
	vars, sides := names.vars(m), names.sides(m)
	var out strings.Builder
	sign := 1.0
	if m.Maximise {
		sign = -1
		out.WriteString("* A maximisation, written as the minimum of its negative: negate the optimum.\n")
	}
	fmt.Fprintf(&out, "NAME %s FREE\nROWS\n N %s\n", newNamer().unique(cmp.Or(m.Name, "model")), objectiveName)
	for _, s := range sides {
		fmt.Fprintf(&out, " %c %s\n", s.sense, s.name)
	}
	out.WriteString("COLUMNS\n")
	m.writeColumns(&out, vars, sides, sign)
	out.WriteString("RHS\n")
	for _, s := range sides {
		if s.rhs != 0 {
			fmt.Fprintf(&out, " RHS %s %s\n", s.name, number(s.rhs))
		}
	}
	out.WriteString("BOUNDS\n")
	for v, name := range vars {
		writeMPSBounds(&out, name, m.Lower[v], m.Upper[v], m.Integer[v])
	}
	if m.Offset != 0 {
		writeMPSBounds(&out, constantName, 1, 1, false)
	}
	out.WriteString("ENDATA\n")
	return out.String()
}

func (m *Model) writeColumns(out *strings.Builder, vars []string, sides []side, sign float64) {
	type entry struct {
		side int
		coef float64
	}
	columns := make([][]entry, m.Vars())
	for i, s := range sides {
		index, coefs := m.RowTerms(s.row)
		for j, v := range index {
			columns[v] = append(columns[v], entry{i, coefs[j]})
		}
	}
	integers := false
	mark := func(integer bool) {
		if integer && !integers {
			out.WriteString(" MARKER 'MARKER' 'INTORG'\n")
		} else if !integer && integers {
			out.WriteString(" MARKER 'MARKER' 'INTEND'\n")
		}
		integers = integer
	}
	for v, name := range vars {
		mark(m.Integer[v])
		if m.Cost[v] != 0 || len(columns[v]) == 0 { // a variable exists only by an entry
			fmt.Fprintf(out, " %s %s %s\n", name, objectiveName, number(sign*m.Cost[v]))
		}
		for _, e := range columns[v] {
			fmt.Fprintf(out, " %s %s %s\n", name, sides[e.side].name, number(e.coef))
		}
	}
	mark(false)
	if m.Offset != 0 {
		fmt.Fprintf(out, " %s %s %s\n", constantName, objectiveName, number(sign*m.Offset))
	}
}

func writeMPSBounds(out *strings.Builder, name string, lower, upper float64, integer bool) {
	switch {
	case lower == upper:
		fmt.Fprintf(out, " FX BOUND %s %s\n", name, number(lower))
		return
	case lower == -Inf && upper == Inf:
		fmt.Fprintf(out, " FR BOUND %s\n", name)
		return
	case lower == -Inf:
		fmt.Fprintf(out, " MI BOUND %s\n", name)
	case lower != 0:
		fmt.Fprintf(out, " LO BOUND %s %s\n", name, number(lower))
	}
	if upper < Inf {
		fmt.Fprintf(out, " UP BOUND %s %s\n", name, number(upper))
	} else if integer { // which some readers would take for a binary
		fmt.Fprintf(out, " PL BOUND %s\n", name)
	}
}
