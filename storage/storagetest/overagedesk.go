package storagetest

import (
	"database/sql"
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
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

var sameMonths = cmpopts.EquateComparable(period.Month{})

func (open Opener) testOverage(t *testing.T) {
	store, ctx := open(t), t.Context()
	client := newClient(t, store, billing.Config{Now: func() time.Time { return usageWindow.End }})

	t.Run("RoundTrip", func(t *testing.T) {
		bill := overQuota(t, client, `o'brien? "\`, 2)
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
	})

	t.Run("OneBillWins", func(t *testing.T) {
		bill := overQuota(t, client, "contested", 2)
		refusals := race(t, 20, nil, func(i int) (string, error) {
			_, err := client.Overage.Bill(ctx, overagedesk.Bill{Account: bill.Account, Month: bill.Month, Actor: fmt.Sprint("clerk-", i)})
			if errors.Is(err, overage.ErrAlreadyBilled) {
				return err.Error(), nil
			}
			return "", err
		})
		detail := try(client.Overage.Detail(ctx, bill.Account, bill.Month)).must(t)
		equal(t, tally(refusals), map[string]int{"": 1, "already billed by " + detail.Live.Raised().Actor: 19})
		equal(t, overageBalances(t, client, bill.Account), owing("1.04"))
	})

	// Whichever comes first, the month ends up waived, in one record.
	t.Run("BillAgainstWaive", func(t *testing.T) {
		for round := range 4 {
			bill := overQuota(t, client, fmt.Sprint("forgiven-", round), 2)
			steps := race(t, 2, overage.ErrAlreadyBilled, func(i int) (overage.Record, error) {
				if i == round%2 {
					billed, err := client.Overage.Bill(ctx, bill)
					return billed.Record, err
				}
				return client.Overage.Waive(ctx, overagedesk.Action{Account: bill.Account, Month: bill.Month, Actor: "bo", Reason: "outage"})
			})
			detail := try(client.Overage.Detail(ctx, bill.Account, bill.Month)).must(t)
			equal(t, detail.Live.Status, overage.Waived)
			equal(t, []int{detail.Live.Revision, len(detail.Live.Steps)}, []int{1, len(steps)})
			equal(t, overageBalances(t, client, bill.Account), ledger.Balances{})
		}
	})

	t.Run("PaidAgainstVoid", func(t *testing.T) {
		bill := overQuota(t, client, "disputed", 1)
		try(client.Overage.Bill(ctx, bill)).must(t)
		action := overagedesk.Action{Account: bill.Account, Month: bill.Month, Actor: "bo", Reason: "wrong plan", Revision: 1}
		won := race(t, 8, overage.ErrTransition, func(i int) (overage.Record, error) {
			if i%2 == 0 {
				return client.Overage.MarkPaid(ctx, action)
			}
			return client.Overage.Void(ctx, action)
		})
		equal(t, len(won), 1)
		want := map[overage.Status]ledger.Balances{overage.Paid: {Cash: amount("0.52"), Revenue: amount("-0.52")}}
		equal(t, overageBalances(t, client, bill.Account), want[won[0].Status])
	})

	// The month is long enough to be read and frozen in several parts.
	t.Run("UsageDuringABill", func(t *testing.T) {
		bill := overQuota(t, client, "busy", 1050)
		race(t, 6, nil, func(i int) (int, error) {
			if i == 0 {
				_, err := client.Overage.Bill(ctx, bill)
				return i, err
			}
			late := sentMessages(bill.Account, 1100, "0.70")[i*210]
			costlier := late
			late.ID += "-late"
			_, err := client.Usage.Record(ctx, late, costlier)
			return i, errors.Join(err, client.Plans.Assign(ctx, plans.Assignment{Account: bill.Account, Plan: smsPlan(int64(i))}))
		})
		var lines overage.Totals
		for _, line := range try(paging.All(func(request page.Request) (page.Of[overagedesk.Line], error) {
			request.Limit = 600
			return client.Overage.Lines(ctx, overagedesk.LineFilter{Account: bill.Account, Month: bill.Month}, request)
		})).must(t) {
			lines = lines.Add(overage.Totals{Events: 1, Overage: line.Quantity, RealCost: line.Cost.Decimal, Amount: line.Charge})
		}
		detail := try(client.Overage.Detail(ctx, bill.Account, bill.Month)).must(t)
		lines.Used, lines.Margin = lines.Overage.Add(detail.Live.Quota), lines.Amount.Sub(lines.RealCost)
		equal(t, detail.Live.Totals, lines)
		equal(t, overageBalances(t, client, bill.Account), owing(lines.Amount.String()))
	})

	t.Run("HostTransaction", func(t *testing.T) {
		bill := overQuota(t, client, "hosted", 1)
		for _, end := range []func(*sql.Tx) error{(*sql.Tx).Rollback, (*sql.Tx).Commit} {
			equal(t, overageBalances(t, client, bill.Account), ledger.Balances{})
			tx := begin(t, store)
			desk, stale := client.With(store.Tx(tx)).Overage, bill
			stale.Confirmed = decimal.NewNullDecimal(amount("0.01"))
			_, err := desk.Bill(ctx, stale)
			wantError(t, err, overage.ErrAmountChanged)
			equal(t, try(desk.Bill(ctx, bill)).must(t).Revision, 1)
			must(t, end(tx))
		}
		equal(t, overageBalances(t, client, bill.Account), owing("0.52"))
	})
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
