package console

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/period"
)

func showOverview(v *visit) (answer, error) {
	member, err := v.client.Accounts.VisibleUsage(v.ctx, v.Actor, v.Account.ID, "")
	if err != nil {
		return nil, err
	}
	balance, balanceErr := v.client.Wallets.Balance(v.ctx, v.Account.ID)
	usage, usageErr := v.usageOf(period.MonthOf(v.config.Now(), v.Zone()), member, "")
	messages, err := v.client.SMS.List(v.ctx, v.Actor, sms.Filter{Account: v.Account.ID}, page.Request{Limit: 5})
	book, bookErr := v.client.Ledger.Book(v.ctx, v.Account.Book())
	plan, planErr := v.client.Subscriptions.Entitlements(v.ctx, v.Actor, v.Account.ID)
	s := screen{Template: "overview", Title: nameOf(v.Account), Lead: words(v.Account.Kind) + " · " + words(v.Member.Role), Page: struct {
		Balance  wallets.Balance
		Owed     decimal.Decimal
		Plan     subscriptions.Entitlements
		Usage    monthUsage
		Messages page.Of[sms.Message]
	}{balance, book.Balances.Receivable, plan, usage, messages}}
	v.offerTopUp(&s)
	if v.Actor.Staff {
		s.Lead = words(v.Account.Kind) + " · " + v.Account.ID + " · owned by " + cmp.Or(v.Account.Owner, "nobody")
		s.Back = action{Label: "Accounts", URL: v.URL("staff", "accounts")}
	}
	return s, cmp.Or(balanceErr, usageErr, bookErr, planErr, err)
}

func (v *visit) offerTopUp(s *screen) {
	s.offer(v.pays(), "Top up", v.Here("wallet", "top-up"), primary)
}
