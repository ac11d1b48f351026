package stripe

import (
	"context"
	"slices"
	"strings"
	"unicode"

	sdk "github.com/stripe/stripe-go/v76"

	"github.com/tariffa-go/tariffa/providers"
)

// euVATPrefixes begin the VAT numbers of the European Union. Greece has EL and
// Northern Ireland XI.
var euVATPrefixes = strings.Fields("AT BE BG CY CZ DE DK EE EL ES FI FR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK XI")

// nationalTaxIDs gives the kind of number that a country's businesses usually
// print on invoices.
var nationalTaxIDs = map[string]sdk.TaxIDType{
	"AE": sdk.TaxIDTypeAETRN, "AU": sdk.TaxIDTypeAUABN, "BR": sdk.TaxIDTypeBRCNPJ, "CA": sdk.TaxIDTypeCABN,
	"CH": sdk.TaxIDTypeCHVAT, "IN": sdk.TaxIDTypeINGST, "JP": sdk.TaxIDTypeJPTRN,
	"MX": sdk.TaxIDTypeMXRFC, "NO": sdk.TaxIDTypeNOVAT, "NZ": sdk.TaxIDTypeNZGST, "SG": sdk.TaxIDTypeSGUEN,
	"US": sdk.TaxIDTypeUSEIN, "ZA": sdk.TaxIDTypeZAVAT,
}

// saveTaxID makes the customer's tax ID the only one that Stripe lists. With
// none given, it keeps what the customer may have typed into a checkout.
//
// A number that Stripe cannot list must not stop a payment. It stays in the
// customer's metadata.
func (c *Client) saveTaxID(ctx context.Context, customer providers.PaymentCustomer) error {
	if customer.TaxID == "" {
		return nil
	}
	listed := false
	var outdated []string
	existing := c.api.TaxIDs.List(&sdk.TaxIDListParams{ListParams: listing(ctx), Customer: &customer.ID})
	for existing.Next() {
		if id := existing.TaxID(); compact(id.Value) == compact(customer.TaxID) {
			listed = true
		} else {
			outdated = append(outdated, id.ID)
		}
	}
	if err := existing.Err(); err != nil {
		return err
	}
	for _, id := range outdated {
		_, err := c.api.TaxIDs.Del(id, &sdk.TaxIDParams{Params: sdk.Params{Context: ctx}, Customer: &customer.ID})
		if err != nil && !missing(err) {
			return err
		}
	}
	if listed {
		return nil
	}
	if kind, value := taxIDKind(customer.TaxID, customer.Address.Country); kind != "" {
		_, err := c.api.TaxIDs.New(&sdk.TaxIDParams{Params: sdk.Params{Context: ctx}, Customer: &customer.ID, Type: new(string(kind)), Value: &value})
		if refusalOf(err).Code != sdk.ErrorCodeTaxIDInvalid {
			return err
		}
	}
	c.log.WarnContext(ctx, "Stripe cannot list this tax ID, so it is kept as metadata only", "account", customer.Account)
	return nil
}

// taxIDKind returns Stripe's type for a tax ID, or "", and the value to send.
func taxIDKind(taxID, country string) (sdk.TaxIDType, string) {
	if kind, ok := nationalTaxIDs[strings.ToUpper(country)]; ok {
		return kind, strings.TrimSpace(taxID)
	}
	value := compact(taxID)
	switch prefix := value[:min(2, len(value))]; {
	case slices.Contains(euVATPrefixes, prefix):
		return sdk.TaxIDTypeEUVAT, value
	case prefix == "GB":
		return sdk.TaxIDTypeGBVAT, value
	}
	return "", ""
}

// compact drops the spaces and punctuation with which people group digits.
func compact(taxID string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToUpper(r)
		}
		return -1
	}, taxID)
}
