package sqlstore

import (
	"context"
	"database/sql"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

type overagedeskStore struct{ workflow[overagedesk.Store] }

// overageRow is a record with the fields that are stored as one document.
type overageRow struct {
	overage.Record
	invoicing overageInvoicing
}

type overageInvoicing struct {
	Via         overage.Via          `json:"via,omitzero"`
	Invoice     overage.InvoiceRef   `json:"invoice,omitzero"`
	Corrections []overage.Correction `json:"corrections,omitempty"`
	RunTotal    decimal.Decimal      `json:"run_total,omitzero"`
}

// Overage returns the storage of package overagedesk.
func (s *Store) Overage() overagedesk.Store { return overagedeskStore{workflowOn(s, (*Store).Overage)} }

func (s overagedeskStore) SaveRecord(ctx context.Context, r overage.Record) error {
	_, err := s.insert(ctx, "tariffa_overages", "account, meter, month, revision, status, statement, steps, invoicing",
		replacing("account, meter, month, revision", "status, steps, invoicing"),
		r.Account, r.Meter, r.Month.String(), r.Revision, r.Status, asDocument(r.Statement), asDocument(r.Steps),
		asDocument(overageInvoicing{r.Via, r.Invoice, r.Corrections, r.RunTotal}))
	return err
}

func (s overagedeskStore) Records(ctx context.Context, meter string, query overagedesk.RecordFilter, after overage.Record, limit int) ([]overage.Record, error) {
	var f filter
	f.add("meter = ?", meter)
	f.addEqual("account", query.Account)
	f.addEqual("month", query.Month.String())
	f.addEqual("status", string(query.Status))
	if month := after.Month.String(); month != "" {
		f.add("month <= ? AND (month < ? OR (account, revision) > (?, ?))", month, month, after.Account, after.Revision)
	}
	statement := `SELECT account, revision, status, statement, steps, invoicing FROM tariffa_overages` + f.where() + ` ORDER BY month DESC, account, revision`
	if limit > 0 {
		statement += ` LIMIT ` + strconv.Itoa(limit)
	}
	rows, err := selectRows(ctx, s.Store, func(r *overageRow) []any {
		return []any{&r.Account, &r.Revision, &r.Status, documentAt(&r.Statement), documentAt(&r.Steps), documentAt(&r.invoicing)}
	}, statement, f.args...)
	return convert(rows, func(r overageRow) overage.Record {
		r.Via, r.Invoice, r.Corrections, r.RunTotal = r.invoicing.Via, r.invoicing.Invoice, r.invoicing.Corrections, r.invoicing.RunTotal
		return r.Record
	}), err
}

var lineTable = newTable("tariffa_overage_lines", "", func(l *overagedesk.Line) []column {
	return []column{{"at", (*instant)(&l.At)}, {"id", &l.ID}, {"quantity", &l.Quantity}, {"cost", &l.Cost}, {"charge", &l.Charge}, {"recipient", &l.Recipient}}
})

func (s overagedeskStore) AddLines(ctx context.Context, key overagedesk.Key, revision int, lines []overagedesk.Line) error {
	_, err := lineTable.with("account, meter, month, revision", key.Account, key.Meter, key.Month.String(), revision).insert(ctx, s.Store, "", lines...)
	return err
}

func (s overagedeskStore) Lines(ctx context.Context, key overagedesk.Key, revision int, after overagedesk.Position, limit int) ([]overagedesk.Line, error) {
	f := overageFilter(key)
	f.add("revision = ?", revision)
	f.addTime("(at, id) > (?, ?)", after.At, after.ID)
	return lineTable.all(ctx, s.Store, f.where()+` ORDER BY at, id LIMIT ?`, append(f.args, limit)...)
}

func (s overagedeskStore) Bookmark(ctx context.Context, key overagedesk.Key) (overagedesk.Position, error) {
	f, fields := overageFilter(key), func(p *overagedesk.Position) []any { return []any{(*instant)(&p.At), &p.ID} }
	bookmark, _, err := first(selectRows(ctx, s.Store, fields, `SELECT at, id FROM tariffa_overage_bookmarks`+f.where(), f.args...))
	return bookmark, err
}

func (s overagedeskStore) SetBookmark(ctx context.Context, key overagedesk.Key, p overagedesk.Position) error {
	return s.atomically(ctx, func(tx *Store) error {
		return tx.put(ctx, "tariffa_overage_bookmarks", "account, meter, month", "at, id", key.Account, key.Meter, key.Month.String(), instant(p.At), p.ID)
	})
}

func overageFilter(key overagedesk.Key) (f filter) {
	f.add("account = ? AND meter = ? AND month = ?", key.Account, key.Meter, key.Month.String())
	return f
}

// monthWindow is the part of a record's statement that a run stores too.
type monthWindow struct {
	Month  period.Month  `json:"month"`
	Window period.Window `json:"window"`
}

func (s overagedeskStore) Windows(ctx context.Context, meter string, months ...period.Month) (billed, run map[period.Month]period.Window, err error) {
	const ofOneMonth = `
		SELECT TRUE AS billed, statement AS terms FROM (
			SELECT statement FROM tariffa_overages WHERE meter = ? AND month = ? AND status <> 'voided' ORDER BY account LIMIT 1
		) first_record
		UNION ALL SELECT FALSE, terms FROM tariffa_overage_runs WHERE meter = ? AND month = ?`
	var queries []string
	var f filter
	for _, month := range months {
		queries, f.args = append(queries, ofOneMonth), append(f.args, meter, month.String(), meter, month.String())
	}
	billed, run = map[period.Month]period.Window{}, map[period.Month]period.Window{}
	err = s.scanRows(ctx, strings.Join(queries, " UNION ALL "), f.args, func(rows *sql.Rows) error {
		isBilled, terms := false, monthWindow{}
		err := rows.Scan(&isBilled, documentAt(&terms))
		if isBilled {
			billed[terms.Month] = terms.Window
		} else {
			run[terms.Month] = terms.Window
		}
		return failed(ctx, err)
	})
	return billed, run, err
}

func (s overagedeskStore) SaveRun(ctx context.Context, meter string, month period.Month, window period.Window) error {
	return s.atomically(ctx, func(tx *Store) error {
		return tx.put(ctx, "tariffa_overage_runs", "meter, month", "terms", meter, month.String(), asDocument(monthWindow{month, window}))
	})
}
