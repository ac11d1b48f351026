package main

import (
	"context"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/abort"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
	"github.com/tariffa-go/tariffa/quota"
)

var host = accounts.Staff("bench")

// sending measures whole prepaid sends, one at a time, against the Twilio stand-in.
func sending(ctx context.Context, r *rig) result {
	const sender = "+12025550100"
	standIn := twiliotest.Start(twiliotest.Config{})
	defer standIn.Close()
	standIn.AddNumber(twiliotest.Number{Number: sender})
	s, client := r.funded(ctx, onPostgres, billing.Config{Carrier: abort.Must(twilio.New(standIn.ClientConfig()))}, 1)
	prices := strings.NewReader("ISO,Country,Description,Price / msg\nUS,United States,United States Outbound SMS - Other,0.0083\n")
	abort.Must(client.PriceLists.Import(ctx, host, pricelists.File{Kind: pricelists.SMS, Content: prices}))
	abort.Must(client.Numbers.Attach(ctx, host, numbers.Attachment{Account: accountName(0), Phone: sender}))
	sends := &load{callers: 1, op: func(ctx context.Context, n int) {
		abort.Must(client.SMS.Send(ctx, accounts.User("owner"), sms.Order{
			Account: accountName(0), Key: strconv.Itoa(n), To: "+14155550123", Body: "Your order has shipped.",
		}))
	}}
	measured := sends.lasting(rounds * r.round)(ctx)
	wantRows(ctx, s, "tariffa_entries WHERE kind = 'charge'", measured.calls)
	return measured
}

// closing measures one billing run over 10,000 subscriptions.
func closing(ctx context.Context, r *rig) result {
	var days atomic.Int64
	s, client := r.fresh(ctx, onPostgres, billing.Config{Now: func() time.Time { return julyStart.AddDate(0, 0, int(days.Load())) }})
	plan := quota.Plan{Name: "pro", BaseFee: decimal.New(99, 0), Features: []quota.Feature{quota.Priced("sms", 100, smsTiers)}}
	abort.Must(client.Plans.Define(ctx, plan))
	signups := &load{callers: 8, op: func(ctx context.Context, n int) {
		abort.Must(client.Accounts.Create(ctx, accounts.Account{ID: accountName(n), Owner: "owner"}))
		abort.Must(client.Subscriptions.Subscribe(ctx, host, subscriptions.Signup{Account: accountName(n), Plan: plan.Name}))
	}}
	count := r.sized(10_000)
	signups.times(count)(ctx)
	days.Store(32)
	start := time.Now()
	report := abort.Must(client.Invoices.CloseDue(ctx))
	measured := result{Rate: float64(count) / time.Since(start).Seconds()}
	if report.Issued != count {
		abort.With("issued %d invoices, want %d", report.Issued, count)
	}
	wantRows(ctx, s, "tariffa_books WHERE seq = 1", int64(count))
	return measured
}

// Each account of invoicingOverage sends so many messages, and has so many included.
const messagesSent, messagesIncluded = 50, 25

// invoicingOverage measures one run that invoices the overage of 2,000 accounts.
func invoicingOverage(on engine) measurement {
	return func(ctx context.Context, r *rig) result {
		s, client := r.fresh(ctx, on, billing.Config{Now: func() time.Time { return julyStart.AddDate(0, 1, 2) }})
		count := r.sized(2000)
		senders := &load{callers: 4, op: func(ctx context.Context, n int) { goOverQuota(ctx, client, accountName(n)) }}
		senders.times(count)(ctx)
		start := time.Now()
		report := abort.Must(client.Overage.BillAll(ctx, overagedesk.Run{Month: july, Actor: host.ID, Via: overage.ViaInvoice}))
		measured := result{Rate: float64(count) / time.Since(start).Seconds()}
		if want := decimal.New(int64(count)*(messagesSent-messagesIncluded)*15, -2); !report.Total.Equal(want) {
			abort.With("billed %s, want %s: %v", report.Total, want, report.Failed)
		}
		wantRows(ctx, s, "tariffa_invoices WHERE number <> ''", int64(count))
		return measured
	}
}

func goOverQuota(ctx context.Context, client *billing.Client, account string) {
	abort.Must(client.Accounts.Create(ctx, accounts.Account{ID: account, Owner: "owner"}))
	plan := quota.Plan{Name: "starter", Features: []quota.Feature{quota.Soft("sms", messagesIncluded)}}
	abort.If(client.Plans.Assign(ctx, plans.Assignment{Account: account, Plan: plan}))
	events := make([]metering.Event, messagesSent)
	for i := range events {
		events[i] = metering.Event{Account: account, Meter: "sms", ID: strconv.Itoa(i), At: julyStart.Add(time.Duration(i) * time.Hour), Cost: decimal.New(10, -2)}
	}
	abort.Must(client.Usage.Record(ctx, events...))
}

// histories are two databases, in which one account has made 10,000 and 100,000
// usage charges and uses of a limit. They are built once, for all the cases that compare them.
type histories struct{ short, long *billing.Client }

// growing compares an operation on the long history with the same on the short one.
func growing(name string, w work) measurement {
	return func(ctx context.Context, r *rig) result {
		if r.histories.long == nil {
			r.histories = histories{withHistory(ctx, r, r.sized(10_000)), withHistory(ctx, r, 10*r.sized(10_000))}
			r.kept = len(r.cleanups)
		}
		side := func(client *billing.Client) round {
			calls := &load{callers: 1, op: func(ctx context.Context, n int) { w.do(ctx, nil, client, accountName(0), name+strconv.Itoa(n)) }}
			return calls.lasting(r.round / 2)
		}
		return compare(ctx, side(r.histories.long), side(r.histories.short))
	}
}

func withHistory(ctx context.Context, r *rig, calls int) *billing.Client {
	s, client := r.funded(ctx, onPostgres, billing.Config{}, 1)
	abort.If(client.Plans.Assign(ctx, plans.Assignment{Account: accountName(0), Plan: limited}))
	past := &load{callers: 256, op: func(ctx context.Context, n int) {
		[]work{usageCharge, consume}[n%2].do(ctx, s, client, accountName(0), strconv.Itoa(n))
	}}
	past.times(calls)(ctx)
	wantRows(ctx, s, "tariffa_usage", int64(calls))
	return client
}
