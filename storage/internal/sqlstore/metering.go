package sqlstore

import (
	"context"
	"database/sql/driver"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
)

type meteringStore struct{ workflow[metering.Store] }

// Usage returns the storage of package metering.
func (s *Store) Usage() metering.Store { return meteringStore{workflowOn(s, (*Store).Usage)} }

// largeBatch is the size from which a batch is first tried as if all of it were new.
const largeBatch = 100

func (s meteringStore) Insert(ctx context.Context, events []metering.Event) (int, error) {
	if s.hasBatchFunctions() && len(events) >= largeBatch {
		rows := pack(events, (*packer).usage)
		if allNew, _, err := selectOne[bool](ctx, s.Store, `SELECT tariffa_insert_new_usage(?)`, rows); err != nil || allNew {
			return len(events), err
		}
	}
	added, err := s.write(ctx, events, `ON CONFLICT (account, meter, id) DO NOTHING`)
	return int(added), err
}

func (s meteringStore) InsertAtOnce(ctx context.Context, events []metering.Event) ([]bool, error) {
	added, err := s.insertImpatiently(ctx, events)
	return convert(events, func(e metering.Event) bool {
		own := usageKey(e)
		return slices.ContainsFunc(added, func(k key) bool { return slices.Equal(k, own) })
	}), err
}

func (s meteringStore) insertImpatiently(ctx context.Context, events []metering.Event) (added []key, err error) {
	if s.hasBatchFunctions() {
		return usageTable.keys(ctx, s.Store, `SELECT * FROM tariffa_insert_usage(?)`, pack(events, (*packer).usage))
	}
	if s.distributed.Load() {
		if _, err := s.lock(ctx, nil, false); err != nil {
			return nil, err
		}
	}
	for query, values := range insertions(usageTable.name, usageTable.columns, usageTable.values(events...)) {
		keys, err := usageTable.keys(ctx, s.Store, query+` ON CONFLICT (account, meter, id) DO NOTHING RETURNING account, meter, id`, values...)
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
	if !s.distributed.Load() {
		return s.exec(ctx, `
			INSERT INTO tariffa_usage (account, meter, id, status, member, subject, at, quantity, cost, properties)
			SELECT f[1], f[2], f[3], f[4], f[5], f[6], f[7]::timestamptz, f[8]::numeric, nullif(f[9], '')::numeric, f[11]
			FROM tariffa_unpack(?) `+onConflict, pack(events, (*packer).usage))
	}
	err = byShard(ctx, s.Store, events, func(e metering.Event) string { return e.Account }, func(events []metering.Event, _ shard) error {
		n, err := usageTable.insert(ctx, s.Store, onConflict, events...)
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
	return usageTable.each(ctx, s.Store, convert(events, usageKey), suffix)
}

var correctionTable = newTable("tariffa_usage_corrections", usageTable.key, func(c *metering.Corrected) []column {
	return []column{{"corrected", documentAt(c)}}
})

func (s meteringStore) SaveCorrection(ctx context.Context, e metering.Event, corrected metering.Corrected) error {
	if err := s.Update(ctx, []metering.Event{e}); err != nil {
		return err
	}
	return s.do(ctx, `INSERT INTO tariffa_usage_corrections (account, meter, id, number, corrected) VALUES (?, ?, ?, ?, ?)`,
		e.Account, e.Meter, e.ID, corrected.Number, asDocument(corrected))
}

func (s meteringStore) Corrections(ctx context.Context, events []metering.Event) ([]metering.Corrected, error) {
	return correctionTable.each(ctx, s.Store, convert(events, usageKey), "ORDER BY number")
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

// usageTable has the properties last, so that a batch without any can leave them out.
var usageTable = newTable("tariffa_usage", "account, meter, id", func(e *metering.Event) []column {
	return []column{
		{"account", &e.Account}, {"meter", &e.Meter}, {"id", &e.ID}, {"at", (*instant)(&e.At)}, {"quantity", (*units)(e)}, {"cost", (*cost)(e)},
		{"status", &e.Status}, {"member", &e.Member}, {"subject", &e.Subject}, {"charged", &e.Charged}, {"properties", &e.Properties},
	}
})

func usageKey(e metering.Event) key { return key{e.Account, e.Meter, e.ID} }

// units is the column of an event's quantity, in which zero means zero.
type units metering.Event

func (u *units) Value() (driver.Value, error) { return (*metering.Event)(u).Units().Value() }

func (u *units) Scan(value any) error {
	err := u.Quantity.Scan(value)
	u.Exact = u.Quantity.IsZero()
	return err
}

// cost is the column of an event's cost, which is NULL while that is unknown.
type cost metering.Event

func (c *cost) Value() (driver.Value, error) { return knownCost(c.Cost).Value() }

func (c *cost) Scan(value any) error {
	if value == nil {
		return nil
	}
	return c.Cost.Scan(value)
}

func knownCost(d decimal.Decimal) decimal.NullDecimal {
	return decimal.NullDecimal{Decimal: d, Valid: !d.IsZero()}
}
