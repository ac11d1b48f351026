package console

import (
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/web/internal/guard"
)

var (
	errNoPage    = fault.New(fault.NotFound, "page_not_found", "there is no such page")
	errCrossSite = fault.New(fault.Forbidden, "cross_site_request", "the form was sent from another site, so nothing was done")
)

// visit is one request. Templates use its exported fields and methods.
type visit struct {
	*console
	w     http.ResponseWriter
	r     *http.Request
	ctx   context.Context
	route route

	Actor accounts.Actor
	// Standing is set on the pages of an account, for its members and for staff.
	guard.Standing

	// Key goes into the page's forms, and makes sending one twice harmless.
	Key string
	// Refusal is why the form that is shown again was not accepted.
	Refusal *refusal
	status  int

	// Dated is set once the page has shown a date, whose zone its foot then names.
	Dated bool

	names map[string]string
}

func (c *console) serve(route route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		v := &visit{console: c, w: w, r: r, ctx: r.Context(), route: route, Key: rand.Text(), status: http.StatusOK, names: map[string]string{}}
		if err := v.respond(); err != nil {
			v.fail(err)
		}
	}
}

func (v *visit) respond() error {
	if err := v.admit(); err != nil {
		return err
	}
	result, err := v.route.handle(v)
	if err != nil {
		return err
	}
	return result.send(v)
}

// admit asks who, from where and with what right, and only then reads the form.
func (v *visit) admit() (err error) {
	if v.route.public {
		return nil
	}
	if v.Actor, err = guard.Identify(v.config.Authenticate, v.r); err != nil {
		return err
	}
	if v.crossSite.Check(v.r) != nil {
		return errCrossSite
	}
	if err := v.route.access(v); err != nil || v.route.method != http.MethodPost {
		return err
	}
	return v.readForm()
}

// Zone is that of the page's account, or else that of the overage desk.
func (v *visit) Zone() *time.Location {
	if v.Account.ID != "" {
		return v.Account.Location()
	}
	return v.client.Plans.Rules().Zone
}

// Name returns an account's name for staff. The overage desk also bills IDs
// that were never made accounts, and those stand for themselves.
func (v *visit) Name(account string) (string, error) {
	if name, known := v.names[account]; known {
		return name, nil
	}
	found, err := v.client.Accounts.Get(v.ctx, account)
	if errors.Is(err, accounts.ErrNotFound) {
		found, err = accounts.Account{ID: account}, nil
	}
	v.names[account] = found.Party().Name
	return v.names[account], err
}
