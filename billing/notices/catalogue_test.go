package notices_test

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/notices"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/quota"
)

var update = flag.Bool("update", false, "rewrite testdata/wording.txt")

// notForCustomers lists the events that have no mail. docs/notices.md says why.
var notForCustomers = []string{
	"account_updated", "account_erased", "charge_rejected", "invoice_refund_failed", "price_list_refreshed", "sender_stopped",
	"message_received", "message_failed", "missed_call", "invoice_written_off", "invoice_payment_reversed",
}

// events returns the name of each event that the source of a workflow declares.
func events(t *testing.T) (names []string) {
	kind, workflows := regexp.MustCompile(`"event\.(\w+)"`), os.DirFS("..")
	ok(t, fs.WalkDir(workflows, ".", func(path string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			for _, match := range kind.FindAllSubmatch(must(fs.ReadFile(workflows, path)), -1) {
				names = append(names, string(match[1]))
			}
		}
		return err
	}))
	if !slices.Contains(names, "low_balance") {
		t.Fatalf("the search for events found only %q", names)
	}
	return names
}

func TestEveryEventIsMailedOrListedAsNotForCustomers(t *testing.T) {
	client := testdb.SQLite(t).Client(t, billing.Config{})
	manual := string(must(os.ReadFile(filepath.Join(testenv.Root(t), "docs", "notices.md"))))
	wording := string(must(os.ReadFile(wordingFile)))
	for _, name := range events(t) {
		// Only an event that is mailed can be switched off.
		mailed := notices.Enable(client, notices.Config{Mailer: mailerFunc(nil), Off: []jobs.Kind{jobs.Kind("event." + name)}}) == nil
		if mailed == slices.Contains(notForCustomers, name) {
			t.Errorf("%s must be in either the catalogue or notForCustomers", name)
		}
		if mailed && !strings.Contains(wording, "event."+name+"\n") {
			t.Errorf("%s has no case in TestWording", name)
		}
		if !strings.Contains(manual, "`"+name+"`") {
			t.Errorf("docs/notices.md does not list %s", name)
		}
	}
}

func (w *world) openInvoice() invoicing.Invoice {
	draft := must(w.Invoices.Create(w.t.Context(), staff, invoicing.OneOff{
		Account: "acme", Key: "setup", Lines: []invoice.Line{{Description: "Set-up", Amount: dec("1200")}},
	}))
	return must(w.Invoices.Finalize(w.t.Context(), staff, "acme", draft.ID))
}

// number stores a number in a state, and returns its reference.
func (w *world) number(id string, status numbers.Status, change func(*numbers.Number)) numbers.Ref {
	n := numbers.Number{Account: "acme", ID: id, Phone: "+12025550100", Status: status, Price: dec("3"), Currency: "USD", CreatedAt: now, ActiveAt: now}
	if change != nil {
		change(&n)
	}
	ok(w.t, stores.Of(w.db).Numbers().SaveRecord(w.t.Context(), numbers.Stored{Number: n}))
	return numbers.Ref{Account: "acme", ID: id}
}

func overageAfter(statuses ...overage.Status) overagedesk.RecordChanged {
	r := overage.Record{Account: "acme", Statement: overage.Statement{
		Allowance: quota.Allowance{Meter: "sms", Month: period.NewMonth(2026, 7), Quota: dec("1000")},
		Totals:    overage.Totals{Used: dec("1250"), Overage: dec("250"), Amount: dec("12.5")}, Currency: "USD",
	}}
	for _, r.Status = range statuses {
		r.Steps = append(r.Steps, overage.Step{Status: r.Status, Actor: "sam", Reason: "for staff only"})
	}
	return overagedesk.RecordChanged{Record: r}
}

const wordingFile = "testdata/wording.txt"

// The file shows every mail as a customer reads it.
func TestWording(t *testing.T) {
	w := newWorld(t, testdb.SQLite(t), acme, notices.Config{Product: "Pigeon Post", ConsoleURL: console + "/"})
	var got strings.Builder
	write := func(kind jobs.Kind, mails []providers.Mail) {
		fmt.Fprintf(&got, "=== %s\n", kind)
		for _, mail := range mails {
			body, framed := strings.CutSuffix(strings.TrimPrefix(mail.Text, "Hello,\n\n"), "\nKind regards,\nPigeon Post\n")
			equal(t, true, framed)
			fmt.Fprintf(&got, "To: %s\nSubject: %s\n\n%s\n", mail.To, mail.Subject, body)
		}
	}
	open := w.openInvoice()
	write(invoicing.InvoiceFinalized{}.Kind(), w.deliver())
	must(w.Accounts.Invite(t.Context(), staff, accounts.Invitation{Account: "acme", Email: "bo@example.com", Role: accounts.RoleAdmin}))
	write(accounts.MemberInvited{}.Kind(), w.deliver())

	later := now.AddDate(0, 0, 3)
	unpaid := invoicing.Notice{Account: "acme", Invoice: open.ID, Number: open.Number, Currency: "USD", Total: dec("1200"), AmountDue: dec("700"), DueAt: now}
	settled := unpaid
	settled.AmountDue = dec("0")
	reversal := funding.Reversal{Account: "acme", TopUp: "t1", ID: "re_1", Currency: "USD", Amount: dec("20"), Balance: dec("-0.009")}
	code := providers.Promotion{Code: "THANKS7"}
	active := w.number("active", numbers.StatusActive, nil)
	for _, event := range []queue.Task{
		low,
		sms.TopUpReminder{Account: "acme", Balance: dec("-1.2"), Currency: "USD"},
		funding.CardSaved{Account: "acme"},
		funding.TopUpSucceeded{TopUp: "t1", Source: funding.SourceCheckout, ReceiptNumber: "R-1", Currency: "USD", Amount: dec("20"), Paid: dec("18"), Balance: dec("24.991")},
		funding.TopUpSucceeded{TopUp: "t2", Source: funding.SourceAuto, ReceiptNumber: "R-2", Currency: "USD", Amount: dec("50"), Paid: dec("50"), Balance: dec("59")},
		funding.TopUpFailed{Source: funding.SourceAuto, Currency: "USD", Amount: dec("50"), Message: "Your card has expired.", RetryAt: later},
		funding.TopUpFailed{Source: funding.SourceCheckout, Currency: "USD", Amount: dec("20")},
		funding.AutoTopUpDisabled{Reason: funding.OffFailures},
		funding.AutoTopUpDisabled{Reason: funding.OffDispute},
		funding.AutoTopUpDisabled{Reason: funding.OffNoCard},
		funding.RewardEarned{Currency: "USD", Reward: funding.Reward{Promotion: code, PercentOff: dec("12.5"), ExpiresAt: later}},
		funding.RewardEarned{Currency: "USD", Reward: funding.Reward{Promotion: code, AmountOff: dec("5")}},
		funding.RefundMade(reversal), funding.RefundFailed(reversal), funding.DisputeWithdrawn(reversal), funding.DisputeReinstated(reversal),
		subscriptions.SubscriptionChanged{Plan: "pro", Status: quota.Trialing},
		subscriptions.SubscriptionChanged{Plan: "pro", Status: quota.Active, NextPlan: "starter"},
		subscriptions.SubscriptionChanged{Plan: "pro", Status: quota.Active, EndsAt: later},
		subscriptions.SubscriptionChanged{Plan: "pro", Status: quota.Cancelled},
		subscriptions.ThresholdReached{Meter: "sms", Percent: 80, Used: dec("8000"), Limit: dec("10000"), Period: period.Window{Start: now, End: later}},
		subscriptions.ThresholdReached{Meter: "seats", Percent: 100, Used: dec("5"), Limit: dec("5"), Hard: true},
		overageAfter(overage.Unpaid), overageAfter(overage.Unpaid, overage.Paid),
		overageAfter(overage.Unpaid, overage.Waived), overageAfter(overage.Unpaid, overage.Voided),
		invoicing.InvoiceFinalized{Notice: unpaid, ByCard: true}, invoicing.InvoiceFinalized{Notice: settled},
		invoicing.InvoicePaid{Notice: settled}, invoicing.InvoiceVoided{Notice: settled}, invoicing.InvoiceOverdue{Notice: unpaid},
		invoicing.CreditNoteIssued{Notice: unpaid, CreditNote: "CN-1", Amount: dec("500")},
		invoicing.PaymentFailed{Notice: unpaid, Code: "insufficient_funds", NextAttemptAt: later},
		invoicing.PaymentFailed{Notice: unpaid, Code: "no_card"},
		invoicing.PaymentDisputed{Notice: unpaid, Amount: dec("700")},
		invoicing.SubscriptionSuspended{Notice: unpaid}, invoicing.AccessRestored{Notice: settled},
		numbers.NumberActivated{Ref: active}, numbers.NumberRestored{Ref: active},
		numbers.PurchaseFailed{Ref: w.number("failed", numbers.StatusFailed, nil)},
		numbers.NumberPastDue{Ref: w.number("late", numbers.StatusActive, func(n *numbers.Number) { n.PastDue = true })},
		numbers.NumberReleased{Ref: w.number("lost", numbers.StatusReleased, func(n *numbers.Number) { n.EndReason = numbers.EndUnpaid })},
		numbers.NumberReleased{Ref: w.number("never", numbers.StatusReleased, func(n *numbers.Number) { n.ActiveAt = time.Time{} })},
	} {
		write(event.Kind(), []providers.Mail{only(t, w.raise("acme", event))})
	}
	must(w.Accounts.Create(t.Context(), accounts.Account{ID: "brief", Owner: "bo", Name: "Brief Ltd", Email: "bo@example.com"}))
	must(w.Accounts.Close(t.Context(), staff, "brief"))
	write(accounts.AccountClosed{}.Kind(), w.deliver())

	text := regexp.MustCompile(`/invitations/\S+`).ReplaceAllString(strings.ReplaceAll(got.String(), open.ID, "ID"), "/invitations/TOKEN")
	if *update {
		ok(t, os.WriteFile(wordingFile, []byte(text), 0o600))
	}
	equal(t, string(must(os.ReadFile(wordingFile))), text)
}

func TestNewsThatIsStaleOrNotTheCustomersIsNotMailed(t *testing.T) {
	w := newWorld(t, testdb.SQLite(t), acme, notices.Config{})
	voided := must(w.Invoices.Void(t.Context(), staff, "acme", w.openInvoice().ID, "a mistake"))
	w.deliver()
	gone := invoicing.Notice{Account: "acme", Invoice: voided.ID}
	active, released := w.number("active", numbers.StatusActive, nil), w.number("released", numbers.StatusReleased, nil)
	free := overageAfter(overage.Unpaid)
	free.Record.Amount = dec("0")
	for _, event := range []queue.Task{
		invoicing.InvoiceOverdue{Notice: gone}, invoicing.PaymentFailed{Notice: gone}, invoicing.SubscriptionSuspended{Notice: gone},
		numbers.NumberPastDue{Ref: active}, numbers.PurchaseFailed{Ref: active}, numbers.NumberActivated{Ref: released}, numbers.NumberRestored{Ref: released},
		free, overageAfter(overage.Waived), overageAfter(overage.Unpaid, overage.Waived, overage.Voided),
		funding.AutoTopUpDisabled{Reason: funding.OffClosed}, funding.RefundFailed{},
	} {
		if mails := w.raise("acme", event); len(mails) > 0 {
			t.Errorf("%T sent %q", event, subjects(mails))
		}
	}
	must(w.Accounts.Create(t.Context(), accounts.Account{ID: "back", Owner: "bo", Email: "bo@example.com"}))
	must(w.Accounts.Close(t.Context(), staff, "back"))
	must(w.Accounts.Reopen(t.Context(), staff, "back"))
	equal(t, nil, w.deliver())
}
