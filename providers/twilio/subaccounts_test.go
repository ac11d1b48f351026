package twilio_test

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

// directory holds the subaccount of tag's account, which has the number order.From.
type directory struct {
	twilio.FixedDirectory
	err error
}

func (d *directory) ByAccount(ctx context.Context, account string) (twilio.Subaccount, bool, error) {
	sub, found, _ := d.FixedDirectory.ByAccount(ctx, account)
	return sub, found, d.err
}

func (d *directory) BySID(ctx context.Context, sid string) (twilio.Subaccount, bool, error) {
	sub, found, _ := d.FixedDirectory.BySID(ctx, sid)
	return sub, found, d.err
}

func startWithSubaccount(t *testing.T) (*twiliotest.Server, *twilio.Client, *directory) {
	t.Helper()
	d := &directory{}
	server, client := start(t, func(c *twilio.Config) { c.Directory, c.APIKey = d, key })
	d.FixedDirectory = twilio.FixedDirectory{server.AddSubaccount(tag.Account)}
	d.FixedDirectory[0].Dialer = twilio.DialerConfig{}
	bought, err := client.BuyNumber(t.Context(), tag, order.From)
	ok(t, err)
	same(t, []bool{bought.SMS, bought.Voice}, []bool{true, false})
	return server, client, d
}

func TestASubaccountsWebhooksNeedItsOwnToken(t *testing.T) {
	server, client, d := startWithSubaccount(t)
	h, callback := newHost(t, client), inbound(server)
	same(t, serve(h, signed(t, callback)).Code, http.StatusOK)

	byMain := callback
	byMain.AuthToken = twiliotest.AuthToken
	same(t, serve(h, signed(t, byMain)).Code, http.StatusForbidden)
	d.err = errors.New("the vault is down")
	same(t, serve(h, signed(t, callback)).Code, http.StatusInternalServerError)
	d.err = nil

	answer, err := server.ReceiveCall(t.Context(), h, order.To, order.From)
	ok(t, err)
	callback.Form.Set("AccountSid", twiliotest.AccountSID)
	same(t, serve(h, signed(t, callback)).Code, http.StatusForbidden)
	same(t, []int{len(h.received), len(h.inbound), len(answer.Rung)}, []int{1, 0, 0})
}

func TestABrokenDirectorySendsNothingThroughTheMainAccount(t *testing.T) {
	server, client, d := startWithSubaccount(t)
	d.err = errors.New("the vault is down")
	_, err := client.SendMessage(t.Context(), order)
	is(t, err, providers.ErrCarrierUnavailable)
	d.err, d.FixedDirectory[0].AuthToken = nil, ""
	_, err = client.SendMessage(t.Context(), order)
	is(t, err, providers.ErrCarrierUnavailable)
	same(t, server.Requests(twiliotest.SendMessage), 0)

	d.FixedDirectory[0].AuthToken = "stale"
	var failure string
	for _, err := range client.Messages(t.Context(), noon, noon.Add(time.Hour)) {
		is(t, err, providers.ErrCarrierUnavailable)
		failure = err.Error()
	}
	same(t, strings.Contains(failure, "the subaccount of"), true)
}

func TestCostsAreLookedUpInTheAccountsOwnSubaccount(t *testing.T) {
	server, client, d := startWithSubaccount(t)
	for _, holder := range []string{d.FixedDirectory[0].SID, twiliotest.AccountSID} {
		sid := server.AddMessage(twiliotest.Message{AccountSID: holder, Price: "-0.05"}).SID
		cost, err := providers.CostSourceFor(client, tag.Account).MessageCost(t.Context(), sid)
		ok(t, err)
		same(t, cost.Amount, dec("0.05"))
	}
	same(t, server.Requests(twiliotest.FetchMessage), 3)
}

func TestTheSetupCheckNamesASubaccountWhoseTokenIsStale(t *testing.T) {
	server, client, d := startWithSubaccount(t)
	d.FixedDirectory = append(d.FixedDirectory, server.AddSubaccount("stale"), twilio.Subaccount{Account: "blank"})
	d.FixedDirectory[1].AuthToken = "rotated"
	var wrong []string
	for _, finding := range client.CheckSetup(t.Context(), providers.Setup{}) {
		if finding.Verdict == providers.VerdictWrong {
			wrong = append(wrong, finding.Subject)
		}
	}
	same(t, wrong, []string{`Twilio subaccount of "stale": auth token`, `Twilio subaccount of "blank": entry`})
}
