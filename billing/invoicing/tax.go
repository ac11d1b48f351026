package invoicing

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/providers"
)

// taxQuestion ends a transaction that cannot go on without the tax service.
type taxQuestion struct {
	digest string
	draft  invoice.Invoice
}

func (*taxQuestion) Error() string { return "the draft is yet to be taxed" }

// taxAnswers are the service's, by the digest of the draft that each is for.
type taxAnswers map[string]invoice.Tax

func (a taxAnswers) recall(_ context.Context, draft invoice.Invoice) (invoice.Tax, error) {
	digest, err := digestOf(draft)
	tax, known := a[digest]
	if err == nil && !known {
		err = &taxQuestion{digest: digest, draft: draft}
	}
	return tax, err
}

func (s *Service) callTaxService(ctx context.Context, account string, draft invoice.Invoice) (invoice.Tax, error) {
	if s.inTransaction {
		return invoice.Tax{}, providers.ErrInTransaction
	}
	tax, err := s.config.TaxService.Tax(ctx, account, draft)
	if err == nil {
		err = tax.Validate()
	}
	if err != nil {
		return invoice.Tax{}, fmt.Errorf("%w: %w", ErrTax, err)
	}
	return tax, nil
}

// between completes the contents of a draft with the parties as they stand now.
func (t *txn) between(contents invoice.Contents) invoice.Contents {
	contents.Currency, contents.Issuer, contents.Customer = t.account.Currency, t.config.Issuer, t.account.Party()
	return contents
}

// draft gives r a document with some contents, and with the account's tax unless it is given one.
func (t *txn) draft(ctx context.Context, r *Stored, contents invoice.Contents, tax *invoice.Tax) error {
	profile, err := t.store.Profile(ctx, t.account.ID)
	if err != nil {
		return err
	}
	draft, err := invoice.New(t.between(contents))
	if err == nil {
		r.Invoice.Invoice, err = t.taxed(ctx, draft, cmp.Or(tax, profile.Tax))
	}
	return err
}

func (t *txn) taxed(ctx context.Context, draft invoice.Invoice, own *invoice.Tax) (_ invoice.Invoice, err error) {
	tax, reversed := t.config.Tax, onlyReversal(draft.Lines)
	switch {
	case len(draft.Lines) == 0:
		return draft, nil
	case reversed != nil:
		// An invoice that only takes back says of its tax what the first one did.
		tax = invoice.Tax{Exemption: reversed.Exemption}
	case own != nil:
		tax = *own
	case t.config.TaxService != nil:
		if tax, err = t.askTax(ctx, draft); err != nil {
			return invoice.Invoice{}, err
		}
	}
	err = draft.ApplyTax(tax)
	return draft, err
}

// onlyReversal returns a line that some lines reverse, unless one of them charges anything.
func onlyReversal(lines []invoice.Line) (reversed *invoice.Origin) {
	for _, line := range lines {
		if line.Reverses == nil && !line.Amount.IsZero() {
			return nil
		}
		reversed = cmp.Or(reversed, line.Reverses)
	}
	return reversed
}

// noTax stands in for the tax service where only the lines matter.
func noTax(context.Context, invoice.Invoice) (invoice.Tax, error) { return invoice.Tax{}, nil }
