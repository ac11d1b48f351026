package ledger

import (
	"cmp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

const (
	// maxParts bounds each of a posting's legs, counts, terms and notes.
	maxParts = 1000
	// maxSource leaves room for the suffixes of the keys that close a hold.
	maxSource = 200
	maxHold   = 366 * 24 * time.Hour
)

func (id BookID) validate() error {
	return cmp.Or(check.ID("Account", id.Account), fault.InField("Currency", id.Currency.Validate()))
}

func (k Key) validate() error {
	return cmp.Or(check.ID("Source", k.Source), check.ID("Reference", k.Reference))
}

func (r Reads) validate() error {
	for _, key := range slices.Concat(r.Entries, r.Holds) {
		if err := key.validate(); err != nil {
			return err
		}
	}
	for _, counter := range r.Counters {
		if err := counter.validate(); err != nil {
			return err
		}
	}
	return nil
}

// validate allows a counter twice the length of an ID, since its name is
// usually an ID with a prefix and a period.
func (c Counter) validate() error {
	if len(c) > 2*check.MaxID {
		return fault.Invalid("Counter", "is longer than %d bytes", 2*check.MaxID)
	}
	if strings.ContainsFunc(string(c), unicode.IsControl) {
		return fault.Invalid("Counter", "contains a control character")
	}
	return check.RequiredText("Counter", string(c))
}

// validateRequest checks the part of a posting that a replay is compared on
// even when the rest is derived.
func (p *Posting) validateRequest() error {
	return cmp.Or(
		fault.InField("Book", p.Book.validate()),
		fault.InField("Key", p.Key.validate()),
		check.ID("Kind", string(p.Kind)),
		check.OptionalID("Actor", p.Actor),
		check.Text("Memo", p.Memo),
		p.Terms.validate("Terms"),
	)
}

func (p *Posting) validateEffect() error {
	return cmp.Or(
		validateLegs(p.Legs),
		check.NotNegative("Floor", p.Floor.overdraft),
		validateCounts(allCounts(p.Counts, p.Opens, p.Reopens)),
		p.validateHolds(),
		p.Notes.validate("Notes"),
	)
}

func (d Details) validate(field string) error {
	if len(d) > maxParts {
		return fault.Invalid(field, "has more than %d entries", maxParts)
	}
	for name, value := range d {
		if err := cmp.Or(check.ID("name", name), check.Text(name, value)); err != nil {
			return fault.InField(field, err)
		}
	}
	return nil
}

func validateLegs(legs []Leg) error {
	if len(legs) > maxParts {
		return fault.Invalid("Legs", "are more than %d", maxParts)
	}
	var (
		buckets Balances
		sum     decimal.Decimal
	)
	for _, leg := range legs {
		if buckets.of(leg.Bucket) == nil {
			return fault.Invalid("Legs", "%.40q is not a bucket", leg.Bucket)
		}
		if err := check.Amount("Legs.Amount", leg.Amount); err != nil {
			return err
		}
		sum = add(sum, leg.Amount)
	}
	if !sum.IsZero() {
		return fault.Invalid("Legs", "sum to %s and not to zero", sum)
	}
	return nil
}

func validateCounts(counts []Count) error {
	if len(counts) > maxParts {
		return fault.Invalid("Counts", "are more than %d", maxParts)
	}
	for _, count := range counts {
		err := cmp.Or(count.Counter.validate(), check.Amount("Delta", count.Delta), check.Amount("Limit", count.Limit.Decimal))
		if err != nil {
			return fault.InField("Counts", err)
		}
	}
	return nil
}

func (p *Posting) validateHolds() error {
	if p.Closes != (Key{}) {
		if err := p.Closes.validate(); err != nil {
			return fault.InField("Closes", err)
		}
	}
	if p.Reopens != nil {
		if p.Closes == (Key{}) || p.Reopens.For != 0 {
			return fault.Invalid("Reopens", "needs Closes, and no For")
		}
		if err := check.NotNegative("Reopens.Amount", p.Reopens.Amount); err != nil {
			return err
		}
	}
	switch {
	case p.Opens == nil:
		return nil
	case p.Opens.For <= 0 || p.Opens.For > maxHold:
		return fault.Invalid("Opens.For", "must be above zero and at most 366 days")
	case len(p.Key.Source) > maxSource:
		return fault.Invalid("Key.Source", "is longer than %d bytes", maxSource)
	}
	return check.NotNegative("Opens.Amount", p.Opens.Amount)
}
