package console

import (
	"io"
	"strconv"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating/deck"
)

type messagesView struct {
	Messages page.Of[sms.Message]
	Statuses []sms.Status
	Filtered bool
}

var messageStatuses = []sms.Status{
	sms.StatusDelivered, sms.StatusUndelivered, sms.StatusFailed, sms.StatusReceived, sms.StatusSent, sms.StatusQueued,
	sms.StatusSending, sms.StatusCanceled, sms.StatusRejected, sms.StatusNotSent, sms.StatusAbandoned,
}

// messageFilter reads the filters of the address.
func messageFilter(v *visit) (filter sms.Filter, err error) {
	filter = sms.Filter{Account: v.Account.ID, Member: v.Query("member"), Direction: deck.Direction(v.Query("direction"))}
	if status := v.Query("status"); status != "" {
		filter.Statuses = []sms.Status{sms.Status(status)}
	}
	filter.Window, err = v.days()
	return filter, err
}

func showMessages(v *visit) (answer, error) {
	filter, err := messageFilter(v)
	view := messagesView{
		Statuses: messageStatuses,
		Filtered: filter.Member != "" || filter.Direction != "" || filter.Statuses != nil || filter.Window != period.Window{},
	}
	if err == nil {
		view.Messages, err = v.client.SMS.List(v.ctx, v.Actor, filter, v.pageRequest())
	}
	s := screen{Template: "messages", Title: "Messages", Actions: []action{{Label: "Export CSV", URL: v.keepQuery(v.Here("messages.csv"), "", "")}}, Page: view}
	if !v.seesAllUsage() {
		s.Title = "Your messages"
	}
	return s, v.unlessMistyped(err)
}

func exportMessages(v *visit, filter sms.Filter) (answer, error) {
	write := func(w io.Writer) error { return v.client.SMS.Export(v.ctx, v.Actor, filter, w) }
	return download("messages "+nameOf(v.Account), "csv", "text/csv; charset=utf-8", write), nil
}

var billingNames = map[sms.Billing]string{
	sms.BillingHeld:     "Reserved in the wallet",
	sms.BillingReleased: "Not charged, since it was not sent",
	sms.BillingCharged:  "Charged to the wallet",
	sms.BillingRefunded: "Charged, and then refunded",
	sms.BillingSkipped:  "Not charged",
	sms.BillingPlan:     "Billed under the plan",
	sms.BillingQuota:    "Included in the plan",
}

func pathMessage(v *visit) (sms.Message, error) {
	return v.client.SMS.Get(v.ctx, v.Actor, v.Account.ID, v.param("id"))
}

func showMessage(v *visit, m sms.Message) (answer, error) {
	s := screen{Title: words(m.Direction) + " message", Status: badgeOf(m.Status), Back: v.backTo("messages")}
	s.Figure, s.Explanation, s.Facts = money(m.Currency, m.Charged()), m.Explanation, []fact{
		{Label: "Billing", Value: billingNames[m.Billing]},
		{Label: "Reason", Value: words(m.Reason)},
		{Label: "Time", Value: v.Time(m.At)},
		{Label: "From", Value: phoneName(m.From)},
		{Label: "To", Value: phoneName(m.To)},
		{Label: "Sent by", Value: m.Member},
		{Label: "Text", Value: m.Body},
		{Label: "Segments", Value: strconv.Itoa(m.Segments)},
		{Label: "Country", Value: m.Country},
		{Label: "Carrier's error code", Value: m.ErrorCode},
		{Label: "Carrier's ID", Value: m.SID},
	}
	return s, nil
}
