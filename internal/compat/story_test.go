package compat_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/settings"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

const returnURL = "https://example.com/billing"

// Later versions send these requests again, and must find them done.
var (
	oldCharge = wallets.Charge{Account: prepaid, Key: "order-1", Member: bo.ID, Amount: amount("1.234567891"), Memo: "It's \"quoted\" \\ 5 × ü; --"}
	oldUsage  = wallets.Charge{
		Account: prepaid, Key: "lookup-1", Price: &tiered, Usage: wallets.Usage{Meter: "lookups", At: storyStart, Quantity: amount("150")},
	}
	oldUse     = metering.Event{Account: subscriber, Meter: "exports", ID: "export-1", At: storyStart, Quantity: amount("9")}
	oldBill    = overagedesk.Bill{Account: sender, Month: firstMonth, Key: "bill-1", Actor: sam.ID}
	oldMessage = sms.Order{Account: prepaid, Key: "message-1", From: prepaidNumber, To: customerPhone, Body: "Your order has shipped"}
	oldDraft   = oneOff("workshop", "350")
	openHold   = wallets.Hold{Account: prepaid, Key: "open", Amount: amount("2"), For: 24 * time.Hour}

	tiered = rating.Price{Model: rating.ModelGraduated, Tiers: []rating.Tier{{UpTo: some("100"), Unit: amount("0.002")}, {Unit: amount("0.001")}}}
)

func oneOff(key, price string) invoicing.OneOff {
	return invoicing.OneOff{Account: subscriber, Key: key, Lines: []invoice.Line{{Description: key, Amount: amount(price)}}}
}

// tellStory stores every kind of record, through the calls that a host makes.
func (w *world) tellStory() {
	check(w.Settings.Save(w.ctx, settings.Settings{Zone: "Europe/Rome", Markup: some("1.5"), Issuer: invoice.Party{Name: "Example Ltd"}}))
	check(w.Settings.NoteImport(w.ctx))
	w.openAccounts()
	w.importPrices()
	w.fundWallet()
	w.spendFromWallet()
	w.sendAndCall()
	w.subscribe()
	w.invoiceByHand()
	w.buyTaxedCredit()
	w.clock.Set(firstMonth.Add(1).Window(nil).Start.Add(48 * time.Hour))
	w.settle()
	w.clock.Set(storyEnd.Add(-time.Hour))
	w.settle()
	w.billOverage()
	w.invoiceOverage()
	w.giveUpDebt()
	w.abandonTopUp()
	w.loseCard()
	w.failJob()
	w.clock.Set(storyEnd)
	must(w.syncing.Jobs.RunDue(w.ctx))
	must(w.Requests(seal.Own{}).Once(w.ctx, subscriber, "a key", nil, func() ([]byte, bool) { return []byte("{}"), true }))
	w.leaveUnfinished()
}

// settle lets the webhooks arrive and the jobs run.
func (w *world) settle() {
	check(w.stripe.DeliverAll(w.stripeWebhook))
	must(w.Jobs.RunDue(w.ctx))
	check(w.stripe.DeliverAll(w.stripeWebhook))
}

func (w *world) payCheckout() {
	checkouts := w.stripe.Checkouts()
	must(w.stripe.CompleteCheckout(checkouts[len(checkouts)-1].ID, stripetest.Completion{}))
	w.settle()
}

func (w *world) openAccounts() {
	for _, id := range []string{prepaid, subscriber, sender, "erased"} {
		must(w.Accounts.Create(w.ctx, accounts.Account{
			ID: id, Name: id + " Ltd", Owner: ada.ID, Email: id + "@example.com",
			Address: invoice.Address{Line1: "1 Imaginary Lane", City: "Exampleton", Country: "US"},
		}))
	}
	must(w.Accounts.Close(w.ctx, sam, "erased"))
	must(w.Accounts.Erase(w.ctx, sam, "erased"))
	must(w.Accounts.Create(w.ctx, accounts.Account{ID: "yen", Kind: accounts.KindPersonal, Owner: bo.ID, Currency: "JPY", Zone: "Asia/Tokyo"}))
	must(w.Wallets.Adjust(w.ctx, wallets.Adjustment{Account: "yen", Key: "opening", Amount: amount("500"), Actor: sam.ID, Reason: "Opening balance"}))
	must(w.Accounts.AddMember(w.ctx, sam, accounts.Member{
		Account: prepaid, User: bo.ID, Email: "bo@example.com", Cap: some("20"), Overrides: accounts.Overrides{accounts.PermissionViewInvoices: true},
	}))
}

func (w *world) importPrices() {
	const calls = "ISO,Country,Description,Price / min,Origination Prefixes,Destination Prefixes\nUS,United States,United States,0.014,,1\n"
	for _, file := range []pricelists.File{
		{Kind: pricelists.SMS, Content: strings.NewReader("ISO,Country,Description,Price / msg\nUS,United States,Outbound SMS,0.0083\n")},
		{Kind: pricelists.OutboundCalls, Content: strings.NewReader(calls)},
		{Kind: pricelists.InboundCalls, Content: strings.NewReader(calls)},
	} {
		file.Name = string(file.Kind) + ".csv"
		must(w.PriceLists.Import(w.ctx, sam, file))
	}
}

func (w *world) fundWallet() {
	topUp := must(w.Funding.StartTopUp(w.ctx, ada, funding.TopUpRequest{Account: prepaid, Key: "top-up-1", Amount: amount("100"), SuccessURL: returnURL}))
	w.payCheckout()
	must(w.Funding.Refund(w.ctx, sam, funding.RefundRequest{Account: prepaid, TopUp: topUp.ID, Key: "refund-1", Amount: some("10"), Reason: "Too much"}))
	dispute := must(w.stripe.Dispute(must(w.Funding.TopUp(w.ctx, sam, prepaid, topUp.ID)).PaymentID, amount("20")))
	w.settle()
	check(w.stripe.LoseDispute(dispute))
	w.settle()
	must(w.Funding.SetAutoTopUp(w.ctx, ada, funding.AutoTopUpChange{Account: prepaid, Enabled: true, Threshold: some("5"), Amount: some("25")}))
}

func (w *world) spendFromWallet() {
	must(w.Wallets.Charge(w.ctx, oldCharge))
	must(w.Wallets.Grant(w.ctx, wallets.Grant{Account: prepaid, Key: "lapses", Amount: amount("5"), ExpiresAt: storyStart.AddDate(0, 0, 7), Actor: sam.ID}))
	must(w.Wallets.Charge(w.ctx, oldUsage))
	must(w.Wallets.Refund(w.ctx, wallets.Refund{Account: prepaid, Key: "return-1", Charge: oldCharge.Key, Amount: some("0.25"), Actor: sam.ID}))
	for _, key := range []string{"released", "captured", "expires"} {
		must(w.Wallets.Hold(w.ctx, wallets.Hold{Account: prepaid, Key: key, Amount: amount("1")}))
	}
	must(w.Wallets.Release(w.ctx, prepaid, "released"))
	must(w.Wallets.Capture(w.ctx, wallets.Charge{Account: prepaid, Key: "order-2", Hold: "captured", Amount: amount("0.75")}))
}

func (w *world) sendAndCall() {
	w.twilio.AddNumber(twiliotest.Number{Number: prepaidNumber})
	must(w.Numbers.Attach(w.ctx, sam, numbers.Attachment{Account: prepaid, Phone: prepaidNumber, Label: "Support"}))
	bought := must(w.Numbers.Order(w.ctx, ada, numbers.Order{Account: prepaid, Key: "number-1", Phone: "+14155550163", SuccessURL: returnURL}))
	w.payCheckout()
	payments := w.stripe.Payments()
	must(w.stripe.Refund(payments[len(payments)-1].ID, amount("0.45")))
	must(w.stripe.Dispute(payments[len(payments)-1].ID, amount("1.50")))
	w.settle()
	must(w.Numbers.Cancel(w.ctx, ada, prepaid, bought.ID))
	must(w.Numbers.Verify(w.ctx, ada, numbers.Verification{Account: prepaid, Phone: "+13125550150", Label: "Desk"}))

	must(w.SMS.Send(w.ctx, bo, oldMessage))
	_, received := w.twilio.Receive(twiliotest.Message{From: customerPhone, To: prepaidNumber, Body: "Thanks 🙂", Price: "-0.00830"})
	check(twiliotest.Deliver(w.ctx, w.twilioWebhook, append(w.twilio.DeliverQueued("-0.00830"), received)...))
	check(w.SMS.SetAutoReply(w.ctx, ada, prepaid, "We will be in touch."))

	ended := must(w.twilio.EndCall(w.placeCall(), twiliotest.Ending{Talk: 95 * time.Second, Price: "-0.02800"}))
	check(twiliotest.Deliver(w.ctx, w.twilioWebhook, ended.Callbacks...))
}

func (w *world) placeCall() (sid string) {
	return must(w.twilio.PlaceCall(w.ctx, w.twilioWebhook, must(w.Voice.DialerToken(w.ctx, bo, prepaid)), customerPhone, "")).SID
}

func (w *world) subscribe() {
	plan := must(w.Plans.Define(w.ctx, quota.Plan{Name: "Platform", BaseFee: amount("49"), Features: []quota.Feature{
		quota.On("sso"), quota.Hard("exports", 10), quota.Priced("requests", 100, tiered),
	}}))
	must(w.Funding.StartCardSetup(w.ctx, ada, funding.CardSetup{Account: subscriber, SuccessURL: returnURL}))
	w.payCheckout()
	must(w.Subscriptions.Subscribe(w.ctx, sam, subscriptions.Signup{Account: subscriber, Plan: plan.Name}))
	check(w.Invoices.ApplyCoupon(w.ctx, sam, subscriber, invoice.Coupon{Code: "WELCOME", Percent: amount("20"), Duration: invoice.Once}))
	must(w.Usage.Record(w.ctx, metering.Event{Account: subscriber, Meter: "requests", ID: "batch-1", At: storyStart, Quantity: amount("2500")}))
	must(w.Subscriptions.Consume(w.ctx, oldUse))
	miscounted := metering.Event{Account: subscriber, Meter: "exports", ID: "miscounted", At: storyStart, Properties: rating.PropertiesOf(map[string]string{"format": "csv"})}
	must(w.Subscriptions.Consume(w.ctx, miscounted))
	must(w.Usage.Correct(w.ctx, sam, metering.Correction{Account: subscriber, Meter: "exports", ID: miscounted.ID, Quantity: some("0"), Reason: "Never ran"}))
	w.clock.Advance(2 * time.Hour)
	w.settle()
	must(w.Subscriptions.AddPack(w.ctx, sam, subscriptions.Pack{Account: subscriber, Key: "pack-1", Meter: "exports", Units: amount("5")}))
	must(w.Subscriptions.Reserve(w.ctx, subscriptions.Reservation{Account: subscriber, Key: "export-2", Meter: "exports", Quantity: amount("1")}))
	must(w.Subscriptions.Commit(w.ctx, "export-2", metering.Event{Account: subscriber, Meter: "exports", ID: "export-2", At: w.clock.Now()}))
	check(w.Subscriptions.Return(w.ctx, subscriber, "exports", "export-2"))
}

func (w *world) issue(request invoicing.OneOff) invoicing.Invoice {
	return must(w.Invoices.Finalize(w.ctx, sam, request.Account, must(w.Invoices.Create(w.ctx, sam, request)).ID))
}

func (w *world) invoiceByHand() {
	must(w.Invoices.Void(w.ctx, sam, subscriber, w.issue(oneOff("mistake", "30")).ID, "Issued twice"))
	must(w.Invoices.Pay(w.ctx, sam, invoicing.Payment{Account: subscriber, Invoice: w.issue(oneOff("training", "80")).ID, Reference: "wire-1"}))
	byCard := w.issue(oneOff("setup", "120"))
	w.settle()
	must(w.Invoices.Credit(w.ctx, sam, invoicing.Credit{Account: subscriber, Invoice: byCard.ID, Key: "outage", Amount: some("10"), Reason: "Outage", Refund: true}))
	w.settle()
	dispute := must(w.stripe.Dispute(must(w.Invoices.Get(w.ctx, sam, subscriber, byCard.ID)).Charges[0].PaymentID, amount("15")))
	w.settle()
	check(w.stripe.WinDispute(dispute))
	w.settle()
	// A later version gets a new stand-in, which knows no old payment. So cards pay
	// only in the first month, and are no longer watched when the story ends.
	check(w.Funding.RemoveCards(w.ctx, ada, subscriber))
}

// billOverage leaves a month paid, one waived, one voided and billed again, and one not billed.
func (w *world) billOverage() {
	starter := quota.Plan{Name: "Starter", Features: []quota.Feature{quota.Soft("sms", 1)}}
	check(w.Plans.Assign(w.ctx, plans.Assignment{Account: sender, Month: firstMonth, Plan: starter}))
	for month := range 4 {
		for i, cost := range []string{"0.0927", "0.1575", "0", "0"} {
			sid, at := fmt.Sprintf("SM%030d%d%d", 9, month, i), storyStart.AddDate(0, month, i)
			w.twilio.AddMessage(twiliotest.Message{SID: sid, From: "+14155550199", To: customerPhone, SentAt: at})
			must(w.Usage.Record(w.ctx, metering.Event{Account: sender, Meter: "sms", ID: sid, At: at, Cost: amount(cost), Status: "delivered", Subject: customerPhone}))
		}
	}
	step := func(month int) overagedesk.Action {
		return overagedesk.Action{Account: sender, Month: firstMonth.Add(month), Actor: sam.ID, Reason: "As agreed", Reference: "wire-2"}
	}
	third := overagedesk.Bill{Account: sender, Month: firstMonth.Add(2), Actor: sam.ID}
	must(w.Overage.Bill(w.ctx, oldBill))
	must(w.Overage.MarkPaid(w.ctx, step(0)))
	must(w.Overage.Bill(w.ctx, overagedesk.Bill{Account: sender, Month: firstMonth.Add(1), Actor: sam.ID}))
	must(w.Overage.Waive(w.ctx, step(1)))
	must(w.Overage.Bill(w.ctx, third))
	must(w.Overage.Void(w.ctx, step(2)))
	must(w.Overage.Bill(w.ctx, third))
}

// invoiceOverage leaves a month that a run invoiced, and that changed after it was paid.
func (w *world) invoiceOverage() {
	const account = "invoiced"
	desk := w.Overage.ForMeter("faxes")
	send := func(id string) {
		must(w.Usage.Record(w.ctx, metering.Event{Account: account, Meter: "faxes", ID: id, At: storyStart, Cost: amount("2")}))
	}
	must(w.Accounts.Create(w.ctx, accounts.Account{ID: account, Name: "Invoiced Ltd", Owner: ada.ID}))
	check(w.Plans.Assign(w.ctx, plans.Assignment{Account: account, Plan: quota.Plan{Name: "Fax", Features: []quota.Feature{quota.Soft("faxes", 0)}}}))
	send("fax-1")
	must(desk.BillAll(w.ctx, overagedesk.Run{Month: firstMonth, Actor: sam.ID, Via: overage.ViaInvoice}))
	must(desk.MarkPaid(w.ctx, overagedesk.Action{Account: account, Month: firstMonth, Actor: sam.ID, Reference: "wire-3"}))
	send("fax-2")
	must(desk.Correct(w.ctx, overagedesk.Correction{Account: account, Month: firstMonth, Actor: sam.ID}))
}

// giveUpDebt leaves an invoice that taxed credit paid in part, and that is written off.
func (w *world) giveUpDebt() {
	request := oneOff("consulting", "100")
	request.Account = "insolvent"
	inv := w.issue(request)
	must(w.Invoices.Pay(w.ctx, sam, invoicing.Payment{Account: inv.Account, Invoice: inv.ID, Reference: "wire-4"}))
	must(w.Invoices.ReversePayment(w.ctx, sam, invoicing.PaymentReversal{Account: inv.Account, Invoice: inv.ID, Reference: "wire-4", Reason: "Not theirs"}))
	must(w.Invoices.WriteOff(w.ctx, sam, inv.Account, inv.ID, "Insolvent"))
	must(w.Invoices.PayFromWallet(w.ctx, sam, invoicing.WalletPayment{Account: inv.Account, Invoice: inv.ID, Key: "rest"}))
}

// buyTaxedCredit comes early, like all that a card pays.
func (w *world) buyTaxedCredit() {
	must(w.Accounts.Create(w.ctx, accounts.Account{ID: "insolvent", Owner: ada.ID}))
	must(w.taxing.Funding.StartTopUp(w.ctx, ada, funding.TopUpRequest{Account: "insolvent", Key: "top-up-1", Amount: amount("25"), SuccessURL: returnURL}))
	w.payCheckout()
	check(w.Funding.RemoveCards(w.ctx, ada, "insolvent"))
}

// abandonTopUp leaves an event of the payment provider that is too young to be forgotten.
func (w *world) abandonTopUp() {
	must(w.Funding.StartTopUp(w.ctx, ada, funding.TopUpRequest{Account: prepaid, Key: "top-up-2", Amount: amount("50"), SuccessURL: returnURL}))
	checkouts := w.stripe.Checkouts()
	check(w.stripe.ExpireCheckout(checkouts[len(checkouts)-1].ID))
	w.settle()
}

func (w *world) loseCard() {
	must(w.Accounts.Create(w.ctx, accounts.Account{ID: "robbed", Owner: ada.ID}))
	must(w.Funding.StartCardSetup(w.ctx, ada, funding.CardSetup{Account: "robbed", SuccessURL: returnURL}))
	w.payCheckout()
	check(w.stripe.Decline("robbed", "stolen_card"))
	must(w.Funding.SetAutoTopUp(w.ctx, ada, funding.AutoTopUpChange{Account: "robbed", Enabled: true}))
	w.settle()
}

func (w *world) failJob() {
	jobs.Subscribe(w.Jobs, func(context.Context, wallets.LowBalance) error { return errors.New("the mailbox is full") })
	check(w.Wallets.SetLowBalance(w.ctx, "yen", some("400")))
	must(w.Wallets.Charge(w.ctx, wallets.Charge{Account: "yen", Key: "order-1", Amount: amount("150")}))
	w.settle()
}

// leaveUnfinished stops as a process does before an upgrade, with work under way.
func (w *world) leaveUnfinished() {
	must(w.Wallets.Grant(w.ctx, wallets.Grant{Account: prepaid, Key: "unspent", Amount: amount("3"), Priority: 1, ExpiresAt: storyEnd.AddDate(0, 0, 2), Actor: sam.ID}))
	must(w.Wallets.Hold(w.ctx, openHold))
	must(w.Subscriptions.Reserve(w.ctx, subscriptions.Reservation{Account: subscriber, Key: "export-3", Meter: "exports", Quantity: amount("2")}))
	must(w.Usage.Record(w.ctx, metering.Event{Account: subscriber, Meter: "requests", ID: "late", At: storyStart.AddDate(0, 0, 9), Quantity: amount("700")}))
	invitation := must(w.Accounts.Invite(w.ctx, ada, accounts.Invitation{Account: prepaid, Email: "cy@example.com", Cap: some("5")}))
	_, _, err := w.Accounts.IssueToken(w.ctx, prepaid, invitation.ID)
	check(err)
	must(w.Invoices.Create(w.ctx, sam, oldDraft))
	unpaid := oneOff("audit", "60")
	unpaid.Account = sender
	w.issue(unpaid)
	w.placeCall()
}
