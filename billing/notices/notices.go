// Package notices mails customers about what happens to their account: a low
// balance, a failed payment, a new invoice, an invitation.
//
// [Enable] subscribes to those events. Each has a plain-text template, which a
// host can replace or switch off.
package notices

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/providers"
)

// Config holds the settings of the notices. Only Mailer is required.
type Config struct {
	// Mailer sends the mail; see package providers/smtp.
	Mailer providers.Mailer
	// Product is the name that signs each mail. The default is "Billing".
	Product string
	// ConsoleURL is where customers reach the console, such as
	// "https://app.example.com/billing". Without it mail has no links, and an
	// invitation shows its token as a code.
	ConsoleURL string
	// Templates holds files that replace the built-in ones of the same name,
	// such as "low_balance.txt" or "layout.txt".
	Templates fs.FS
	// Off lists the events not to mail, such as funding.CardSaved{}.Kind().
	Off []jobs.Kind
}

func (c Config) withDefaults() (Config, error) {
	c.Product, c.ConsoleURL = cmp.Or(c.Product, "Billing"), strings.TrimSuffix(c.ConsoleURL, "/")
	if c.Mailer == nil {
		return c, fault.Invalid("Mailer", "is required")
	}
	if c.ConsoleURL != "" && !isBaseURL(c.ConsoleURL) {
		return c, fault.Invalid("ConsoleURL", "must be an address such as https://app.example.com/billing")
	}
	for _, kind := range c.Off {
		if !slices.ContainsFunc(catalogue, func(n notice) bool { return n.kind() == kind }) {
			return c, fault.Invalid("Off", "%q is not an event that is mailed", kind)
		}
	}
	return c, check.ID("Product", c.Product)
}

func isBaseURL(text string) bool {
	parsed, err := url.Parse(text)
	return err == nil && (parsed.Scheme == "https" || parsed.Scheme == "http") && parsed.Host != "" && !strings.ContainsAny(text, "?# ")
}

// Enable has a client mail its customers. It tries every template first, and
// subscribes to nothing if one is faulty. Call it once in each process that
// works the job queue, before Client.Run.
func Enable(client *billing.Client, config Config) error {
	if client == nil {
		return fault.Invalid("client", "is required")
	}
	config, err := config.withDefaults()
	if err != nil {
		return err
	}
	templates, err := loadTemplates(config.Templates)
	if err != nil {
		return fault.InField("Templates", err)
	}
	s := &sender{client: client, config: config, templates: templates}
	for _, n := range catalogue {
		if !slices.Contains(config.Off, n.kind()) {
			n.subscribe(s)
		}
	}
	return nil
}

type sender struct {
	client    *billing.Client
	config    Config
	templates templates
}

// errMoot says that there is nothing to send for an event.
var errMoot = errors.New("nothing to send")

// envelope is a mail in the making.
type envelope struct {
	client  *billing.Client
	account accounts.Account
	// to is the account's address, unless a view changes it.
	to string
}

// notice is an event that is mailed.
type notice interface {
	kind() jobs.Kind
	subscribe(*sender)
	// sample returns a value of the type that its template is given.
	sample() any
}

// view turns an event into what its template is given, or returns errMoot.
type view[E queue.Task, V any] func(context.Context, *envelope, E) (V, error)

func (view[E, V]) kind() jobs.Kind {
	var event E
	return event.Kind()
}

func (view[E, V]) sample() any { return sampleOf[V]() }

func (v view[E, V]) subscribe(s *sender) {
	jobs.Subscribe(s.client.Jobs, subscriber[E, V]{s, v}.mail)
}

// subscriber gives the handler a name, by which the queue remembers that it is done.
type subscriber[E queue.Task, V any] struct {
	*sender
	view view[E, V]
}

func (s subscriber[E, V]) mail(ctx context.Context, event E) error {
	job := jobs.Current(ctx)
	account, err := s.client.Accounts.Get(ctx, job.Account)
	switch {
	// The overage desk also bills IDs that have no account.
	case errors.Is(err, accounts.ErrNotFound), account.Erased():
		return nil
	case err != nil:
		return err
	}
	e := &envelope{client: s.client, account: account, to: account.Email}
	data, err := s.view(ctx, e, event)
	switch {
	case errors.Is(err, errMoot), err == nil && e.to == "":
		return nil
	case err != nil:
		return err
	}
	mail, err := s.templates.render(event.Kind(), reader{account: account, product: s.config.Product, console: s.config.ConsoleURL}, data)
	if err != nil || mail.Text == "" {
		return err
	}
	mail.ID, mail.To = string(job.ID), e.to
	ctx, request := s.client.Telemetry(seal.Own{}).Request(ctx, "mail", "send", "notice")
	err = s.config.Mailer.Send(ctx, mail)
	if request.End(err); err != nil {
		return fmt.Errorf("mail the notice: %w", err)
	}
	return nil
}
