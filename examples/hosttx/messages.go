package main

import (
	"context"
	"database/sql"
	"iter"
	"time"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// messages is the host's own table as an overagedesk.EventSource.
type messages struct{ db *sql.DB }

// Events orders IDs by their bytes, as the desk requires. The table holds one
// meter, and an empty account asks for every account.
func (m messages) Events(ctx context.Context, account, meter string, window period.Window) iter.Seq2[metering.Event, error] {
	return func(yield func(metering.Event, error) bool) {
		rows, err := m.db.QueryContext(ctx, `
			SELECT account, id, sent_at, status, coalesce(cost, 0) FROM messages
			WHERE $1 IN ('', account) AND $2 = 'sms' AND sent_at >= $3 AND sent_at < $4
			ORDER BY sent_at, id COLLATE "C"`, account, meter, window.Start, window.End)
		if err != nil {
			yield(metering.Event{}, err)
			return
		}
		defer func() { _ = rows.Close() }()
		for rows.Next() {
			event := metering.Event{Meter: meter}
			err := rows.Scan(&event.Account, &event.ID, &event.At, &event.Status, &event.Cost)
			if !yield(event, err) || err != nil {
				return
			}
		}
		if err := rows.Err(); err != nil {
			yield(metering.Event{}, err)
		}
	}
}

// SaveCosts is called once the client has a carrier to ask for missing costs.
func (m messages) SaveCosts(ctx context.Context, events []metering.Event) error {
	for _, event := range events {
		if _, err := m.db.ExecContext(ctx, `UPDATE messages SET cost = $1 WHERE id = $2`, event.Cost, event.ID); err != nil {
			return err
		}
	}
	return nil
}

// Of these, SM1 and SM2 use up the quota, SM3 does not count, SM5 has no cost
// yet, and SM6 falls in August in Rome.
const sentMessages = `INSERT INTO messages VALUES
	('SM1', 'bolt', '2025-07-01 09:00Z', 'delivered', 0.35),
	('SM2', 'bolt', '2025-07-08 09:00Z', 'delivered', 0.35),
	('SM3', 'bolt', '2025-07-15 09:00Z', 'failed',    0.35),
	('SM4', 'bolt', '2025-07-22 09:00Z', 'delivered', 0.35),
	('SM5', 'bolt', '2025-07-29 09:00Z', 'sent',      NULL),
	('SM6', 'bolt', '2025-07-31 22:30Z', 'delivered', 0.35)`

func (h host) billOverage(ctx context.Context) {
	must(h.db.ExecContext(ctx, sentMessages))
	starter := quota.Plan{Name: "starter", Features: []quota.Feature{quota.Soft("sms", 2)}}
	check(h.client.Plans.Assign(ctx, plans.Assignment{Account: "bolt", Plan: starter}))

	july := period.NewMonth(2025, time.July)
	for _, row := range must(h.client.Overage.Worklist(ctx, july)).Rows {
		h.say("%s sent %v messages in %s, on a quota of %v.", row.Account, row.Used, july, row.Quota)
		billed := must(h.client.Overage.Bill(ctx, overagedesk.Bill{Account: row.Account, Month: july, Actor: "ada"}))
		h.say("  billed: %s %s, %s", billed.Currency.Format(billed.Amount), billed.Currency, billed.Status)
	}
}
