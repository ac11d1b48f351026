package voice_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/voice"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

// The retail prices of a minute are beside the numbers.
const (
	ours     = "+12025550100"  // 0.02 inbound, 0.06 from Italy
	american = "+14155550123"  // 0.028
	alaska   = "+19075550123"  // 0.189
	italy    = "+390612345678" // 0.10, and 0.04 from +1202
	tollFree = "+18005550123"  // nothing
	japan    = "+81312345678"  // no rate

	header       = "ISO,Country,Description,Price / min,Origination Prefixes,Destination Prefixes\n"
	outboundList = header + "US,United States,United States,0.014,,1\nUS,United States,Alaska,0.0945,,1907\n" +
		"US,United States,Toll free,0,,1800\nIT,Italy,Italy,0.05,,39\nIT,Italy,Italy from Washington,0.02,1202,39\n"
	inboundList = header + "US,United States,Local,0.01,,1\nUS,United States,Local from Italy,0.03,39,1\n"
)

var (
	d     = decimal.RequireFromString
	staff = accounts.Staff("host")
	ada   = accounts.User("ada")
	bob   = accounts.User("bob")
)

func some(amount string) decimal.NullDecimal { return decimal.NewNullDecimal(d(amount)) }

// world has the account acme, with an empty wallet and the number ours. Its
// owner is ada, and bob is a plain member without a cap.
type world struct {
	*billing.Client
	*testing.T
	db       testdb.DB
	account  string
	clock    *testenv.Clock
	twilio   *twiliotest.Server
	webhooks http.Handler
	missed   []voice.MissedCall
	logged   bytes.Buffer
}

func onBoth(t *testing.T, config voice.Config, test func(*world)) {
	t.Parallel()
	testdb.Each(t, func(t *testing.T, db testdb.DB) { test(newWorld(t, db, billing.Config{Voice: config})) })
}

func onSQLite(t *testing.T, config voice.Config) *world {
	t.Parallel()
	return newWorld(t, testdb.SQLite(t), billing.Config{Voice: config})
}

func newWorld(t *testing.T, db testdb.DB, config billing.Config, changes ...func(*twiliotest.Server, *twilio.Config)) *world {
	w := &world{T: t, db: db, clock: testenv.NewClock(time.Date(2026, 7, 15, 12, 0, 0, 0, time.UTC))}
	w.twilio = twiliotest.Start(twiliotest.Config{Now: w.clock.Now})
	t.Cleanup(w.twilio.Close)
	adapter := w.twilio.ClientConfig()
	for _, change := range changes {
		change(w.twilio, &adapter)
	}
	carrier := must(twilio.New(adapter))
	config.Now, config.Carrier, config.Logger = w.clock.Now, carrier, slog.New(slog.NewTextHandler(&w.logged, nil))
	config.Numbers.SharedNumber = "+13125550100"
	config.SMS.SyncAfter = []time.Duration{} // only calls ask the carrier
	w.Client = db.Client(t, config)
	w.webhooks = must(carrier.Webhook(providers.CarrierReceivers{Calls: w.Voice, CallerIDs: w.Numbers}))
	jobs.Subscribe(w.Jobs, func(_ context.Context, e voice.MissedCall) error {
		w.missed = append(w.missed, e)
		return nil
	})
	w.list(pricelists.OutboundCalls, outboundList)
	w.list(pricelists.InboundCalls, inboundList)
	w.open("acme", ours)
	must(w.Accounts.AddMember(w.Context(), staff, accounts.Member{Account: "acme", User: "bob"}))
	return w
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func same[T any](w *world, got, want T) {
	w.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		w.Fatalf("(-want +got):\n%s", diff)
	}
}

func (w *world) is(got, want error) {
	w.Helper()
	if !errors.Is(got, want) {
		w.Fatalf("error = %v, want %v", got, want)
	}
}

func (w *world) list(kind pricelists.Kind, content string) {
	must(w.PriceLists.Import(w.Context(), staff, pricelists.File{Kind: kind, Content: strings.NewReader(content)}))
}

// open creates the account that the other helpers then work on.
func (w *world) open(account, number string) {
	w.account = must(w.Accounts.Create(w.Context(), accounts.Account{ID: account, Owner: "ada"})).ID
	if number != "" {
		w.twilio.AddNumber(twiliotest.Number{Number: number})
		must(w.Numbers.Attach(w.Context(), staff, numbers.Attachment{Account: account, Phone: number}))
	}
}

func (w *world) topUp(amount string) {
	must(w.Wallets.RecordPayment(w.Context(), wallets.Payment{Account: w.account, Key: rand.Text(), Kind: wallets.KindTopUp, Cash: d(amount)}))
}

// setBalance is no top-up.
func (w *world) setBalance(amount string) {
	if change := d(amount).Sub(w.balance().Total); !change.IsZero() {
		must(w.Wallets.Adjust(w.Context(), wallets.Adjustment{
			Account: w.account, Key: rand.Text(), Amount: change, Actor: "host", Reason: "test", AllowNegative: true,
		}))
	}
}

func (w *world) capBob(amount string) {
	must(w.Accounts.SetCap(w.Context(), staff, w.account, "bob", some(amount)))
}

func (w *world) balance() wallets.Balance { return must(w.Wallets.Balance(w.Context(), w.account)) }

func (w *world) wantWallet(total, held string) {
	w.Helper()
	b := w.balance()
	same(w, []string{b.Total.String(), b.Held.String()}, []string{total, held})
}

// movements lists the amounts of the wallet's charges and refunds, newest first.
func (w *world) movements() (amounts []string) {
	for _, m := range must(w.Wallets.History(w.Context(), wallets.Filter{Account: w.account}, page.Request{})).Items {
		if m.Kind == wallets.KindCharge || m.Kind == wallets.KindRefund {
			amounts = append(amounts, m.Amount.String())
		}
	}
	return amounts
}

func (w *world) dialFrom(user accounts.Actor, to, callerID string) twiliotest.Answer {
	token := must(w.Voice.DialerToken(w.Context(), user, w.account))
	return must(w.twilio.PlaceCall(w.Context(), w.webhooks, token, to, callerID))
}

func (w *world) dial(user accounts.Actor, to string) twiliotest.Answer {
	return w.dialFrom(user, to, "")
}

func (w *world) receive(from string) twiliotest.Answer {
	return must(w.twilio.ReceiveCall(w.Context(), w.webhooks, from, ours))
}

func (w *world) deliver(callbacks ...twiliotest.Callback) {
	w.Helper()
	w.is(twiliotest.Deliver(w.Context(), w.webhooks, callbacks...), nil)
}

// hangUp ends a call, delivers its callbacks and runs the jobs that are due.
func (w *world) hangUp(call twiliotest.Answer, ending twiliotest.Ending) twiliotest.Ended {
	w.Helper()
	ended := must(w.twilio.EndCall(call.SID, ending))
	w.deliver(ended.Callbacks...)
	w.wait(0)
	return ended
}

func talk(seconds int, price string) twiliotest.Ending {
	return twiliotest.Ending{Talk: time.Duration(seconds) * time.Second, Price: price}
}

func (w *world) wait(span time.Duration) {
	w.Helper()
	w.clock.Advance(span)
	if counts := must(w.Jobs.RunDue(w.Context())); counts.Failed > 0 {
		w.Fatalf("jobs failed:\n%s", &w.logged)
	}
}

func (w *world) call(answer twiliotest.Answer) voice.Call {
	return must(w.Voice.Get(w.Context(), staff, w.account, answer.SID))
}

// wantEvent checks the minutes, cost and charged amount of a call's usage.
func (w *world) wantEvent(meter string, call twiliotest.Answer, minutes, cost string, charged decimal.NullDecimal) {
	w.Helper()
	e := must(w.Usage.Get(w.Context(), w.account, meter, call.SID))
	same(w, []decimal.Decimal{e.Quantity, e.Cost}, []decimal.Decimal{d(minutes), d(cost)})
	same(w, e.Charged, charged)
}

func ring(users ...string) func(context.Context, numbers.Number, string) ([]string, error) {
	return func(context.Context, numbers.Number, string) ([]string, error) { return users, nil }
}
