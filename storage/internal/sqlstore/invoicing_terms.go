package sqlstore

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/internal/billed"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/period"
)

func (s invoicingStore) Period(ctx context.Context, account string, window period.Window) (*billed.Period, error) {
	p, _, err := selectDocument[*billed.Period](ctx, s.Store, `
		SELECT billed FROM tariffa_billed_periods WHERE account = ? AND period_start = ? AND period_end = ?`,
		account, instant(window.Start), instant(window.End))
	return p, err
}

func (s invoicingStore) State(ctx context.Context, account string, since time.Time) (state billed.State, pending []invoicing.Stored, _ error) {
	const backfilled = `EXISTS (SELECT 1 FROM tariffa_backfills b WHERE b.account = ? AND b.first_at <= t.period_end AND b.last_at >= t.period_start)`
	rows, err := selectRows(ctx, s.Store, (*stateRow).fields, selectAssigned+`
		UNION ALL SELECT 'invoice', 0, record FROM tariffa_invoices WHERE account = ? AND (NOT settled OR status = 'draft')
		UNION ALL SELECT 'profile', 0, profile FROM tariffa_invoice_profiles WHERE account = ?
		UNION ALL SELECT 'period', 0, billed FROM tariffa_billed_periods t WHERE account = ? AND (watched OR period_end > ? OR `+backfilled+`)
		UNION ALL SELECT 'term', 0, term FROM tariffa_closed_terms t WHERE account = ? AND (watched OR `+backfilled+`)
		UNION ALL SELECT 'backfill', 0, id FROM tariffa_backfills WHERE account = ?`,
		account, account, since.UnixMicro(), since.UnixMicro(), account, account, account, instant(since), account, account, account, account)
	var periods []*billed.Period
	for _, row := range rows {
		switch row.kind {
		case "invoice":
			err = errors.Join(err, appendDecoded(&pending, row.text))
		case "profile":
			err = errors.Join(err, decode(row.text, &state.Profile))
		case "period":
			err = errors.Join(err, appendDecoded(&periods, row.text))
		case "term":
			err = errors.Join(err, appendDecoded(&state.Frozen, row.text))
		case "backfill":
			state.Backfills = append(state.Backfills, row.text)
		}
	}
	if err != nil {
		return billed.State{}, nil, err
	}
	for _, p := range periods {
		state.Periods.Add(p)
	}
	slices.SortFunc(pending, func(a, b invoicing.Stored) int {
		return cmp.Or(b.CreatedAt.Compare(a.CreatedAt), cmp.Compare(b.ID, a.ID))
	})
	slices.SortFunc(state.Frozen, func(a, b invoicedata.ClosedTerm) int { return a.Events.Start.Compare(b.Events.Start) })
	state.History, err = historyOf(rows)
	return state, pending, err
}

func (s invoicingStore) Backfills(ctx context.Context, account string) ([]string, error) {
	state, _, err := s.State(ctx, account, time.Now())
	return state.Backfills, err
}

func (s invoicingStore) TermsToCheck(ctx context.Context, account string, backfilled bool) ([]invoicedata.ClosedTerm, error) {
	state, _, err := s.State(ctx, account, time.Now())
	return slices.DeleteFunc(state.Frozen, func(term invoicedata.ClosedTerm) bool { return !term.Watched && !backfilled }), err
}

func (s invoicingStore) SavePeriods(ctx context.Context, account string, periods []*billed.Period) error {
	return s.put(ctx, "tariffa_billed_periods", "account, period_start, period_end", "watched, billed", valuesOf(periods, func(p *billed.Period) []any {
		return []any{account, instant(p.Window.Start), instant(p.Window.End), p.Watched, asDocument(p)}
	})...)
}

func (s invoicingStore) SaveTerms(ctx context.Context, account string, terms []invoicedata.ClosedTerm) error {
	return s.put(ctx, "tariffa_closed_terms", "account, events_from", "period_start, period_end, watched, term", valuesOf(terms, func(t invoicedata.ClosedTerm) []any {
		return []any{account, instant(t.Events.Start), instant(t.Period.Start), instant(t.Period.End), t.Watched, asDocument(t)}
	})...)
}

func (s plansStore) BilledOnInvoices(ctx context.Context, account string, from time.Time) ([]invoicedata.ClosedTerm, error) {
	var f filter
	f.add("account = ?", account)
	f.addTime("period_end > ?", from)
	return selectDocuments[invoicedata.ClosedTerm](ctx, s.Store, `SELECT term FROM tariffa_closed_terms`+f.where()+` ORDER BY events_from`, f.args...)
}

func (s meteringStore) AddBackfills(ctx context.Context, backfills []invoicedata.Backfill) error {
	_, err := s.insert(ctx, "tariffa_backfills", "account, id, first_at, last_at", "", valuesOf(backfills, func(b invoicedata.Backfill) []any {
		return []any{b.Account, b.ID, instant(b.First), instant(b.Last)}
	})...)
	return err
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
