package milp

import (
	"strings"
	"testing"
)

func sample() *Model {
	m := &Model{Name: "a sample", Maximise: true, Offset: 2, KeepNames: true}
	x := m.AddBinary(3, "take_%s", "São Paulo")
	y := m.AddInteger(1, Inf, -1, "end")
	z := m.AddContinuous(-Inf, 2.5, 0, "1st")
	m.AddContinuous(0, Inf, 0, "take_São\nPaulo")
	m.AddRow(1, 4, []Term{{x, 1}, {y, 2}, {z, 0}}, "range")
	m.AddRow(0, 0, []Term{{z, -0.5}, {x, 1}}, "tie")
	m.AddRow(-Inf, 1, nil, "void")
	return m
}

func TestMPS(t *testing.T) {
	const want = `* A maximisation, written as the minimum of its negative: negate the optimum.
NAME a_sample FREE
ROWS
 N objective
 G range
 L range_2
 E tie
 L void
COLUMNS
 MARKER 'MARKER' 'INTORG'
 take_S_o_Paulo objective -3
 take_S_o_Paulo range 1
 take_S_o_Paulo range_2 1
 take_S_o_Paulo tie 1
 _end objective 1
 _end range 2
 _end range_2 2
 MARKER 'MARKER' 'INTEND'
 _1st tie -0.5
 take_S_o_Paulo_2 objective 0
 constant objective -2
RHS
 RHS range 1
 RHS range_2 4
 RHS void 1
BOUNDS
 UP BOUND take_S_o_Paulo 1
 LO BOUND _end 1
 PL BOUND _end
 MI BOUND _1st
 UP BOUND _1st 2.5
 FX BOUND constant 1
ENDATA
`
	if got := sample().MPS(); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestLP(t *testing.T) {
	const want = `\ a_sample
Maximize
 objective: + 3 take_S_o_Paulo - _end + 0 take_S_o_Paulo_2 + 2 constant
Subject To
 range: + take_S_o_Paulo + 2 _end >= 1
 range_2: + take_S_o_Paulo + 2 _end <= 4
 tie: - 0.5 _1st + take_S_o_Paulo = 0
 void: + 0 constant <= 1
Bounds
 constant = 1
 1 <= _end <= +inf
 -inf <= _1st <= 2.5
Binaries
 take_S_o_Paulo
Generals
 _end
End
`
	if got := sample().LP(); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestLongNamesStayDistinctAndLinesShort(t *testing.T) {
	m := &Model{KeepNames: true}
	for i := range 50 {
		m.AddBinary(1, "%s%d", strings.Repeat("x", 500), i)
	}
	seen := map[string]bool{}
	for _, name := range newNamer().vars(m) {
		if seen[name] || len(name) > 100 {
			t.Fatalf("name %q", name)
		}
		seen[name] = true
	}
	for line := range strings.Lines(m.LP()) {
		if len(line) > 255 {
			t.Fatalf("a line of %d bytes", len(line))
		}
	}
}

func TestCheckNamesWhatIsBroken(t *testing.T) {
	m := sample()
	if x := []float64{1, 1, 2, 0}; m.Check(x, 0) != nil || m.Objective(x) != 4 {
		t.Errorf("a feasible point: %v, objective %g", m.Check(x, 0), m.Objective(x))
	}
	for want, x := range map[string][]float64{"end": {1, 1.5, 2, 0}, "1st": {1, 1, 3, 0}, "range": {1, 2, 2, 0}, "tie": {0, 1, 2, 0}} {
		if err := m.Check(x, 1e-9); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: error %v, want one that names %s", x, err, want)
		}
	}
}
