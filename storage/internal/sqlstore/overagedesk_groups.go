package sqlstore

import (
	"context"
	"database/sql"
	"maps"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/quota"
)

// usageSpan is a stretch of time in which an account's usage counts.
type usageSpan struct {
	Account string  `json:"account"`
	Starts  instant `json:"starts"`
	Ends    instant `json:"ends"`
	// Quota and ByCount are set only for the grouped query.
	Quota   int64 `json:"quota"`
	ByCount bool  `json:"by_count"`
	// Meter and N, its place in the list, are set only for a gap.
	Meter string `json:"meter,omitempty"`
	N     int    `json:"n"`
}

// spanTables read spans from JSON, as the table s.
var spanTables = map[Dialect]string{
	Postgres: `json_to_recordset(?::json) AS s (account text, starts timestamptz, ends timestamptz, quota bigint, by_count boolean, meter text, n bigint)`,
	SQLite: `(SELECT value ->> 'account' AS account, value ->> 'starts' AS starts, value ->> 'ends' AS ends,
		value ->> 'meter' AS meter, value ->> 'n' AS n FROM json_each(?)) s`,
}

// spanScan reads the usage in many spans.
type spanScan struct {
	*Store
	// meter is empty if each span has its own.
	meter  string
	except []metering.Status
	emit   func(account string, group overage.Group) error
}

// Groups takes at most four statements, or four for each shard. PostgreSQL groups the
// accounts whose quota ends after a known number of events, which is the usual case.
// The others are read event by event.
func (s overagedeskStore) Groups(ctx context.Context, meter string, allowances map[string]quota.Allowance, except []metering.Status,
	fn func(string, overage.Group) error,
) error {
	var simple, others []usageSpan
	for _, account := range slices.Sorted(maps.Keys(allowances)) {
		a := allowances[account]
		for _, window := range a.Spans {
			span := usageSpan{Account: account, Starts: instant(window.Start), Ends: instant(window.End)}
			if s.dialect == Postgres && len(a.Spans) == 1 && a.Quota.IsInteger() {
				span.Quota, span.ByCount = a.Quota.IntPart(), a.Aggregation == quota.Count
				simple = append(simple, span)
			} else {
				others = append(others, span)
			}
		}
	}
	scan := spanScan{s.Store, meter, except, fn}
	uneven, err := scan.groupedInParallel(ctx, simple)
	if err != nil {
		return err
	}
	return scan.oneByOne(ctx, append(others, uneven...))
}

// groupedInParallel divides the spans among connections, since PostgreSQL does
// not share a lateral join among its own workers. It uses as many as that would.
func (s spanScan) groupedInParallel(ctx context.Context, spans []usageSpan) (uneven []usageSpan, err error) {
	const connections, fewest = 3, 100
	if s.tx != nil {
		return s.grouped(ctx, spans)
	}
	var mu sync.Mutex
	guarded := s
	guarded.emit = func(account string, group overage.Group) error {
		mu.Lock()
		defer mu.Unlock()
		return s.emit(account, group)
	}
	statements, ctx := errgroup.WithContext(ctx)
	for part := range slices.Chunk(spans, max(fewest, len(spans)/connections+1)) {
		statements.Go(func() error {
			left, err := guarded.grouped(ctx, part)
			mu.Lock()
			defer mu.Unlock()
			uneven = append(uneven, left...)
			return err
		})
	}
	err = statements.Wait()
	return uneven, err
}

// grouped emits the first Quota events of each span as one group, and the rest by
// quantity and cost. That is right only if the first ones use one unit each; it
// returns the spans where they do not, and emits nothing for them.
func (s spanScan) grouped(ctx context.Context, spans []usageSpan) (uneven []usageSpan, err error) {
	const events = `SELECT u.quantity, u.cost FROM tariffa_usage u {in span} ORDER BY u.at, u.id`
	const query = `
		SELECT s.account, within.events, within.even, coalesce(above.quantity, 1), above.cost, coalesce(above.events, 0)
		FROM {spans}
		CROSS JOIN LATERAL (
			SELECT count(*) AS events, s.by_count OR count(*) FILTER (WHERE quantity <> 1) = 0 AS even
			FROM (` + events + ` LIMIT s.quota) head
		) within
		LEFT JOIN LATERAL (
			SELECT quantity, cost, count(*) AS events FROM (` + events + ` OFFSET s.quota) tail
			WHERE within.even AND within.events = s.quota GROUP BY quantity, cost
		) above ON true`
	emitted := make(map[string]bool, len(spans))
	err = s.run(ctx, query, spans, func(rows *sql.Rows) error {
		var (
			account       string
			even          bool
			within, above overage.Group
		)
		if err := rows.Scan(&account, &within.Count, &even, &above.Quantity, &above.Cost, &above.Count); err != nil || !even {
			return failed(ctx, err)
		}
		if !emitted[account] {
			emitted[account] = true
			if err := s.emit(account, within); err != nil {
				return err
			}
		}
		return s.emit(account, above)
	})
	return slices.DeleteFunc(spans, func(span usageSpan) bool { return emitted[span.Account] }), err
}

// oneByOne emits each event as a group.
func (s spanScan) oneByOne(ctx context.Context, spans []usageSpan) error {
	const query = `SELECT u.account, u.quantity, u.cost FROM {spans} CROSS JOIN tariffa_usage u {in span} ORDER BY u.account, u.at, u.id`
	return s.run(ctx, query, spans, func(rows *sql.Rows) error {
		account, event := "", overage.Group{Count: 1}
		if err := rows.Scan(&account, &event.Quantity, &event.Cost); err != nil {
			return failed(ctx, err)
		}
		return s.emit(account, event)
	})
}

// GapsWithUsage looks for one event in each gap.
func (s overagedeskStore) GapsWithUsage(ctx context.Context, gaps []timeline.Gap, except []metering.Status) ([]timeline.Gap, error) {
	spans := make([]usageSpan, len(gaps))
	for i, gap := range gaps {
		spans[i] = usageSpan{Account: gap.Account, Starts: instant(gap.Start), Ends: instant(gap.End), Meter: gap.Meter, N: i}
	}
	// Unlike EXISTS, this cannot be planned as a join that reads all usage.
	const query = `SELECT s.n FROM {spans} WHERE (SELECT 1 FROM tariffa_usage u {in span} LIMIT 1) = 1`
	var used []int
	err := spanScan{Store: s.Store, except: except}.run(ctx, query, spans, func(rows *sql.Rows) error {
		used = append(used, 0)
		return failed(ctx, rows.Scan(&used[len(used)-1]))
	})
	slices.Sort(used)
	return convert(used, func(i int) timeline.Gap { return gaps[i] }), err
}

// run fills in a query's table of {spans}, and the WHERE clauses that choose the
// events u {in span} s.
func (s spanScan) run(ctx context.Context, query string, spans []usageSpan, scan func(*sql.Rows) error) error {
	return byShard(ctx, s.Store, spans, func(span usageSpan) string { return span.Account }, func(spans []usageSpan, accounts shard) error {
		var f filter
		f.add("u.account = s.account AND u.at >= s.starts AND u.at < s.ends AND u.charged IS NULL AND u.quantity <> '0'")
		f.addEqual("u.meter", s.meter)
		f.addIf(s.meter == "", "u.meter = s.meter")
		exceptStatuses(&f, s.except)
		f.addShard("u.account", accounts)
		args := append([]any{asDocument(spans)}, slices.Repeat(f.args, strings.Count(query, "{in span}"))...)
		return s.scanRows(ctx, strings.NewReplacer("{spans}", spanTables[s.dialect], "{in span}", f.where()).Replace(query), args, scan)
	})
}
