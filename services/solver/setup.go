package solver

import (
	"context"

	"github.com/lightplan/lightplan/services/solver/internal/highs"
)

// Installation says which HiGHS the solver uses, and where it is.
type Installation struct {
	Version string
	Path    string // empty if HiGHS is part of this binary
	Fresh   bool   // it was missing or damaged until now
}

// Setup installs HiGHS in the user's cache unless it is there, and compiles it.
// It reads the npm package or its wasm file from the path from, or fetches it
// with npm if that is empty.
func Setup(ctx context.Context, from string) (Installation, error) {
	done, err := highs.New(highs.Options{}).Install(ctx, from)
	return Installation{Version: highs.Version, Path: done.Path, Fresh: done.Fresh}, err
}

// Licence is the text of the licence of the HiGHS that is installed or embedded.
func Licence() (string, error) { return highs.New(highs.Options{}).Licence() }
