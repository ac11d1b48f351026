package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/internal/cli/option"
	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/invoice"
)

// onInvoice completes a command that takes a step on the invoice with a number, and prints the result.
func (t *task) onInvoice(step func(context.Context, accounts.Actor, invoicing.Invoice) (invoicing.Invoice, error)) *cobra.Command {
	var number string
	option.Text("ID").Flag(t.command, &t.Account, "account", "the account")
	option.Text("INVOICE").Flag(t.command, &number, "number", "the invoice's number, as 'tariffa invoices' prints it")
	t.addActorFlag()
	output.Flag(t.command, &t.format)
	t.require("account", "number")
	return t.runs(t.openExisting, t.adoptSettings, func(ctx context.Context) error {
		rows, err := t.listInvoices(ctx, invoicing.Filter{Account: t.Account})
		i := slices.IndexFunc(rows, func(row invoiceRow) bool { return row.Number == number })
		if i < 0 {
			return cmp.Or(err, fmt.Errorf("%w: %s has no %s", invoicing.ErrNotFound, t.Account, number))
		}
		inv, err := t.db.Invoices.Get(ctx, operator, t.Account, rows[i].id)
		if err == nil {
			inv, err = step(ctx, accounts.Staff(t.Actor), inv)
		}
		if err != nil {
			return err
		}
		return output.One(t.Stdout, t.format, invoiceColumns, newInvoiceRow(inv))
	})
}

func (p Process) refundCommand() *cobra.Command {
	t := p.databaseTask("refund --db DB --account ID --number INVOICE --actor NAME", "Record that what an invoice left the customer owed was paid back")
	return t.onInvoice(func(ctx context.Context, actor accounts.Actor, inv invoicing.Invoice) (invoicing.Invoice, error) {
		refunded, err := t.db.Invoices.Refund(ctx, actor, invoicing.Refund{Account: inv.Account, Invoice: inv.ID, Key: fmt.Sprint("command-", len(inv.Refunds))})
		if err == nil {
			t.say("Recorded a refund of %s %s.", inv.Currency.Format(inv.Refundable()), inv.Currency)
		}
		return refunded, err
	})
}

func (p Process) writeOffCommand() *cobra.Command {
	t := p.databaseTask("write-off --db DB --account ID --number INVOICE --reason TEXT --actor NAME", "Book what is due on an invoice as a loss")
	var reason string
	option.Text("TEXT").Flag(t.command, &reason, "reason", "why, for the ledger")
	t.require("reason")
	return t.onInvoice(func(ctx context.Context, actor accounts.Actor, inv invoicing.Invoice) (invoicing.Invoice, error) {
		return t.db.Invoices.WriteOff(ctx, actor, inv.Account, inv.ID, reason)
	})
}

func (p Process) reversePaymentCommand() *cobra.Command {
	t := p.databaseTask("reverse-payment --db DB --account ID --number INVOICE --reason TEXT --actor NAME", "Undo a payment that was recorded by mistake")
	var r invoicing.PaymentReversal
	option.Text("TEXT").Flag(t.command, &r.Reason, "reason", "why, for the ledger")
	option.Text("TEXT").Flag(t.command, &r.Reference, "ref", "the payment's reference (default that of the last payment)")
	t.require("reason")
	return t.onInvoice(func(ctx context.Context, actor accounts.Actor, inv invoicing.Invoice) (invoicing.Invoice, error) {
		if len(inv.Payments) == 0 {
			return inv, fmt.Errorf("%w: %s has no payment", invoice.ErrStatus, inv.Number)
		}
		r.Account, r.Invoice, r.Reference = inv.Account, inv.ID, cmp.Or(r.Reference, inv.Payments[len(inv.Payments)-1].Reference)
		return t.db.Invoices.ReversePayment(ctx, actor, r)
	})
}
