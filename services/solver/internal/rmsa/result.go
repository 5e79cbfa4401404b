package rmsa

import "github.com/lightplan/lightplan/services/solver/internal/run"

// Result is the state of a solve: its best plan and its best bound.
type Result struct {
	run.Outcome
	Plan Plan // never changed once reported

	// Proved limits on what any plan carries, where spectrum is short; nil if
	// there is none. SlotsBound speaks of the demands that have no rate.
	GbpsBound, SlotsBound *float64
}

// Reporter takes each better plan or bound. It returns at once, and may be
// called from any goroutine.
type Reporter func(Result)
