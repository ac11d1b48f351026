package sms_test

import (
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

func TestInboundIsBilledOnceByTheSendersCountryAndTwiliosCount(t *testing.T) {
	each(t, sms.Config{}, func(f *fixture) {
		seen, webhook := f.twilio.Receive(twiliotest.Message{From: italian, To: ours, Body: "Hello", Segments: 3})
		errs := make([]error, 4)
		var deliveries sync.WaitGroup
		for i := range errs {
			deliveries.Go(func() { errs[i] = twiliotest.Deliver(f.ctx, f.webhooks, webhook) })
		}
		deliveries.Wait()
		f.must(errors.Join(errs...))
		f.after(time.Hour)

		log := f.log(ada, sms.Filter{})
		equal(f, len(log), 1)
		equal(f, []string{log[0].SID, log[0].Country, log[0].Body}, []string{seen.SID, "IT", "Hello"})
		f.wantWallet("0.4", "0")
		equal(f, f.events, []queue.Task{sms.MessageReceived{Account: "acme", Message: log[0].ID}})
	})
}

func TestInboundTakesTheWalletToMinusFiveAndIsThenKeptUncharged(t *testing.T) {
	once(t, sms.Config{}, func(f *fixture) {
		f.adjust("acme", "-5.8")
		f.wantState(f.receive(twiliotest.Message{From: italian, Body: "Hello"}), sms.StatusReceived, sms.BillingCharged)
		f.wantWallet("-5", "0")

		m := f.receive(twiliotest.Message{From: american, Body: "Hello", Price: "-0.00830"})
		equal(f, []string{m.Body, string(m.Billing), m.Reason, m.Amount.String()}, []string{"Hello", "skipped", "insufficient_funds", "0.02"})
		f.after(time.Hour)
		f.wantWallet("-5", "0")
		equal(f, len(f.events), 2)
		equal(f, f.billable("sms_inbound"), "0")
	})
}

func TestTheOverdraftCanBeZero(t *testing.T) {
	once(t, sms.Config{InboundOverdraft: decimal.NewNullDecimal(decimal.Zero)}, func(f *fixture) {
		f.adjust("acme", "-1")
		equal(f, f.receive(twiliotest.Message{From: american, Body: "Hello"}).Billing, sms.BillingSkipped)
	})
}

func TestAnyInboundMessageIsKept(t *testing.T) {
	each(t, sms.Config{}, func(f *fixture) {
		f.adjust("acme", "1000")
		long := strings.Repeat("😀", 5000)
		for _, c := range []struct {
			in           providers.Message
			body, amount string
		}{
			{providers.Message{From: american, Body: "a\x00b\xff"}, "a\uFFFDb\uFFFD", "0.02"},
			{providers.Message{From: american, Body: long, Segments: 1 << 40}, long, "5.1"},
			{providers.Message{From: american}, "", "0.02"},
			{providers.Message{From: "12345", Body: "code"}, "code", "0.02"},
			{providers.Message{From: "a\x00\n!" + long}, "", "0.02"},
			{providers.Message{}, "", "0.02"},
		} {
			c.in.ID, c.in.To = f.key(), ours
			f.must(f.SMS.MessageReceived(f.ctx, c.in))
			m := f.reread(sms.Message{Account: "acme", ID: "in_" + c.in.ID})
			equal(f, []string{m.Body, m.Charged().String()}, []string{c.body, c.amount})
		}
		f.open(accounts.Account{ID: "euro", Currency: "EUR"}, "+12025550101")
		equal(f, f.receive(twiliotest.Message{From: american, To: "+12025550101"}).Reason, "price_list_currency")
		f.wantError(f.SMS.MessageReceived(f.ctx, providers.Message{To: ours}), billing.ErrInvalid)
	})
}

func TestAMessageToNobodysNumberIsAcknowledged(t *testing.T) {
	once(t, sms.Config{}, func(f *fixture) {
		_, webhook := f.twilio.Receive(twiliotest.Message{From: american, To: "+12025550199", Body: "Hello"})
		f.deliver(webhook)
		f.after(time.Hour)
		equal(f, f.log(staff, sms.Filter{}), nil)
	})
}

func TestAnAutoReplyGoesOncePerConversationAndIsBilled(t *testing.T) {
	each(t, sms.Config{}, func(f *fixture) {
		f.wantError(f.SMS.SetAutoReply(f.ctx, bob, "acme", "Hi"), accounts.ErrForbidden)
		f.wantError(f.SMS.SetAutoReply(f.ctx, ada, "acme", strings.Repeat("{{number}}", 150)), billing.ErrInvalid)
		f.must(f.SMS.SetAutoReply(f.ctx, ada, "acme", "Call {{number}}"))
		for _, from := range []string{american, american, italian} {
			f.receive(twiliotest.Message{From: from, Body: "Hello"})
		}
		f.after(0)
		f.receive(twiliotest.Message{From: american, Body: "Hello"})
		f.after(0)

		var replies []string
		for _, m := range f.twilio.Sent() {
			replies = append(replies, m.To+" "+m.Body)
		}
		equal(f, replies, []string{american + " Call " + ours, italian + " Call " + ours})
		f.wantWallet("0.52", "0")

		f.must(f.SMS.SetAutoReply(f.ctx, ada, "acme", ""))
		f.receive(twiliotest.Message{From: "+14165550123", Body: "Hello"})
		f.after(0)
		equal(f, len(f.twilio.Sent()), 2)
	})
}

func TestNoAutoReplyToKeywordsMachinesOurselvesOrOldMessages(t *testing.T) {
	once(t, sms.Config{}, func(f *fixture) {
		f.must(f.SMS.SetAutoReply(f.ctx, ada, "acme", "Thanks"))
		f.open(accounts.Account{ID: "other"}, "+12025550101")
		for _, m := range []twiliotest.Message{
			{From: american, Body: "STOP"}, {From: american, Body: " opt-out.\n"}, {From: american, Body: "Help"},
			{From: american, Body: "Please stop"}, {From: "12345", Body: "Hello"}, {From: "+12025550101", Body: "Hello"},
		} {
			f.receive(m)
		}
		f.after(0)
		f.twilio.Receive(twiliotest.Message{From: american, To: ours, Body: "Hello"})
		f.after(2 * time.Hour)
		equal(f, len(f.log(ada, sms.Filter{})), 7)
		equal(f, f.twilio.Sent(), nil)
	})
}

func TestAnAutoReplyWaitsOutAnOutageAndAnEmptyWallet(t *testing.T) {
	once(t, sms.Config{}, func(f *fixture) {
		f.must(f.SMS.SetAutoReply(f.ctx, ada, "acme", "Thanks"))
		f.adjust("acme", "-1")
		f.receive(twiliotest.Message{From: american, Body: "Hello"})
		f.after(0)
		equal(f, f.twilio.Sent(), nil)

		f.adjust("acme", "1")
		f.twilio.Fail(throttled)
		f.receive(twiliotest.Message{From: american, Body: "Hello"})
		counts, err := f.Jobs.RunDue(f.ctx)
		f.must(err)
		equal(f, counts.Failed, 1)
		f.twilio.Heal()
		f.after(time.Minute)
		equal(f, len(f.twilio.Sent()), 1)
		f.wantWallet("0.94", "0")
	})
}

func TestWhatTheCarrierFailedOnPurposeIsNeitherBilledNorAnswered(t *testing.T) {
	once(t, sms.Config{}, func(f *fixture) {
		f.must(f.SMS.SetAutoReply(f.ctx, ada, "acme", "We are closed"))
		for _, code := range []int{30038, 30039} {
			_, webhook := f.twilio.Receive(twiliotest.Message{From: american, To: ours, Body: "Hello", ErrorCode: code})
			f.deliver(webhook)
		}
		f.after(10 * time.Minute)
		f.after(time.Minute)
		f.wantWallet("1", "0")
		equal(f, []int{len(f.log(staff, sms.Filter{})), len(f.twilio.Sent()), len(f.events)}, []int{0, 0, 0})
	})
}

func TestAPictureIsRecordedAsOne(t *testing.T) {
	each(t, sms.Config{}, func(f *fixture) {
		picture := f.receive(twiliotest.Message{From: american, Media: 1})
		equal(f, []int{picture.Media, picture.Segments}, []int{1, 1})
		equal(f, picture.Charged(), d("0.02"))
		missed, _ := f.twilio.Receive(twiliotest.Message{From: american, To: ours, Media: 2})
		f.after(10 * time.Minute)
		equal(f, f.reread(sms.Message{Account: "acme", ID: "in_" + missed.SID}).Media, 2)
	})
}

func TestAShortCodeOrATerritoryNeverTakesTheSatellitePrice(t *testing.T) {
	once(t, sms.Config{}, func(f *fixture) {
		for from, want := range map[string]string{
			"22395": "0.02", "ACME": "0.02", // as our own number's country
			"+390669812345": "0.2", // the Vatican, as Italy
			"+870773111632": "0.5", // a satellite phone
		} {
			equal(f, f.receive(twiliotest.Message{From: from, Body: "Hello"}).Amount.String(), want)
		}
	})
}

func TestInboundByTheReceivingNumber(t *testing.T) {
	const numberPrices = "ISO,Country,Phone Number Type,Inbound SMS Price / msg\n" +
		"US,United States,Local,0.0083\nUS,United States,Toll Free,0.015\n"
	for byReceiver, want := range map[bool][]string{
		false: {"0.2", "0.2", "0.02", "0.5", "0.2", "0.2"},
		// A list of SMS prices stands in before the import, and for Canada after it.
		true: {"0.02", "0.0166", "0.0166", "0.0166", "0.03", "0.02"},
	} {
		run(t, testdb.SQLite(t), sms.Config{InboundByReceiver: byReceiver}, func(f *fixture) {
			var got []string
			receive := func(from, to string) {
				got = append(got, f.receive(twiliotest.Message{From: from, To: to, Body: "Hello"}).Amount.String())
			}
			f.open(accounts.Account{ID: "free"}, "+18005550100")
			f.open(accounts.Account{ID: "north"}, "+14165550100")
			receive(italian, ours)
			_, err := f.PriceLists.Import(f.ctx, staff, pricelists.File{Kind: pricelists.Numbers, Content: strings.NewReader(numberPrices)})
			f.must(err)
			for _, from := range []string{italian, "22395", "+870773111632"} {
				receive(from, ours)
			}
			receive(italian, "+18005550100")
			receive(italian, "+14165550100")
			equal(f, got, want)
		})
	}
}

func TestAShortCodeNeverTakesTheSatellitePrice(t *testing.T) {
	once(t, sms.Config{}, func(f *fixture) {
		const unlisted = "+61255501234"
		f.open(accounts.Account{ID: "south"}, unlisted)
		got := f.receive(twiliotest.Message{From: "22395", To: unlisted})
		equal(f, []string{got.Amount.String(), got.Reason}, []string{"0", "no_rate"})
		for _, code := range []string{"898211", "+898211", "+22395"} {
			equal(f, f.receive(twiliotest.Message{From: code}).Amount, d("0.02"))
			_, err := f.SMS.Preview(f.ctx, ada, sms.Order{Account: "acme", To: code, Body: "Hello"})
			f.wantError(err, billing.ErrInvalid)
		}
	})
}
