package sqlstore

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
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
	if !after.At.IsZero() {
		f.add("(at, id) < (?, ?)", instant(after.At), after.ID)
	}
	return selectAs(ctx, s.Store, smsRow.message, selectSMS+f.where()+` ORDER BY at DESC, id DESC LIMIT ?`, append(f.args, limit)...)
}

func (s smsStore) CountMessages(ctx context.Context, wanted sms.Filter) (map[sms.Status]int64, error) {
	f := smsFilter(wanted)
	return selectMap[sms.Status, int64](ctx, s.Store, `SELECT status, count(*) FROM tariffa_messages`+f.where()+` GROUP BY status`, f.args...)
}

type smsRiskRow struct {
	Account    string                    `db:"account"`
	Party      document[invoice.Party]   `db:"party"`
	Currency   rating.Currency           `db:"currency"`
	Balances   document[ledger.Balances] `db:"balances"`
	RemindedAt instant                   `db:"reminded_at"`
}

// Overdrawn lets SQL find the paid credit that is not above zero, by its sign,
// and adds the grants here, since SQLite cannot add amounts.
func (s smsStore) Overdrawn(ctx context.Context, after string, limit int) ([]sms.Risk, error) {
	const batch = 1000
	var risks []sms.Risk
	for {
		rows, err := selectAll[smsRiskRow](ctx, s.Store, `
			SELECT a.account, a.party, a.currency, b.balances, s.reminded_at
			FROM tariffa_accounts a
			JOIN tariffa_books b ON b.account = a.account AND b.currency = a.currency
			LEFT JOIN tariffa_message_settings s ON s.account = a.account
			WHERE a.account > ? AND b.balances LIKE '%"wallet":"%' AND b.balances NOT LIKE '%"wallet":"-%'
			ORDER BY a.account LIMIT ?`, after, batch)
		for _, r := range rows {
			after = r.Account
			if funds := r.Balances.value.Funds(); funds.IsNegative() && len(risks) < limit {
				risks = append(risks, sms.Risk{Account: r.Account, Name: r.Party.value.Name, Balance: funds, Currency: r.Currency, RemindedAt: r.RemindedAt.time()})
			}
		}
		if len(rows) < batch || len(risks) == limit {
			return risks, err
		}
	}
}

func (s smsStore) SkippedCharges(ctx context.Context, first, last string, since time.Time) ([]sms.SkippedGroup, error) {
	type row struct {
		Account string          `db:"account"`
		Amount  decimal.Decimal `db:"amount"`
		Count   int64           `db:"messages"`
	}
	rows, err := selectAll[row](ctx, s.Store, `
		SELECT account, amount, count(*) AS messages FROM tariffa_messages
		WHERE billing = 'skipped' AND account BETWEEN ? AND ? AND at >= ? GROUP BY account, amount`, first, last, instant(since))
	return convert(rows, func(r row) sms.SkippedGroup { return sms.SkippedGroup(r) }), err
}
