package sqlstore

import (
	"context"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
)

type closedTermRow struct {
	Account     string                           `db:"account"`
	EventsFrom  instant                          `db:"events_from"`
	PeriodStart instant                          `db:"period_start"`
	PeriodEnd   instant                          `db:"period_end"`
	Watched     bool                             `db:"watched"`
	Term        document[invoicedata.ClosedTerm] `db:"term"`
}

type backfillRow struct {
	Account string  `db:"account"`
	ID      string  `db:"id"`
	First   instant `db:"first_at"`
	Last    instant `db:"last_at"`
}

func (s invoicingStore) TermsToCheck(ctx context.Context, account string, backfilled bool) ([]invoicedata.ClosedTerm, error) {
	f := toCheck(account, backfilled, `watched = TRUE`)
	return selectDocuments[invoicedata.ClosedTerm](ctx, s.Store, `SELECT term FROM tariffa_closed_terms t`+f.where()+` ORDER BY events_from`, f.args...)
}

func (s invoicingStore) SaveTerms(ctx context.Context, account string, terms []invoicedata.ClosedTerm) error {
	return upsert(ctx, s.Store, "tariffa_closed_terms", "account, events_from", convert(terms, func(t invoicedata.ClosedTerm) closedTermRow {
		return closedTermRow{
			Account: account, EventsFrom: instant(t.Events.Start), PeriodStart: instant(t.Period.Start), PeriodEnd: instant(t.Period.End),
			Watched: t.Watched, Term: document[invoicedata.ClosedTerm]{t},
		}
	})...)
}

func (s plansStore) BilledOnInvoices(ctx context.Context, account string, from time.Time) ([]invoicedata.ClosedTerm, error) {
	var f filter
	f.add("account = ?", account)
	f.addTime("period_end > ?", from)
	return selectDocuments[invoicedata.ClosedTerm](ctx, s.Store, `SELECT term FROM tariffa_closed_terms`+f.where()+` ORDER BY events_from`, f.args...)
}

func (s meteringStore) AddBackfills(ctx context.Context, backfills []invoicedata.Backfill) error {
	_, err := insert(ctx, s.Store, "tariffa_backfills", "", convert(backfills, func(b invoicedata.Backfill) backfillRow {
		return backfillRow{b.Account, b.ID, instant(b.First), instant(b.Last)}
	})...)
	return err
}

func (s invoicingStore) Backfills(ctx context.Context, account string) ([]string, error) {
	return selectAll[string](ctx, s.Store, `SELECT id FROM tariffa_backfills WHERE account = ?`, account)
}

func (s invoicingStore) DeleteBackfills(ctx context.Context, account string, ids []string) error {
	for chunk := range slices.Chunk(ids, maxArguments-1) {
		var f filter
		f.add("account = ?", account)
		addIn(&f, "id", chunk)
		if _, err := s.exec(ctx, `DELETE FROM tariffa_backfills`+f.where(), f.args...); err != nil {
			return err
		}
	}
	return nil
}

func (s invoicingStore) BackfilledWithoutBill(ctx context.Context) ([]string, error) {
	return selectAll[string](ctx, s.Store, `
		SELECT DISTINCT b.account FROM tariffa_backfills b JOIN tariffa_subscriptions s ON s.account = b.account
		WHERE s.due_at IS NULL ORDER BY 1`)
}
