package sms

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// MaxBody is the most characters that a message to send can have.
const MaxBody = carriers.MaxBody

// Order asks for a message to be sent.
type Order struct {
	Account string `json:"account"`
	// Key makes the order safe to repeat. It is unique within the account.
	Key string `json:"key"`
	// From is a number of the account, by default its oldest. It and To are in
	// international form, with or without punctuation.
	From string `json:"from,omitempty"`
	To   string `json:"to"`
	Body string `json:"body"`
	// Hold names a hold of the wallet, such as a campaign's, to pay from.
	Hold string `json:"hold,omitempty"`
}

// Preview is what an order would cost.
type Preview struct {
	Price
	Encoding rating.Encoding `json:"encoding"`
	// Postpaid is set if the account's plan covers the message, and not its wallet.
	Postpaid bool `json:"postpaid"`
	// Refusal is the code with which the wallet would refuse to pay, such as
	// "insufficient_funds" or "spend_cap_exceeded".
	Refusal string `json:"refusal,omitempty"`
}

// Preview checks and prices an order as Send does, and stores nothing. It needs
// no Key. Whether a plan's hard limit has room, only Send can tell.
func (s *Service) Preview(ctx context.Context, actor accounts.Actor, order Order) (Preview, error) {
	account, draft, err := s.compose(ctx, actor, order, Message{})
	if err != nil {
		return Preview{}, err
	}
	m := Stored{Message: draft}
	if err := s.admit(ctx, account, &m); err != nil {
		return Preview{}, err
	}
	preview := Preview{Price: m.Price, Encoding: rating.CountSegments(m.Body).Encoding, Postpaid: m.Billing != BillingHeld}
	if preview.Postpaid {
		return preview, nil
	}
	if err := s.wallets.Check(ctx, m.hold(order.Hold)); refused(err) {
		preview.Refusal = fault.Code(err)
	} else if err != nil {
		return Preview{}, err
	}
	return preview, nil
}

// compose checks who asks and what for, and fills in a draft.
func (s *Service) compose(ctx context.Context, actor accounts.Actor, order Order, draft Message) (accounts.Account, Message, error) {
	account, err := s.accounts.Permit(ctx, actor, order.Account, accounts.PermissionSend)
	if err != nil {
		return account, draft, err
	}
	draft.From, err = carriers.OptionalNumber("From", order.From)
	to, toErr := carriers.Number("To", order.To)
	if err := cmp.Or(err, toErr, carriers.CheckBody("Body", order.Body), check.OptionalID("Hold", order.Hold)); err != nil {
		return account, draft, err
	}
	draft.Account, draft.To, draft.Body = account.ID, to, order.Body
	draft.Direction, draft.Status, draft.Meter, draft.At = deck.Outbound, StatusSending, s.config.Meter, s.env.Now()
	draft.Country = phone.Country(to[1:])
	if !actor.Staff {
		draft.Member = actor.ID
	}
	return account, draft, nil
}

// admit decides whether a message may go, how it is paid for, and its price.
func (s *Service) admit(ctx context.Context, account accounts.Account, m *Stored) (err error) {
	var plan quota.Plan
	if m.Billing, plan, err = s.terms(ctx, *m); err != nil {
		return err
	}
	if slices.Contains(s.plans.Rules().Premium, m.Meter) {
		err = s.subscriptions.Entitled(ctx, m.Account, m.Meter)
	} else {
		err = s.subscriptions.Allow(ctx, m.Account, quota.Use)
	}
	if err != nil {
		return err
	}
	if m.From, err = s.numbers.SenderTo(ctx, m.Account, m.From, m.Country); err != nil {
		return err
	}
	if len(s.config.Destinations) > 0 && !slices.Contains(s.config.Destinations, m.Country) {
		return fmt.Errorf("%w: %s", ErrDestination, cmp.Or(m.Country, "none is known for the number"))
	}
	return s.price(ctx, account, plan, m, rating.Message{Body: m.Body})
}

// price fills in a message's Price. Usage under a plan needs no price list.
func (s *Service) price(ctx context.Context, account accounts.Account, plan quota.Plan, m *Stored, text rating.Message) error {
	m.Segments, m.Currency = text.Segments().Count, account.Currency
	if m.Billing != BillingHeld {
		m.Explanation = underPlan(m.Meter)
		return nil
	}
	price, err := plan.WalletPrice(m.Meter, m.Currency)
	if err != nil {
		return err
	}
	if price == nil {
		charge, err := s.listPrice(ctx, m.Message, text)
		if err == nil {
			m.Amount, m.Explanation = charge.Amount, charge.ForCustomer()
		}
		return err
	}
	e := s.event(*m)
	quote, err := s.wallets.Estimate(ctx, m.Account, m.Meter, *price, rating.Event{Quantity: e.Quantity, Cost: e.Cost, Properties: e.Properties})
	m.Amount, m.Explanation = quote.Amount, quote.String()
	return err
}

func (s *Service) listPrice(ctx context.Context, m Message, text rating.Message) (charge deck.SMSCharge, err error) {
	byReceiver := m.Direction == deck.Inbound && s.config.InboundByReceiver
	if byReceiver {
		var receiving *deck.Numbers
		if receiving, err = s.prices.Numbers(ctx, m.At, m.Currency); err == nil {
			charge, err = receiving.Message(m.To, text)
		}
		if err == nil || !refused(err) {
			return charge, err
		}
	}
	list, err := s.prices.SMS(ctx, m.At, m.Currency)
	if err != nil {
		return charge, err
	}
	if m.Direction == deck.Outbound {
		return list.Outbound(m.To, text)
	}
	if !byReceiver && phone.IsSubscriber(m.From) {
		return list.Inbound(m.From, text)
	}
	// A short code or a name writes from within the country of the number that it reaches.
	if charge, err = list.Inbound(m.To, text); charge.PricedAs == deck.OtherCountries {
		return deck.SMSCharge{}, fmt.Errorf("%w for the country of the receiving number, which is no satellite's", deck.ErrNoRate)
	}
	return charge, err
}
