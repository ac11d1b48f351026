package console

import (
	"strings"

	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/providers"
)

func showNumbers(v *visit) (answer, error) {
	list, err := v.client.Numbers.List(v.ctx, v.Actor, numbers.Filter{Account: v.Account.ID}, v.pageRequest())
	s := screen{Template: "numbers", Title: "Numbers", Lead: "The phone numbers that this account sends and receives with.", Page: list}
	s.offer(v.pays() && sellsNumbers(v.processor()), "Buy a number", v.Here("numbers", "new"), primary)
	return s, err
}

// CallerIDs are those of the page's account.
func (v *visit) CallerIDs() ([]numbers.CallerID, error) {
	return v.client.Numbers.CallerIDs(v.ctx, v.Actor, v.Account.ID)
}

func numberBadge(n numbers.Number) badge {
	if n.Status == numbers.StatusActive && n.PastDue {
		return badgeOf("past_due")
	}
	return badgeOf(n.Status)
}

func capabilities(sms, voice bool) string {
	switch {
	case sms && voice:
		return "SMS and calls"
	case sms:
		return "SMS"
	case voice:
		return "Calls"
	}
	return ""
}

func pathNumber(v *visit) (numbers.Number, error) {
	return v.client.Numbers.Get(v.ctx, v.Actor, v.Account.ID, v.param("id"))
}

func showNumber(v *visit, n numbers.Number) (answer, error) {
	s := screen{Title: phoneName(n.Phone), Status: numberBadge(n), Back: v.backTo("numbers"), Explanation: "This number is provided free of charge.", Facts: []fact{
		{Label: "Label", Value: n.Label},
		{Label: "Can be used for", Value: capabilities(n.SMS, n.Voice)},
		{Label: "Active since", Value: v.Date(n.ActiveAt)},
		{Label: "Present period ends", Value: v.Date(n.PeriodEnd)},
		{Label: "Ended", Value: v.Date(n.EndedAt)},
		{Label: "Reason", Value: words(n.EndReason)},
	}}
	if !n.Attached {
		s.Figure, s.Explanation = money(n.Currency, n.Price)+" a month", "A fixed price, charged to a card every month and not to the wallet."
	}
	if n.Status == numbers.StatusFailed {
		s.Lead = "It was paid for, but the carrier could not supply it. Another can be chosen at no further cost."
	}
	at, manages := v.Here("numbers", n.ID), v.pays() && n.EndedAt.IsZero() && n.Status != numbers.StatusExpired
	s.offer(manages, "Rename", at+"/label", "")
	s.offer(manages, "Give up", at+"/cancel", "")
	s.offer(manages && n.Status == numbers.StatusFailed, "Choose another", at+"/retry", primary)
	s.offer(manages && n.Status == numbers.StatusUnpaid && n.CheckoutURL != "", "Continue to payment", n.CheckoutURL, primary)
	return s, nil
}

func showNumberOrder(v *visit) (answer, error) {
	return v.showOffers("Buy a number", "The payment page shows the monthly price before you confirm.")
}

func showNumberRetry(v *visit, n numbers.Number) (answer, error) {
	return v.showOffers("Choose another number", "It takes the place of "+phoneName(n.Phone)+", which is paid for.")
}

func (v *visit) showOffers(title, lead string) (answer, error) {
	offers, err := v.client.Numbers.Search(v.ctx, v.Actor, v.Account.ID, providers.NumberSearch{
		Country: strings.ToUpper(v.Query("country")), AreaCode: v.Query("area"), Contains: v.Query("contains"), Limit: 10,
	})
	return screen{Template: "offers", Title: title, Lead: lead, Back: v.backTo("numbers"), Page: offers}, v.unlessMistyped(err)
}

func submitNumberOrder(v *visit) (answer, error) {
	list := v.absolute(v.Here("numbers"))
	// One page offers several numbers, each of which is an order of its own.
	n, err := v.client.Numbers.Order(v.ctx, v.Actor, numbers.Order{
		Account: v.Account.ID, Key: v.sentKey() + v.field("phone"), Phone: v.field("phone"), SuccessURL: noticeOrdered.on(list), CancelURL: list,
	})
	if err == nil && n.Status != numbers.StatusUnpaid {
		return redirect(v.Here("numbers", n.ID)), nil
	}
	return leave(n.CheckoutURL, err)
}

func submitNumberRetry(v *visit) (answer, error) {
	_, err := v.client.Numbers.Retry(v.ctx, v.Actor, v.Account.ID, v.param("id"), v.field("phone"))
	return noticeOrdered.at(v.Here("numbers")), err
}

func showNumberLabel(v *visit, n numbers.Number) (answer, error) {
	return dialog{Title: "Rename " + phoneName(n.Phone), Back: action{Label: phoneName(n.Phone), URL: v.Here("numbers", n.ID)},
		Inputs: []input{{Kind: textInput, Name: "label", Label: "Label", Value: n.Label, Optional: true}}, Submit: "Save"}, nil
}

func submitNumberLabel(v *visit) (answer, error) {
	_, err := v.client.Numbers.SetLabel(v.ctx, v.Actor, v.Account.ID, v.param("id"), v.field("label"))
	return noticeSaved.at(v.Here("numbers")), err
}

func showNumberCancel(v *visit, n numbers.Number) (answer, error) {
	return dialog{Title: "Give up " + phoneName(n.Phone), Lead: "It stops working at once and cannot be had back. The rest of the month is not refunded.",
		Back: action{Label: phoneName(n.Phone), URL: v.Here("numbers", n.ID)}, Submit: "Give up number", Style: danger}, nil
}

func submitNumberCancel(v *visit) (answer, error) {
	_, err := v.client.Numbers.Cancel(v.ctx, v.Actor, v.Account.ID, v.param("id"))
	return noticeReleased.at(v.Here("numbers")), err
}
