package ledger

import (
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/rating"
)

// BookID names the book of one account in one currency.
type BookID struct {
	Account  string          `json:"account"`
	Currency rating.Currency `json:"currency"`
}

// Bucket is a place in a book where money stands.
type Bucket string

// The buckets of every book.
const (
	Wallet     Bucket = "wallet"     // paid credit that the customer can spend
	Grants     Bucket = "grants"     // promotional credit that the customer can spend
	Receivable Bucket = "receivable" // what the customer owes
	Revenue    Bucket = "revenue"    // what the host has earned
	Tax        Bucket = "tax"        // tax charged to the customer
	Cash       Bucket = "cash"       // money received, less money returned
	Promotions Bucket = "promotions" // what the host has given away
)

// Balances holds the sum of each bucket's legs. Debits are positive, so a
// funded Wallet and earned Revenue are negative, and all seven sum to zero.
type Balances struct {
	Wallet     decimal.Decimal `json:"wallet,omitzero"`
	Grants     decimal.Decimal `json:"grants,omitzero"`
	Receivable decimal.Decimal `json:"receivable,omitzero"`
	Revenue    decimal.Decimal `json:"revenue,omitzero"`
	Tax        decimal.Decimal `json:"tax,omitzero"`
	Cash       decimal.Decimal `json:"cash,omitzero"`
	Promotions decimal.Decimal `json:"promotions,omitzero"`
}

// Funds is the customer's prepaid credit, paid and promotional, with the sign
// that the customer expects.
func (b Balances) Funds() decimal.Decimal { return add(b.Wallet, b.Grants).Neg() }

// Legs lists the balances that are not zero, always in the same order.
func (b Balances) Legs() []Leg {
	legs := make([]Leg, 0, 7)
	for _, bucket := range [...]Bucket{Wallet, Grants, Receivable, Revenue, Tax, Cash, Promotions} {
		if amount := *b.of(bucket); !amount.IsZero() {
			legs = append(legs, Leg{Bucket: bucket, Amount: amount})
		}
	}
	return legs
}

// of returns nil for a bucket that does not exist.
func (b *Balances) of(bucket Bucket) *decimal.Decimal {
	switch bucket {
	case Wallet:
		return &b.Wallet
	case Grants:
		return &b.Grants
	case Receivable:
		return &b.Receivable
	case Revenue:
		return &b.Revenue
	case Tax:
		return &b.Tax
	case Cash:
		return &b.Cash
	case Promotions:
		return &b.Promotions
	}
	return nil
}

// Book is where a book stands after its latest entry.
type Book struct {
	ID       BookID          `json:"id"`
	Seq      int64           `json:"seq"`  // the number of entries
	Hash     Hash            `json:"hash"` // of the latest entry
	Balances Balances        `json:"balances"`
	Held     decimal.Decimal `json:"held"` // the sum of the open holds

	// Revision takes a new, random value whenever something outside the ledger
	// that postings depend on, such as a member's role, changes. A posting
	// commits only on the revision that it was decided on, so such facts can be
	// cached, even from a transaction that is then rolled back.
	Revision int64 `json:"-"`
}

// Available is the funds less the open holds.
func (b Book) Available() decimal.Decimal {
	return add(add(b.Balances.Wallet, b.Balances.Grants), b.Held).Neg()
}

// add skips the rescaling that decimal does even to add zero, which most
// balances are.
func add(a, b decimal.Decimal) decimal.Decimal {
	switch {
	case b.IsZero():
		return a
	case a.IsZero():
		return b
	}
	return a.Add(b)
}
