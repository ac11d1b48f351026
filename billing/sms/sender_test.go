package sms_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

const service = "MG1"

func awaitingApproval(server *twiliotest.Server, config *twilio.Config) {
	config.MessagingServiceSID = server.AddService(twiliotest.Service{SID: service}).SID
}

// try sends a message, and has Twilio carry it out and report on it twice.
func (f *fixture) try(to string) sms.Message {
	f.t.Helper()
	order := f.order()
	order.To = to
	m := f.send(order)
	callbacks := f.twilio.DeliverQueued("-0.0083")
	f.deliver(slices.Concat(callbacks, callbacks)...)
	return f.reread(m)
}

func (f *fixture) stops() []queue.Task {
	f.after(0)
	return slices.DeleteFunc(slices.Clone(f.events), func(e queue.Task) bool { return e.Kind() != numbers.SenderStopped{}.Kind() })
}

func TestAnUnregisteredSenderIsStoppedUntilStaffResumeIt(t *testing.T) {
	t.Parallel()
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		run(t, db, sms.Config{SyncAfter: []time.Duration{}}, func(f *fixture) {
			collect[numbers.SenderStopped](f)
			number, err := f.Numbers.Owner(f.ctx, ours)
			f.must(err)
			failed := f.try(american)
			equal(f, []string{string(failed.Status), failed.ErrorCode, failed.Reason}, []string{"undelivered", "30034", "sender_unregistered"})
			f.try(american)
			equal(f, len(f.stops()), 0)

			// The third failure stops it. Those that were under way raise nothing more.
			for range 7 {
				f.send(f.order())
			}
			late := f.twilio.DeliverQueued("-0.0083")
			f.deliver(late[:4]...)
			_, err = f.SMS.Send(f.ctx, ada, f.order())
			f.wantError(err, numbers.ErrStopped)
			equal(f, len(f.twilio.Sent()), 9)
			f.open(accounts.Account{ID: "other"}, "+12025550199")
			stopped, err := f.Numbers.List(f.ctx, staff, numbers.Filter{Stopped: true}, page.Request{})
			f.must(err)
			equal(f, []string{fmt.Sprint(len(stopped.Items)), stopped.Items[0].Phone}, []string{"1", ours})
			equal(f, f.try(italian).Status, sms.StatusDelivered)

			_, err = f.Numbers.Resume(f.ctx, ada, "acme", number.ID)
			f.wantError(err, accounts.ErrForbidden)
			f.twilio.AddService(twiliotest.Service{SID: service, Registered: true})
			f.clock.Advance(time.Second)
			_, err = f.Numbers.Resume(f.ctx, staff, "acme", number.ID)
			f.must(err)
			f.deliver(late[4:]...)
			equal(f, f.stops(), []queue.Task{numbers.SenderStopped{Ref: numbers.Ref{Account: "acme", ID: number.ID}, Country: "US", Code: "30034"}})
			equal(f, f.try(american).Status, sms.StatusDelivered)
			f.wantWallet("0.78", "0") // 0.20 to Italy and 0.02 to the US
		}, awaitingApproval)
	})
}

func TestOnlyADaysFailuresCountAndTheLogBringsThemToo(t *testing.T) {
	t.Parallel()
	run(t, testdb.SQLite(t), sms.Config{}, func(f *fixture) {
		collect[numbers.SenderStopped](f)
		f.try(american)
		f.after(25 * time.Hour)
		f.try(american)
		f.try(american)
		equal(f, len(f.stops()), 0)
		f.send(f.order())
		f.twilio.DeliverQueued("-0.0083") // The callback is lost.
		f.after(10 * time.Minute)
		equal(f, len(f.stops()), 1)
	}, awaitingApproval)
}
