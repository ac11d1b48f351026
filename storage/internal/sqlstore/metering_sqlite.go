package sqlstore

import (
	"context"
	"iter"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/decimals"
)

// rowsPerStatement spreads the driver's work on a statement over many rows.
const rowsPerStatement = 50

// writeToSQLite is insert with values that need no converting, and prepares a statement once for all
// its rows. OR FAIL spares SQLite a copy of each page that a statement changes: a
// failure rolls back the whole transaction or savepoint anyway.
func (s meteringStore) writeToSQLite(ctx context.Context, events []metering.Event, onConflict string) (written int64, err error) {
	columns := usageTable.columns
	withProperties := slices.ContainsFunc(events, func(e metering.Event) bool { return e.Properties != "" })
	if !withProperties {
		columns = strings.TrimSuffix(columns, ", properties")
	}
	whole := len(events) - len(events)%rowsPerStatement
	for _, part := range [][]metering.Event{events[:whole], events[whole:]} {
		if len(part) == 0 {
			continue
		}
		rows := min(len(part), rowsPerStatement)
		query := `INSERT OR FAIL INTO tariffa_usage (` + columns + `)
			VALUES ` + placeholders(rows, width(columns)) + ` ` + onConflict
		n, err := s.execEach(ctx, query, usageValues(part, rows, withProperties))
		if err != nil {
			return 0, err
		}
		written += n
	}
	return written, nil
}

// usageValues yields the values of so many events at a time. SQLite writes on
// one core, so they are made on another meanwhile.
func usageValues(events []metering.Event, rows int, withProperties bool) iter.Seq[[]any] {
	return func(yield func([]any) bool) {
		made := make(chan []any, len(events)/rows)
		go func() {
			defer close(made)
			for chunk := range slices.Chunk(events, rows) {
				values := make([]any, 0, rows*width(usageTable.columns))
				for i := range chunk {
					values = appendUsage(values, &chunk[i])
					if withProperties {
						values = append(values, string(chunk[i].Properties))
					}
				}
				made <- values
			}
		}()
		wanted := true
		for values := range made {
			wanted = wanted && yield(values)
		}
	}
}

// appendUsage adds an event's columns before its properties, as a driver takes them.
func appendUsage(values []any, e *metering.Event) []any {
	amount := func(d decimal.NullDecimal) any {
		if !d.Valid {
			return nil
		}
		return string(decimals.Append(make([]byte, 0, 32), d.Decimal))
	}
	return append(values, e.Account, e.Meter, e.ID, e.At.UTC().Format(instantLayout), amount(decimal.NewNullDecimal(e.Units())),
		amount(knownCost(e.Cost)), string(e.Status), e.Member, e.Subject, amount(e.Charged))
}
