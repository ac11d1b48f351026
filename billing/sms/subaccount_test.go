package sms_test

import (
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

// inSubaccount is a number of acme's, which also has ours in the main account.
const inSubaccount = "+12025550177"

func withSubaccounts(t *testing.T, config sms.Config, test func(f *fixture, acme, rival twilio.Subaccount)) {
	t.Parallel()
	var acme, rival twilio.Subaccount
	run(t, testdb.SQLite(t), config, func(f *fixture) {
		f.twilio.AddNumber(twiliotest.Number{Number: inSubaccount, AccountSID: acme.SID})
		_, err := f.Numbers.Attach(f.ctx, staff, numbers.Attachment{Account: "acme", Phone: inSubaccount})
		f.must(err)
		f.after(0)
		test(f, acme, rival)
	}, func(server *twiliotest.Server, config *twilio.Config) {
		acme, rival = server.AddSubaccount("acme"), server.AddSubaccount("rival")
		acme.MessagingServiceSID = server.AddService(twiliotest.Service{AccountSID: acme.SID, Registered: true}).SID
		config.MessagingServiceSID = server.AddService(twiliotest.Service{Registered: true}).SID
		config.Directory = twilio.FixedDirectory{acme, rival}
	})
}

func (f *fixture) sendFrom(number string) sms.Message {
	f.t.Helper()
	order := f.order()
	order.From = number
	return f.send(order)
}

func TestAnAccountSendsAndReceivesThroughItsSubaccount(t *testing.T) {
	withSubaccounts(t, sms.Config{}, func(f *fixture, acme, _ twilio.Subaccount) {
		own, earlier := f.sendFrom(inSubaccount), f.sendFrom(ours)
		equal(f, []string{f.twilio.Sent()[0].AccountSID, f.twilio.Sent()[1].AccountSID}, []string{acme.SID, twiliotest.AccountSID})
		f.deliver(f.twilio.DeliverQueued("-0.0083")...)
		f.wantState(own, sms.StatusDelivered, sms.BillingCharged)
		f.wantState(earlier, sms.StatusDelivered, sms.BillingCharged)
		f.receive(twiliotest.Message{From: american, To: inSubaccount})

		// No webhook brings this one, nor any price.
		f.twilio.Receive(twiliotest.Message{From: american, To: inSubaccount})
		f.after(10 * time.Minute)
		equal(f, f.event(own).Cost.String(), "0.0083")
		f.wantWallet("0.92", "0")
	})
}

func TestLostAnswersAndCallbacksAreLookedUpInTheSubaccount(t *testing.T) {
	withSubaccounts(t, sms.Config{SyncAfter: []time.Duration{}}, func(f *fixture, _, _ twilio.Subaccount) {
		f.twilio.Fail(lostAnswer)
		m := f.sendFrom(inSubaccount)
		f.after(10 * time.Minute)
		f.wantState(m, sms.StatusQueued, sms.BillingCharged)
		f.move(f.reread(m).SID, "failed", 30008)
		f.after(13 * time.Hour)
		f.wantState(m, sms.StatusFailed, sms.BillingRefunded)
		equal(f, len(f.twilio.Sent()), 1)
	})
}

func TestASubaccountSpeaksForNoOtherAccount(t *testing.T) {
	withSubaccounts(t, sms.Config{}, func(f *fixture, _, rival twilio.Subaccount) {
		m := f.sendFrom(inSubaccount)
		_, inbound := f.twilio.Receive(twiliotest.Message{From: american, To: inSubaccount})
		for _, callback := range []twiliotest.Callback{f.move(m.SID, "failed", 0), inbound} {
			callback.AuthToken = rival.AuthToken
			callback.Form.Set("AccountSid", rival.SID)
			f.deliver(callback)
		}
		f.wantState(m, sms.StatusQueued, sms.BillingCharged)
		equal(f, len(f.log(staff, sms.Filter{})), 1)
	})
}

func TestAStaleTokenHoldsUpOnlyItsOwnAccountsSync(t *testing.T) {
	t.Parallel()
	const rivals = "+12025550188"
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		var directory twilio.FixedDirectory
		run(t, db, sms.Config{SyncAfter: []time.Duration{time.Minute}}, func(f *fixture) {
			_, err := f.Accounts.Create(f.ctx, accounts.Account{ID: "rival", Owner: "ada"})
			f.must(err)
			for i, number := range []string{inSubaccount, rivals} {
				f.twilio.AddNumber(twiliotest.Number{Number: number, AccountSID: directory[i].SID})
				_, err := f.Numbers.Attach(f.ctx, staff, numbers.Attachment{Account: directory[i].Account, Phone: number})
				f.must(err)
			}
			f.after(0)
			received := func(account string) int {
				found, err := f.SMS.List(f.ctx, staff, sms.Filter{Account: account}, page.Request{})
				f.must(err)
				return len(found.Items)
			}
			token := directory[0].AuthToken
			// One that Twilio refuses, and one that the adapter does.
			for round, stale := range []string{"stale", ""} {
				directory[0].AuthToken = stale
				for _, number := range []string{ours, inSubaccount, rivals} {
					f.twilio.Receive(twiliotest.Message{From: american, To: number})
				}
				f.clock.Advance(13 * time.Hour)
				counts, err := f.Jobs.RunDue(f.ctx)
				f.must(err)
				equal(f, []int{counts.Failed, received("acme"), received("rival")}, []int{1, round + 1, round + 1})
			}
			_, err = f.SMS.Sync(f.ctx, period.Window{Start: july})
			f.wantError(err, providers.ErrCarrierUnavailable)

			directory[0].AuthToken = token
			f.after(5 * time.Minute)
			equal(f, received("acme"), 4)
			before := f.twilio.Requests(twiliotest.ListMessages)
			f.after(5 * time.Minute)
			equal(f, f.twilio.Requests(twiliotest.ListMessages)-before, 3) // each log once, with nothing left to catch up on
		}, func(server *twiliotest.Server, config *twilio.Config) {
			directory = twilio.FixedDirectory{server.AddSubaccount("acme"), server.AddSubaccount("rival")}
			config.Directory = directory
		})
	})
}
