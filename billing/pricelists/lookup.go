package pricelists

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// SMS returns the list of message prices in force at an instant, or
// deck.ErrNoList. currency is that of the account to be charged: a list in any
// other is ErrCurrency.
func (s *Service) SMS(ctx context.Context, at time.Time, currency rating.Currency) (*deck.SMS, error) {
	return lookUp[*deck.SMS](ctx, s, SMS, at, currency)
}

// OutboundCalls is SMS for the rates of outbound calls.
func (s *Service) OutboundCalls(ctx context.Context, at time.Time, currency rating.Currency) (*deck.Calls, error) {
	return lookUp[*deck.Calls](ctx, s, OutboundCalls, at, currency)
}

// InboundCalls is SMS for the rates of inbound calls, whose destination is the
// account's own number.
func (s *Service) InboundCalls(ctx context.Context, at time.Time, currency rating.Currency) (*deck.Calls, error) {
	return lookUp[*deck.Calls](ctx, s, InboundCalls, at, currency)
}

// Numbers is SMS for what an account's own number pays to receive.
func (s *Service) Numbers(ctx context.Context, at time.Time, currency rating.Currency) (*deck.Numbers, error) {
	return lookUp[*deck.Numbers](ctx, s, Numbers, at, currency)
}

// InForce describes the version in force at an instant, or returns deck.ErrNoList.
func (s *Service) InForce(ctx context.Context, kind Kind, at time.Time) (Version, error) {
	if err := cmp.Or(kind.validate(), check.Time("At", at)); err != nil {
		return Version{}, err
	}
	version, found, err := s.store.InForce(ctx, kind, at)
	if err == nil && !found {
		err = fmt.Errorf("%w for %s at %s", deck.ErrNoList, kind, at.UTC().Format(time.RFC3339))
	}
	return version, err
}

func lookUp[L list](ctx context.Context, s *Service, kind Kind, at time.Time, currency rating.Currency) (typed L, err error) {
	version, err := s.InForce(ctx, kind, at)
	if err != nil {
		return typed, err
	}
	if version.Currency != currency {
		return typed, fmt.Errorf("%w: the %s list is in %s, not %.8s", ErrCurrency, kind, version.Currency, currency)
	}
	found, err := s.load(ctx, version)
	typed, _ = found.(L)
	return typed, err
}

func (s *Service) load(ctx context.Context, version Version) (list, error) {
	if found := s.parsed.get(version.Digest); found != nil {
		return found, nil
	}
	content, err := s.store.Content(ctx, version.Kind, version.Number)
	if err != nil {
		return nil, err
	}
	found := version.Kind.empty()
	if err := json.Unmarshal(content, found); err != nil {
		// Not wrapped, or damage to the database would pass for the caller's bad input.
		return nil, fmt.Errorf("version %d of the %s list is unreadable: %s", version.Number, version.Kind, err.Error())
	}
	s.parsed.put(version.Digest, found)
	return found, nil
}

// list is of the type that Kind.empty returns for its kind.
type list interface {
	json.Marshaler
	Warnings() []deck.Warning
}

func (k Kind) empty() list {
	switch k {
	case SMS:
		return &deck.SMS{}
	case Numbers:
		return &deck.Numbers{}
	}
	return &deck.Calls{}
}

// difference compares two lists of one kind.
func difference(old, next list) deck.Difference {
	switch old := old.(type) {
	case *deck.SMS:
		return old.Compare(next.(*deck.SMS))
	case *deck.Numbers:
		return old.Compare(next.(*deck.Numbers))
	}
	return old.(*deck.Calls).Compare(next.(*deck.Calls))
}

// cachedLists leaves room for a few past versions of each kind.
const cachedLists = 12

// cache keeps the lists that were used last. Its key is the digest, since the
// number of a version that was rolled back is given out again.
type cache struct {
	mu      sync.Mutex
	entries []cached // the last used comes last
}

type cached struct {
	digest string
	list   list
}

func (c *cache) get(digest string) list {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.entries, func(e cached) bool { return e.digest == digest })
	if i < 0 {
		return nil
	}
	entry := c.entries[i]
	c.entries = append(slices.Delete(c.entries, i, i+1), entry)
	return entry.list
}

func (c *cache) put(digest string, l list) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries = append(slices.DeleteFunc(c.entries, func(e cached) bool { return e.digest == digest }), cached{digest, l})
	if len(c.entries) > cachedLists {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
}
