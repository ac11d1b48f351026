package console

import "strings"

// notice names what a form has done. Only the name travels in the address, so
// that nobody can have a page say words of their own.
type notice string

const noticeParam = "done"

var (
	noticeBilled        = newNotice("billed", "The month is billed.")
	noticePaid          = newNotice("paid", "The payment is recorded.")
	noticeWaived        = newNotice("waived", "The charge is waived.")
	noticeVoided        = newNotice("voided", "The record is voided, and the month can be billed afresh.")
	noticeCorrected     = newNotice("corrected", "The difference is settled.")
	noticeOvertaken     = newNotice("overtaken", "This month had already changed since the form was opened, so nothing was done a second time.")
	noticeCreated       = newNotice("created", "The organization is ready.")
	noticeJoined        = newNotice("joined", "You have joined this organization.")
	noticeCheckout      = newNotice("checkout", "Thank you. The balance includes your top-up as soon as the payment is confirmed.")
	noticeCard          = newNotice("card", "Your card shows here as soon as the payment provider confirms it.")
	noticeSaved         = newNotice("saved", "Your change is saved.")
	noticeInvited       = newNotice("invited", "The invitation is on its way.")
	noticeRevoked       = newNotice("revoked", "The invitation is revoked.")
	noticeRemoved       = newNotice("removed", "The member is removed.")
	noticeAdjusted      = newNotice("adjusted", "The balance is adjusted.")
	noticeRefunded      = newNotice("refunded", "The refund is ordered. Its status is below.")
	noticeFinalized     = newNotice("finalized", "The invoice is issued.")
	noticeInvoiceVoided = newNotice("invoice-voided", "The invoice is void.")
	noticeWrittenOff    = newNotice("written-off", "The invoice is written off.")
	noticeReversed      = newNotice("reversed", "The payment is reversed.")
	noticeCredited      = newNotice("credited", "The credit note is issued.")
	noticeCollected     = newNotice("collected", "The payment shows below as soon as it is confirmed.")
	noticeOrdered       = newNotice("ordered", "Thank you. The number is yours as soon as the payment and the carrier confirm it.")
	noticeReleased      = newNotice("released", "The number is given up.")
	noticeReminded      = newNotice("reminded", "The reminder is on its way.")
	noticeImported      = newNotice("imported", "The price list is imported.")
	noticeRetried       = newNotice("retried", "The job is queued again.")
	noticeApplied       = newNotice("applied", "The event is applied.")
	noticeResumed       = newNotice("resumed", "The number can send again.")
)

// noticeTexts is filled by the declarations above, and only read after that.
var noticeTexts = map[notice]string{}

func newNotice(name notice, text string) notice {
	noticeTexts[name] = text
	return name
}

func (n notice) on(address string) string {
	if strings.Contains(address, "?") {
		return address + "&" + noticeParam + "=" + string(n)
	}
	return address + "?" + noticeParam + "=" + string(n)
}

// at ends a form on a page that says what was done.
func (n notice) at(address string) answer { return redirect(n.on(address)) }

// Notice is what the form that led here has done, if one did.
func (v *visit) Notice() string { return noticeTexts[notice(v.Query(noticeParam))] }
