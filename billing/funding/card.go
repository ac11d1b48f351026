package funding

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/providers"
)

// portalVisit is how long a customer is expected to stay in the provider's portal.
const portalVisit = 30 * time.Minute

// Card is a saved card, with the provider's customer to whom it belongs.
type Card struct {
	CustomerID string `json:"customer_id"`
	providers.SavedCard
	Processor providers.ProcessorName `json:"processor,omitempty"`
	// Barred says that the bank has called it lost, stolen or fraudulent. It is not charged again.
	Barred bool `json:"barred,omitempty"`
}

// Card returns the card to charge for an account: its own, or else its owner's
// personal one if the owner agreed to that. Otherwise it reports ErrNoCard. It
// does not call the provider.
func (s *Service) Card(ctx context.Context, account string) (Card, error) {
	found, profile, err := s.load(ctx, account)
	if err != nil {
		return Card{}, err
	}
	return s.cardOf(ctx, found, profile)
}

func (s *Service) cardOf(ctx context.Context, account accounts.Account, own Profile) (_ Card, err error) {
	own = own.at(account.Processor)
	payer := own
	if own.Card.ID == "" && own.borrowsCard(account) {
		if payer, err = s.lenderProfile(ctx, account); err != nil {
			return Card{}, err
		}
	}
	switch {
	case payer.Processor != account.Processor, payer.Card.ID == "" && (own.CardLeft || payer.CardLeft):
		return Card{}, ErrCardLeft
	case payer.Card.ID == "", account.Erased():
		return Card{}, ErrNoCard
	}
	barred, err := s.CardBarred(ctx, seal.Own{}, payer.Processor, payer.Card.ID)
	return Card{CustomerID: payer.CustomerID, SavedCard: payer.Card, Processor: payer.Processor, Barred: barred}, err
}

func (s *Service) lenderProfile(ctx context.Context, account accounts.Account) (Profile, error) {
	personal, err := s.accounts.Personal(ctx, account.Owner)
	if errors.Is(err, accounts.ErrNotFound) || personal.Closed() {
		return Profile{}, ErrNoCard
	}
	if err != nil {
		return Profile{}, err
	}
	profile, err := s.store.Profile(ctx, personal.ID)
	return profile.at(personal.Processor), err
}

// BarCard is for Tariffa's own workflows. It keeps a card from being charged again for
// any account: its owner's, and the organizations that borrow it.
func (s *Service) BarCard(ctx context.Context, _ seal.Own, at providers.ProcessorName, cardID string) error {
	return s.store.BarCard(ctx, payments.Key(at, cardID))
}

// CardBarred is for Tariffa's own workflows. They ask again just before they send a
// charge, which may have been ordered before the bar.
func (s *Service) CardBarred(ctx context.Context, _ seal.Own, at providers.ProcessorName, cardID string) (bool, error) {
	return s.store.CardBarred(ctx, payments.Key(at, cardID))
}

// borrowsCard is false after a transfer, since the new owner agreed to nothing.
func (p Profile) borrowsCard(account accounts.Account) bool {
	return p.CardLender != "" && p.CardLender == account.Owner
}

// cardCheck asks for an account's card to be compared with the provider's.
type cardCheck struct {
	Account string `json:"account"`
}

func (cardCheck) Kind() jobs.Kind { return "funding.card_check" }

func (s *Service) onCardCheck(ctx context.Context, task cardCheck) error {
	if _, err := s.CheckCard(ctx, seal.Own{}, task.Account); !errors.Is(err, ErrNoCard) {
		return err
	}
	return nil
}

// CheckCard is Card for Tariffa's workflows, after asking the provider which cards are
// left: the account's own, and then its owner's if that may stand in.
func (s *Service) CheckCard(ctx context.Context, _ seal.Own, id string) (card Card, err error) {
	if err := s.refreshCard(ctx, id); err != nil {
		return Card{}, err
	}
	account, profile, err := s.load(ctx, id)
	if err != nil {
		return Card{}, err
	}
	before, err := s.cardOf(ctx, account, profile)
	if err != nil || before.CustomerID == profile.CustomerID {
		return before, err
	}
	personal, err := s.accounts.Personal(ctx, account.Owner)
	if err != nil {
		return Card{}, err
	}
	if err := s.refreshCard(ctx, personal.ID); err != nil {
		return Card{}, err
	}
	err = s.transact(ctx, account.ID, func(t *txn) error {
		if card, err = t.cardOf(ctx, t.account, t.profile); err == nil && card.ID != before.ID {
			t.welcomeCard()
		}
		return err
	})
	return card, err
}

// RefreshCard makes the newest card that the provider has for an account its
// card. Call it when the customer returns from the portal; a job does so half an
// hour after PortalURL. It takes PermissionManageBilling.
func (s *Service) RefreshCard(ctx context.Context, actor accounts.Actor, account string) error {
	if _, err := s.permitOnline(ctx, actor, account); err != nil {
		return err
	}
	return s.refreshCard(ctx, account)
}

func (s *Service) refreshCard(ctx context.Context, id string) error {
	account, before, err := s.load(ctx, id)
	if err != nil || before.CustomerID == "" || account.Erased() {
		return err
	}
	cards, err := s.processors.At(before.Processor).SavedCards(ctx, before.CustomerID)
	if errors.Is(err, providers.ErrCustomerDeleted) {
		return s.forgetCustomer(ctx, id, before.CustomerID)
	}
	if err != nil {
		return err
	}
	var newest providers.SavedCard
	if len(cards) > 0 {
		newest = cards[0]
	}
	return s.transact(ctx, id, func(t *txn) error {
		// A card that was stored meanwhile is newer than the list.
		if t.profile.Card == before.Card && t.profile.Processor == before.Processor && !t.account.Erased() {
			t.setCard(newest, t.profile.CardAsOf)
		}
		return nil
	})
}

func (t *txn) setCard(card providers.SavedCard, asOf time.Time) {
	isNew := card.ID != "" && card.ID != t.profile.Card.ID
	t.profile.Card, t.profile.CardAsOf = card, asOf
	if isNew {
		t.profile.CardLeft = false
		t.welcomeCard()
	}
}

// welcomeCard announces a new card, and gives it a fresh start with auto top-up.
func (t *txn) welcomeCard() {
	t.queue(CardSaved{Account: t.account.ID})
	if auto := &t.profile.Auto; auto.Enabled && (auto.Failures > 0 || !auto.RetryAt.IsZero()) {
		auto.Failures, auto.RetryAt = 0, time.Time{}
		t.reconsiderAuto()
	}
}

// welcomeLentCard passes the news of a personal card on to the organizations that pay with it.
func (s *Service) welcomeLentCard(ctx context.Context, event CardSaved) error {
	lender, err := s.accounts.Get(ctx, event.Account)
	if err != nil || lender.Kind != accounts.KindPersonal {
		return err
	}
	theirs, err := paging.All(func(r page.Request) (page.Of[accounts.Account], error) {
		return s.accounts.OfUser(ctx, lender.Owner, r)
	})
	for _, account := range theirs {
		err = errors.Join(err, s.transact(ctx, account.ID, func(t *txn) error {
			if t.profile.CardLender == lender.Owner && t.profile.borrowsCard(t.account) && t.profile.Card.ID == "" &&
				t.account.Processor == lender.Processor && !t.account.Erased() {
				t.welcomeCard()
			}
			return nil
		}))
	}
	return err
}

// RemoveCards removes all of an account's cards at the provider. Auto top-up is
// switched off unless the owner's card stands in. While a subscription runs there
// it refuses with ErrCardInUse, since a phone number whose renewal fails is lost
// for good. It takes PermissionManageBilling.
func (s *Service) RemoveCards(ctx context.Context, actor accounts.Actor, account string) error {
	if _, err := s.permitOnline(ctx, actor, account); err != nil {
		return err
	}
	_, profile, err := s.load(ctx, account)
	if err != nil || profile.CustomerID == "" {
		return err
	}
	if err = s.removeCards(ctx, account, profile); s.foundDeleted(ctx, account, profile.CustomerID, err) {
		return nil
	}
	return err
}

func (s *Service) removeCards(ctx context.Context, account string, profile Profile) error {
	processor := s.processors.At(profile.Processor)
	if recurring, ok := processor.(providers.PaymentSubscriptions); ok {
		if subscribed, err := recurring.HasSubscription(ctx, profile.CustomerID); err != nil || subscribed {
			return cmp.Or(err, ErrCardInUse)
		}
	}
	cards, err := processor.SavedCards(ctx, profile.CustomerID)
	if err != nil {
		return err
	}
	// Oldest first, so that a removal that is cut short leaves the card in use.
	for _, card := range slices.Backward(cards) {
		if err := processor.ForgetCard(ctx, profile.CustomerID, card.ID); err != nil {
			return err
		}
	}
	return s.transact(ctx, account, func(t *txn) error {
		t.profile.Card = providers.SavedCard{}
		return t.stopWithoutCard(ctx)
	})
}

// AllowOwnerCard says whether an organization without a card of its own may be
// charged on its owner's personal one. Only the owner, or staff, can allow it, and
// a transfer of ownership ends it. It takes PermissionManageBilling.
func (s *Service) AllowOwnerCard(ctx context.Context, actor accounts.Actor, account string, allow bool) error {
	return s.manage(ctx, actor, account, func(t *txn) error {
		switch {
		case !allow:
			t.profile.CardLender = ""
			return t.stopWithoutCard(ctx)
		case t.account.Kind != accounts.KindOrganization:
			return fault.Invalid("Account", "must be an organization")
		case !actor.Staff && actor.ID != t.account.Owner:
			return fmt.Errorf("%w: only the owner can offer their own card", accounts.ErrForbidden)
		}
		t.profile.CardLender = t.account.Owner
		return nil
	})
}

func (t *txn) stopWithoutCard(ctx context.Context) error {
	if _, err := t.cardOf(ctx, t.account, t.profile); !errors.Is(err, ErrNoCard) {
		return err
	}
	return t.switchOff(ctx, OffNoCard)
}
