package console

import (
	"cmp"
	"errors"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// pathBook names the ledger book in the address. With a currency, it need not be
// that of an account: the overage desk bills any ID.
func pathBook(v *visit) (ledger.BookID, error) {
	err := member(v)
	if v.Query("currency") == "" || err != nil && !errors.Is(err, accounts.ErrNotFound) {
		return v.Account.Book(), err
	}
	currency, err := rating.ParseCurrency(v.Query("currency"))
	return ledger.BookID{Account: v.param("account"), Currency: currency}, fault.InField("Currency", err)
}

type entryRow struct{ ledger.Entry }

// Debits is the size of the entry.
func (e entryRow) Debits() decimal.Decimal {
	sum := decimal.Zero
	for _, leg := range e.Legs {
		sum = sum.Add(decimal.Max(leg.Amount, decimal.Zero))
	}
	return sum
}

// Buckets names those that the entry debits, or else those that it credits.
func (e entryRow) Buckets(debited bool) string {
	var names []string
	for _, leg := range e.Legs {
		if leg.Amount.IsPositive() == debited {
			names = append(names, words(leg.Bucket))
		}
	}
	return strings.Join(names, ", ")
}

func showLedger(v *visit, id ledger.BookID) (answer, error) {
	book, bookErr := v.client.Ledger.Book(v.ctx, id)
	entries, err := paging.Entries(v.ctx, v.client.Ledger, ledger.EntryQuery{Book: id}, v.pageRequest())
	lead := "Every entry in the " + string(id.Currency) + " book of " + id.Account + ", the latest first."
	return screen{Template: "ledger", Title: "Ledger", Lead: lead, Page: struct {
		Book    ledger.Book
		Entries page.Of[entryRow]
	}{book, paging.Map(entries, func(e ledger.Entry) entryRow { return entryRow{e} })}}, cmp.Or(bookErr, err)
}

func pathEntry(v *visit) (ledger.Entry, error) {
	id, bookErr := pathBook(v)
	seq, seqErr := pathSeq(v)
	if err := cmp.Or(bookErr, seqErr); err != nil {
		return ledger.Entry{}, err
	}
	for entry, err := range v.client.Ledger.Entries(v.ctx, ledger.EntryQuery{Book: id, After: seq - 1, Limit: 1}) {
		return entry, err
	}
	return ledger.Entry{}, errNoPage
}

func showEntry(v *visit, e ledger.Entry) (answer, error) {
	cause, err := v.causeOf(e)
	facts := []fact{cause, {Label: "Time", Value: v.Time(e.At)}, {Label: "By", Value: e.Actor}, {Label: "Memo", Value: e.Memo}}
	for _, details := range []ledger.Details{e.Terms, e.Notes} {
		for _, name := range slices.Sorted(maps.Keys(details)) {
			facts = append(facts, fact{Label: words(name), Value: details[name]})
		}
	}
	facts = append(facts, fact{Label: "Key", Value: e.Key.String()}, fact{Label: "Hash", Value: string(e.Hash)})
	back := action{Label: "Ledger", URL: withQuery(v.In(e.Book.Account, "ledger"), url.Values{"currency": {string(e.Book.Currency)}})}
	return screen{Template: "entry", Title: "Entry " + strconv.FormatInt(e.Seq, 10), Status: badge{Label: words(e.Kind)}, Back: back, Facts: facts, Page: e}, err
}

// causeOf links to the invoice or the overage record behind an entry, if it has one.
func (v *visit) causeOf(e ledger.Entry) (fact, error) {
	account := e.Book.Account
	if id := e.Terms["invoice"]; id != "" {
		return fact{Label: "Explained by", Value: "Invoice " + e.Terms["number"], URL: v.In(account, "invoices", id)}, nil
	}
	month, err := period.ParseMonth(e.Terms["month"])
	if err != nil {
		return fact{}, nil
	}
	records, err := v.client.Overage.Records(v.ctx, overagedesk.RecordFilter{Account: account, Month: month}, page.Request{Limit: 1})
	if err != nil || len(records.Items) == 0 || records.Items[0].Meter != e.Terms["meter"] {
		return fact{}, err
	}
	address := withQuery(v.Desk(account, month), url.Values{"revision": {e.Terms["revision"]}})
	return fact{Label: "Explained by", Value: "Overage of " + monthName(month), URL: address}, nil
}
