package sqlstore

import (
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
)

func smsFilter(wanted sms.Filter) (f filter) {
	f.add("account = ?", wanted.Account)
	f.addEqual("member", wanted.Member)
	f.addEqual("direction", string(wanted.Direction))
	f.addTime("at >= ?", wanted.Window.Start)
	f.addTime("at < ?", wanted.Window.End)
	addIn(&f, "status", wanted.Statuses)
	return f
}

func (s smsStore) Messages(ctx context.Context, wanted sms.Filter, after sms.Message, limit int) ([]sms.Message, error) {
	f := smsFilter(wanted)
	f.addTime("(at, id) < (?, ?)", after.At, after.ID)
	rows, err := messageTable.all(ctx, s.Store, f.where()+` ORDER BY at DESC, id DESC LIMIT ?`, append(f.args, limit)...)
	return convert(rows, func(m sms.Stored) sms.Message { return m.Message }), err
}

func (s smsStore) CountMessages(ctx context.Context, wanted sms.Filter) (map[sms.Status]int64, error) {
	f := smsFilter(wanted)
	return selectMap[sms.Status, int64](ctx, s.Store, `SELECT status, count(*) FROM tariffa_messages`+f.where()+` GROUP BY status`, f.args...)
}

type smsRiskRow struct {
	sms.Risk
	party    invoice.Party
	balances ledger.Balances
}

func (r *smsRiskRow) fields() []any {
	return []any{&r.Account, documentAt(&r.party), &r.Currency, documentAt(&r.balances), (*instant)(&r.RemindedAt)}
}

// Overdrawn lets SQL find the paid credit that is not above zero, by its sign,
// and adds the grants here, since SQLite cannot add amounts.
func (s smsStore) Overdrawn(ctx context.Context, after string, limit int) ([]sms.Risk, error) {
	const batch = 1000
	var risks []sms.Risk
	for {
		rows, err := selectRows(ctx, s.Store, (*smsRiskRow).fields, `
			SELECT a.account, a.party, a.currency, b.balances, s.reminded_at
			FROM tariffa_accounts a
			JOIN tariffa_books b ON b.account = a.account AND b.currency = a.currency
			LEFT JOIN tariffa_message_settings s ON s.account = a.account
			WHERE a.account > ? AND b.balances LIKE '%"wallet":"%' AND b.balances NOT LIKE '%"wallet":"-%'
			ORDER BY a.account LIMIT ?`, after, batch)
		for _, r := range rows {
			after, r.Name, r.Balance = r.Account, r.party.Name, r.balances.Funds()
			if r.Balance.IsNegative() && len(risks) < limit {
				risks = append(risks, r.Risk)
			}
		}
		if len(rows) < batch || len(risks) == limit {
			return risks, err
		}
	}
}

func (s smsStore) SkippedCharges(ctx context.Context, first, last string, since time.Time) ([]sms.SkippedGroup, error) {
	return selectRows(ctx, s.Store, func(g *sms.SkippedGroup) []any { return []any{&g.Account, &g.Amount, &g.Count} }, `
		SELECT account, amount, count(*) FROM tariffa_messages
		WHERE billing = 'skipped' AND account BETWEEN ? AND ? AND at >= ? GROUP BY account, amount`, first, last, instant(since))
}
