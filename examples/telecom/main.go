// Command telecom resells Twilio: a call that the wallet cuts short, a message
// that fails and is refunded, and a number that is bought. It runs offline:
// twilio-go and stripe-go talk to stand-ins on loopback.
package main

import (
	"context"
	"log"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

const (
	account   = "acme"
	ownNumber = "+12025550100"
	alaska    = "+19075550123"
)

var (
	owner = accounts.User("ada")
	staff = accounts.Staff("setup")

	// The carrier's prices. Customers pay double.
	priceLists = map[pricelists.Kind]string{
		pricelists.OutboundCalls: "ISO,Description,Price / min,Origination Prefixes,Destination Prefixes\n" +
			"US,United States,0.014,,1\nUS,Alaska,0.0945,,1907\n",
		pricelists.SMS: "ISO,Description,Price / msg\nUS,United States Outbound SMS,0.0083\n",
	}
)

// reseller is the host: a billing client, and the webhooks that it mounts.
type reseller struct {
	client                   *billing.Client
	twilioHooks, stripeHooks http.Handler

	twilio *twiliotest.Server
	stripe *stripetest.Server
	// skipped lets the story pass time without waiting.
	skipped atomic.Int64
}

func (r *reseller) now() time.Time { return time.Now().Add(time.Duration(r.skipped.Load())) }

func main() {
	ctx := context.Background()
	store := must(sqlite.Open(ctx, ":memory:"))
	defer func() { _ = store.Close() }()

	var r reseller
	r.twilio = twiliotest.Start(twiliotest.Config{Now: r.now})
	defer r.twilio.Close()
	r.stripe = must(stripetest.Start(stripetest.Config{Now: r.now}))
	defer r.stripe.Close()
	r.wire(store)
	r.seed(ctx)
	r.call(ctx)
	r.text(ctx)
	r.buyNumber(ctx)
}

// wire is what a real host does, with its own credentials in place of the stand-ins'.
func (r *reseller) wire(store billing.Store) {
	carrier := must(twilio.New(r.twilio.ClientConfig()))
	r.client = must(billing.New(store, billing.Config{Now: r.now, Carrier: carrier, Payments: r.stripe.Client()}))
	r.twilioHooks = must(carrier.Webhook(providers.CarrierReceivers{Messages: r.client.SMS, Calls: r.client.Voice, CallerIDs: r.client.Numbers}))
	r.stripeHooks = must(r.stripe.Webhook(r.client.Funding))
}

// seed loads the prices, and opens an account with a little credit and one of the host's numbers.
func (r *reseller) seed(ctx context.Context) {
	for kind, csv := range priceLists {
		must(r.client.PriceLists.Import(ctx, staff, pricelists.File{Kind: kind, Content: strings.NewReader(csv)}))
	}
	must(r.client.Accounts.Create(ctx, accounts.Account{ID: account, Owner: owner.ID}))
	r.twilio.AddNumber(twiliotest.Number{Number: ownNumber})
	must(r.client.Numbers.Attach(ctx, staff, numbers.Attachment{Account: account, Phone: ownNumber}))
	must(r.client.Wallets.Grant(ctx, wallets.Grant{Account: account, Key: "trial", Amount: decimal.RequireFromString("0.5933")}))
	r.tell(ctx, "Open a wallet")
}

// must ends the story at its first error, where a server would handle it.
func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}
