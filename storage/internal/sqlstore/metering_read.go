package sqlstore

import (
	"context"
	"database/sql"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
)

func (s meteringStore) Event(ctx context.Context, account, meter, id string) (metering.Event, bool, error) {
	return usageTable.get(ctx, s.Store, account, meter, id)
}

func (s meteringStore) Events(ctx context.Context, selection metering.Selection, after metering.Event, limit int) ([]metering.Event, error) {
	if after.ID != "" {
		// The index scan starts here, so a late page is as quick as the first.
		selection.Window.Start = after.At
	}
	f := usageFilter(selection)
	f.addTime("(at, id) > (?, ?)", after.At, after.ID)
	return usageTable.all(ctx, s.Store, f.where()+` ORDER BY at, id LIMIT ?`, append(f.args, limit)...)
}

func (s meteringStore) Last(ctx context.Context, selection metering.Selection) (metering.Event, error) {
	f := usageFilter(selection)
	last, _, err := first(usageTable.all(ctx, s.Store, f.where()+` ORDER BY at DESC, id DESC LIMIT 1`, f.args...))
	return last, err
}

func (s meteringStore) Subjects(ctx context.Context, selection metering.Selection) (int64, error) {
	f := usageFilter(selection)
	f.add("subject <> '' AND quantity <> '0'")
	subjects, _, err := selectOne[int64](ctx, s.Store, `SELECT count(DISTINCT subject) FROM tariffa_usage`+f.where(), f.args...)
	return subjects, err
}

// Groups counts equal amounts and leaves the sums to Go, where they are exact
// on SQLite too.
func (s meteringStore) Groups(ctx context.Context, selection metering.Selection, by metering.Grouping, cuts []time.Time, fn func(metering.Group)) error {
	key := "''"
	switch by {
	case metering.ByMember, metering.ByMeter, metering.ByStatus:
		key = string(by)
	case metering.ByProperty:
		key = "properties"
	}
	day, args := usageDay(cuts, 0)
	f := usageFilter(selection)
	query := `SELECT ` + key + `, ` + day + `, status, quantity, charged, count(*) FROM tariffa_usage` + f.where() + ` GROUP BY 1, 2, 3, 4, 5`
	return s.scanRows(ctx, query, append(args, f.args...), func(rows *sql.Rows) error {
		var (
			g       metering.Group
			charged decimal.NullDecimal
		)
		if err := rows.Scan(&g.Key, &g.Day, &g.Status, &g.Quantity, &charged, &g.Count); err != nil {
			return failed(ctx, err)
		}
		g.Charged = charged.Decimal
		fn(g)
		return nil
	})
}

// usageDay returns an expression for first plus the number of cuts that an event
// has passed. It is a binary search, and needs no time zones in the database.
func usageDay(cuts []time.Time, first int) (expression string, args []any) {
	if len(cuts) == 0 {
		return strconv.Itoa(first), nil
	}
	middle := len(cuts) / 2
	before, beforeArgs := usageDay(cuts[:middle], first)
	after, afterArgs := usageDay(cuts[middle+1:], first+middle+1)
	args = append(append([]any{instant(cuts[middle])}, beforeArgs...), afterArgs...)
	return "CASE WHEN at < ? THEN " + before + " ELSE " + after + " END", args
}

func usageFilter(selection metering.Selection) (f filter) {
	f.add("account = ? AND at >= ? AND at < ?", selection.Account, instant(selection.Window.Start), instant(selection.Window.End))
	f.addEqual("meter", selection.Meter)
	f.addEqual("member", selection.Member)
	f.addIf(selection.Uncharged, "charged IS NULL")
	exceptStatuses(&f, selection.Except)
	return f
}

func exceptStatuses(f *filter, statuses []metering.Status) { addIn(f, "status NOT", statuses) }
