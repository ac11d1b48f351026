package sqlstore

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/rating"
)

type meteringStore struct{ workflow[metering.Store] }

// Usage returns the storage of package metering.
func (s *Store) Usage() metering.Store { return meteringStore{workflowOn(s, (*Store).Usage)} }

// largeBatch is the size from which a batch is first tried as if all of it were new.
const largeBatch = 100

func (s meteringStore) Insert(ctx context.Context, events []metering.Event) (int, error) {
	if s.hasBatchFunctions() && len(events) >= largeBatch {
		rows := pack(convert(events, newUsageRow), (*packer).usage)
		if allNew, _, err := selectOne[bool](ctx, s.Store, `SELECT tariffa_insert_new_usage(?)`, rows); err != nil || allNew {
			return len(events), err
		}
	}
	added, err := s.write(ctx, events, `ON CONFLICT (account, meter, id) DO NOTHING`)
	return int(added), err
}

func (s meteringStore) InsertAtOnce(ctx context.Context, events []metering.Event) ([]bool, error) {
	added, err := s.insertImpatiently(ctx, convert(events, newUsageRow))
	return convert(events, func(e metering.Event) bool { return slices.Contains(added, usageKeyOf(e)) }), err
}

func (s meteringStore) insertImpatiently(ctx context.Context, rows []usageRow) (added []usageKey, err error) {
	if s.hasBatchFunctions() {
		return selectAll[usageKey](ctx, s.Store, `SELECT * FROM tariffa_insert_usage(?)`, pack(rows, (*packer).usage))
	}
	if s.distributed.Load() {
		if _, err := s.lock(ctx, nil, false); err != nil {
			return nil, err
		}
	}
	for query, values := range insertions("tariffa_usage", rows) {
		keys, err := selectAll[usageKey](ctx, s.Store, query+` ON CONFLICT (account, meter, id) DO NOTHING RETURNING account, meter, id`, values...)
		if err != nil {
			return nil, err
		}
		added = append(added, keys...)
	}
	return added, nil
}

func (s meteringStore) Update(ctx context.Context, events []metering.Event) error {
	_, err := s.write(ctx, events, `ON CONFLICT (account, meter, id) DO UPDATE SET
		at = excluded.at, quantity = excluded.quantity, cost = excluded.cost,
		status = excluded.status, member = excluded.member, subject = excluded.subject, properties = excluded.properties`)
	return err
}

// write takes one short statement on plain PostgreSQL. Citus would count the rows that
// it skips as written, so there each shard gets a list of values.
func (s meteringStore) write(ctx context.Context, events []metering.Event, onConflict string) (written int64, err error) {
	if s.dialect == SQLite {
		return s.writeToSQLite(ctx, events, onConflict)
	}
	rows := convert(events, newUsageRow)
	if !s.distributed.Load() {
		return s.exec(ctx, `
			INSERT INTO tariffa_usage (account, meter, id, status, member, subject, at, quantity, cost, properties)
			SELECT f[1], f[2], f[3], f[4], f[5], f[6], f[7]::timestamptz, f[8]::numeric, nullif(f[9], '')::numeric, f[11]
			FROM tariffa_unpack(?) `+onConflict, pack(rows, (*packer).usage))
	}
	err = byShard(ctx, s.Store, rows, func(r usageRow) string { return r.Account }, func(rows []usageRow, _ shard) error {
		n, err := insert(ctx, s.Store, "tariffa_usage", onConflict, rows...)
		written += n
		return err
	})
	return written, err
}

// Lock locks rows and not accounts, of which a batch may have thousands.
func (s meteringStore) Lock(ctx context.Context, events []metering.Event) ([]metering.Event, error) {
	suffix := `ORDER BY t.account, t.meter, t.id`
	if s.dialect == Postgres {
		suffix += ` FOR UPDATE OF t`
	}
	rows, err := selectEach[usageRow](ctx, s.Store, columnList[usageRow]("t."), "tariffa_usage", convert(events, usageKeyOf), suffix)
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
	rows, err := selectEach[document[metering.Corrected]](ctx, s.Store, "corrected", "tariffa_usage_corrections", convert(events, usageKeyOf), "ORDER BY number")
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

type usageRow struct {
	Account  string              `db:"account"`
	Meter    string              `db:"meter"`
	ID       string              `db:"id"`
	At       instant             `db:"at"`
	Quantity decimal.Decimal     `db:"quantity"`
	Cost     decimal.NullDecimal `db:"cost"`
	Status   metering.Status     `db:"status"`
	Member   string              `db:"member"`
	Subject  string              `db:"subject"`
	Charged  decimal.NullDecimal `db:"charged"`
	// Properties come last, so that a batch without any can leave them out.
	Properties rating.Properties `db:"properties"`
}

func newUsageRow(e metering.Event) usageRow {
	return usageRow{
		Account: e.Account, Meter: e.Meter, ID: e.ID, At: instant(e.At), Quantity: e.Units(),
		Cost:   decimal.NullDecimal{Decimal: e.Cost, Valid: !e.Cost.IsZero()},
		Status: e.Status, Member: e.Member, Subject: e.Subject, Charged: e.Charged, Properties: e.Properties,
	}
}

// appendValues adds the row's columns before Properties, as a driver takes them.
func (r usageRow) appendValues(values []any) []any {
	amount := func(d decimal.NullDecimal) any {
		if !d.Valid {
			return nil
		}
		return string(decimals.Append(make([]byte, 0, 32), d.Decimal))
	}
	return append(values, r.Account, r.Meter, r.ID, r.At.time().UTC().Format(instantLayout), amount(decimal.NewNullDecimal(r.Quantity)),
		amount(r.Cost), string(r.Status), r.Member, r.Subject, amount(r.Charged))
}

func (r usageRow) event() metering.Event {
	return metering.Event{
		Account: r.Account, Meter: r.Meter, ID: r.ID, At: r.At.time(), Quantity: r.Quantity, Cost: r.Cost.Decimal,
		Status: r.Status, Member: r.Member, Subject: r.Subject, Charged: r.Charged, Properties: r.Properties,
		Exact: r.Quantity.IsZero(),
	}
}

type usageKey struct {
	Account string `db:"account"`
	Meter   string `db:"meter"`
	ID      string `db:"id"`
}

func usageKeyOf(e metering.Event) usageKey { return usageKey{e.Account, e.Meter, e.ID} }
