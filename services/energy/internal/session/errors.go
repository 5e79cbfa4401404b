package session

import (
	"errors"
	"fmt"
)

// Why a call fails. Any other error means that JetStream did not answer, and that
// the call may or may not have taken effect.
var (
	ErrNoSession    = errors.New("there is no such session")
	ErrClosed       = errors.New("the session is closed")
	ErrNoConnection = errors.New("there is no such connection")
	ErrIDTaken      = errors.New("the id is taken")
	ErrFull         = errors.New("no room")
	ErrTooNew       = errors.New("a later release stored the session")
	ErrDamaged      = errors.New("the stored session is damaged")
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s; close it and open another", ErrDamaged, fmt.Sprintf(format, args...))
}
