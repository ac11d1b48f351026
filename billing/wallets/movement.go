package wallets

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
)

// The kinds of movement in a wallet's history.
const (
	KindCharge        ledger.Kind = "charge"
	KindRefund        ledger.Kind = "refund"
	KindAdjustment    ledger.Kind = "adjustment"
	KindGrant         ledger.Kind = "grant"
	KindGrantExpiry   ledger.Kind = "grant_expiry"
	KindTopUp         ledger.Kind = "top_up"
	KindPaymentRefund ledger.Kind = "payment_refund" // also the reversal of one that failed
	KindDispute       ledger.Kind = "dispute"        // also the return of disputed funds
	KindTaxReturn     ledger.Kind = "tax_return"     // the tax of a top-up whose credit pays an invoice
	// KindHold moves no funds, and nor do ledger.KindRelease and ledger.KindExpiry.
	KindHold ledger.Kind = "hold"
)

// The sources of ledger keys. Each operation has a space of keys of its own.
const (
	sourceCharge      = "wallet.charge"
	sourceHold        = "wallet.hold"
	sourceRefund      = "wallet.refund"
	sourceCorrection  = "wallet.correction"
	sourceAdjustment  = "wallet.adjustment"
	sourceGrant       = "wallet.grant"
	sourceGrantExpiry = "wallet.grant_expiry"
)

// The names of an entry's terms and notes.
const (
	termAmount     = "amount"
	termMember     = "member"
	termMeter      = "meter"
	termQuantity   = "quantity"
	termProperties = "properties"
	termHold       = "hold"
	termCaptures   = "captures"
	termCharge     = "charge"
	termInto       = "into"
	termPriority   = "priority"
	termTaxedOn    = "taxed_on"
	termExpiresAt  = "expires_at"

	noteExplanation = "explanation"
	noteLinear      = "linear" // set if every unit cost the same
	noteCost        = "cost"   // what a cost-plus price took the event to cost
)

// Movement is one line of a wallet's history, and the result of the operation
// that made it.
type Movement struct {
	Account  string          `json:"account"`
	Seq      int64           `json:"seq"` // of its entry in the account's book
	Kind     ledger.Kind     `json:"kind"`
	Key      string          `json:"key"`
	At       time.Time       `json:"at"`
	Currency rating.Currency `json:"currency"`

	// Amount is the change in the balance: negative for a charge.
	Amount decimal.Decimal `json:"amount"`
	Before decimal.Decimal `json:"balance_before"`
	After  decimal.Decimal `json:"balance_after"`
	// Available is After less the holds that were then open.
	Available decimal.Decimal `json:"available"`
	// Reserved is the amount of a hold.
	Reserved decimal.Decimal `json:"reserved,omitzero"`

	Member      string `json:"member,omitempty"`
	Meter       string `json:"meter,omitempty"`
	Actor       string `json:"actor,omitempty"`
	Memo        string `json:"memo,omitempty"`
	Explanation string `json:"explanation,omitempty"`
	// Replayed is true if an earlier call with the same key made the movement.
	Replayed bool `json:"replayed,omitzero"`
}

func movementOf(result ledger.Result) Movement {
	after := result.Balances.Funds()
	amount := ledger.Balances{Wallet: result.Net(ledger.Wallet), Grants: result.Net(ledger.Grants)}.Funds()
	m := Movement{
		Account: result.Book.Account, Seq: result.Seq, Kind: result.Kind, Key: result.Key.Reference,
		At: result.At, Currency: result.Book.Currency,
		Amount: amount, Before: after.Sub(amount), After: after,
		Available: ledger.Book{Balances: result.Balances, Held: result.Held}.Available(),
		Member:    detail(result.Entry, termMember), Meter: result.Terms[termMeter],
		Actor: result.Actor, Memo: result.Memo, Explanation: result.Notes[noteExplanation],
		Replayed: result.Replayed,
	}
	if result.Opens != nil {
		m.Reserved = result.Opens.Amount
	}
	return m
}

// detail returns a fact that was either asked for or worked out.
func detail(entry ledger.Entry, name string) string {
	if value, asked := entry.Terms[name]; asked {
		return value
	}
	return entry.Notes[name]
}

// details builds terms or notes from names and values, leaving out empty values.
func details(pairs ...string) ledger.Details {
	var d ledger.Details
	for i := 0; i < len(pairs); i += 2 {
		d = with(d, pairs[i], pairs[i+1])
	}
	return d
}

func with(d ledger.Details, name, value string) ledger.Details {
	if value == "" {
		return d
	}
	if d == nil {
		d = ledger.Details{}
	}
	d[name] = value
	return d
}
