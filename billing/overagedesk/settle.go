package overagedesk

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

// The kinds of the desk's postings.
const (
	KindBilled ledger.Kind = "overage_billed"
	KindPaid   ledger.Kind = "overage_paid"
	KindWaived ledger.Kind = "overage_waived"
	KindVoided ledger.Kind = "overage_voided"
)

var postingKinds = map[overage.Status]ledger.Kind{
	overage.Unpaid: KindBilled, overage.Paid: KindPaid, overage.Waived: KindWaived, overage.Voided: KindVoided,
}

// ErrNotFound reports a month that has no live record, or none of a revision.
var ErrNotFound = fault.New(fault.NotFound, "overage_not_found", "there is no such overage record")

// RecordChanged is the event for the host that follows each step of a record.
type RecordChanged struct {
	Record overage.Record `json:"record"`
}

// Kind names the event in the job queue.
func (RecordChanged) Kind() jobs.Kind { return "event.overage_changed" }

// Action asks for a step on the live record of an account's month.
type Action struct {
	Account string
	Month   period.Month
	// Key is as in Bill.
	Key   string
	Actor string
	// Reason is required to waive or void.
	Reason string
	// Reference optionally identifies a payment.
	Reference string
	// Revision, if set, is that of the record that staff saw. It keeps a repeated
	// request from touching a month that has been billed afresh.
	Revision int
}

// MarkPaid books the payment of an unpaid record, which is final at the desk. If the
// record has an invoice to itself, that is paid in full, tax included. One on a
// subscription's invoice is invoicing.ErrSharedInvoice. Given a paid record, it pays
// the open invoices of its corrections.
func (s *Service) MarkPaid(ctx context.Context, action Action) (overage.Record, error) {
	return s.step(ctx, action, overage.Paid)
}

// Waive forgives an unpaid record, by a credit note if it was invoiced. Given a closed
// month that is not billed, it freezes that at the stored costs, with nothing owed.
func (s *Service) Waive(ctx context.Context, action Action) (overage.Record, error) {
	return s.step(ctx, action, overage.Waived)
}

// Void withdraws an unpaid or waived record, which is kept as history. The month
// returns to the worklist. What was invoiced gets a credit note.
func (s *Service) Void(ctx context.Context, action Action) (overage.Record, error) {
	return s.step(ctx, action, overage.Voided)
}

func (s *Service) step(ctx context.Context, action Action, status overage.Status) (overage.Record, error) {
	key, err := s.key(action.Account, action.Month)
	step := overage.Step{Status: status, Actor: action.Actor, At: s.env.Now(), Reason: action.Reason, Reference: action.Reference}
	if err := cmp.Or(err, check.OptionalID("Key", action.Key), step.Validate()); err != nil {
		return overage.Record{}, err
	}
	return s.once(ctx, key, request{Action: action, to: status}, func(s *Service, records []overage.Record) (overage.Record, error) {
		// Taken under the lock, so that a record's steps are in order of time.
		step.At = s.env.Now()
		before, found := chooseRecord(records, action.Revision)
		switch {
		case !found && action.Revision == 0 && status == overage.Waived:
			return s.raise(ctx, key, records, step, Bill{})
		case !found:
			return overage.Record{}, notFound(key, action.Revision)
		case status == overage.Paid && before.Status == overage.Paid && len(before.Corrections) > 0:
			if paid, err := s.invoicer.PayCorrections(ctx, before, step); err != nil || paid {
				return before, err
			}
		}
		after, err := before.Apply(step)
		if err != nil {
			return overage.Record{}, err
		}
		return s.commit(ctx, before, after)
	})
}

func notFound(key Key, revision int) error {
	if revision == 0 {
		return fmt.Errorf("%w: %s is not billed for %s", ErrNotFound, key.Account, key.Month)
	}
	return fmt.Errorf("%w: %s has no revision %d for %s", ErrNotFound, key.Account, revision, key.Month)
}

// commit stores a record after a step, books that, and returns the record as it then stands.
func (s *Service) commit(ctx context.Context, before, after overage.Record) (overage.Record, error) {
	if err := s.store.SaveRecord(ctx, after); err != nil {
		return overage.Record{}, err
	}
	if err := s.store.Jobs().Enqueue(ctx, queue.Job{Account: after.Account, Task: RecordChanged{Record: after}}); err != nil {
		return overage.Record{}, err
	}
	if !after.Via.Invoiced() {
		return after, s.post(ctx, before, after)
	}
	// The invoice does all of the posting, so that revenue is booked once.
	onInvoice := s.invoicer.Withdraw
	switch after.Status {
	case overage.Unpaid:
		onInvoice = s.invoicer.Charge
	case overage.Paid:
		onInvoice = s.invoicer.Pay
	}
	if err := onInvoice(ctx, after); err != nil {
		return overage.Record{}, err
	}
	return s.reread(ctx, after)
}

// reread returns a record with what its invoice has written on it.
func (s *Service) reread(ctx context.Context, record overage.Record) (overage.Record, error) {
	records, err := s.records(ctx, Key{record.Account, record.Meter, record.Month})
	record, _ = chooseRecord(records, record.Revision)
	return record, err
}

// post books the change in what is owed. A step that changes nothing in that
// still leaves an entry, without legs.
func (s *Service) post(ctx context.Context, before, after overage.Record) error {
	against := ledger.Revenue
	if after.Status == overage.Paid {
		against = ledger.Cash
	}
	step := after.Steps[len(after.Steps)-1]
	terms := ledger.Details{"meter": after.Meter, "month": after.Month.String(), "revision": strconv.Itoa(after.Revision)}
	if step.Reference != "" {
		terms["reference"] = step.Reference
	}
	_, err := s.ledger.Post(ctx, ledger.Posting{
		Book: ledger.BookID{Account: after.Account, Currency: after.Currency},
		Key:  ledger.Key{Source: "overage", Reference: fmt.Sprintf("%s/%s/%d/%s", after.Meter, after.Month, after.Revision, after.Status)},
		Kind: postingKinds[after.Status], Actor: step.Actor, Memo: step.Reason, Terms: terms,
		Legs: ledger.Transfer(ledger.Receivable, against, after.Owed().Sub(before.Owed())),
	})
	return err
}
