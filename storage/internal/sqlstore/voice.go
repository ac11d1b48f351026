package sqlstore

import (
	"context"

	"github.com/tariffa-go/tariffa/billing/voice"
	"github.com/tariffa-go/tariffa/quota"
)

type voiceStore struct{ workflow[voice.Store] }

// Voice returns the storage of package voice.
func (s *Store) Voice() voice.Store { return voiceStore{workflowOn(s, (*Store).Voice)} }

var callTable = newTable("tariffa_calls", "account, id", func(r *voice.Stored) []column {
	return []column{
		{"account", &r.Account}, {"id", &r.ID}, {"leg_id", &r.LegID}, {"direction", &r.Direction}, {"member", &r.Member}, {"rung", documentAt(&r.Rung)},
		{"caller", &r.From}, {"called", &r.To}, {"country", &r.Country}, {"at", (*instant)(&r.At)}, {"status", &r.Status}, {"reason", &r.Reason},
		{"time_limit", &r.TimeLimit}, {"seconds", &r.Seconds}, {"payer", &r.Payer}, {"currency", &r.Currency}, {"held", &r.Held}, {"amount", &r.Amount},
		{"price_source", &r.PriceSource}, {"explanation", &r.Explanation}, {"cost", &r.Cost}, {"cost_source", &r.CostSource}, {"provisional", &r.Provisional},
		{"meter", &r.Meter}, {"rate", documentAt(&r.Rate)}, {"settled_at", (*instant)(&r.SettledAt)}, {"booked", &r.Booked},
	}
})

func (s voiceStore) InsertCall(ctx context.Context, c voice.Stored) error {
	return s.atomically(ctx, func(tx *Store) error {
		if _, err := tx.exec(ctx, `INSERT INTO tariffa_call_sids (sid, account) VALUES (?, ?)`, c.ID, c.Account); err != nil {
			return err
		}
		_, err := callTable.insert(ctx, tx, "", c)
		return err
	})
}

func (s voiceStore) UpdateCall(ctx context.Context, c voice.Stored) error {
	return callTable.save(ctx, s.Store, c)
}

func (s voiceStore) Call(ctx context.Context, account, id string) (voice.Stored, bool, error) {
	return callTable.get(ctx, s.Store, account, id)
}

func (s voiceStore) AccountOfCall(ctx context.Context, id string) (string, bool, error) {
	return selectOne[string](ctx, s.Store, `SELECT account FROM tariffa_call_sids WHERE sid = ?`, id)
}

func (s voiceStore) EraseCalls(ctx context.Context, account string) error {
	return s.do(ctx, `UPDATE tariffa_calls SET caller = '', called = '', rung = NULL WHERE account = ?`, account)
}

func callFilter(wanted voice.Filter) (f filter) {
	f.addEqual("account", wanted.Account)
	f.addEqual("member", wanted.Member)
	f.addEqual("status", string(wanted.Status))
	f.addEqual("direction", string(wanted.Direction))
	f.addTime("at >= ?", wanted.Window.Start)
	f.addTime("at < ?", wanted.Window.End)
	return f
}

func (s voiceStore) Calls(ctx context.Context, wanted voice.Filter, after voice.Call, limit int) ([]voice.Call, error) {
	f := callFilter(wanted)
	f.addIf(after.ID != "", "(at, id) < (?, ?)", instant(after.At), after.ID)
	rows, err := callTable.all(ctx, s.Store, f.where()+` ORDER BY at DESC, id DESC LIMIT ?`, append(f.args, limit)...)
	return convert(rows, func(c voice.Stored) voice.Call { return c.Call }), err
}

func callGroupFields(g *voice.Group) []any {
	return []any{&g.Account, &g.Country, &g.Currency, &g.Amount, &g.Cost, &g.CostSource, &g.Calls, &g.Seconds}
}

func (s voiceStore) CallGroups(ctx context.Context, q voice.MarginFilter, after voice.MarginKey, limit int) ([]voice.Group, error) {
	key := `account, country`
	switch q.By {
	case voice.ByAccount:
		key = `account, '' AS country`
	case voice.ByCountry:
		key = `'' AS account, country`
	}
	f := callFilter(voice.Filter{Account: q.Account, Window: q.Window, Direction: q.Direction, Status: voice.StatusCompleted})
	f.add("payer = ?", quota.ByWallet)
	return selectRows(ctx, s.Store, callGroupFields, `
		WITH chosen AS (SELECT `+key+`, currency, amount, cost, cost_source, seconds FROM tariffa_calls`+f.where()+`),
		grouped AS (
			SELECT account, country, currency, amount, cost, cost_source, count(*) AS calls, sum(seconds) AS seconds,
				dense_rank() OVER (ORDER BY account, country, currency) AS place
			FROM chosen WHERE (account, country, currency) > (?, ?, ?)
			GROUP BY account, country, currency, amount, cost, cost_source)
		SELECT account, country, currency, amount, cost, cost_source, calls, seconds FROM grouped WHERE place <= ? ORDER BY place`,
		append(f.args, after.Account, after.Country, after.Currency, limit)...)
}
