package billed_test

import (
	"errors"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/billed"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
)

func TestASheetThatCouldNotReadGivesNoDraft(t *testing.T) {
	unread, key, ten := errors.New("unread"), pricing.MeterKey("calls"), decimal.NewFromInt(10)
	for name, p := range map[string]*billed.Period{
		"an earlier invoice": {Charges: map[pricing.Key]*billed.Charge{key: {Amount: ten, Lines: []*billed.Line{{Invoice: "read"}, {Invoice: "unread"}}}}},
		"a linked period":    {Linked: []period.Window{{}}},
	} {
		sheet := billed.Sheet{
			Currency: "EUR", Profile: &invoicedata.Profile{},
			Linked: func(period.Window) (*billed.Period, error) { return nil, unread },
			Issued: func(id string) (invoice.Invoice, error) {
				return invoice.Invoice{}, map[string]error{"unread": unread}[id]
			},
		}
		sheet.AddLate(billed.Part{Period: p, Differences: []billed.Difference{{Key: key, Line: invoice.Line{Amount: ten.Neg()}}}})
		if _, err := sheet.Draft(invoice.Contents{}); !errors.Is(err, unread) {
			t.Errorf("without %s: got %v", name, err)
		}
	}
}
