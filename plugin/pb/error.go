// Package pb is the plugin's contract in Go: the code generated from mubasis.proto, and the
// translation of errors and large records to and from the wire.
package pb

import (
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/mubasis/mubasis/core/fault"
)

// NewError returns the message for a non-nil error.
func NewError(err error) *Error {
	typed := fault.Of(err)
	e := &Error{Code: string(typed.Code), Message: strings.ToValidUTF8(typed.Message, "\uFFFD")}
	if typed.Line > 0 {
		e.Line = new(uint32(typed.Line))
	}
	if typed.Column > 0 {
		e.Column = new(uint32(typed.Column))
	}
	return e
}

// Err returns the failure as a *fault.Error, or nil for a nil message.
func (e *Error) Err() error {
	if e == nil {
		return nil
	}
	return &fault.Error{Code: fault.Code(e.Code), Message: e.Message, Line: int(e.GetLine()), Column: int(e.GetColumn())}
}

// Status returns the gRPC status with which the failure ends a call.
func (e *Error) Status() *status.Status {
	code := codes.InvalidArgument
	switch fault.Code(e.Code) {
	case fault.Limit:
		code = codes.ResourceExhausted
	case fault.Timeout:
		code = codes.DeadlineExceeded
	case fault.Unsupported:
		code = codes.Unimplemented
	case fault.Internal:
		code = codes.Internal
	}
	plain := status.New(code, e.Code+": "+e.Message)
	if detailed, err := plain.WithDetails(e); err == nil {
		return detailed
	}
	return plain
}
