package console

import (
	"net/http"
	"slices"
)

type route struct {
	method, path string
	// public routes need no credentials. Every other has an access.
	public bool
	access access
	handle handler
	// maxBody replaces maxForm.
	maxBody int64
}

func get(path string, a access, show handler) []route {
	return []route{{method: http.MethodGet, path: path, access: a, handle: show}}
}

func post(path string, a access, submit handler) []route {
	return []route{{method: http.MethodPost, path: path, access: a, handle: submit}}
}

// form is a page that posts to its own address.
func form(path string, a access, show, submit handler) []route {
	return slices.Concat(get(path, a, show), post(path, a, orShowAgain(submit, show)))
}

// with hands a handler what it is about, such as the invoice in the path or the amount in the form.
func with[T any](read func(*visit) (T, error), handle func(*visit, T) (answer, error)) handler {
	return func(v *visit) (answer, error) {
		subject, err := read(v)
		if err != nil {
			return nil, err
		}
		return handle(v, subject)
	}
}

func routes() []route {
	return slices.Concat(
		[]route{asset("console.css", stylesheet), asset("icon.svg", icon)},
		get("/{$}", signedIn, showStart),
		get("/accounts", customer, showOwnAccounts),
		form("/new-organization", customer, showNewOrganization, submitNewOrganization),
		form("/invitations/{token}", customer, showOffer, submitOffer),
		usageRoutes(), moneyRoutes(), teamRoutes(), staffRoutes(),
	)
}

const inAccount = "/accounts/{account}"

func usageRoutes() []route {
	const number = inAccount + "/numbers/{id}"
	return slices.Concat(
		get(inAccount, member, showOverview),
		get(inAccount+"/usage", member, showUsage),
		get(inAccount+"/messages", member, showMessages),
		get(inAccount+"/messages.csv", member, with(messageFilter, exportMessages)),
		get(inAccount+"/messages/{id}", member, with(pathMessage, showMessage)),
		get(inAccount+"/numbers", member, showNumbers),
		form(inAccount+"/numbers/new", payer, orBack("numbers", sellsNumbers, showNumberOrder), orBack("numbers", sellsNumbers, submitNumberOrder)),
		get(number, member, with(pathNumber, showNumber)),
		form(number+"/retry", payer, with(pathNumber, showNumberRetry), submitNumberRetry),
		form(number+"/label", payer, with(pathNumber, showNumberLabel), submitNumberLabel),
		form(number+"/cancel", payer, with(pathNumber, showNumberCancel), submitNumberCancel),
	)
}

func moneyRoutes() []route {
	const wallet, payment, invoice = inAccount + "/wallet", inAccount + "/payments/{id}", inAccount + "/invoices/{id}"
	return slices.Concat(
		get(wallet, member, showWallet),
		get(wallet+"/{seq}", usageViewer, with(pathSeq, showMovement)),
		form(wallet+"/top-up", payer, with(fundingOverview, showTopUp), with(sentAmount, submitTopUp)),
		form(wallet+"/auto-top-up", payer, with(fundingOverview, showAutoTopUp), submitAutoTopUp),
		post(wallet+"/card", payer, orBack("wallet", hasCardPages, startCardSetup)),
		post(wallet+"/portal", payer, orBack("wallet", hasCardPages, startPortal)),
		get(wallet+"/portal", payer, returnFromPortal),
		form(wallet+"/remove-card", payer, showCardRemoval, submitCardRemoval),
		form(wallet+"/processor", staffInAccount, showMove, submitMove),
		form(wallet+"/adjust", staffInAccount, with(balanceFact, showAdjustment), with(sentAmount, submitAdjustment)),
		get(inAccount+"/payments", paymentViewer, showPayments),
		get(payment, paymentViewer, with(pathPayment, showPayment)),
		get(payment+"/receipt", paymentViewer, with(pathPayment, sendReceipt)),
		form(payment+"/refund", staffInAccount, with(pathPayment, showRefund), with(sentAmount, submitRefund)),
		get(inAccount+"/invoices", invoiceViewer, showInvoices),
		get(invoice, invoiceViewer, with(pathInvoice, showInvoice)),
		get(invoice+"/pdf", invoiceViewer, with(pathInvoice, sendInvoice)),
		get(invoice+"/credit-notes/{number}", invoiceViewer, sendCreditNote),
		form(invoice+"/pay", debtor, with(pathInvoice, showPayInvoice), with(sentConfirmed, submitPayInvoice)),
		form(invoice+"/finalize", staffInAccount, with(refreshedDraft, showFinalizeInvoice), with(sentConfirmed, submitFinalizeInvoice)),
		form(invoice+"/mark-paid", staffInAccount, with(pathInvoice, showMarkInvoicePaid), with(sentAmount, submitMarkInvoicePaid)),
		form(invoice+"/reverse-payment", staffInAccount, with(pathInvoice, showReversePayment), submitReversePayment),
		form(invoice+"/write-off", staffInAccount, with(pathInvoice, showWriteOff), submitWriteOff),
		form(invoice+"/credit", staffInAccount, with(pathInvoice, showCreditInvoice), with(sentAmount, submitCreditInvoice)),
		form(invoice+"/void", staffInAccount, with(pathInvoice, showVoidInvoice), submitVoidInvoice),
		get(inAccount+"/statements/{month}", invoiceViewer, with(pathMonth, sendStatement)),
		get(inAccount+"/ledger", staff, with(pathBook, showLedger)),
		get(inAccount+"/ledger/{seq}", staff, with(pathEntry, showEntry)),
	)
}

func teamRoutes() []route {
	const one = inAccount + "/members/{user}"
	return slices.Concat(
		get(inAccount+"/members", teamViewer, showMembers),
		get(one, teamViewer, with(pathMember, showMember)),
		form(one+"/role", teamManager, with(pathMember, showRole), submitRole),
		form(one+"/cap", teamManager, with(pathMember, showCap), with(sentCap, submitCap)),
		post(one+"/suspend", teamManager, setSuspended(true)),
		post(one+"/reinstate", teamManager, setSuspended(false)),
		form(one+"/remove", teamManager, with(pathMember, showRemoval), submitRemoval),
		form(one+"/make-owner", owner, with(pathMember, showTransfer), submitTransfer),
		form(inAccount+"/members/invitations/new", teamManager, showInvite, with(sentCap, submitInvite)),
		post(inAccount+"/members/invitations/{id}/revoke", teamManager, revokeInvitation),
	)
}

func staffRoutes() []route {
	const month = "/staff/overage/{month}/{account}"
	return slices.Concat(
		get("/staff/overage", staff, with(worklistMonth, showWorklist)),
		get("/staff/overage/history", staff, showOverageHistory),
		form("/staff/overage/bill/{month}", staff, with(pathMonth, showBillAll), submitBillAll),
		get(month, staff, with(pathDeskMonth, showDrillDown)),
		form(month+"/bill", staff, with(pathDeskMonth, showBill), with(sentConfirmed, submitBill)),
		form(month+"/mark-paid", staff, with(pathDeskMonth, showMarkPaid), submitMarkPaid),
		form(month+"/waive", staff, with(pathDeskMonth, showWaive), submitWaive),
		form(month+"/void", staff, with(pathDeskMonth, showVoid), submitVoid),
		form(month+"/correct", staff, with(pathDeskMonth, showCorrect), submitCorrect),
		get("/staff/accounts", staff, showAllAccounts),
		get("/staff/invoices", staff, showInvoices),
		get("/staff/payments", staff, showPayments),
		get("/staff/risk", staff, showRisks),
		post("/staff/risk/{account}/remind", staff, remind),
		get("/staff/price-lists", staff, showPriceLists),
		[]route{{
			method: http.MethodPost, path: "/staff/price-lists", access: staff,
			handle: orShowAgain(submitPriceList, showPriceLists), maxBody: maxPriceListForm,
		}},
		get("/staff/failed-jobs", staff, showFailedJobs),
		post("/staff/failed-jobs/{id}/retry", staff, retryJob),
		get("/staff/failed-jobs/payment-events", staff, showFailedEvents),
		post("/staff/failed-jobs/payment-events/{account}/{id}/retry", staff, retryEvent),
		get("/staff/failed-jobs/senders", staff, showStoppedSenders),
		post("/staff/failed-jobs/senders/{account}/{id}/resume", staff, resumeSender),
	)
}
