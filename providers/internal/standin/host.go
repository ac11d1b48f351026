// Package standin holds what the stand-ins do alike: keeping records, serving,
// failing on request, showing a page and delivering events.
package standin

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"time"
)

// retryInterval is the real time between automatic deliveries of a refused event.
const retryInterval = time.Second

// Host serves a stand-in and keeps its queue of events. It is safe for concurrent use.
type Host[Event any] struct {
	URL string
	// Pool is for the adapter's requests, and is closed with the host.
	Pool *http.Transport

	deliver func(http.Handler, Event) error
	catchUp func()
	http    *http.Server
	running sync.WaitGroup
	life    context.Context
	stop    context.CancelFunc
	wake    chan struct{}
	// delivering lets one DeliverAll run at a time. It is taken before mu.
	delivering sync.Mutex

	mu       sync.Mutex
	events   []Event
	endpoint http.Handler
}

// Start serves routes until Close, by default on a free port of loopback. deliver
// signs and posts one event, and catchUp emits those that the clock has made due.
func Start[Event any](addr string, routes http.Handler, deliver func(http.Handler, Event) error, catchUp func()) (*Host[Event], error) {
	listener, err := net.Listen("tcp", cmp.Or(addr, "127.0.0.1:0"))
	if err != nil {
		return nil, err
	}
	h := &Host[Event]{
		URL: "http://" + listener.Addr().String(), Pool: &http.Transport{MaxIdleConnsPerHost: 64},
		deliver: deliver, catchUp: catchUp, wake: make(chan struct{}, 1),
		http: &http.Server{Handler: routes, ReadHeaderTimeout: 10 * time.Second},
	}
	h.life, h.stop = context.WithCancel(context.Background())
	h.running.Go(func() { _ = h.http.Serve(listener) }) // Serve fails only by being closed.
	h.running.Go(h.keepDelivering)
	return h, nil
}

// Close stops the server and its deliveries.
func (h *Host[Event]) Close() {
	h.stop()
	_ = h.http.Close() // Nothing can be done about a listener that will not close.
	h.running.Wait()
	h.Pool.CloseIdleConnections()
}

// Emit queues an event.
func (h *Host[Event]) Emit(event Event) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.events = append(h.events, event)
	h.nudge()
}

func (h *Host[Event]) nudge() {
	select {
	case h.wake <- struct{}{}:
	default:
	}
}

// Take empties the queue and returns its events, oldest first.
func (h *Host[Event]) Take() []Event {
	h.catchUp()
	h.mu.Lock()
	defer h.mu.Unlock()
	events := h.events
	h.events = nil
	return events
}

// Post hands a signed body to a handler. Any answer but 2xx is an error.
func (h *Host[Event]) Post(handler http.Handler, path string, body []byte, header, signature string) error {
	request := httptest.NewRequestWithContext(h.life, http.MethodPost, path, bytes.NewReader(body))
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set(header, signature)
	answer := httptest.NewRecorder()
	handler.ServeHTTP(answer, request)
	if answer.Code/100 != 2 {
		return fmt.Errorf("was answered with %d: %s", answer.Code, bytes.TrimSpace(answer.Body.Bytes()))
	}
	return nil
}

// DeliverAll delivers the queue in order, and the events that doing so gives
// rise to. Those that are refused go back into the queue.
func (h *Host[Event]) DeliverAll(handler http.Handler) error {
	h.delivering.Lock()
	defer h.delivering.Unlock()
	var refused []Event
	var failures []error
	for events := h.Take(); len(events) > 0; events = h.Take() {
		for _, event := range events {
			if err := h.deliver(handler, event); err != nil {
				refused, failures = append(refused, event), append(failures, err)
			}
		}
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.events = append(refused, h.events...)
	return errors.Join(failures...)
}

// AutoDeliver sends events to the handler in the background. Nil turns it off.
func (h *Host[Event]) AutoDeliver(handler http.Handler) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.endpoint = handler
	h.nudge()
}

func (h *Host[Event]) keepDelivering() {
	retry := time.NewTicker(retryInterval)
	defer retry.Stop()
	for {
		select {
		case <-h.life.Done():
			return
		case <-h.wake:
		case <-retry.C:
		}
		h.Flush()
	}
}

// Flush delivers now what AutoDeliver would. With no endpoint, nothing happens
// behind a test's back.
func (h *Host[Event]) Flush() {
	h.mu.Lock()
	endpoint := h.endpoint
	h.mu.Unlock()
	if endpoint != nil {
		_ = h.DeliverAll(endpoint) // What was refused is queued for the next round.
	}
}

// Faults are the failures that await coming requests. The caller locks them.
type Faults[Kind any] []fault[Kind]

type fault[Kind any] struct {
	kind    Kind
	request string
	times   int
}

// Add queues a failure, at least once, for requests whose method and path begin so.
func (f *Faults[Kind]) Add(kind Kind, request string, times int) {
	*f = append(*f, fault[Kind]{kind, request, times})
}

// Next uses up the earliest fault that matches a request, or returns the zero Kind.
func (f *Faults[Kind]) Next(method, path string) (kind Kind) {
	queue := *f
	i := slices.IndexFunc(queue, func(each fault[Kind]) bool { return strings.HasPrefix(method+" "+path, each.request) })
	if i < 0 {
		return kind
	}
	kind = queue[i].kind
	if queue[i].times--; queue[i].times <= 0 {
		*f = slices.Delete(queue, i, i+1)
	}
	return kind
}
