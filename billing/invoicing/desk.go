package invoicing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/overage"
)

// AtDesk is for package overagedesk alone. It calls attempt, which makes one
// transaction, and calls it again once it has an answer of the tax service.
func (s *Service) AtDesk(ctx context.Context, _ seal.Own, account string, attempt func(in func(tx Store) invoicedata.Invoicer) error) error {
	return s.withTax(ctx, account, func(answers taxAnswers) error {
		return attempt(func(tx Store) invoicedata.Invoicer { return desk{s, tx, answers} })
	})
}

// desk carries out on invoices the steps that are taken at the overage desk.
type desk struct {
	service *Service
	tx      Store
	answers taxAnswers
}

// on runs fn for the account of a record, if that can be invoiced.
func (d desk) on(ctx context.Context, record overage.Record, actor string, fn func(*txn) error) error {
	err := d.service.within(ctx, d.tx, accounts.Staff(actor), record.Account, d.answers, adopting(ctx, func(t *txn) error {
		if t.account.Currency != record.Currency {
			return fmt.Errorf("%w: %s pays in %s, and its usage is priced in %s", ErrCurrency, record.Account, t.account.Currency, record.Currency)
		}
		return fn(t)
	}))
	if errors.Is(err, accounts.ErrNotFound) {
		return fmt.Errorf("%w: create %s, so that its invoice has a customer", err, record.Account)
	}
	return err
}

func (d desk) Charge(ctx context.Context, record overage.Record) error {
	charge := chargeOf(record, 0)
	return d.on(ctx, record, record.Raised().Actor, func(t *txn) error {
		waits, err := t.waitsForNextBill(ctx, record.Via)
		if err != nil {
			return err
		}
		if !waits {
			_, err := t.issueOverage(ctx, charge, nil)
			return err
		}
		return t.editProfile(ctx, func(_ *txn, profile *invoicedata.Profile) error {
			profile.Overage = append(profile.Overage, charge)
			return nil
		})
	})
}

func (t *txn) waitsForNextBill(ctx context.Context, via overage.Via) (bool, error) {
	if via != overage.ViaNextInvoice {
		return false, nil
	}
	schedule, err := t.schedule(ctx)
	if err != nil {
		return false, err
	}
	// A first bill that lies ahead, as after a trial, may yet be cancelled. Any other is sure to come.
	next, more := schedule.NextBill()
	return more && (schedule.Billed.Opened || next.At.Before(t.now)), nil
}

func (d desk) Pay(ctx context.Context, record overage.Record) error {
	step := record.Steps[len(record.Steps)-1]
	if record.Invoice.ID == "" {
		return fmt.Errorf("%w: that is still to be issued", ErrSharedInvoice)
	}
	return d.on(ctx, record, step.Actor, func(t *txn) error {
		r, err := t.find(ctx, t.actor, record.Account, record.Invoice.ID)
		if err != nil {
			return err
		}
		if len(r.Lines) > 1 {
			return fmt.Errorf("%w: record the payment on %s", ErrSharedInvoice, r.Number)
		}
		return t.payInFull(ctx, r, step.Reference)
	})
}

func (d desk) PayCorrections(ctx context.Context, record overage.Record, step overage.Step) (paid bool, _ error) {
	// The repeat of an earlier payment must not pass for one that never came.
	if step.Reference != "" && slices.ContainsFunc(record.Steps, func(s overage.Step) bool { return s.Reference == step.Reference }) {
		return false, nil
	}
	err := d.on(ctx, record, step.Actor, func(t *txn) error {
		for _, ref := range billedOn(record) {
			if ref.ID == "" {
				continue
			}
			r, err := t.find(ctx, t.actor, record.Account, ref.ID)
			if err == nil {
				err = r.refuseRepeat(step.Reference)
			}
			if err == nil && r.AmountDue().IsPositive() {
				paid, err = true, t.payInFull(ctx, r, step.Reference)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	return paid, err
}

func (t *txn) payInFull(ctx context.Context, r Stored, reference string) error {
	if err := r.refuseRepeat(reference); err != nil {
		return err
	}
	_, err := t.Pay(ctx, t.actor, Payment{Account: r.Account, Invoice: r.ID, Reference: cmp.Or(reference, fmt.Sprint("overage-", len(r.Payments)+1))})
	return err
}

func (r *Stored) refuseRepeat(reference string) error {
	if slices.ContainsFunc(r.Payments, withReference(reference)) {
		return fmt.Errorf("%w: payment %q", invoice.ErrDuplicate, reference)
	}
	return nil
}

func (d desk) Withdraw(ctx context.Context, record overage.Record) error {
	step, ref := record.Steps[len(record.Steps)-1], refOf(record, 0)
	return d.on(ctx, record, step.Actor, func(t *txn) error {
		if record.Invoice.ID == "" {
			return t.editProfile(ctx, func(_ *txn, profile *invoicedata.Profile) error {
				profile.Overage = slices.DeleteFunc(profile.Overage, func(c invoicedata.OverageCharge) bool { return c.OverageRef == ref })
				return nil
			})
		}
		credit := Credit{Key: own + ref.String() + "/" + string(step.Status), Reason: step.Reason}
		return t.creditOverage(ctx, record, charges(record, len(record.Corrections)), credit)
	})
}

func (d desk) Correct(ctx context.Context, record overage.Record, refund bool) error {
	charge := chargeOf(record, len(record.Corrections))
	if charge.Line.Amount.IsZero() {
		return nil
	}
	return d.on(ctx, record, record.Corrections[charge.Correction-1].Actor, func(t *txn) error {
		if charge.Line.Amount.IsPositive() {
			_, err := t.issueOverage(ctx, charge, nil)
			return err
		}
		credit := Credit{Key: own + charge.String(), Reason: "The usage of " + record.Month.String() + " came to less than was billed", Refund: refund}
		less := charges(record, charge.Correction-1)
		for i, left := range charges(record, charge.Correction) {
			less[i] = less[i].Sub(left)
		}
		if err := t.creditOverage(ctx, record, less, credit); err != nil || less[0].IsZero() || record.Via.Invoiced() {
			return err
		}
		// The desk alone billed the month, without tax and without a document to credit.
		charge.Line.Amount = less[0].Neg()
		r, err := t.issueOverage(ctx, charge, &invoice.Tax{})
		if err == nil && refund && r.Refundable().IsPositive() {
			_, err = t.Refund(ctx, t.actor, Refund{Account: r.Account, Invoice: r.ID, Key: credit.Key})
		}
		return err
	})
}
