// Package fault makes the errors that blame a request's field.
package fault

import (
	"errors"
	"fmt"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// Error is bad input. gRPC sends it as INVALID_ARGUMENT with a BadRequest detail.
type Error struct {
	Field  string // a path of proto field names, such as "demands[3].source"
	Detail string // what is wrong, and the remedy
}

// Field blames the field at path.
func Field(path, format string, args ...any) error {
	return &Error{Field: path, Detail: fmt.Sprintf(format, args...)}
}

// Within restates err's field path from the message that holds it at parent.
// Other errors, and nil, pass unchanged.
func Within(parent string, err error) error {
	var bad *Error
	if !errors.As(err, &bad) {
		return err
	}
	if bad.Field == "" {
		return &Error{Field: parent, Detail: bad.Detail}
	}
	return &Error{Field: parent + "." + bad.Field, Detail: bad.Detail}
}

func (e *Error) Error() string { return e.Field + ": " + e.Detail }

// GRPCStatus is how gRPC sends the error.
func (e *Error) GRPCStatus() *status.Status {
	plain := status.New(codes.InvalidArgument, e.Error())
	detailed, err := plain.WithDetails(&errdetails.BadRequest{
		FieldViolations: []*errdetails.BadRequest_FieldViolation{{Field: e.Field, Description: e.Detail}},
	})
	if err != nil {
		return plain
	}
	return detailed
}
