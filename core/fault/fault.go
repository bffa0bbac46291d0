// Package fault defines the typed error that every layer of mubasis returns.
package fault

import (
	"context"
	"errors"
	"fmt"
)

// Code is the kind of a failure, spelled as in JSON records.
type Code string

// The error codes.
const (
	Syntax        Code = "syntax"
	InvalidInput  Code = "invalid-input"
	NotASurface   Code = "not-a-surface"
	NotRational   Code = "not-rational"
	NotUnimodular Code = "not-unimodular"
	NotFree       Code = "not-free"
	Unsupported   Code = "unsupported"
	Limit         Code = "limit"
	Timeout       Code = "timeout"
	Internal      Code = "internal"
)

// Error is a failure whose message names the cause and what to do about it.
type Error struct {
	Code    Code
	Message string
	// Line and Column count from 1, and are 0 when the failure has no place in a file.
	Line, Column int
}

func (e *Error) Error() string { return e.Message }

// New returns an error with the given code.
func New(code Code, format string, args ...any) error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// At returns an error whose message starts with its line, and its column if that is positive.
func At(code Code, line, column int, format string, args ...any) error {
	place := fmt.Sprintf("line %d", line)
	if column > 0 {
		place += fmt.Sprintf(", column %d", column)
	}
	return &Error{Code: code, Message: place + ": " + fmt.Sprintf(format, args...), Line: line, Column: column}
}

// Of classifies a non-nil error, keeping the context that wrapping added to its message.
// An ended context is a Timeout; any other untyped error is Internal.
func Of(err error) *Error {
	var typed *Error
	switch {
	case errors.As(err, &typed):
		return &Error{Code: typed.Code, Message: err.Error(), Line: typed.Line, Column: typed.Column}
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		return &Error{Code: Timeout, Message: err.Error()}
	}
	return &Error{Code: Internal, Message: err.Error()}
}

// Is reports whether err is a failure with the given code.
func Is(err error, code Code) bool { return err != nil && Of(err).Code == code }
