package pdf

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/rating"
)

// Receipt is a wallet top-up that has been paid.
type Receipt struct {
	// Account and TopUp are the IDs from which the receipt's number derives.
	Account, TopUp   string
	Issuer, Customer invoice.Party
	PaidAt           time.Time
	Currency         rating.Currency
	// Amount is what the wallet received, and Discount the part of it that a
	// promotion paid.
	Amount, Discount decimal.Decimal
	// Tax is what was charged on top of that.
	Tax decimal.Decimal
	// Method, such as "Visa ending in 4242", and Reference are optional.
	Method, Reference string
}

// Number returns the receipt's number, such as RCT-1F0A-93C2-77B4-E01D. It is a
// digest of Account and TopUp, so it never changes and needs no storage.
func (r Receipt) Number() string {
	digest := sha256.Sum256(fmt.Appendf(nil, "%d:%s%s", len(r.Account), r.Account, r.TopUp))
	return fmt.Sprintf("RCT-%X-%X-%X-%X", digest[0:2], digest[2:4], digest[4:6], digest[6:8])
}

func (r Receipt) validate() error {
	err := cmp.Or(
		check.ID("Account", r.Account),
		check.ID("TopUp", r.TopUp),
		validateParties(r.Issuer, r.Customer),
		check.Time("PaidAt", r.PaidAt),
		fault.InField("Currency", r.Currency.Validate()),
		check.Positive("Amount", r.Amount),
		check.NotNegative("Discount", r.Discount),
		check.NotNegative("Tax", r.Tax),
		check.OptionalID("Method", r.Method),
		check.OptionalID("Reference", r.Reference),
	)
	if err == nil && r.Discount.GreaterThan(r.Amount) {
		return fault.Invalid("Discount", "is more than Amount")
	}
	return err
}

// Receipt draws the receipt of a top-up.
func (r *Renderer) Receipt(receipt Receipt) ([]byte, error) {
	if err := receipt.validate(); err != nil {
		return nil, err
	}
	h := heading{
		title: "Receipt", number: receipt.Number(), date: receipt.PaidAt,
		issuer: receipt.Issuer, customer: receipt.Customer, currency: receipt.Currency,
	}
	return r.draw(h, func(s *sheet) {
		credited, paid := s.money(receipt.Amount), s.money(receipt.Amount.Sub(receipt.Discount).Add(receipt.Tax))
		s.facts(
			entry{label: "Receipt number", value: h.number, strong: true},
			entry{label: "Date paid", value: s.date(receipt.PaidAt)},
			entry{label: "Payment method", value: receipt.Method},
			entry{label: "Reference", value: receipt.Reference},
		)
		s.parties(receipt.Issuer, "Paid by", receipt.Customer)
		s.paragraph(headlineStyle, 26, s.inCurrency(paid)+" paid "+s.date(receipt.PaidAt))
		sums := []entry{{label: "Subtotal", value: credited}}
		if receipt.Discount.IsPositive() {
			sums = append(sums, entry{label: "Promotion", value: s.money(receipt.Discount.Neg())})
		}
		if receipt.Tax.IsPositive() {
			sums = append(sums, entry{label: "Tax", value: s.money(receipt.Tax)})
		}
		sums = append(sums, entry{label: "Amount paid", value: paid, strong: true})
		s.table([]string{"Description", "Amount"}, 7, []item{{
			{style: body, cells: []string{"Wallet top-up", credited}},
			{style: small, cells: []string{"Added to your prepaid balance"}},
		}}, sums...)
	})
}
