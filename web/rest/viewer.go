package rest

import (
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/voice"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/overage"
)

// viewer keeps the host's costs, notes and staff out of what a customer is sent.
type viewer accounts.Actor

// shown sends a handler's result as its caller is to see it.
func shown[I, T, O any](view func(viewer, T) O, handle handler[I, T]) handler[I, O] {
	return func(c call, in I) (O, error) {
		result, err := handle(c, in)
		return view(viewer(c.Actor), result), err
	}
}

// eachShown is shown for the items of a page.
func eachShown[I, T, O any](view func(viewer, T) O, handle handler[I, page.Of[T]]) handler[I, page.Of[O]] {
	return shown(func(v viewer, found page.Of[T]) page.Of[O] {
		return paging.Map(found, func(item T) O { return view(v, item) })
	}, handle)
}

// onePage shows a list that is never paged.
func onePage[List ~[]T, T any](_ viewer, items List) page.Of[T] { return page.Of[T]{Items: items} }

func (viewer) link(address string) link { return link{address} }

func (viewer) record(billed overagedesk.Billed) overage.Record { return billed.Record }

func (v viewer) entry(e ledger.Entry) ledger.Entry {
	if v.Staff {
		return e
	}
	return ledger.Entry{Book: e.Book, Seq: e.Seq, Key: e.Key, Kind: e.Kind, At: e.At, Legs: e.Legs, Balances: e.Balances, Held: e.Held, Hash: e.Hash}
}

func (v viewer) movement(m wallets.Movement) wallets.Movement {
	if !v.Staff {
		m.Actor = ""
	}
	return m
}

// invoiceDetail adds the sums for which Go has methods.
type invoiceDetail struct {
	invoicing.Invoice
	AmountDue  decimal.Decimal `json:"amount_due"`
	Refundable decimal.Decimal `json:"refundable"`
	Creditable decimal.Decimal `json:"creditable" doc:"What credit notes and later invoices have left of the total."`
}

func (v viewer) invoice(inv invoicing.Invoice) invoiceDetail {
	if !v.Staff {
		inv.AdjustedBy = ""
	}
	return invoiceDetail{Invoice: inv, AmountDue: inv.AmountDue(), Refundable: inv.Refundable(), Creditable: inv.Creditable()}
}

func detailed[I any](handle handler[I, invoicing.Invoice]) handler[I, invoiceDetail] {
	return shown(viewer.invoice, handle)
}

// callDetail can leave out the cost, where a voice.Call could only say zero.
type callDetail struct {
	voice.Call
	Cost *decimal.Decimal `json:"cost,omitempty" doc:"For staff alone, as is cost_source."`
}

func (v viewer) call(c voice.Call) callDetail {
	if v.Staff {
		return callDetail{Call: c, Cost: &c.Cost}
	}
	return callDetail{Call: c}
}
