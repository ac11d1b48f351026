package twilio_test

import (
	"testing"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

func TestRegisterSender(t *testing.T) {
	server, client := start(t, func(c *twilio.Config) { c.MessagingServiceSID = "MG1" })
	free := server.AddNumber(twiliotest.Number{Number: order.From})
	placed := server.AddNumber(twiliotest.Number{Number: order.To, ServiceSID: "MG2"})
	is(t, client.RegisterSender(t.Context(), free.SID), providers.ErrCarrierNotFound)

	server.AddService(twiliotest.Service{SID: "MG1", Registered: true})
	for _, id := range []string{free.SID, free.SID, placed.SID} {
		ok(t, client.RegisterSender(t.Context(), id))
	}
	same(t, []string{server.Numbers()[0].ServiceSID, server.Numbers()[1].ServiceSID}, []string{"MG1", "MG2"})
	service, err := client.MessagingService(t.Context())
	ok(t, err)
	same(t, service, twilio.MessagingService{SID: "MG1", Registered: true, DefersToNumbers: true})
}

func TestWithoutAServiceNothingIsAsked(t *testing.T) {
	server, client := start(t)
	ok(t, client.RegisterSender(t.Context(), "PN1"))
	service, err := client.MessagingService(t.Context())
	ok(t, err)
	same(t, service, twilio.MessagingService{})
	same(t, server.Requests(), 0)

	config := server.ClientConfig()
	config.MessagingServiceSID = twiliotest.AccountSID
	_, err = twilio.New(config)
	invalid(t, err, "MessagingServiceSID")
}

func TestAnUnverifiedTollFreeNumberIsUnregistered(t *testing.T) {
	server := twiliotest.Start(twiliotest.Config{RequireRegistration: true})
	defer server.Close()
	client, err := twilio.New(server.ClientConfig())
	ok(t, err)
	for verified, want := range map[bool]providers.CarrierReason{false: providers.CarrierUnregistered, true: ""} {
		// Where its calls go says nothing of its messages.
		from := server.AddNumber(twiliotest.Number{Number: "+18005550100", Verified: verified, VoiceApplicationSID: "AP1"}).Number
		sent, err := client.SendMessage(t.Context(), providers.MessageOrder{Tag: tag, From: from, To: order.To, Body: "Hi"})
		ok(t, err)
		server.DeliverQueued("-0.0083")
		got, err := client.Message(t.Context(), sent.ID)
		ok(t, err)
		same(t, got.Reason, want)
	}
}
