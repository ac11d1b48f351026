package invoicing

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
)

// addSource notes that another invoice holds more, or less, of the money behind r.
func (r *Stored) addSource(id string, kind invoicedata.SourceKind, amount decimal.Decimal) *invoicedata.Source {
	i := slices.IndexFunc(r.Sources, func(s invoicedata.Source) bool { return s.Invoice == id && s.Kind == kind })
	if i < 0 {
		i, r.Sources = len(r.Sources), append(r.Sources, invoicedata.Source{Invoice: id, Kind: kind})
	}
	r.Sources[i].Left = r.Sources[i].Left.Add(amount)
	return &r.Sources[i]
}

// noteGoodwill sets aside the part of a total below zero that reverses nothing. No
// money came for it.
func (r *Stored) noteGoodwill() {
	reversed := decimals.SumIf(r.Sources, func(s invoicedata.Source) (decimal.Decimal, bool) { return s.Left, s.Kind == invoicedata.Reversal })
	r.Goodwill = decimal.Max(r.Total.Neg().Sub(reversed), decimal.Zero)
}

func (r *Stored) returnsMoreThanItsTotal() bool {
	returned := r.AmountCredited().Add(decimals.Sum(r.TakenBack, invoice.TakenBack.Total))
	return decimal.Max(returned, r.AmountPaid()).GreaterThan(r.Total)
}

// tracer follows the money behind an invoice to where it came in.
type tracer struct {
	*txn
	root *Stored
	// take uses up to most of what one invoice received, and returns how much.
	take func(from *Stored, most decimal.Decimal) (decimal.Decimal, error)
	// skipsCards leaves out the sources that are known to hold card money.
	skipsCards bool
	// barred are the invoices that are being followed or have nothing left.
	barred map[string]bool
}

// trace calls take on the invoice and then on its sources, the nearest first, until
// the amount is found. It returns what was not. The caller saves r.
func (tr tracer) trace(ctx context.Context, r *Stored, amount decimal.Decimal) (decimal.Decimal, error) {
	tr.root, tr.barred = r, map[string]bool{}
	found, err := tr.follow(ctx, r, amount)
	return amount.Sub(found), err
}

func (tr tracer) follow(ctx context.Context, from *Stored, amount decimal.Decimal) (decimal.Decimal, error) {
	found, err := tr.take(from, amount)
	if err != nil {
		return found, err
	}
	tr.barred[from.ID] = true
	for i, source := range from.Sources {
		most := decimal.Min(amount.Sub(found), source.Left)
		// A credit note returns what was paid for its invoice, and only then what a reversal on it covered.
		ownReversal := from == tr.root && source.Kind == invoicedata.Reversal && !from.returnsMoreThanItsTotal()
		if !most.IsPositive() || ownReversal || tr.barred[source.Invoice] || tr.skipsCards && source.Kind == invoicedata.Card {
			continue
		}
		next, err := tr.find(ctx, system, tr.root.Account, source.Invoice)
		if err != nil {
			return decimal.Zero, err
		}
		part, err := tr.follow(ctx, &next, most)
		if err == nil && !part.IsZero() {
			err = tr.save(ctx, &next)
		}
		if err != nil {
			return decimal.Zero, err
		}
		found, from.Sources[i].Left = found.Add(part), from.Sources[i].Left.Sub(part)
	}
	tr.barred[from.ID] = found.LessThan(amount)
	return found, nil
}
