package voice_test

import (
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

// apart is the number of the account "apart", in its subaccount.
const apart = "+12025550177"

// withSubaccount turns the helpers to the account apart. acme stays in the main account.
func withSubaccount(t *testing.T) (w *world, sub twilio.Subaccount) {
	t.Parallel()
	w = newWorld(t, testdb.SQLite(t), billing.Config{}, func(server *twiliotest.Server, config *twilio.Config) {
		sub = server.AddSubaccount("apart")
		config.Directory = twilio.FixedDirectory{sub}
	})
	w.topUp("10")
	w.open("apart", "")
	w.twilio.AddNumber(twiliotest.Number{Number: apart, AccountSID: sub.SID})
	must(w.Numbers.Attach(w.Context(), staff, numbers.Attachment{Account: "apart", Phone: apart}))
	w.topUp("10")
	return w, sub
}

func TestANumberInASubaccountRingsTheDialerThatCallsFromIt(t *testing.T) {
	w, sub := withSubaccount(t)
	received := w.hangUp(must(w.twilio.ReceiveCall(w.Context(), w.webhooks, american, apart)), talk(118, ""))
	w.wantWallet("9.96", "0")
	placed := w.hangUp(w.dialFrom(ada, american, apart), talk(60, "-0.02"))
	w.wantWallet("9.92", "0") // twice the carrier's price, which only the subaccount shows

	// Twilio rings a dialer only from the account that its token names.
	same(w, []string{received.Leg.AccountSID, placed.Parent.AccountSID}, []string{sub.SID, sub.SID})
	same(w, received.Leg.To, placed.Parent.From)
}

func TestACallInASubaccountIsSettledWithoutItsCallbacks(t *testing.T) {
	w, _ := withSubaccount(t)
	must(w.twilio.EndCall(w.dialFrom(ada, american, apart).SID, talk(60, "-0.02")))
	w.wait(5 * time.Minute)
	w.wantWallet("9.96", "0")
}

func TestACallerIDIsVerifiedInTheSubaccountThatShowsIt(t *testing.T) {
	w, sub := withSubaccount(t)
	challenge := must(w.Numbers.Verify(w.Context(), ada, numbers.Verification{Account: "apart", Phone: italy}))
	call := w.twilio.Calls()[0]
	same(w, call.AccountSID, sub.SID)
	w.deliver(must(w.twilio.EnterCode(call.SID, challenge.Code))...)
	same(w, w.dialFrom(ada, american, italy).CallerID, italy)

	w.is(w.Numbers.RemoveCallerID(w.Context(), ada, "apart", italy), nil)
	w.wait(24 * time.Hour)
	same(w, w.twilio.CallerIDs(), nil)
}

func TestASubaccountSpeaksForNoOtherAccountsCalls(t *testing.T) {
	w, sub := withSubaccount(t)
	w.account = "acme"
	placed, received := w.dial(ada, american), w.receive(american)
	before := w.balance()
	w.is(errorOf(w.Numbers.Verify(w.Context(), ada, numbers.Verification{Account: "acme", Phone: italy})), nil)
	calls := w.twilio.Calls()
	verified := must(w.twilio.EnterCode(calls[len(calls)-1].SID, "0"))[0]
	verified.Form.Set("VerificationStatus", "success")
	received.Webhook.Form.Set("CallSid", "CAanother")
	for _, callback := range append(must(w.twilio.EndCall(placed.SID, talk(60, ""))).Callbacks, received.Webhook, verified) {
		callback.AuthToken = sub.AuthToken
		callback.Form.Set("AccountSid", sub.SID)
		w.deliver(callback)
	}

	// The host's own key of the subaccount, with another account's name in the token.
	misplaced := w.twilio.ClientConfig()
	sub.Account = "acme"
	misplaced.Directory = twilio.FixedDirectory{sub}
	token := must(must(twilio.New(misplaced)).DialerToken(providers.DialerUser{Account: "acme", User: "ada"}, time.Hour))
	same(w, must(w.twilio.PlaceCall(w.Context(), w.webhooks, token, american, "")).Rung, nil)

	w.wait(0)
	same(w, w.balance(), before)
	same(w, must(w.Numbers.CallerIDs(w.Context(), ada, "acme"))[0].Status, numbers.CallerIDPending)
}

func errorOf[T any](_ T, err error) error { return err }
