package sqlstore

import (
	"context"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/period"
)

type smsStore struct{ workflow[sms.Store] }

// SMS returns the storage of package sms.
func (s *Store) SMS() sms.Store { return smsStore{workflowOn(s, (*Store).SMS)} }

var messageTable = newTable("tariffa_messages", "account, id", func(r *sms.Stored) []column {
	return []column{
		{"account", &r.Account}, {"id", &r.ID}, {"sid", &r.SID}, {"direction", &r.Direction}, {"member", &r.Member}, {"auto_reply", &r.AutoReply},
		{"sender", &r.From}, {"recipient", &r.To}, {"body", &r.Body}, {"media", &r.Media}, {"at", (*instant)(&r.At)},
		{"status", &r.Status}, {"error_code", &r.ErrorCode}, {"reason", &r.Reason}, {"meter", &r.Meter}, {"billing", &r.Billing},
		{"country", &r.Country}, {"segments", &r.Segments}, {"amount", &r.Amount}, {"currency", &r.Currency}, {"explanation", &r.Explanation},
		{"cost", &r.Cost.Amount}, {"cost_currency", &r.Cost.Currency}, {"attempt", &r.Attempt}, {"check_at", (*instant)(&r.CheckAt)},
	}
})

func (s smsStore) Message(ctx context.Context, account, id string) (sms.Stored, bool, error) {
	return messageTable.get(ctx, s.Store, account, id)
}

func (s smsStore) SaveMessage(ctx context.Context, m sms.Stored) error {
	return messageTable.save(ctx, s.Store, m)
}

func (s smsStore) ClaimSID(ctx context.Context, sid, account, id string) (bool, error) {
	added, err := s.exec(ctx, `INSERT INTO tariffa_message_sids (sid, account, id) VALUES (?, ?, ?) ON CONFLICT DO NOTHING`, sid, account, id)
	return added == 1, err
}

func (s smsStore) MessagesBySID(ctx context.Context, sids ...string) (map[string]sms.Stored, error) {
	found := make(map[string]sms.Stored, len(sids))
	for chunk := range slices.Chunk(sids, maxArguments) {
		var f filter
		addIn(&f, "sid", chunk)
		rows, err := messageTable.lookedUp(ctx, s.Store, `SELECT account, id FROM tariffa_message_sids`+f.where(), f.args...)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			found[row.SID] = row
		}
	}
	return found, nil
}

func (s smsStore) DueMessages(ctx context.Context, now time.Time, limit int) ([]sms.Stored, error) {
	return messageTable.all(ctx, s.Store, `WHERE check_at <= ? ORDER BY check_at, account, id LIMIT ?`, instant(now), limit)
}

func (s smsStore) AutoReplied(ctx context.Context, account, from, to string) (bool, error) {
	_, found, err := selectOne[string](ctx, s.Store, `
		SELECT id FROM tariffa_messages WHERE account = ? AND sender = ? AND recipient = ? AND auto_reply AND status <> ?`,
		account, from, to, sms.StatusNotSent)
	return found, err
}

func (s smsStore) Erase(ctx context.Context, account string) error {
	if _, err := s.exec(ctx, `DELETE FROM tariffa_message_settings WHERE account = ?`, account); err != nil {
		return err
	}
	return s.do(ctx, `UPDATE tariffa_messages SET member = '', sender = '', recipient = '', body = '' WHERE account = ?`, account)
}

var smsSettingsTable = newTable("tariffa_message_settings", "account", func(r *sms.Settings) []column {
	return []column{{"auto_reply", &r.AutoReply}, {"reminded_at", (*instant)(&r.RemindedAt)}, {"unread_since", (*instant)(&r.UnreadSince)}}
})

func (s smsStore) Settings(ctx context.Context, account string) (sms.Settings, error) {
	settings, _, err := smsSettingsTable.get(ctx, s.Store, account)
	return settings, err
}

func (s smsStore) SaveSettings(ctx context.Context, account string, settings sms.Settings) error {
	return smsSettingsTable.with("account", account).save(ctx, s.Store, settings)
}

func (s smsStore) UnreadLogs(ctx context.Context) ([]string, error) {
	return selectAll[string](ctx, s.Store, `SELECT account FROM tariffa_message_settings WHERE unread_since IS NOT NULL ORDER BY account`)
}

func (s smsStore) SyncedUntil(ctx context.Context, age time.Duration) (time.Time, error) {
	until, _, err := selectOne[instant](ctx, s.Store, `SELECT synced_until FROM tariffa_message_syncs WHERE age_seconds = ?`, int64(age/time.Second))
	return until.time(), err
}

func (s smsStore) SaveSyncedUntil(ctx context.Context, age time.Duration, until time.Time) error {
	return s.atomically(ctx, func(tx *Store) error {
		return tx.put(ctx, "tariffa_message_syncs", "age_seconds", "synced_until", int64(age/time.Second), instant(until))
	})
}

// UnpricedUsage goes by account and time, since no index leads with an event's ID.
func (s smsStore) UnpricedUsage(ctx context.Context, meter string, window period.Window, ids []string) ([]metering.Event, error) {
	var events []metering.Event
	for chunk := range slices.Chunk(ids, maxArguments) {
		var f filter
		f.add("u.account = p.planned AND u.meter = ? AND u.at >= ? AND u.at < ? AND u.cost IS NULL", meter, instant(window.Start), instant(window.End))
		// The empty suffix keeps a planner from probing each account for each ID.
		addIn(&f, "u.id || ''", chunk)
		rows, err := selectRows(ctx, s.Store, usageTable.fields, `SELECT `+usageTable.columns+`
			FROM (SELECT DISTINCT account AS planned FROM tariffa_plan_assignments) p CROSS JOIN tariffa_usage u`+f.where(), f.args...)
		if err != nil {
			return nil, err
		}
		events = append(events, rows...)
	}
	return events, nil
}
