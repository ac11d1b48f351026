package invoicing

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
)

// The kinds of ledger entry that invoices post.
const (
	KindInvoice    ledger.Kind = "invoice"
	KindVoid       ledger.Kind = "invoice_void"
	KindPayment    ledger.Kind = "invoice_payment"
	KindCreditNote ledger.Kind = "credit_note"
	KindRefund     ledger.Kind = "invoice_refund"  // also the reversal of one that failed
	KindDispute    ledger.Kind = "invoice_dispute" // also the return of disputed funds

	KindWriteOff        ledger.Kind = "invoice_write_off" // also what is recovered of one
	KindPaymentReversal ledger.Kind = "invoice_payment_reversal"
)

// system is the actor of what the jobs and webhooks do.
var system = accounts.Staff("tariffa")

// txn is the work on one account under its lock. The jobs that it queues are
// written when it ends.
type txn struct {
	*Service
	actor   accounts.Actor
	account accounts.Account
	// now is in the issuer's zone, which decides a document's date and year.
	now    time.Time
	askTax func(context.Context, invoice.Invoice) (invoice.Tax, error)
	queued []queue.Job
	// read is the schedule of the cursor, once there is one.
	read *timeline.Schedule
}

// reader returns a txn without a lock, for looking at an account. It asks no tax service.
func (s *Service) reader(account accounts.Account) *txn {
	return &txn{Service: s, account: account, now: s.env.Now(), askTax: noTax}
}

// taxingReader is a reader that does ask it.
func (s *Service) taxingReader(account accounts.Account) *txn {
	t := s.reader(account)
	t.askTax = func(ctx context.Context, draft invoice.Invoice) (invoice.Tax, error) {
		return s.callTaxService(ctx, account.ID, draft)
	}
	return t
}

// maxTaxRounds bounds how often a draft may change while it is being taxed.
const maxTaxRounds = 3

// transact runs fn under the account's lock. If fn needs an answer of the tax
// service, it is rolled back and runs again once that has been fetched.
func (s *Service) transact(ctx context.Context, actor accounts.Actor, account string, fn func(t *txn) error) error {
	return s.locked(ctx, actor, account, adopting(ctx, fn))
}

// locked is transact for an fn that sees to the account's adoption itself.
func (s *Service) locked(ctx context.Context, actor accounts.Actor, account string, fn func(t *txn) error) error {
	if err := check.ID("Account", account); err != nil {
		return err
	}
	return s.withTax(ctx, account, func(answers taxAnswers) error {
		return s.store.Transact(ctx, account, func(tx Store) error { return s.within(ctx, tx, actor, account, answers, fn) })
	})
}

// within runs fn in a transaction that holds the account's lock.
func (s *Service) within(ctx context.Context, tx Store, actor accounts.Actor, account string, answers taxAnswers, fn func(t *txn) error) (err error) {
	t := &txn{Service: s.With(tx), actor: actor, now: s.env.Now().In(s.env.Zone), askTax: answers.recall}
	if t.account, err = t.accounts.Get(ctx, account); err != nil {
		return err
	}
	if err := fn(t); err != nil || len(t.queued) == 0 {
		return err
	}
	return tx.Jobs().Enqueue(ctx, t.queued...)
}

// withTax repeats an attempt for as long as it ends in a question to the tax service.
func (s *Service) withTax(ctx context.Context, account string, attempt func(taxAnswers) error) error {
	answers := taxAnswers{}
	for {
		err := attempt(answers)
		question, asked := errors.AsType[*taxQuestion](err)
		if !asked {
			return err
		}
		if len(answers) == maxTaxRounds {
			return fmt.Errorf("%w: the draft kept changing meanwhile", ErrTax)
		}
		if answers[question.digest], err = s.callTaxService(ctx, account, question.draft); err != nil {
			return err
		}
	}
}

// update changes one invoice in a transaction of its own.
func (s *Service) update(ctx context.Context, actor accounts.Actor, account, id string, fn func(*txn, *Stored) error) (Invoice, error) {
	var r Stored
	err := s.transact(ctx, actor, account, func(t *txn) (err error) {
		r, err = t.edit(ctx, actor, id, func(r *Stored) error { return fn(t, r) })
		return err
	})
	return r.result(actor, err)
}

// edit changes one of the account's invoices and saves it.
func (t *txn) edit(ctx context.Context, actor accounts.Actor, id string, fn func(*Stored) error) (Stored, error) {
	r, err := t.find(ctx, actor, t.account.ID, id)
	if err == nil {
		err = fn(&r)
	}
	if err == nil {
		err = t.save(ctx, &r)
	}
	return r, err
}

// result is what a call returns of an invoice, which is nothing if it was rolled back.
func (r *Stored) result(actor accounts.Actor, err error) (Invoice, error) {
	if err != nil {
		return Invoice{}, err
	}
	return r.shownTo(actor), nil
}

// find hides from customers what was never issued.
func (s *Service) find(ctx context.Context, actor accounts.Actor, account, id string) (Stored, error) {
	if err := cmp.Or(check.ID("Account", account), check.ID("Invoice", id)); err != nil {
		return Stored{}, err
	}
	r, found, err := s.store.Invoice(ctx, account, id)
	if err == nil && (!found || r.Number == "" && !actor.Staff) {
		return Stored{}, ErrNotFound
	}
	return r, err
}

// save stores an invoice, and brings its loss, the desk's records and the subscription's status in line with it.
func (t *txn) save(ctx context.Context, r *Stored) error {
	if len(r.WriteOffs) > 0 {
		if err := t.bookLoss(ctx, r, ""); err != nil {
			return err
		}
	}
	mattered := r.Arrears != ""
	if r.Status != invoice.Finalized {
		r.NextAttemptAt = time.Time{}
	}
	if t.tooSmall(r) {
		r.Arrears = ""
	}
	r.BelowMinimum = t.belowMinimum(r)
	t.closePages(r, func(c Charge) bool { return c.Amount.GreaterThan(r.AmountDue()) })
	if err := t.followOverage(ctx, r); err != nil {
		return err
	}
	if err := t.store.SaveInvoice(ctx, *r); err != nil || !mattered {
		return err
	}
	return t.setAccess(ctx, r.notice())
}

func (t *txn) queue(at time.Time, task queue.Task) {
	t.queued = append(t.queued, queue.Job{Account: t.account.ID, Task: task, RunAt: at})
}

func (t *txn) raise(event queue.Task) { t.queue(time.Time{}, event) }

func (t *txn) post(ctx context.Context, r *Stored, kind ledger.Kind, reference, memo string, legs []ledger.Leg) error {
	_, err := t.ledger.Post(ctx, ledger.Posting{
		Book: t.account.Book(), Key: ledger.Key{Source: string(kind) + "/" + r.ID, Reference: reference}, Kind: kind,
		Actor: t.actor.ID, Memo: memo, Terms: ledger.Details{"invoice": r.ID, "number": r.Number}, Legs: legs,
	})
	return err
}

func (t *txn) nextNumber(ctx context.Context, prefix string) (string, error) {
	n, err := t.store.NextNumber(ctx, invoicedata.Series{Issuer: t.config.IssuerID, Prefix: prefix, Year: t.now.Year()})
	return invoice.Number(prefix, t.now.Year(), n), err
}

// repeats reports whether a request was carried out before, and otherwise notes
// it under its key. Its amounts must have been checked.
func repeats[T any](r *Stored, key string, request T) (bool, error) {
	digest, err := digestOf(request)
	if err != nil {
		return false, err
	}
	if earlier, found := r.Requests[key]; found {
		if earlier.Digest != digest {
			return false, fmt.Errorf("%w: %q", ledger.ErrConflict, key)
		}
		return true, nil
	}
	if r.Requests == nil {
		r.Requests = map[string]invoicedata.Request{}
	}
	r.Requests[key] = invoicedata.Request{Digest: digest}
	return false, nil
}

func digestOf[T any](value T) (string, error) {
	text, err := json.Marshal(value)
	return shortHash(string(text)), err
}

func shortHash(text string) string { return fmt.Sprintf("%.12x", sha256.Sum256([]byte(text))) }

// invoiceID is the same whenever an invoice is made for the same cause.
func invoiceID(account, kind, key string) string {
	return "inv_" + shortHash(account+"\n"+kind+"\n"+key)
}
