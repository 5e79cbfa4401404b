package run

import (
	"fmt"
	"log/slog"
	"runtime/debug"
)

// Safely calls work and turns its panic into an error, so that a bug in one
// solve's goroutine does not take the service down.
func Safely(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			slog.Error("a solve panicked", "cause", cause, "stack", string(debug.Stack()))
			err = fmt.Errorf("the solver failed, which is a bug in lightplan: %v", cause)
		}
	}()
	return work()
}
