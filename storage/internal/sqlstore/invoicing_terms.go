package sqlstore

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/internal/billed"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/period"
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

type billedPeriodRow struct {
	Account     string                   `db:"account"`
	PeriodStart instant                  `db:"period_start"`
	PeriodEnd   instant                  `db:"period_end"`
	Watched     bool                     `db:"watched"`
	Billed      document[*billed.Period] `db:"billed"`
}

func (s invoicingStore) Period(ctx context.Context, account string, window period.Window) (*billed.Period, error) {
	p, _, err := selectDocument[*billed.Period](ctx, s.Store, `
		SELECT billed FROM tariffa_billed_periods WHERE account = ? AND period_start = ? AND period_end = ?`,
		account, instant(window.Start), instant(window.End))
	return p, err
}

// stateRow is a row of one of the tables that State reads. The columns of the others are null.
type stateRow struct {
	assignedRow
	Invoice  document[*invoicing.Stored]       `db:"invoice"`
	Profile  document[*invoicedata.Profile]    `db:"profile"`
	Period   document[*billed.Period]          `db:"billed"`
	Term     document[*invoicedata.ClosedTerm] `db:"term"`
	Backfill sql.NullString                    `db:"backfill"`
}

func (s invoicingStore) State(ctx context.Context, account string, since time.Time) (state billed.State, pending []invoicing.Stored, _ error) {
	const backfilled = `EXISTS (SELECT 1 FROM tariffa_backfills b WHERE b.account = ? AND b.first_at <= t.period_end AND b.last_at >= t.period_start)`
	const null = `CAST(NULL AS TEXT)`
	rows, err := selectAll[stateRow](ctx, s.Store, `
		SELECT from_micros, plan, `+null+` AS invoice, `+null+` AS profile, `+null+` AS billed, `+null+` AS term, `+null+` AS backfill `+assignedSince+`
		UNION ALL SELECT NULL, NULL, record, NULL, NULL, NULL, NULL FROM tariffa_invoices WHERE account = ? AND (NOT settled OR status = 'draft')
		UNION ALL SELECT NULL, NULL, NULL, profile, NULL, NULL, NULL FROM tariffa_invoice_profiles WHERE account = ?
		UNION ALL SELECT NULL, NULL, NULL, NULL, billed, NULL, NULL FROM tariffa_billed_periods t WHERE account = ? AND (watched OR period_end > ? OR `+backfilled+`)
		UNION ALL SELECT NULL, NULL, NULL, NULL, NULL, term, NULL FROM tariffa_closed_terms t WHERE account = ? AND (watched OR `+backfilled+`)
		UNION ALL SELECT NULL, NULL, NULL, NULL, NULL, NULL, id FROM tariffa_backfills WHERE account = ?`,
		account, account, since.UnixMicro(), since.UnixMicro(), account, account, account, instant(since), account, account, account, account)
	if err != nil {
		return state, nil, err
	}
	var assigned []assignedRow
	for _, row := range rows {
		switch {
		case row.Plan.Valid:
			assigned = append(assigned, row.assignedRow)
		case row.Invoice.value != nil:
			pending = append(pending, *row.Invoice.value)
		case row.Profile.value != nil:
			state.Profile = *row.Profile.value
		case row.Period.value != nil:
			state.Periods.Add(row.Period.value)
		case row.Term.value != nil:
			state.Frozen = append(state.Frozen, *row.Term.value)
		default:
			state.Backfills = append(state.Backfills, row.Backfill.String)
		}
	}
	slices.SortFunc(pending, func(a, b invoicing.Stored) int {
		return cmp.Or(b.CreatedAt.Compare(a.CreatedAt), cmp.Compare(b.ID, a.ID))
	})
	slices.SortFunc(state.Frozen, func(a, b invoicedata.ClosedTerm) int { return a.Events.Start.Compare(b.Events.Start) })
	state.History, err = historyOf(assigned)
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
	return upsert(ctx, s.Store, "tariffa_billed_periods", "account, period_start, period_end", convert(periods, func(p *billed.Period) billedPeriodRow {
		return billedPeriodRow{account, instant(p.Window.Start), instant(p.Window.End), p.Watched, asDocument(p)}
	})...)
}

func (s invoicingStore) SaveTerms(ctx context.Context, account string, terms []invoicedata.ClosedTerm) error {
	return upsert(ctx, s.Store, "tariffa_closed_terms", "account, events_from", convert(terms, func(t invoicedata.ClosedTerm) closedTermRow {
		return closedTermRow{account, instant(t.Events.Start), instant(t.Period.Start), instant(t.Period.End), t.Watched, asDocument(t)}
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
