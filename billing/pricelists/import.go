package pricelists

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// writeLock stands in for an account, so that one version is stored at a time.
const writeLock = "tariffa.price_lists"

// File is a price list in Twilio's CSV layout. Inbound calls use the layout of
// outbound ones, with the host's own numbers as the destinations.
type File struct {
	Kind Kind
	// Name labels the version, and the file in errors. The default is the Kind.
	Name    string
	Content io.Reader
	// Effective is when the list comes into force. The default is now, or for a
	// kind's first version "always", so that earlier traffic has a price too.
	Effective time.Time
	// Currency is USD by default, as Twilio's files are.
	Currency rating.Currency
}

// Result is what an import or a refresh did, or would do.
type Result struct {
	// Changed is false if the same prices were in force already. Nothing is then
	// stored, and Version is the one that has them.
	Changed bool    `json:"changed"`
	Version Version `json:"version"`
	// Difference is against the version that would otherwise be in force.
	Difference deck.Difference `json:"difference"`
	Warnings   []deck.Warning  `json:"warnings,omitempty"`
	// Skipped are the countries that a refresh found no price for.
	Skipped []string `json:"skipped,omitempty"`
}

// draft is a version that is yet to be compared and stored.
type draft struct {
	version Version
	list    list
}

// Import stores a file as a new version, unless it changes no price. It is for
// staff alone.
func (s *Service) Import(ctx context.Context, actor accounts.Actor, file File) (Result, error) {
	d, err := s.read(ctx, actor, file)
	if err != nil {
		return Result{}, err
	}
	return seal.Transact(ctx, s.store, writeLock, func(tx Store) (Result, error) { return s.With(tx).add(ctx, d) })
}

// Preview returns what Import would, and stores nothing.
func (s *Service) Preview(ctx context.Context, actor accounts.Actor, file File) (Result, error) {
	d, err := s.read(ctx, actor, file)
	if err != nil {
		return Result{}, err
	}
	result, _, err := s.compare(ctx, d)
	return result, err
}

func (s *Service) read(ctx context.Context, actor accounts.Actor, file File) (d draft, err error) {
	file.Currency = cmp.Or(file.Currency, rating.USD)
	err = cmp.Or(actor.RequireStaff("manage price lists"), file.Kind.validate(), check.OptionalID("Name", file.Name),
		check.OptionalTime("Effective", file.Effective), fault.InField("Currency", file.Currency.Validate()))
	if err != nil {
		return draft{}, err
	}
	if file.Content == nil {
		return draft{}, fault.Invalid("Content", "is required")
	}
	edition := deck.Version{Name: cmp.Or(file.Name, string(file.Kind)), Effective: file.Effective, Currency: file.Currency}
	if d.version, err = s.describe(ctx, actor, file.Kind, SourceFile, edition); err != nil {
		return draft{}, err
	}
	switch file.Kind {
	case Numbers:
		d.list, err = deck.ReadNumbers(edition.Name, file.Content,
			deck.NumbersConfig{Version: d.version.Version, Terms: s.config.InboundCalls, SMS: s.config.SMS})
	case SMS:
		d.list, err = deck.ReadSMS(edition.Name, file.Content, s.config.sms(d.version.Version))
	default:
		d.list, err = deck.ReadCalls(edition.Name, file.Content, s.config.calls(file.Kind, d.version.Version))
	}
	return d, err
}

// describe starts a version, and gives it the default effective time if it has none.
func (s *Service) describe(ctx context.Context, actor accounts.Actor, kind Kind, source Source, edition deck.Version) (Version, error) {
	now := s.env.Now()
	last, err := s.lastNumber(ctx, kind)
	if edition.Effective.IsZero() && last > 0 {
		edition.Effective = now
	}
	edition.Effective = edition.Effective.UTC().Truncate(time.Microsecond)
	return Version{Kind: kind, Version: edition, Source: source, ImportedBy: actor.ID, ImportedAt: now}, err
}

func (s *Service) lastNumber(ctx context.Context, kind Kind) (int, error) {
	last, err := s.store.Versions(ctx, kind, 0, 1)
	if len(last) == 0 {
		return 0, err
	}
	return last[0].Number, err
}

// compare returns what storing a draft comes to, and the content to store.
func (s *Service) compare(ctx context.Context, d draft) (result Result, content []byte, err error) {
	rival, old, err := s.rival(ctx, d.version)
	if err != nil {
		return Result{}, nil, err
	}
	result = Result{Version: rival, Difference: difference(old, d.list), Warnings: d.list.Warnings(), Skipped: d.version.Skipped}
	if !result.Difference.Terms && len(result.Difference.Changes) == 0 {
		return result, nil, nil
	}
	last, err := s.lastNumber(ctx, d.version.Kind)
	if err != nil {
		return Result{}, nil, err
	}
	content, err = d.list.MarshalJSON()
	result.Changed, result.Version = true, d.version
	result.Version.Number, result.Version.Digest = last+1, fmt.Sprintf("%x", sha256.Sum256(content))
	return result, content, err
}

// rival returns the version that a new one would replace, or an empty list. For
// the default effective time that is the one in force now, which a concurrent
// import of the same file may have stored a moment after the draft was made.
func (s *Service) rival(ctx context.Context, next Version) (Version, list, error) {
	at := next.Effective
	if at.Equal(next.ImportedAt) {
		at = s.env.Now()
	}
	version, found, err := s.store.InForce(ctx, next.Kind, at)
	if err != nil || !found {
		return Version{}, next.Kind.empty(), err
	}
	old, err := s.load(ctx, version)
	return version, old, err
}

// add needs the write lock.
func (s *Service) add(ctx context.Context, d draft) (Result, error) {
	result, content, err := s.compare(ctx, d)
	if err != nil || !result.Changed {
		return result, err
	}
	return result, s.store.AddVersion(ctx, result.Version, content)
}
