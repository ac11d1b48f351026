package storagetest

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
)

func (open Opener) testInvoices(t *testing.T) {
	store, ctx := open(t), t.Context()
	invoices := stores.Of(store).Invoices()

	t.Run("Select", func(t *testing.T) {
		at := time.Date(2001, 1, 1, 0, 0, 0, 1000, time.UTC)
		hour := period.Window{Start: at, End: at.Add(time.Hour)}
		saved := []invoicing.Invoice{
			{Account: "a", ID: "1", CreatedAt: hour.End, Covers: hour, Invoice: invoice.Invoice{Status: invoice.Draft}},
			{Account: "b", ID: "2", CreatedAt: at, Invoice: invoice.Invoice{Status: invoice.Paid, Number: "X-1"}},
			{Account: "a", ID: "3", CreatedAt: at, Overpaid: amount("1"), Invoice: invoice.Invoice{Status: invoice.Void, Number: "X-2"}},
		}
		for _, inv := range saved {
			must(t, invoices.SaveInvoice(ctx, invoicing.Stored{Invoice: inv}))
		}
		for want, selection := range map[string]invoicedata.Selection{
			"123": {}, "13": {Account: "a"}, "23": {Issued: true}, "3": {Unsettled: true}, "1": {Covering: at}, "": {Covering: hour.End},
			"12": {Statuses: []invoice.Status{invoice.Draft, invoice.Paid}}, "2": {After: invoicedata.Position{CreatedAt: hour.End, Account: "a", ID: "1"}, Limit: 1},
		} {
			got := ""
			for _, r := range try(invoices.Select(ctx, selection)).must(t) {
				got += r.ID
			}
			equal(t, got, want)
		}
	})

	t.Run("Series", func(t *testing.T) {
		var got []int64
		for _, series := range []invoicedata.Series{{}, {Issuer: "other"}, {Prefix: "CN"}, {Year: 1}, {}} {
			got = append(got, try(invoices.NextNumber(ctx, series)).must(t))
		}
		equal(t, got, []int64{1, 1, 1, 1, 2})
	})

	t.Run("NumbersInARaceWithRollbacks", func(t *testing.T) {
		client := newClient(t, store, billing.Config{Now: func() time.Time { return time.Date(2026, 5, 5, 0, 0, 0, 0, time.UTC) }})
		var want []string
		for i := range 8 {
			newOrganization(t, client, fmt.Sprint("numbered-", i))
			want = append(want, invoice.Number("INV", 2026, int64(i+1)))
		}
		numbers := race(t, len(want), nil, func(i int) (string, error) {
			adjustment := invoicing.Adjustment{Account: fmt.Sprint("numbered-", i), Key: "k", Amount: amount("1"), Reason: "Postage"}
			tx, err := store.DB().BeginTx(ctx, nil)
			if err != nil {
				return "", err
			}
			_, err = client.With(store.Tx(tx)).Invoices.Adjust(ctx, staff, adjustment)
			if err := errors.Join(err, tx.Rollback()); err != nil {
				return "", err
			}
			inv, err := client.Invoices.Adjust(ctx, staff, adjustment)
			return inv.Number, err
		})
		equal(t, slices.Sorted(slices.Values(numbers)), want)
	})
}
