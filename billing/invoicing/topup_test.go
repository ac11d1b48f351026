package invoicing_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/leanovate/gopter/gen"
	"github.com/leanovate/gopter/prop"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
)

// taxTopUps goes on with a client that has the setting on or off.
func (f *fixture) taxTopUps(db testdb.DB, on bool) *fixture {
	f.config.Funding.TaxTopUps = on
	f.Client = db.Client(f.t, f.config)
	f.webhook = ok(f.stripe.Webhook(f.Funding))
	return f
}

func sellingCredit(t *testing.T, config invoicing.Config) *fixture {
	db := testdb.SQLite(t)
	return newFixture(t, db, config).taxTopUps(db, true)
}

func (f *fixture) startTopUp(amount, code string) (funding.TopUp, error) {
	return f.Funding.StartTopUp(f.ctx, owner, funding.TopUpRequest{Account: f.account, Amount: dec(amount), PromotionCode: code, SuccessURL: "https://example.com/"})
}

func (f *fixture) buy(amount, code string) funding.TopUp {
	started := ok(f.startTopUp(amount, code))
	f.completeCheckout()
	return ok(f.Funding.TopUp(f.ctx, staff, f.account, started.ID))
}

func (f *fixture) spendCredit(amount string) {
	ok(f.Wallets.Charge(f.ctx, wallets.Charge{Account: f.account, Key: f.key(), Amount: dec(amount)}))
}

func (f *fixture) payWithCredit(inv invoicing.Invoice) (invoicing.Invoice, error) {
	return f.Invoices.PayFromWallet(f.ctx, owner, invoicing.WalletPayment{Account: f.account, Invoice: inv.ID, Key: f.key()})
}

func (f *fixture) refundTopUp(topUp funding.TopUp, amount decimal.NullDecimal) funding.Refund {
	return ok(f.Funding.Refund(f.ctx, staff, funding.RefundRequest{Account: f.account, TopUp: topUp.ID, Key: f.key(), Amount: amount}))
}

// wantDocuments takes net + tax of each invoice, and of its credit notes.
func (f *fixture) wantDocuments(want ...string) {
	f.t.Helper()
	var got []string
	for _, inv := range f.invoices() {
		f.want(inv.Validate(), nil)
		text := fmt.Sprint(inv.Status, " ", inv.Net, "+", inv.Tax)
		for _, note := range inv.CreditNotes {
			text += fmt.Sprint(" less ", note.Net, "+", note.Tax)
		}
		got = append(got, text)
	}
	equal(f.t, got, want)
}

func TestATaxedTopUpIsInvoicedAndItsReturnsAreCredited(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db, withIVA).taxTopUps(db, true)
		equal(t, ok(f.startTopUp("100", "")).Tax, dec("22"))
		f.wantDocuments()
		topUp := f.buy("100", "")
		equal(t, fmt.Sprint(topUp.Amount, topUp.Tax, topUp.Paid, topUp.Discount, f.stripe.Payments()[0].Amount), "100 22 122 0 122")
		inv := f.invoices()[0]
		equal(t, []string{inv.ID}, topUp.Invoices)
		equal(t, inv.Customer.Name+" "+inv.TopUp, "acme "+topUp.ID)
		ok(f.Invoices.PDF(f.ctx, owner, f.account, inv.ID))
		equal(t, ok(f.Funding.Receipt(f.ctx, owner, f.account, topUp.ID)).Tax, dec("22"))
		equal(t, ok(f.Funding.LastTopUp(f.ctx, f.account)), dec("100"))
		equal(t, failure(f.credit(inv, invoicing.Credit{})) != nil, true)
		f.spendCredit("30")
		f.wantBooks("[{wallet -70} {revenue -30} {tax -22} {cash 122}]")

		refund := f.refundTopUp(topUp, some("61"))
		f.wantBooks("[{wallet -20} {revenue -30} {tax -11} {cash 61}]")
		f.want(f.stripe.Bounce(refund.ID), nil)
		f.deliver()
		f.wantDocuments("paid 100+22 less 50+11", "paid 50+11")
		f.wantBooks("[{wallet -70} {revenue -30} {tax -22} {cash 122}]")

		// What was bought with tax goes back with it, whatever the setting has become.
		f.taxTopUps(db, false)
		dispute := ok(f.stripe.Dispute(topUp.PaymentID, dec("122")))
		f.deliver()
		f.wantBooks("[{wallet 30} {revenue -30}]")
		f.want(f.stripe.PartlyWinDispute(dispute, dec("12.20")), nil)
		f.deliver()
		f.wantDocuments("paid 100+22 less 50+11 less 50+11", "paid 50+11 less 50+11", "paid 10+2.2")
		f.wantBooks("[{wallet 20} {revenue -30} {tax -2.2} {cash 12.2}]")
	})
}

func TestAChargebackBeyondATaxedTopUpHasNoTax(t *testing.T) {
	f := sellingCredit(t, withIVA)
	topUp := f.buy("100", "")
	f.refundTopUp(topUp, some("12.20"))
	dispute := ok(f.stripe.Dispute(topUp.PaymentID, dec("122")))
	f.deliver()
	f.wantBooks("[{wallet 12.2} {cash -12.2}]")
	f.want(f.stripe.WinDispute(dispute), nil)
	f.deliver()
	f.wantDocuments("paid 100+22 less 10+2.2 less 90+19.8", "paid 90+19.8")
	f.wantBooks("[{wallet -90} {tax -19.8} {cash 109.8}]")
}

func TestTaxedCreditPaysAnInvoiceWithoutASecondTax(t *testing.T) {
	config := withIVA
	config.PayFromWallet = true
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db, config).taxTopUps(db, true)
		topUp := f.buy("100", "")
		f.subscribe(ten)
		f.runJobs()
		f.wantDocuments("paid 100+22 less 10+2.2", "paid 10+2.2")
		f.wantBooks("[{wallet -90} {revenue -10} {tax -22} {cash 122}]")

		// The 50.00 that are left pay 61.00.
		f.spendCredit("40")
		inv := f.issue("60")
		equal(t, inv.AmountDue(), dec("12.20"))
		f.wantBooks("[{receivable 12.2} {revenue -110} {tax -24.2} {cash 122}]")

		// Only the 48.80 that were not credited yet get a note.
		f.refundTopUp(topUp, decimal.NullDecimal{})
		equal(t, f.invoices()[0].Creditable(), dec("0"))
		equal(t, f.books().Wallet, dec("113.20"))
	})
}

func TestCreditCountsAsSpentOldestFirst(t *testing.T) {
	db := testdb.SQLite(t)
	f := newFixture(t, db, withIVA)
	before := f.buy("50", "")
	f.taxTopUps(db, true).buy("100", "")
	f.refundTopUp(before, some("10"))
	f.spendCredit("10")
	ok(f.Wallets.Grant(f.ctx, wallets.Grant{Account: f.account, Key: "gift", Amount: dec("31")}))
	f.wantDocuments("paid 100+22")

	// The grant pays 31.00, the old credit 30.00, and 50.00 of the taxed credit 61.00.
	ok(f.payWithCredit(f.issue("100")))
	f.wantDocuments("paid 100+22 less 50+11", "paid 100+22")
	equal(t, f.books().Funds(), dec("50"))

	// Once that is spent, later money has no tax to get back.
	f.spendCredit("50")
	ok(f.Wallets.RecordPayment(f.ctx, wallets.Payment{Account: f.account, Key: "transfer", Kind: wallets.KindTopUp, Cash: dec("20")}))
	equal(t, ok(f.payWithCredit(f.issue("100"))).AmountDue(), dec("102"))
	equal(t, len(f.invoices()[0].CreditNotes), 1)
}

func TestCreditThatIsHeldKeepsItsTax(t *testing.T) {
	f := sellingCredit(t, withIVA)
	f.buy("100", "")
	ok(f.Wallets.Hold(f.ctx, wallets.Hold{Account: f.account, Key: "campaign", Amount: dec("80")}))
	inv := f.issue("100")
	tooMuch := invoicing.WalletPayment{Account: f.account, Invoice: inv.ID, Key: "k", Amount: some("24.41")}
	f.want(failure(f.Invoices.PayFromWallet(f.ctx, owner, tooMuch)), ledger.ErrInsufficientFunds)
	ok(f.payWithCredit(inv))
	f.wantDocuments("paid 100+22 less 20+4.4", "finalized 100+22")
	equal(t, f.books().Funds(), dec("80"))
}

func TestATaxedTopUpUnderEachKindOfTaxAndDiscount(t *testing.T) {
	included := invoice.Tax{Rates: []invoice.TaxRate{{Name: "IVA", Percent: dec("22"), Inclusive: true}}}
	for _, c := range []struct {
		tax            invoice.Tax
		code, books    string
		documents      []string
		dueOfAnInvoice string
	}{
		{withIVA.Tax, "QUARTER", "[{wallet -100} {tax -16.5} {cash 91.5} {promotions 25}]", []string{"paid 75+16.5"}, "5.5"},
		{withIVA.Tax, "FREE", "[{wallet -100} {promotions 100}]", nil, "22"},
		{included, "", "[{wallet -100} {revenue 18.03} {tax -18.03} {cash 100}]", []string{"paid 81.97+18.03"}, "0"},
		{invoice.Tax{Exemption: invoice.ReverseCharge}, "", "[{wallet -100} {cash 100}]", []string{"paid 100+0"}, "0"},
	} {
		f := sellingCredit(t, invoicing.Config{})
		f.stripe.AddPromotion("QUARTER", dec("25"))
		f.stripe.AddPromotion("FREE", dec("100"))
		f.want(f.Invoices.SetTax(f.ctx, staff, f.account, &c.tax), nil)
		f.buy("100", c.code)
		f.wantBooks(c.books)
		f.wantDocuments(c.documents...)
		if c.code != "FREE" {
			f.refundTopUp(f.buy("100", c.code), decimal.NullDecimal{})
			f.wantBooks(c.books)
		}
		inv := ok(f.payWithCredit(f.issue("100")))
		equal(t, inv.AmountDue(), dec(c.dueOfAnInvoice))
		equal(t, []decimal.Decimal{f.books().Wallet, f.books().Tax, f.books().Revenue}, []decimal.Decimal{dec("0"), inv.Tax.Neg(), inv.Net.Neg()})
	}
}

type changingTax struct {
	percent string
	down    bool
}

func (c *changingTax) Tax(context.Context, string, invoice.Invoice) (invoice.Tax, error) {
	if c.down {
		return invoice.Tax{}, errors.New("down")
	}
	return invoice.Tax{Rates: []invoice.TaxRate{{Name: "VAT", Percent: dec(c.percent)}}}, nil
}

func TestATopUpKeepsTheTaxThatWasQuotedAndAutoTopUpIsTaxed(t *testing.T) {
	service := &changingTax{percent: "22", down: true}
	f := sellingCredit(t, invoicing.Config{TaxService: service})
	f.want(failure(f.startTopUp("100", "")), invoicing.ErrTax)
	service.down = false
	ok(f.startTopUp("100", ""))
	service.percent, service.down = "10", true
	f.completeCheckout()
	service.down = false
	ok(f.Funding.SetAutoTopUp(f.ctx, owner, funding.AutoTopUpChange{Account: f.account, Enabled: true}))
	f.spendCredit("95")
	f.runJobs()
	f.deliver()
	f.wantDocuments("paid 100+22", "paid 50+5")
	f.wantBooks("[{wallet -55} {revenue -95} {tax -27} {cash 177}]")
}

func TestATaxedPriceIsRoundedDownToTheProcessorsStep(t *testing.T) {
	f := sellingCredit(t, withIVA)
	f.open(accounts.Account{ID: "kuwait", Kind: accounts.KindOrganization, Currency: "KWD"})
	topUp := f.buy("12.34", "") // 15.055 with tax
	equal(t, fmt.Sprint(topUp.Paid, topUp.Tax, topUp.Discount), "15.05 2.714 0.004")
	equal(t, f.books().Funds(), dec("12.34"))
}

// Each cent of credit is taxed once, however it is bought, spent and used for invoices.
func TestCreditIsTaxedOnce(t *testing.T) {
	f := sellingCredit(t, withIVA)
	properties := testenv.Properties(sized(12, 3))
	properties.Property("random steps", prop.ForAll(func(seed uint64) bool {
		random := rand.New(rand.NewPCG(seed, 0))
		cents := func(least, most int64) decimal.Decimal { return decimal.New(least+random.Int64N(most-least), -2) }
		f.open(accounts.Account{ID: f.key(), Kind: accounts.KindOrganization})
		var credit, documented decimal.Decimal
		const steps = 12
		for range steps {
			switch amount := cents(500, 4000); {
			case credit.LessThan(amount):
				f.buy(amount.String(), "")
				credit = credit.Add(amount)
			case random.IntN(2) == 0:
				f.spendCredit(amount.String())
				credit = credit.Sub(amount)
			default:
				ok(f.payWithCredit(f.issue(amount.String())))
				credit = credit.Sub(amount)
			}
		}
		for _, inv := range f.invoices() {
			documented = documented.Add(inv.Tax)
			for _, note := range inv.CreditNotes {
				documented = documented.Sub(note.Tax)
			}
		}
		// Each step may round a cent.
		b, slack := f.books(), decimal.New(steps, -2)
		once := b.Cash.Mul(dec("22")).Div(dec("122"))
		return documented.Equal(b.Tax.Neg()) && documented.Sub(once).Abs().LessThan(slack) && b.Funds().Sub(credit).Abs().LessThan(slack) && b.Receivable.LessThan(slack)
	}, gen.UInt64()))
	properties.TestingRun(t)
}

func TestCreditThatReplacesAReturnedPaymentIsTaxedOnce(t *testing.T) {
	const once = "[{revenue -100} {tax -22} {cash 122}]"
	for name, returned := range map[string]int{"the older is refunded": 0, "the newer is refunded": 1} {
		t.Run(name, func(t *testing.T) {
			f := sellingCredit(t, withIVA)
			bought := []funding.TopUp{f.buy("100", ""), f.buy("100", "")}
			ok(f.payWithCredit(f.issue("100")))
			f.refundTopUp(bought[returned], decimal.NullDecimal{})
			f.wantBooks(once)
			f.wantDocuments("paid 100+22 less 100+22", "paid 100+22 less 100+22", "paid 100+22")
		})
	}
	t.Run("later top-ups cover a chargeback", func(t *testing.T) {
		f := sellingCredit(t, withIVA)
		first := f.buy("100", "")
		ok(f.payWithCredit(f.issue("100")))
		dispute := ok(f.stripe.Dispute(first.PaymentID, dec("122")))
		f.deliver()
		f.wantBooks("[{wallet 122} {revenue -100} {tax -22}]")
		f.buy("40", "")
		f.wantBooks("[{wallet 73.2} {revenue -100} {tax -22} {cash 48.8}]")
		f.buy("70", "")
		f.wantBooks("[{wallet -10} {revenue -100} {tax -24.2} {cash 134.2}]")

		// What comes back has no invoice of its own, and pays another at its face value.
		f.want(f.stripe.WinDispute(dispute), nil)
		f.deliver()
		ok(f.payWithCredit(f.issue("110")))
		f.wantBooks("[{revenue -210} {tax -46.2} {cash 256.2}]")
	})
}
