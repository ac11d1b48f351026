// Package fault gives every refusal a stable code and a class, so that a
// transport can report it without knowing the package that it came from.
package fault

import (
	"errors"
	"fmt"
)

// Class says what a caller can do about a refusal.
type Class int

// The classes of refusal.
const (
	Internal     Class = iota // not a refusal: a fault of the database or of Tariffa
	BadInput                  // the request is malformed
	NotFound                  // it names something that does not exist
	Forbidden                 // the actor may not do it
	Conflict                  // the state of things does not allow it
	Unaffordable              // funds, a cap or a quota do not cover it
	Unavailable               // a provider failed or is not set up
)

// Sentinel is an error with a stable code. Errors that carry details wrap one.
type Sentinel struct {
	class   Class
	code    string
	message string
}

// New returns a sentinel. The code is in snake case and never changes.
func New(class Class, code, message string) error {
	return &Sentinel{class: class, code: code, message: message}
}

func (s *Sentinel) Error() string { return s.message }

// Code returns the stable code.
func (s *Sentinel) Code() string { return s.code }

// Classify returns the class and code of the first sentinel that err wraps,
// or Internal and "internal" if there is none.
func Classify(err error) (Class, string) {
	if s, ok := errors.AsType[*Sentinel](err); ok {
		return s.class, s.code
	}
	return Internal, "internal"
}

// Code returns the code that Classify does.
func Code(err error) string {
	_, code := Classify(err)
	return code
}

// Again is how a workflow takes back a posting that it will make again on newer facts.
// It is neither a refusal nor a failure.
type Again string

func (a Again) Error() string { return string(a) }

// ErrInvalid is wrapped by every FieldError.
var ErrInvalid = New(BadInput, "invalid", "invalid input")

// FieldError names the field of a request or configuration that is wrong.
type FieldError struct {
	Field   string
	Problem string
}

// Invalid returns a *FieldError whose problem is formatted as by fmt.Sprintf.
func Invalid(field, format string, args ...any) error {
	return &FieldError{Field: field, Problem: fmt.Sprintf(format, args...)}
}

// InField attributes err to a field. It returns nil for nil, and extends the
// path of an error that already names a field.
func InField(field string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*FieldError](err); ok {
		return &FieldError{Field: field + "." + inner.Field, Problem: inner.Problem}
	}
	return &FieldError{Field: field, Problem: err.Error()}
}

// InEach returns the first item's error, under a name such as "Lines[2]".
func InEach[T any](field string, items []T, validate func(T) error) error {
	for i, item := range items {
		if err := validate(item); err != nil {
			return InField(fmt.Sprintf("%s[%d]", field, i), err)
		}
	}
	return nil
}

func (e *FieldError) Error() string { return e.Field + ": " + e.Problem }

func (e *FieldError) Unwrap() error { return ErrInvalid }
