package voice

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// Filter selects from an account's calls. An empty field matches all.
type Filter struct {
	Account string
	Member  string
	// Window may be open at either end.
	Window    period.Window
	Status    Status
	Direction deck.Direction
}

func (f Filter) validate() error {
	return cmp.Or(check.OptionalAmong("Status", statuses, f.Status), check.OptionalAmong("Direction", carriers.Directions, f.Direction),
		check.OptionalID("Account", f.Account), check.OptionalID("Member", f.Member), check.Window(f.Window.Start, f.Window.End))
}

// List lists calls, newest first. An actor without accounts.PermissionViewAllUsage
// sees only those that they dialled.
func (s *Service) List(ctx context.Context, actor accounts.Actor, filter Filter, request page.Request) (_ page.Of[Call], err error) {
	filter.Member, err = s.accounts.VisibleUsage(ctx, actor, filter.Account, filter.Member)
	if err := cmp.Or(err, filter.validate()); err != nil {
		return page.Of[Call]{}, err
	}
	key := func(c *Call) paging.Key { return paging.Key{paging.Time(&c.At), paging.Text(&c.ID)} }
	return paging.Read(request, key, func(after Call, limit int) ([]Call, error) {
		calls, err := s.store.Calls(ctx, filter, after, limit)
		for i, c := range calls {
			calls[i] = c.seenBy(actor)
		}
		return calls, err
	})
}

// Get returns a call that List would show the actor or that rang their dialer.
// Any other is ErrNotFound.
func (s *Service) Get(ctx context.Context, actor accounts.Actor, account, id string) (Call, error) {
	only, err := s.accounts.VisibleUsage(ctx, actor, account, "")
	if err := cmp.Or(err, check.ID("ID", id)); err != nil {
		return Call{}, err
	}
	c, found, err := s.store.Call(ctx, account, id)
	if visible := only == "" || c.Member == only || slices.Contains(c.Rung, only); err != nil || !found || !visible {
		return Call{}, cmp.Or(err, ErrNotFound)
	}
	return c.seenBy(actor), nil
}

// Grouping says what the rows of a margin report stand for.
type Grouping string

// The groupings.
const (
	ByAccountAndCountry Grouping = ""
	ByAccount           Grouping = "account"
	ByCountry           Grouping = "country"
)

// MarginFilter selects the calls of a margin report. An empty field matches all.
type MarginFilter struct {
	Account   string
	Window    period.Window
	Direction deck.Direction
	By        Grouping
}

// MarginKey names a row of a margin report. What the rows are not grouped by is empty.
type MarginKey struct {
	Account  string          `json:"account,omitempty"`
	Country  string          `json:"country,omitempty"`
	Currency rating.Currency `json:"currency"`
}

// Margin is what some calls earned.
type Margin struct {
	MarginKey
	Calls   int64           `json:"calls"`
	Seconds int64           `json:"seconds"`
	Retail  decimal.Decimal `json:"retail"`
	Cost    decimal.Decimal `json:"cost"`
	// Margin is Retail less Cost.
	Margin decimal.Decimal `json:"margin"`
	// Estimated counts the calls whose cost is not the carrier's own figure.
	Estimated int64 `json:"estimated"`
}

// Margins reports on the completed calls that wallets paid for, in order of
// account and country. It is for staff alone.
func (s *Service) Margins(ctx context.Context, actor accounts.Actor, query MarginFilter, request page.Request) (page.Of[Margin], error) {
	if !actor.Staff || actor.ID == "" {
		return page.Of[Margin]{}, fmt.Errorf("%w: only staff can see margins", accounts.ErrForbidden)
	}
	calls := Filter{Account: query.Account, Window: query.Window, Direction: query.Direction}
	if err := cmp.Or(check.OptionalAmong("By", []Grouping{ByAccount, ByCountry}, query.By), calls.validate()); err != nil {
		return page.Of[Margin]{}, err
	}
	key := func(m *Margin) paging.Key {
		return paging.Key{paging.Text(&m.Account), paging.Text(&m.Country), paging.Text(&m.Currency)}
	}
	return paging.Read(request, key, func(after Margin, limit int) (rows []Margin, _ error) {
		groups, err := s.store.CallGroups(ctx, query, after.MarginKey, limit)
		for _, group := range groups {
			if len(rows) == 0 || rows[len(rows)-1].MarginKey != group.MarginKey {
				rows = append(rows, Margin{MarginKey: group.MarginKey})
			}
			rows[len(rows)-1].add(group)
		}
		return rows, err
	})
}

func (m *Margin) add(g Group) {
	calls := decimal.NewFromInt(g.Calls)
	m.Calls, m.Seconds = m.Calls+g.Calls, m.Seconds+g.Seconds
	m.Retail, m.Cost = m.Retail.Add(g.Amount.Mul(calls)), m.Cost.Add(g.Cost.Mul(calls))
	m.Margin = m.Retail.Sub(m.Cost)
	if g.CostSource != SourceCarrier {
		m.Estimated += g.Calls
	}
}
