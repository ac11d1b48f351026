// Package abort ends a scripted run, such as a benchmark's case, at its first error, as
// t.Fatal ends a test. It is not for the library, whose callers get every error.
package abort

import "fmt"

type failure struct{ error }

// If aborts on an error.
func If(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// Must returns the value of a call, or aborts on its error.
func Must[T any](value T, err error) T {
	If(err)
	return value
}

// With aborts with a message.
func With(format string, args ...any) { If(fmt.Errorf(format, args...)) }

// Try runs a script, and returns the error at which it aborted, if it did.
func Try(script func()) (err error) {
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case failure:
			err = caught.error
		default:
			panic(caught)
		}
	}()
	script()
	return nil
}
