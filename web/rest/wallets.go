package rest

import (
	"cmp"
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

// Whatever names its own amount is for staff. A customer adds credit only by
// paying for a top-up, and spends it only at the host's prices.
func (s *server) walletRoutes() []route {
	const wallet = "/accounts/{account}/wallet"
	return []route{
		api.Op("GET "+wallet, anyMember, "getWallet", "Get a wallet's balance", byAccountID(s.Wallets.Balance)),
		api.List("GET "+wallet+"/movements", viewAllUsage, "listWalletMovements", "List a wallet's history, newest first", s.listWalletMovements),
		api.Op("PUT "+wallet+"/low-balance", manageBilling, "setLowBalance", "Set the threshold of the low-balance notice", s.setLowBalance),

		api.Op("POST "+wallet+"/estimate", staff, "estimateCharge", "Price usage that has yet to happen", s.estimateCharge),
		api.Op("POST "+wallet+"/charges", staff, "chargeWallet", "Charge a wallet", s.chargeWallet).Keyed(),
		api.Op("POST "+wallet+"/refunds", staff, "refundCharge", "Return a charge to its wallet", trusted[newChargeRefund](s.Wallets.Refund)).Keyed(),
		api.Op("POST "+wallet+"/holds", staff, "holdFunds", "Set funds aside", trusted[newHold](s.Wallets.Hold)).Keyed(),
		api.Op("POST "+wallet+"/holds/{hold}/capture", staff, "captureHold", "Charge a hold and free the rest", s.captureHold).Keyed(),
		api.Op("POST "+wallet+"/holds/{hold}/release", staff, "releaseHold", "Free a hold", s.releaseHold).Keyed(),
		api.Op("POST "+wallet+"/adjustments", staff, "adjustWallet", "Correct a balance", trusted[newWalletAdjustment](s.Wallets.Adjust)).Keyed(),
		api.Op("POST "+wallet+"/grants", staff, "grantCredit", "Give promotional credit", trusted[newGrant](s.Wallets.Grant)).Keyed(),
		api.Op("POST "+wallet+"/grants/welcome", staff, "grantWelcomeCredit", "Give the welcome credit, once", byAccountID(s.Wallets.GrantWelcome)).Keyed(),
		api.Op("POST "+wallet+"/payments", staff, "recordWalletPayment", "Book money that moved outside Tariffa",
			trusted[newWalletPayment](s.Wallets.RecordPayment)).Keyed(),
	}
}

type movementQuery struct {
	Kinds []ledger.Kind `query:"kind" doc:"All that move funds by default."`
	api.Paging
}

func (s *server) listWalletMovements(c call, q movementQuery) (page.Of[wallets.Movement], error) {
	found, err := s.Wallets.History(c, wallets.Filter{Account: c.Account, Kinds: q.Kinds}, q.Page())
	return paging.Map(found, viewer(c.Actor).movement), err
}

type lowBalance struct {
	Below decimal.NullDecimal `json:"below" doc:"Null returns to the default."`
}

func (s *server) setLowBalance(c call, in lowBalance) (wallets.Balance, error) {
	if err := s.Wallets.SetLowBalance(c, c.Account, in.Below); err != nil {
		return wallets.Balance{}, err
	}
	return s.Wallets.Balance(c, c.Account)
}

type newEstimate struct {
	Meter      string            `json:"meter"`
	Price      *rating.Price     `json:"price,omitempty" doc:"The wallet price of the account's plan by default."`
	Quantity   decimal.Decimal   `json:"quantity"`
	Cost       decimal.Decimal   `json:"cost,omitzero"`
	Exact      bool              `json:"exact,omitempty"`
	Properties rating.Properties `json:"properties,omitempty"`
}

func (s *server) estimateCharge(c call, in newEstimate) (rating.Quote, error) {
	event := rating.Event{Quantity: in.Quantity, Exact: in.Exact, Cost: in.Cost, Properties: in.Properties}
	if in.Price == nil {
		return s.Wallets.EstimateByPlan(c, c.Account, in.Meter, event)
	}
	return s.Wallets.Estimate(c, c.Account, in.Meter, *in.Price, event)
}

type newCharge struct {
	Member      string              `json:"member,omitempty"`
	Amount      decimal.NullDecimal `json:"amount,omitzero" doc:"Give this or price, unless the account's plan has a wallet price for the usage."`
	Price       *rating.Price       `json:"price,omitempty" doc:"Rates usage on top of the meter's month so far."`
	Usage       chargedUsage        `json:"usage,omitzero" doc:"Recorded as an event whose ID is the Idempotency-Key."`
	Hold        string              `json:"hold,omitempty" doc:"The key of a hold to pay from."`
	Overdraft   decimal.Decimal     `json:"overdraft,omitzero"`
	Incurred    bool                `json:"incurred,omitempty" doc:"Books what was already delivered, whatever the funds."`
	Memo        string              `json:"memo,omitempty"`
	Explanation string              `json:"explanation,omitempty"`
}

type chargedUsage struct {
	Meter      string              `json:"meter"`
	At         time.Time           `json:"at,omitzero"`
	Quantity   decimal.NullDecimal `json:"quantity,omitzero"`
	Cost       decimal.Decimal     `json:"cost,omitzero"`
	Status     metering.Status     `json:"status,omitempty"`
	Subject    string              `json:"subject,omitempty"`
	Exact      bool                `json:"exact,omitempty" doc:"Requires the quantity and takes it as it is, so that zero means zero."`
	Properties rating.Properties   `json:"properties,omitempty"`
}

// post refuses a charge that has no amount and no price, which would be one of zero.
func (in newCharge) post(c call, charge func(context.Context, wallets.Charge) (wallets.Movement, error)) (wallets.Movement, error) {
	u := in.Usage
	if err := requireQuantity("usage.quantity", u.Quantity, u.Exact); err != nil {
		return wallets.Movement{}, err
	}
	usage := wallets.Usage{
		Meter: u.Meter, At: u.At, Quantity: u.Quantity.Decimal, Cost: u.Cost, Status: u.Status, Subject: u.Subject, Exact: u.Exact, Properties: u.Properties,
	}
	return charge(c, wallets.Charge{
		Account: c.Account, Key: c.Key, Member: in.Member, Amount: in.Amount.Decimal, Price: in.Price, Usage: usage,
		Hold: in.Hold, Overdraft: in.Overdraft, Incurred: in.Incurred, Memo: in.Memo, Explanation: in.Explanation,
		ExactAmount: in.Amount.Valid, RequirePrice: true,
	})
}

func (s *server) chargeWallet(c call, in newCharge) (wallets.Movement, error) {
	return in.post(c, s.Wallets.Charge)
}

func (s *server) captureHold(c call, in newCharge) (wallets.Movement, error) {
	if in.Hold = cmp.Or(in.Hold, c.Param("hold")); in.Hold != c.Param("hold") {
		return wallets.Movement{}, fault.Invalid("hold", "is not that of the path")
	}
	return in.post(c, s.Wallets.Capture)
}

type newChargeRefund struct {
	Charge string              `json:"charge" doc:"The key of the charge."`
	Meter  string              `json:"meter,omitempty" doc:"That of the charge's usage, if it had any."`
	Amount decimal.NullDecimal `json:"amount,omitzero" doc:"All that is left by default."`
	Memo   string              `json:"memo,omitempty"`
}

type newHold struct {
	Amount  decimal.Decimal `json:"amount"`
	Member  string          `json:"member,omitempty"`
	Meter   string          `json:"meter,omitempty"`
	From    string          `json:"from,omitempty" doc:"The key of a larger hold to take the funds from."`
	Seconds int32           `json:"seconds,omitempty" minimum:"1" doc:"How long it lasts."`
	Memo    string          `json:"memo,omitempty"`
}

func (s *server) releaseHold(c call, _ none) (wallets.Movement, error) {
	return s.Wallets.Release(c, c.Account, c.Param("hold"))
}

type newWalletAdjustment struct {
	Amount        decimal.Decimal `json:"amount" doc:"Added to the balance. A negative one is taken from it."`
	Reason        string          `json:"reason" doc:"The customer sees it."`
	AllowNegative bool            `json:"allow_negative,omitempty"`
}

type newGrant struct {
	Amount    decimal.Decimal `json:"amount"`
	Priority  int             `json:"priority,omitempty" doc:"The lowest is spent first."`
	ExpiresAt time.Time       `json:"expires_at,omitzero"`
	Memo      string          `json:"memo,omitempty"`
}

type newWalletPayment struct {
	Kind     ledger.Kind     `json:"kind,omitempty" enum:"top_up,payment_refund,dispute" default:"top_up"`
	Cash     decimal.Decimal `json:"cash" doc:"What the host received, or if negative gave back."`
	Discount decimal.Decimal `json:"discount,omitzero" doc:"Credit beyond the cash."`
	Memo     string          `json:"memo,omitempty"`
}
