package sqlstore

import (
	"cmp"
	"context"
	"slices"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/overage"
)

type invoicingStore struct{ workflow[invoicing.Store] }

// Invoices returns the storage of package invoicing.
func (s *Store) Invoices() invoicing.Store { return invoicingStore{workflowOn(s, (*Store).Invoices)} }

func (s invoicingStore) Invoice(ctx context.Context, account, id string) (invoicing.Stored, bool, error) {
	return selectDocument[invoicing.Stored](ctx, s.Store, `SELECT record FROM tariffa_invoices WHERE account = ? AND id = ?`, account, id)
}

func (s invoicingStore) Select(ctx context.Context, q invoicedata.Selection) ([]invoicing.Stored, error) {
	var f filter
	f.addEqual("account", q.Account)
	addIn(&f, "status", q.Statuses)
	f.addTime("created_at >= ?", q.CreatedFrom)
	f.addTime("issued_at >= ?", q.IssuedIn.Start)
	f.addTime("issued_at < ?", q.IssuedIn.End)
	f.addTime("status = 'finalized' AND due_at < ?", q.OverdueAt)
	f.addIf(q.Issued, "number <> ''")
	f.addIf(q.Unsettled, "NOT settled")
	// So rare a list is not worth a column. No text in a record can match, since JSON escapes its quotes.
	f.addIf(q.BelowMinimum, `NOT settled AND record LIKE '%"below_minimum":true%'`)
	f.addTime("covers_from <= ?", q.Covering)
	f.addTime("covers_until > ?", q.Covering)
	f.addTime("(created_at, account, id) < (?, ?, ?)", q.After.CreatedAt, q.After.Account, q.After.ID)
	query := `SELECT record FROM tariffa_invoices` + f.where() + ` ORDER BY created_at DESC, account DESC, id DESC`
	if q.Limit > 0 {
		query, f.args = query+` LIMIT ?`, append(f.args, q.Limit)
	}
	return selectDocuments[invoicing.Stored](ctx, s.Store, query, f.args...)
}

func (s invoicingStore) SaveInvoice(ctx context.Context, r invoicing.Stored) error {
	return s.put(ctx, "tariffa_invoices", "account, id", "number, status, settled, created_at, covers_from, covers_until, issued_at, due_at, record",
		r.Account, r.ID, r.Number, r.Status, r.Balance().IsZero() && r.AmountDue().IsZero(), instant(r.CreatedAt),
		instant(r.Covers.Start), instant(r.Covers.End), instant(r.IssuedAt), instant(r.DueAt), asDocument(r))
}

func (s invoicingStore) Profile(ctx context.Context, account string) (invoicedata.Profile, error) {
	profile, _, err := selectDocument[invoicedata.Profile](ctx, s.Store, `SELECT profile FROM tariffa_invoice_profiles WHERE account = ?`, account)
	return profile, err
}

func (s invoicingStore) SaveProfile(ctx context.Context, account string, profile invoicedata.Profile) error {
	return s.put(ctx, "tariffa_invoice_profiles", "account", "profile", account, asDocument(profile))
}

func (s invoicingStore) NextNumber(ctx context.Context, series invoicedata.Series) (int64, error) {
	taken, _, err := selectOne[int64](ctx, s.Store, `
		INSERT INTO tariffa_document_numbers (issuer, prefix, year, taken) VALUES (?, ?, ?, 1)
		ON CONFLICT (issuer, prefix, year) DO UPDATE SET taken = tariffa_document_numbers.taken + 1
		RETURNING taken`, series.Issuer, series.Prefix, series.Year)
	return taken, err
}

func (s invoicingStore) OverageRecords() invoicedata.OverageRecords {
	return s.Overage().(overagedeskStore)
}

func (s overagedeskStore) Record(ctx context.Context, account string, ref invoicedata.OverageRef) (overage.Record, error) {
	records, err := s.Records(ctx, ref.Meter, overagedesk.RecordFilter{Account: account, Month: ref.Month}, overage.Record{}, 0)
	i := slices.IndexFunc(records, func(r overage.Record) bool { return r.Revision == ref.Revision })
	if err != nil || i < 0 {
		return overage.Record{}, cmp.Or(err, overagedesk.ErrNotFound)
	}
	return records[i], nil
}

func (s overagedeskStore) AllLines(ctx context.Context, r overage.Record) ([]overage.Line, error) {
	key := overagedesk.Key{Account: r.Account, Meter: r.Meter, Month: r.Month}
	lines, err := s.Lines(ctx, key, r.Revision, overagedesk.Position{}, int(r.Events))
	return convert(lines, func(l overagedesk.Line) overage.Line { return l.Line }), err
}
