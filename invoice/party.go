package invoice

import (
	"cmp"

	"golang.org/x/text/language"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// Party is the issuer or the customer, as a document names them.
type Party struct {
	Name    string  `json:"name"`
	Email   string  `json:"email,omitempty"`
	Address Address `json:"address,omitzero"`
	TaxIDs  []TaxID `json:"tax_ids,omitempty"`
	// Locale is a BCP 47 tag such as "de-DE". The customer's decides how
	// amounts are written.
	Locale string `json:"locale,omitempty"`
}

// Address is a postal address. Every field may be empty.
type Address struct {
	Line1      string `json:"line1,omitempty"`
	Line2      string `json:"line2,omitempty"`
	City       string `json:"city,omitempty"`
	Region     string `json:"region,omitempty"`
	PostalCode string `json:"postal_code,omitempty"`
	// Country is an ISO 3166-1 code such as "IT", or a name.
	Country string `json:"country,omitempty"`
}

// TaxID is a tax registration, such as {"VAT", "IT01234567890"}.
type TaxID struct {
	Label string `json:"label,omitempty"`
	Value string `json:"value"`
}

// Validate reports the first field that could not stand on a document.
func (p Party) Validate() error {
	err := cmp.Or(
		check.RequiredText("Name", p.Name),
		check.OptionalID("Email", p.Email),
		check.OptionalID("Locale", p.Locale),
		check.Text("Address.Line1", p.Address.Line1),
		check.Text("Address.Line2", p.Address.Line2),
		check.Text("Address.City", p.Address.City),
		check.Text("Address.Region", p.Address.Region),
		check.Text("Address.PostalCode", p.Address.PostalCode),
		check.Text("Address.Country", p.Address.Country),
		fault.InEach("TaxIDs", p.TaxIDs, func(id TaxID) error {
			return cmp.Or(check.OptionalID("Label", id.Label), check.ID("Value", id.Value))
		}),
	)
	if err != nil || p.Locale == "" {
		return err
	}
	if _, err := language.Parse(p.Locale); err != nil {
		return fault.Invalid("Locale", "%q is not a language tag such as de-DE", p.Locale)
	}
	return nil
}
