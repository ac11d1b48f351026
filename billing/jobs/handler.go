package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"runtime/debug"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/queue"
)

// Info describes the job that a handler was called for.
type Info struct {
	// ID is the same on every attempt and after Retry: de-duplicate by it.
	ID      ID
	Account string
	// Attempt is 1 at first and rises with each failure.
	Attempt int
}

type infoKey struct{}

// Current describes the job whose handler was given ctx. Elsewhere it returns
// the zero Info.
func Current(ctx context.Context) Info {
	info, _ := ctx.Value(infoKey{}).(Info)
	return info
}

// Later returns what a handler returns to be called again after a delay, of a
// millisecond at least. That is not a failure and uses up no attempt.
func Later(delay time.Duration) error { return postponement{max(delay, time.Millisecond)} }

type postponement struct{ delay time.Duration }

func (p postponement) Error() string { return "run again in " + p.delay.String() }

// call runs a handler within its time, and turns a panic into an error.
func (s *Service) call(ctx context.Context, kind Kind, timeout time.Duration, fn func(context.Context) error) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	ctx, attempt := s.deps.Telemetry.Job(ctx, string(kind))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
			s.deps.Log.ErrorContext(ctx, "a job panicked", "stack", string(debug.Stack()))
		}
		if _, postponed := errors.AsType[postponement](err); postponed {
			attempt.End(nil)
		} else {
			attempt.End(err)
		}
	}()
	return fn(ctx)
}

// describe returns an error as text that both databases can store.
func describe(err error) string {
	text := strings.ReplaceAll(err.Error(), "\x00", "")
	return strings.ToValidUTF8(text[:min(len(text), check.MaxText)], "")
}

// phoneNumber matches what a carrier's error may quote and a log must not hold.
var phoneNumber = regexp.MustCompile(`\+?\d{7,}`)

func loggedError(text string) slog.Attr {
	return slog.String("error", phoneNumber.ReplaceAllString(text, "[number]"))
}

func logAttributes(e queue.Entry) slog.Attr {
	return slog.Group("job", "id", e.ID, "kind", e.Kind, "account", e.Account, "attempts", e.Attempts, loggedError(e.LastError))
}
