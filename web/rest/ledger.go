package rest

import (
	"errors"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

func (s *server) ledgerRoutes() []route {
	return []route{
		api.Op("GET /accounts/{account}/balance", viewInvoices, "getBalance", "Get what an account owes and holds", s.getBalance),
		api.List("GET /accounts/{account}/ledger/entries", viewInvoices, "listLedgerEntries", "List the ledger, newest first",
			eachShown(viewer.entry, s.listLedgerEntries)),
		api.Op("POST /accounts/{account}/ledger/verify", staff, "verifyLedger", "Recompute a book from its first entry", s.verifyLedger),
	}
}

// bookOf needs no account to exist if the currency is given, since the overage
// desk also posts for those that were never created, and in its own currency.
func (s *server) bookOf(c call, currency rating.Currency) (ledger.BookID, error) {
	if currency != "" {
		return ledger.BookID{Account: c.Account, Currency: currency}, fault.InField("currency", currency.Validate())
	}
	account, err := s.Accounts.Get(c, c.Account)
	return account.Book(), err
}

type bookChoice struct {
	Currency rating.Currency `query:"currency" json:"currency,omitempty" doc:"The account's by default."`
}

type balance struct {
	ledger.BookID
	Owed      decimal.Decimal `json:"owed" doc:"On invoices and at the overage desk. Negative if the customer is owed."`
	Funds     decimal.Decimal `json:"funds" doc:"Prepaid credit."`
	Held      decimal.Decimal `json:"held"`
	Available decimal.Decimal `json:"available"`
}

func (s *server) getBalance(c call, q bookChoice) (balance, error) {
	id, err := s.bookOf(c, q.Currency)
	if err != nil {
		return balance{}, err
	}
	book, err := s.Ledger.Book(c, id)
	return balance{BookID: id, Owed: book.Balances.Receivable, Funds: book.Balances.Funds(), Held: book.Held, Available: book.Available()}, err
}

type entryQuery struct {
	Currency rating.Currency `query:"currency" doc:"The account's by default."`
	Kinds    []ledger.Kind   `query:"kind"`
	api.Paging
}

func (s *server) listLedgerEntries(c call, q entryQuery) (page.Of[ledger.Entry], error) {
	book, err := s.bookOf(c, q.Currency)
	if err != nil {
		return page.Of[ledger.Entry]{}, err
	}
	return paging.Entries(c, s.Ledger, ledger.EntryQuery{Book: book, Kinds: q.Kinds}, q.Page())
}

var errCorrupt = fault.New(fault.Conflict, "ledger_corrupt", "the book does not add up")

func (s *server) verifyLedger(c call, in bookChoice) (ledger.Book, error) {
	id, err := s.bookOf(c, in.Currency)
	if err != nil {
		return ledger.Book{}, err
	}
	book, err := s.Ledger.Verify(c, id)
	if corrupt, ok := errors.AsType[*ledger.CorruptError](err); ok {
		return book, fmt.Errorf("%w: %w", errCorrupt, corrupt)
	}
	return book, err
}
