// Package settings keeps a business's terms in its database, so that every
// program which works on that database bills alike.
//
// A client's Config is fixed when the client is made. To work by the stored
// settings, read them with [Service.Get], give them to billing.Config.WithSettings,
// and make a client of the result.
package settings

import (
	"cmp"
	"context"
	"fmt"
	"reflect"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// ErrContradicted refuses a zone or currency other than the database's.
var ErrContradicted = fault.New(fault.Conflict, "settings_contradicted", "that contradicts the database")

// Settings are what a database remembers. A field left at zero is not set.
type Settings struct {
	// Zone is the IANA name of the zone in which months are cut.
	Zone string `json:"zone,omitzero"`
	// Currency is that of costs, of charges and of new accounts.
	Currency rating.Currency `json:"currency,omitzero"`

	// Markup, Fallback, Rounding and RoundTotal are as in overage.Policy.
	Markup     decimal.NullDecimal `json:"markup,omitzero"`
	Fallback   decimal.NullDecimal `json:"fallback,omitzero"`
	Rounding   rating.Rounding     `json:"rounding,omitzero"`
	RoundTotal bool                `json:"round_total,omitzero"`
	// GoLive is the first month that the overage desk bills.
	GoLive period.Month `json:"go_live,omitzero"`

	// TaxTopUps is as in funding.Config.
	TaxTopUps bool `json:"tax_top_ups,omitzero"`

	// Issuer is the seller, and Tax applies to every account without its own.
	Issuer invoice.Party `json:"issuer,omitzero"`
	Tax    invoice.Tax   `json:"tax,omitzero"`
	// HowToPay, such as bank details, is printed on an invoice while it is due.
	HowToPay string `json:"how_to_pay,omitzero"`
}

// Validate names the first field that is wrong.
func (s Settings) Validate() error {
	if len(s.Tax.LineRates) > 0 {
		return fault.Invalid("Tax.LineRates", "are for a tax service, which sees the lines")
	}
	_, zoneErr := period.LoadZone(s.Zone)
	policy := overage.Policy{Currency: s.Currency, Markup: s.Markup, Fallback: s.Fallback, Rounding: s.Rounding}
	return cmp.Or(
		fault.InField("Zone", zoneErr),
		policy.Validate(),
		fault.InField("Issuer", s.validateIssuer()),
		fault.InField("Tax", s.Tax.Validate()),
		check.Text("HowToPay", s.HowToPay),
	)
}

func (s Settings) validateIssuer() error {
	if reflect.ValueOf(s.Issuer).IsZero() {
		return nil
	}
	return s.Issuer.Validate()
}

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
type Store interface {
	seal.Store[Store]
	// Load returns the zero Stored for a database that has nothing yet.
	Load(ctx context.Context) (Stored, error)
	// Edit stores what change makes of the present state. Edits take turns.
	Edit(ctx context.Context, change func(*Stored) error) error
}

// Stored are the settings, and what the database has learned from its use.
type Stored struct {
	Settings Settings `json:"settings"`
	// Imported is the currency of the first import. It is final, because a stored
	// cost does not say which currency it is in.
	Imported rating.Currency `json:"imported,omitzero"`
	LastZone string          `json:"last_zone,omitzero"`
}

func (s Stored) currency() rating.Currency { return cmp.Or(s.Imported, s.Settings.Currency) }

// Service is safe for concurrent use, and checks no permission. A host gets it
// from billing.New.
type Service struct {
	store Store
	env   env.Env
}

// New is for billing.New alone.
func New(store Store, e env.Env) *Service { return &Service{store: store, env: e} }

// With is for billing.Client.With: it returns a service that works in a transaction.
func (s *Service) With(tx Store) *Service { return &Service{store: tx, env: s.env} }

// Get returns the stored settings. After an import they have its currency, even
// if none were ever saved.
func (s *Service) Get(ctx context.Context) (Settings, error) {
	stored, err := s.store.Load(ctx)
	stored.Settings.Currency = stored.currency()
	return stored.Settings, err
}

// Save replaces the stored settings. A currency other than that of an earlier
// import is ErrContradicted. What is already billed keeps its terms.
func (s *Service) Save(ctx context.Context, settings Settings) error {
	if err := settings.Validate(); err != nil {
		return err
	}
	return s.store.Edit(ctx, func(stored *Stored) error {
		if stored.Settings = settings; settings.Currency != "" && settings.Currency != stored.currency() {
			return fmt.Errorf("%w: its costs were imported in %s, not %s", ErrContradicted, stored.Imported, settings.Currency)
		}
		return nil
	})
}

// NoteImport has the database keep the client's currency for good, and notes its
// zone. Call it in the transaction that imports costs.
func (s *Service) NoteImport(ctx context.Context) error {
	return s.note(ctx, func(stored *Stored) error {
		if kept := stored.currency(); kept != "" && kept != s.env.Currency {
			return fmt.Errorf("%w: its currency is %s, not %s", ErrContradicted, kept, s.env.Currency)
		}
		stored.Imported, stored.LastZone = s.env.Currency, s.env.Zone.String()
		return nil
	})
}

// NoteZone notes the client's zone as the one that was used last.
func (s *Service) NoteZone(ctx context.Context) error {
	return s.note(ctx, func(stored *Stored) error {
		stored.LastZone = s.env.Zone.String()
		return nil
	})
}

// LastZone returns the name of the zone that was noted last, if any was.
func (s *Service) LastZone(ctx context.Context) (string, error) {
	stored, err := s.store.Load(ctx)
	return stored.LastZone, err
}

// note writes only what is news, so that long imports need not take turns.
func (s *Service) note(ctx context.Context, learn func(*Stored) error) error {
	before, err := s.store.Load(ctx)
	if err != nil {
		return err
	}
	after := before
	if err := learn(&after); err != nil || after.Imported == before.Imported && after.LastZone == before.LastZone {
		return err
	}
	return s.store.Edit(ctx, learn)
}
