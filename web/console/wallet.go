package console

import (
	"cmp"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/web/internal/guard"
)

type walletView struct {
	Balance wallets.Balance
	// Funding and History are empty for a visitor who may not see them.
	Funding funding.Overview
	History page.Of[wallets.Movement]
	// SwitchedOff says why auto top-up stopped by itself, if it did.
	SwitchedOff string
}

var offReasons = map[funding.OffReason]string{
	funding.OffFailures: "the card was declined several times",
	funding.OffDispute:  "a payment was charged back",
	funding.OffNoCard:   "the card was removed",
	funding.OffClosed:   "the account was closed",
}

func showWallet(v *visit) (answer, error) {
	var view walletView
	var balanceErr, fundingErr, historyErr error
	view.Balance, balanceErr = v.client.Wallets.Balance(v.ctx, v.Account.ID)
	if v.Can(guard.ViewPayments...) {
		view.Funding, fundingErr = fundingOverview(v)
		view.SwitchedOff = offReasons[view.Funding.Auto.OffReason]
	}
	if v.seesAllUsage() {
		view.History, historyErr = v.client.Wallets.History(v.ctx, wallets.Filter{Account: v.Account.ID}, v.pageRequest())
	}
	s := screen{Template: "wallet", Title: "Wallet", Lead: "Prepaid credit, from which usage is paid as it happens.", Page: view}
	s.offer(v.Actor.Staff, "Adjust", v.Here("wallet", "adjust"), "")
	v.offerTopUp(&s)
	return s, cmp.Or(balanceErr, fundingErr, historyErr)
}

// pathSeq reads the number of a ledger entry from the path.
func pathSeq(v *visit) (int64, error) {
	seq, err := strconv.ParseInt(v.param("seq"), 10, 64)
	if err != nil || seq < 1 {
		return 0, errNoPage
	}
	return seq, nil
}

func showMovement(v *visit, seq int64) (answer, error) {
	m, err := v.client.Wallets.Movement(v.ctx, v.Account.ID, seq)
	if err != nil {
		return nil, err
	}
	facts := []fact{
		{Label: "Description", Value: m.Memo},
		{Label: "Time", Value: v.Time(m.At)},
		{Label: "Meter", Value: m.Meter},
		{Label: "Member", Value: m.Member},
		{Label: "Balance before", Value: money(m.Currency, m.Before)},
		{Label: "Balance after", Value: money(m.Currency, m.After)},
		{Label: "Reference", Value: m.Key},
	}
	if v.Actor.Staff {
		facts = append(facts, fact{Label: "By", Value: m.Actor}, fact{Label: "Ledger", Value: "Entry " + v.param("seq"), URL: v.Here("ledger", v.param("seq"))})
	}
	return screen{Title: words(m.Kind), Back: v.backTo("wallet"), Figure: signed(m.Currency, m.Amount), Explanation: m.Explanation, Facts: facts}, nil
}

// amountInput asks for an amount in the account's currency.
func (v *visit) amountInput(name, label, value, hint string) input {
	return input{Kind: amountInput, Name: name, Label: label, Value: value, Hint: hint, Unit: v.Account.Currency}
}

func balanceFact(v *visit) (fact, error) {
	balance, err := v.client.Wallets.Balance(v.ctx, v.Account.ID)
	return fact{Label: "Available now", Value: money(v.Account.Currency, balance.Available), URL: v.Here("wallet")}, err
}

func showAdjustment(v *visit, balance fact) (answer, error) {
	return dialog{Title: "Adjust the balance", Lead: "A correction, booked against revenue. No card is charged or refunded.", Back: v.backTo("wallet"),
		Facts: []fact{balance}, Submit: "Adjust balance", Inputs: []input{
			v.amountInput("amount", "Amount", "", "Added to the balance. With a minus sign, it is taken from it."),
			reasonInput("The customer sees it in the wallet's history."),
		}}, nil
}

func submitAdjustment(v *visit, amount decimal.Decimal) (answer, error) {
	_, err := v.client.Wallets.Adjust(v.ctx, wallets.Adjustment{
		Account: v.Account.ID, Key: v.sentKey(), Amount: amount, Actor: v.Actor.ID, Reason: v.field("reason"),
	})
	return noticeAdjusted.at(v.Here("wallet")), err
}
