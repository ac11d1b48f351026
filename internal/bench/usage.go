package main

import (
	"context"
	"crypto/rand"
	"database/sql"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/abort"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

var (
	july        = period.NewMonth(2026, time.July)
	julyStart   = july.Window(nil).Start
	carrierCost = decimal.New(83, -4)
)

const (
	batchSize       = 1000
	batchesPerRound = 15
)

// ingesting compares Usage.Record with the database's quickest way to load a
// table that has the same indexes.
func ingesting(on engine) measurement {
	return func(ctx context.Context, r *rig) result {
		s, client := r.fresh(ctx, on, billing.Config{})
		twin := `CREATE TABLE copied (LIKE tariffa_usage INCLUDING ALL)`
		if isSQLite(s) {
			abort.If(s.DB().QueryRowContext(ctx, `
			SELECT group_concat(replace(sql, 'tariffa_usage', 'copied'), ';') FROM sqlite_schema
			WHERE tbl_name = 'tariffa_usage' AND type <> 'trigger'`).Scan(&twin))
		}
		abort.Must(s.DB().ExecContext(ctx, twin))
		perRound := r.sized(batchesPerRound)
		batches := make([][]metering.Event, rounds*perRound)
		for i := range batches {
			batches[i] = newBatch(i)
		}
		ours := &load{callers: 1, op: func(ctx context.Context, n int) { abort.Must(client.Usage.Record(ctx, batches[n]...)) }}
		bare := &load{callers: 1, op: func(ctx context.Context, n int) { copyBatch(ctx, s, batches[n]) }}
		measured := compare(ctx, ours.times(perRound), bare.times(perRound))
		wantRows(ctx, s, "tariffa_usage", int64(len(batches)*batchSize))
		wantRows(ctx, s, "copied", int64(len(batches)*batchSize))
		return measured.scaled(batchSize)
	}
}

func newBatch(n int) []metering.Event {
	batch := make([]metering.Event, batchSize)
	for i := range batch {
		batch[i] = metering.Event{
			Account: accountName(i * 7 % 100), Meter: "sms", ID: "SM" + rand.Text(), At: julyStart.Add(time.Duration(n*batchSize+i) * time.Second),
			Quantity: decimal.New(1, 0), Cost: carrierCost, Status: "delivered", Subject: "+12025550123",
		}
	}
	return batch
}

func copyBatch(ctx context.Context, s store, events []metering.Event) {
	const target = `copied (account, meter, id, at, quantity, cost, status, member, subject)`
	statement := `COPY ` + target + ` FROM STDIN`
	if isSQLite(s) {
		statement = `INSERT INTO ` + target + ` VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`
	}
	transact(ctx, s, func(tx *sql.Tx) {
		rows := abort.Must(tx.PrepareContext(ctx, statement))
		for _, e := range events {
			abort.Must(rows.ExecContext(ctx, e.Account, e.Meter, e.ID, e.At.Format(time.RFC3339), e.Quantity, e.Cost, string(e.Status), e.Member, e.Subject))
		}
		abort.If(rows.Close())
	})
}

const messagesEach = 1000

func quotaOf(account int) int64 { return int64(account % 13 * 100) }

// listing compares the worklist with one grouped count and sum of its rows.
// Every account sends messagesEach, at 20 prices or none, under quotas of 0 to 1,200.
func listing(on engine, stated int) measurement {
	return func(ctx context.Context, r *rig) result {
		accounts := r.sized(stated)
		s, client := r.fresh(ctx, on, billing.Config{})
		fill(ctx, s, client, accounts)
		ours := &load{callers: 1, op: func(ctx context.Context, _ int) { list(ctx, client, accounts) }}
		bare := &load{callers: 1, op: func(ctx context.Context, _ int) {
			wantRows(ctx, s, `(
			SELECT account, count(*), sum(cost) FROM tariffa_usage
			WHERE meter = 'sms' AND at >= '2026-06-30T22:00:00.000000Z' AND at < '2026-07-31T22:00:00.000000Z'
			GROUP BY account HAVING count(*) > 0 AND sum(cost) > 0) grouped`, int64(accounts))
		}}
		return compare(ctx, ours.times(1), bare.times(1)).scaled(accounts * messagesEach)
	}
}

// fill writes the messages in SQL, interleaved as they would arrive, since
// recording a million would take most of the time that the whole run has.
func fill(ctx context.Context, s store, client *billing.Client, accounts int) {
	assignments := make([]plans.Assignment, accounts)
	for i := range assignments {
		assignments[i] = plans.Assignment{Account: accountName(i), Plan: quota.Plan{Name: "pro", Features: []quota.Feature{quota.Soft("sms", quotaOf(i))}}}
	}
	script := []string{`
		INSERT INTO tariffa_usage (account, meter, id, at, quantity, cost, status, member, subject)
		SELECT 'account-' || n %% %[1]d, 'sms', 'SM' || lpad(n::text, 32, '0'), timestamptz '2026-07-01Z' + n * interval '2 seconds', 1,
			nullif(n / %[1]d %% 21 * 0.0083, 0), 'delivered', '', '+12025550123'
		FROM generate_series(0, %[2]d - 1) n`, `VACUUM ANALYZE tariffa_usage`}
	if isSQLite(s) {
		script = []string{`
			WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < %[2]d)
			INSERT INTO tariffa_usage (account, meter, id, at, quantity, cost, status, member, subject)
			SELECT 'account-' || (n %% %[1]d), 'sms', printf('SM%%032d', n),
				strftime('%%Y-%%m-%%dT%%H:%%M:%%S.000000Z', '2026-07-01', (2 * n) || ' seconds'), '1',
				nullif(printf('0.%%04d', n / %[1]d %% 21 * 83), '0.0000'), 'delivered', '', '+12025550123'
			FROM numbers`}
	}
	script[0] = fmt.Sprintf(script[0], accounts, accounts*messagesEach)
	for _, statement := range script {
		abort.Must(s.DB().ExecContext(ctx, statement))
	}
	abort.If(client.Plans.Assign(ctx, assignments...))
}

// list checks the worklist against a sum in whole cents.
func list(ctx context.Context, client *billing.Client, accounts int) {
	list := abort.Must(client.Overage.Worklist(ctx, july))
	var cents int64
	for account := range accounts {
		for n := quotaOf(account); n < messagesEach; n++ {
			if cost := n % 21 * 83; cost == 0 {
				cents += 50
			} else {
				cents += cost * 3 / 200
			}
		}
	}
	if want := decimal.New(cents, -2); !list.Total.Amount.Equal(want) {
		abort.With("the worklist totals %s, want %s", list.Total.Amount, want)
	}
}

// totalling compares rating's tally of cost-plus charges with the plain decimal loop.
func totalling(ctx context.Context, r *rig) result {
	costs := make([]decimal.Decimal, 10_000)
	for i := range costs {
		costs[i] = decimal.New(int64(40+i*37%4000), -4)
	}
	rule := rating.CostPlus{Markup: decimal.New(15, -1), Fallback: decimal.New(50, -2), Rounding: rating.Down, Places: 2}
	var tallied, summed decimal.Decimal
	ours := &load{callers: 1, op: func(context.Context, int) {
		tally := rule.Tally()
		for _, cost := range costs {
			tally.Add(cost)
		}
		tallied = tally.Total().Amount
	}}
	plain := &load{callers: 1, op: func(context.Context, int) {
		summed = decimal.Zero
		for _, cost := range costs {
			summed = summed.Add(cost.Mul(rule.Markup).RoundDown(2))
		}
	}}
	measured := compare(ctx, ours.lasting(r.round/2), plain.lasting(r.round/2))
	if !tallied.Equal(summed) {
		abort.With("the tally is %s, but the loop gives %s", tallied, summed)
	}
	return measured.scaled(len(costs))
}
