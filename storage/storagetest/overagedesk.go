package storagetest

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

var sameMonths = cmpopts.EquateComparable(period.Month{})

func testOverage(t *testing.T, open Opener) {
	store := open(t)
	client := newClient(t, store, billing.Config{Now: func() time.Time { return usageWindow.End }})
	t.Run("RoundTrip", func(t *testing.T) { testOverageRoundTrip(t, client) })
	t.Run("OneBillWins", func(t *testing.T) { testOneBillWins(t, client) })
	t.Run("BillAgainstWaive", func(t *testing.T) { testBillAgainstWaive(t, client) })
	t.Run("PaidAgainstVoid", func(t *testing.T) { testPaidAgainstVoid(t, client) })
	t.Run("UsageDuringABill", func(t *testing.T) { testUsageDuringABill(t, client) })
	t.Run("HostTransaction", func(t *testing.T) { testOverageInHostTransaction(t, store, client) })
}

// overQuota leaves an account owing 0.52 for each of some messages.
func overQuota(t *testing.T, client *billing.Client, account string, messages int) overagedesk.Bill {
	t.Helper()
	must(t, client.Plans.Assign(t.Context(), plans.Assignment{Account: account, Plan: smsPlan(1)}))
	recordUsage(t, client, sentMessages(account, 1+messages, "0.35")...)
	return overagedesk.Bill{Account: account, Month: usageMonth, Actor: "ada"}
}

func overageBalances(t *testing.T, client *billing.Client, account string) ledger.Balances {
	t.Helper()
	return try(client.Ledger.Verify(t.Context(), ledger.BookID{Account: account, Currency: "USD"})).must(t).Balances
}

func owing(sum string) ledger.Balances {
	return ledger.Balances{Receivable: amount(sum), Revenue: amount(sum).Neg()}
}

func testOverageRoundTrip(t *testing.T, client *billing.Client) {
	ctx, bill := t.Context(), overQuota(t, client, `o'brien? "\`, 2)
	query := overagedesk.LineFilter{Account: bill.Account, Month: bill.Month}
	list := try(client.Overage.Worklist(ctx, bill.Month)).must(t)
	computed := try(client.Overage.Lines(ctx, query, page.Request{})).must(t)

	billed := try(client.Overage.Bill(ctx, bill)).must(t)
	equal(t, list.Rows, []overagedesk.Row{{Account: bill.Account, Statement: billed.Statement}}, sameMonths)
	records := try(client.Overage.Records(ctx, overagedesk.RecordFilter{Account: bill.Account}, page.Request{})).must(t)
	equal(t, records.Items, []overage.Record{billed.Record}, sameMonths)
	frozen := try(client.Overage.Lines(ctx, query, page.Request{})).must(t)
	equal(t, frozen, computed)
	equal(t, len(frozen.Items), 2)
}

func testOneBillWins(t *testing.T, client *billing.Client) {
	bill := overQuota(t, client, "contested", 2)
	errs := together(20, func(i int) error {
		mine := bill
		mine.Actor = fmt.Sprint("clerk-", i)
		_, err := client.Overage.Bill(t.Context(), mine)
		return err
	})
	equal(t, successes(t, errs, overage.ErrAlreadyBilled), 1)
	detail := try(client.Overage.Detail(t.Context(), bill.Account, bill.Month)).must(t)
	for _, err := range errs {
		if err != nil {
			equal(t, err.Error(), "already billed by "+detail.Live.Raised().Actor)
		}
	}
	equal(t, overageBalances(t, client, bill.Account), owing("1.04"))
}

// Whichever comes first, the month ends up waived, in one record.
func testBillAgainstWaive(t *testing.T, client *billing.Client) {
	for round := range 4 {
		bill := overQuota(t, client, fmt.Sprint("forgiven-", round), 2)
		errs := together(2, func(i int) (err error) {
			if i == round%2 {
				_, err = client.Overage.Bill(t.Context(), bill)
			} else {
				_, err = client.Overage.Waive(t.Context(), overagedesk.Action{Account: bill.Account, Month: bill.Month, Actor: "bo", Reason: "outage"})
			}
			return err
		})
		steps := successes(t, errs, overage.ErrAlreadyBilled)
		detail := try(client.Overage.Detail(t.Context(), bill.Account, bill.Month)).must(t)
		equal(t, detail.Live.Status, overage.Waived)
		equal(t, []int{detail.Live.Revision, len(detail.Live.Steps)}, []int{1, steps})
		equal(t, overageBalances(t, client, bill.Account), ledger.Balances{})
	}
}

func testPaidAgainstVoid(t *testing.T, client *billing.Client) {
	bill := overQuota(t, client, "disputed", 1)
	try(client.Overage.Bill(t.Context(), bill)).must(t)
	action := overagedesk.Action{Account: bill.Account, Month: bill.Month, Actor: "bo", Reason: "wrong plan", Revision: 1}
	var winner overage.Status
	errs := together(8, func(i int) error {
		step := client.Overage.Void
		if i%2 == 0 {
			step = client.Overage.MarkPaid
		}
		record, err := step(t.Context(), action)
		if err == nil {
			winner = record.Status
		}
		return err
	})
	equal(t, successes(t, errs, overage.ErrTransition), 1)
	want := map[overage.Status]ledger.Balances{overage.Paid: {Cash: amount("0.52"), Revenue: amount("-0.52")}}
	equal(t, overageBalances(t, client, bill.Account), want[winner])
}

// The month is long enough to be read and frozen in several parts.
func testUsageDuringABill(t *testing.T, client *billing.Client) {
	ctx, bill := t.Context(), overQuota(t, client, "busy", 1050)
	must(t, errors.Join(together(6, func(i int) error {
		if i == 0 {
			_, err := client.Overage.Bill(ctx, bill)
			return err
		}
		late := sentMessages(bill.Account, 1100, "0.70")[i*210]
		costlier := late
		late.ID += "-late"
		_, err := client.Usage.Record(ctx, late, costlier)
		return errors.Join(err, client.Plans.Assign(ctx, plans.Assignment{Account: bill.Account, Plan: smsPlan(int64(i))}))
	})...))
	var lines overage.Totals
	for request := (page.Request{Limit: 600}); ; {
		part := try(client.Overage.Lines(ctx, overagedesk.LineFilter{Account: bill.Account, Month: bill.Month}, request)).must(t)
		for _, line := range part.Items {
			lines = lines.Add(overage.Totals{Events: 1, Overage: line.Quantity, RealCost: line.Cost.Decimal, Amount: line.Charge})
		}
		if request.After = part.Next; part.Next == "" {
			break
		}
	}
	detail := try(client.Overage.Detail(ctx, bill.Account, bill.Month)).must(t)
	lines.Used, lines.Margin = lines.Overage.Add(detail.Live.Quota), lines.Amount.Sub(lines.RealCost)
	equal(t, detail.Live.Totals, lines)
	equal(t, overageBalances(t, client, bill.Account), owing(lines.Amount.String()))
}

func testOverageInHostTransaction(t *testing.T, store Store, client *billing.Client) {
	ctx, bill := t.Context(), overQuota(t, client, "hosted", 1)
	for _, commit := range []bool{false, true} {
		equal(t, overageBalances(t, client, bill.Account), ledger.Balances{})
		tx := begin(t, store)
		desk, stale := client.With(store.Tx(tx)).Overage, bill
		stale.Confirmed = decimal.NewNullDecimal(amount("0.01"))
		_, err := desk.Bill(ctx, stale)
		wantError(t, err, overage.ErrAmountChanged)
		equal(t, try(desk.Bill(ctx, bill)).must(t).Revision, 1)
		if commit {
			must(t, tx.Commit())
		} else {
			must(t, tx.Rollback())
		}
	}
	equal(t, overageBalances(t, client, bill.Account), owing("0.52"))
}
