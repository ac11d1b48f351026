package sqlstore

import (
	"context"
	"slices"

	"github.com/lib/pq"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
)

type meteringStore struct{ workflow[metering.Store] }

// Usage returns the storage of package metering.
func (s *Store) Usage() metering.Store { return meteringStore{workflowOn(s, (*Store).Usage)} }

// largeBatch is the size from which a batch is first tried as if all of it were new.
const largeBatch = 100

func (s meteringStore) Insert(ctx context.Context, events []metering.Event) (int, error) {
	if s.dialect == Postgres && len(events) >= largeBatch {
		rows := pack(convert(events, newUsageRow), (*packer).usage)
		if allNew, _, err := selectOne[bool](ctx, s.Store, `SELECT tariffa_insert_new_usage(?)`, rows); err != nil || allNew {
			return len(events), err
		}
	}
	added, err := s.write(ctx, events, `ON CONFLICT (account, meter, id) DO NOTHING`)
	return int(added), err
}

func (s meteringStore) InsertAtOnce(ctx context.Context, events []metering.Event) ([]bool, error) {
	var added []usageKey
	var err error
	rows := convert(events, newUsageRow)
	if s.dialect == Postgres {
		added, err = selectAll[usageKey](ctx, s.Store, `SELECT * FROM tariffa_insert_usage(?)`, pack(rows, (*packer).usage))
	}
	for i := 0; s.dialect == SQLite && err == nil && i < len(rows); i++ {
		var n int64
		if n, err = insert(ctx, s.Store, "tariffa_usage", `ON CONFLICT (account, meter, id) DO NOTHING`, rows[i]); n > 0 {
			added = append(added, usageKeyOf(events[i]))
		}
	}
	return convert(events, func(e metering.Event) bool { return slices.Contains(added, usageKeyOf(e)) }), err
}

func (s meteringStore) Update(ctx context.Context, events []metering.Event) error {
	_, err := s.write(ctx, events, `ON CONFLICT (account, meter, id) DO UPDATE SET
		at = excluded.at, quantity = excluded.quantity, cost = excluded.cost,
		status = excluded.status, member = excluded.member, subject = excluded.subject, properties = excluded.properties`)
	return err
}

// write sends PostgreSQL an array for each column, which makes any batch one
// short statement.
func (s meteringStore) write(ctx context.Context, events []metering.Event, onConflict string) (int64, error) {
	if s.dialect == SQLite {
		return s.writeToSQLite(ctx, events, onConflict)
	}
	column := func(value func(e *metering.Event) string) pq.StringArray {
		values := make(pq.StringArray, len(events))
		for i := range events {
			values[i] = value(&events[i])
		}
		return values
	}
	return s.exec(ctx, `
		INSERT INTO tariffa_usage (account, meter, id, at, quantity, cost, status, member, subject, properties)
		SELECT unnest(?::text[]), unnest(?::text[]), unnest(?::text[]), unnest(?::timestamptz[]), unnest(?::numeric[]),
			NULLIF(unnest(?::numeric[]), 0), unnest(?::text[]), unnest(?::text[]), unnest(?::text[]), unnest(?::text[]) `+onConflict,
		column(func(e *metering.Event) string { return e.Account }),
		column(func(e *metering.Event) string { return e.Meter }),
		column(func(e *metering.Event) string { return e.ID }),
		column(func(e *metering.Event) string { return e.At.UTC().Format(instantLayout) }),
		column(func(e *metering.Event) string { return e.Quantity.String() }),
		column(func(e *metering.Event) string { return e.Cost.String() }),
		column(func(e *metering.Event) string { return string(e.Status) }),
		column(func(e *metering.Event) string { return e.Member }),
		column(func(e *metering.Event) string { return e.Subject }),
		column(func(e *metering.Event) string { return string(e.Properties) }))
}

// Lock locks rows and not accounts, of which a batch may have thousands.
func (s meteringStore) Lock(ctx context.Context, events []metering.Event) ([]metering.Event, error) {
	query := `SELECT ` + columnList[usageRow]("u.") + ` FROM wanted w CROSS JOIN tariffa_usage u
		WHERE u.account = w.account AND u.meter = w.meter AND u.id = w.id ORDER BY u.account, u.meter, u.id`
	if s.dialect == Postgres {
		query += ` FOR UPDATE OF u`
	}
	rows, err := selectEach[usageRow](ctx, s.Store, convert(events, usageKeyOf), query)
	return convert(rows, usageRow.event), err
}

func (s meteringStore) SaveCorrection(ctx context.Context, e metering.Event, corrected metering.Corrected) error {
	if err := s.Update(ctx, []metering.Event{e}); err != nil {
		return err
	}
	return s.do(ctx, `INSERT INTO tariffa_usage_corrections (account, meter, id, number, corrected) VALUES (?, ?, ?, ?, ?)`,
		e.Account, e.Meter, e.ID, corrected.Number, asDocument(corrected))
}

func (s meteringStore) Corrections(ctx context.Context, events []metering.Event) ([]metering.Corrected, error) {
	rows, err := selectEach[document[metering.Corrected]](ctx, s.Store, convert(events, usageKeyOf), `SELECT c.corrected
		FROM wanted w CROSS JOIN tariffa_usage_corrections c WHERE c.account = w.account AND c.meter = w.meter AND c.id = w.id ORDER BY c.number`)
	return convert(rows, func(d document[metering.Corrected]) metering.Corrected { return d.value }), err
}

func (s meteringStore) SetCharged(ctx context.Context, account, meter, id string, charged decimal.Decimal) error {
	return s.do(ctx, `UPDATE tariffa_usage SET charged = ? WHERE account = ? AND meter = ? AND id = ? AND charged IS NOT NULL`,
		charged, account, meter, id)
}

func (s meteringStore) NumberSubjects(ctx context.Context, account, prefix string) error {
	return s.do(ctx, `
		UPDATE tariffa_usage SET subject = ? || CAST(n.number AS TEXT)
		FROM (SELECT subject AS was, row_number() OVER (ORDER BY min(at), min(id)) AS number
			FROM tariffa_usage WHERE account = ? AND subject <> '' GROUP BY subject) n
		WHERE account = ? AND subject = n.was`, prefix, account, account)
}
