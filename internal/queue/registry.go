package queue

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"time"
)

// Registry knows what to do for each kind of job. The zero value is empty and
// ready, and it is safe for concurrent use.
type Registry struct {
	mu        sync.RWMutex
	handlers  map[Kind][]Handler
	recurring []Recurring
}

// Handler is one function that was given to Handle.
type Handler struct {
	// Name is stored with a job that this handler is done with. It comes from
	// the function and not from its position, which a new release may shift.
	Name string
	Run  func(ctx context.Context, payload json.RawMessage) error
}

// Recurring is work that was given to Every.
type Recurring struct {
	Kind     Kind
	Interval time.Duration
	Run      func(context.Context) error
}

// Handle has fn called for every job whose task is a T. If fn returns an
// error, the job is tried again later.
func Handle[T Task](r *Registry, fn func(context.Context, T) error) {
	var zero T
	kind, name := zero.Kind(), runtime.FuncForPC(reflect.ValueOf(fn).Pointer()).Name()
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.handlers == nil {
		r.handlers = map[Kind][]Handler{}
	}
	for slices.ContainsFunc(r.handlers[kind], func(other Handler) bool { return other.Name == name }) {
		name += "+"
	}
	r.handlers[kind] = append(r.handlers[kind], Handler{Name: name, Run: func(ctx context.Context, payload json.RawMessage) error {
		var task T
		if err := json.Unmarshal(payload, &task); err != nil {
			return fmt.Errorf("read the task of a %s job: %w", kind, err)
		}
		return fn(ctx, task)
	}})
}

// Every has fn called about once per interval. Two processes may call it at
// the same time.
func (r *Registry) Every(interval time.Duration, kind Kind, fn func(context.Context) error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.recurring = append(r.recurring, Recurring{Kind: kind, Interval: interval, Run: fn})
}

// Handlers returns those of a kind.
func (r *Registry) Handlers(kind Kind) []Handler {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return r.handlers[kind]
}

// Recurring returns all recurring work.
func (r *Registry) Recurring() []Recurring {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return r.recurring
}
