package funding

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/invoice/pdf"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// Filter selects top-ups.
type Filter struct {
	// Account may be left empty by staff, to list those of all accounts.
	Account string
	// Status and Source are optional.
	Status Status
	Source Source
}

// TopUps lists top-ups with their payments, refunds and disputes, newest first.
// It takes PermissionViewInvoices or PermissionManageBilling.
func (s *Service) TopUps(ctx context.Context, actor accounts.Actor, filter Filter, request page.Request) (page.Of[TopUp], error) {
	var err error
	if filter.Account == "" {
		err = actor.RequireStaff("list the top-ups of all accounts")
	} else {
		_, err = s.permitView(ctx, actor, filter.Account)
	}
	sources, sourceErr := narrow("Source", filter.Source, SourceCheckout, SourceAuto)
	statuses, statusErr := narrow("Status", filter.Status, StatusPending, StatusProcessing, StatusSucceeded, StatusFailed, StatusExpired)
	if err = cmp.Or(err, sourceErr, statusErr); err != nil {
		return page.Of[TopUp]{}, err
	}
	orders, err := s.orders(ctx, Selection{Account: filter.Account, Sources: sources, Statuses: statuses}, request)
	return paging.Map(orders, s.viewOf(ctx, actor, filter.Account)), err
}

func (s *Service) orders(ctx context.Context, query Selection, request page.Request) (page.Of[Order], error) {
	key := func(o *Order) paging.Key {
		return paging.Key{paging.Time(&o.CreatedAt), paging.Text(&o.Account), paging.Text(&o.ID)}
	}
	return paging.Read(request, key, func(after Order, limit int) ([]Order, error) {
		query.After, query.Limit = Position{At: after.CreatedAt, Account: after.Account, ID: after.ID}, limit
		return s.store.Orders(ctx, query)
	})
}

// allOrders returns an account's, newest first.
func (s *Service) allOrders(ctx context.Context, account string) ([]Order, error) {
	return paging.All(func(r page.Request) (page.Of[Order], error) { return s.orders(ctx, Selection{Account: account}, r) })
}

// narrow returns the one value that a filter asks for, or all if it is empty.
func narrow[T ~string](field string, wanted T, all ...T) ([]T, error) {
	if wanted == "" {
		return all, nil
	}
	return []T{wanted}, check.Among(field, all, wanted)
}

// viewOf keeps what staff noted on a refund, and some reasons for a failure, from the customer, and the payment
// page, which can charge and replace the saved card, from those who may not pay.
func (s *Service) viewOf(ctx context.Context, actor accounts.Actor, account string) func(Order) TopUp {
	if actor.Staff {
		return func(o Order) TopUp { return o.TopUp }
	}
	_, refusal := s.accounts.Permit(ctx, actor, account, accounts.PermissionManageBilling)
	return func(o Order) TopUp {
		if refusal != nil {
			o.URL = ""
		}
		o.FailureCode, o.FailureMessage = payments.ForCustomer(o.FailureCode, o.FailureMessage)
		o.Refunds = slices.Clone(o.Refunds)
		for i := range o.Refunds {
			o.Refunds[i].Key, o.Refunds[i].Actor, o.Refunds[i].Reason = "", "", ""
		}
		return o.TopUp
	}
}

// TopUp returns one top-up, or ErrNotFound. It takes what TopUps takes.
func (s *Service) TopUp(ctx context.Context, actor accounts.Actor, account, id string) (TopUp, error) {
	if _, err := s.permitView(ctx, actor, account); err != nil {
		return TopUp{}, err
	}
	order, err := s.topUp(ctx, account, id)
	return s.viewOf(ctx, actor, account)(order), err
}

func (s *Service) topUp(ctx context.Context, account, id string) (Order, error) {
	order, err := s.order(ctx, account, id)
	if order.Source == sourceCardSetup {
		return Order{}, ErrNotFound
	}
	return order, err
}

// Receipt returns the receipt of a top-up that succeeded, made out to the account
// as it now stands. Set its Issuer and give it to a pdf.Renderer. It takes what
// TopUps takes.
func (s *Service) Receipt(ctx context.Context, actor accounts.Actor, account, id string) (pdf.Receipt, error) {
	customer, err := s.permitView(ctx, actor, account)
	if err != nil {
		return pdf.Receipt{}, err
	}
	order, err := s.topUp(ctx, account, id)
	if err != nil || order.Status != StatusSucceeded {
		return pdf.Receipt{}, cmp.Or(err, ErrNotPaid)
	}
	receipt := order.receipt()
	receipt.Customer, receipt.PaidAt = customer.Party(), order.PaidAt.In(customer.Location())
	return receipt, nil
}

func (t TopUp) receipt() pdf.Receipt {
	receipt := pdf.Receipt{Account: t.Account, TopUp: t.ID, Currency: t.Currency, Amount: t.Amount, Discount: t.Discount, Tax: t.Tax, Reference: t.PaymentID}
	if t.Card.ID != "" {
		receipt.Method = "Card ending in " + t.Card.Last4
	}
	return receipt
}

// topUpSource is that of the ledger keys under which wallets post top-ups.
const topUpSource = "wallet." + string(wallets.KindTopUp)

// LastTopUp returns the amount of the latest top-up that reached the wallet,
// also one that the host recorded itself, or zero if there was none.
func (s *Service) LastTopUp(ctx context.Context, account string) (decimal.Decimal, error) {
	found, err := s.accounts.Get(ctx, account)
	if err != nil {
		return decimal.Zero, err
	}
	latest, err := s.store.LastEntry(ctx, found.Book(), topUpSource)
	return latest.Net(ledger.Wallet).Neg(), err
}

// Overview is how an account pays.
type Overview struct {
	Account  string          `json:"account"`
	Currency rating.Currency `json:"currency"`
	// Processor is the account's.
	Processor Processor `json:"processor"`
	// Minimum is the smallest top-up that the host and the processor take.
	Minimum decimal.Decimal `json:"minimum"`
	// Maximum is the largest that the host takes, and zero if it sets none.
	Maximum decimal.Decimal `json:"maximum,omitzero"`
	// Taxed is Config.TaxTopUps.
	Taxed bool `json:"taxed,omitempty"`
	// Card is the one that would be charged, and zero if there is none.
	Card providers.SavedCard `json:"card,omitzero"`
	// OwnerCardAllowed says that the owner's personal card may stand in for the
	// account's own, and OwnerCardInUse that it does.
	OwnerCardAllowed bool      `json:"owner_card_allowed"`
	OwnerCardInUse   bool      `json:"owner_card_in_use"`
	Auto             AutoTopUp `json:"auto_top_up"`
	// Reward is zero unless the account has been given a code.
	Reward Reward `json:"reward,omitzero"`
}

// Overview returns an account's card, auto top-up and reward. It takes
// PermissionViewInvoices or PermissionManageBilling.
func (s *Service) Overview(ctx context.Context, actor accounts.Actor, account string) (Overview, error) {
	found, err := s.permitView(ctx, actor, account)
	if err != nil {
		return Overview{}, err
	}
	profile, err := s.store.Profile(ctx, account)
	if err != nil {
		return Overview{}, err
	}
	profile = profile.at(found.Processor)
	card, err := s.cardOf(ctx, found, profile)
	if err != nil && !errors.Is(err, ErrNoCard) {
		return Overview{}, err
	}
	overview := Overview{
		Processor: s.Processor(found.Processor), Taxed: s.config.TaxTopUps,
		Account: account, Currency: found.Currency, Minimum: s.limits(found).Minimum, Maximum: s.config.Maximum, Auto: s.autoOf(found, profile),
		Card: card.SavedCard, OwnerCardAllowed: profile.borrowsCard(found), OwnerCardInUse: card.ID != "" && profile.Card.ID == "",
	}
	if profile.Reward.ID != "" && profile.RewardProcessor == found.Processor {
		overview.Reward = profile.Reward
	}
	return overview, nil
}

// permitView lets whoever may pay also see the result.
func (s *Service) permitView(ctx context.Context, actor accounts.Actor, account string) (accounts.Account, error) {
	found, err := s.accounts.Permit(ctx, actor, account, accounts.PermissionViewInvoices)
	if errors.Is(err, accounts.ErrForbidden) {
		return s.accounts.Permit(ctx, actor, account, accounts.PermissionManageBilling)
	}
	return found, err
}
