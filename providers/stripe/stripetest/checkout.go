package stripetest

import "github.com/tariffa-go/tariffa/providers"

// Checkout is a Checkout session as the dashboard would show it.
type Checkout struct {
	ID  string
	Tag providers.PaymentTag
	// Status is "open", "complete" or "expired".
	Status string
	// PaymentID is the first payment, also of a subscription. It is empty
	// until the customer has finished, and if there was nothing to pay.
	PaymentID      string
	SubscriptionID string
}

// Checkouts lists the sessions, oldest first.
func (s *Server) Checkouts() []Checkout {
	defer s.lock()()
	all := make([]Checkout, len(s.sessions))
	for i, checkout := range s.sessions {
		all[i] = checkout.view()
	}
	return all
}

func (c *session) view() Checkout {
	view := Checkout{ID: c.ID, Tag: tagIn(c.Metadata), Status: c.Status, SubscriptionID: c.Subscription}
	if c.payment != nil {
		view.PaymentID = c.payment.ID
	}
	return view
}

// Completion is what the customer does on a Checkout page. The zero value pays
// at once, with a Visa card that ends in 4242.
type Completion struct {
	// PromotionCode is typed into the page's field.
	PromotionCode string
	// Delayed leaves the payment processing until Clear or Bounce. A subscription
	// is then paid by bank debit.
	Delayed bool
}

// CompleteCheckout finishes an open session as its customer would.
func (s *Server) CompleteCheckout(id string, completion Completion) (view Checkout, err error) {
	err = change(s, id, func(checkout *session) error {
		owner, err := s.admit(checkout, completion.PromotionCode)
		if err != nil {
			return err
		}
		s.complete(checkout, owner, completion.Delayed)
		view = checkout.view()
		return nil
	})
	return view, err
}

// ExpireCheckout ends an open session now. Otherwise the server's clock does.
func (s *Server) ExpireCheckout(id string) error {
	return s.byHand(id, on(inPath, (*Server).expireSession))
}

// admit checks that the session can still be finished, and settles its price.
func (s *Server) admit(checkout *session, code string) (*customer, error) {
	owner, err := s.liveCustomer(checkout.Customer)
	switch {
	case err != nil:
	case checkout.Status != "open":
		err = refuse("", "The checkout is %s.", checkout.Status)
	case code != "":
		err = s.typePromotion(checkout, code)
	case checkout.promotion != nil:
		// Another session may have redeemed it in the meantime.
		err = s.applyPromotion(checkout, checkout.promotion)
	}
	return owner, err
}

type setupIntent struct {
	header
	Status        string `json:"status"`
	PaymentMethod string `json:"payment_method"`
}

func (s *Server) complete(checkout *session, owner *customer, delayed bool) {
	order := checkout.order
	checkout.Status, checkout.URL, checkout.PaymentStatus = "complete", "", "no_payment_required"
	if checkout.promotion != nil {
		checkout.promotion.redemptions++
	}
	switch {
	case checkout.Mode == "setup":
		saved := &setupIntent{Status: succeeded, PaymentMethod: s.newCard(owner, true).ID}
		checkout.SetupIntent = add(s, "seti", "setup_intent", order.group("setup_intent_data[metadata]"), saved).ID
		s.emit("setup_intent.succeeded", saved)
	case checkout.Mode == "subscription":
		checkout.payment = s.subscribe(checkout, owner, delayed)
	case checkout.AmountTotal > 0:
		card := s.newCard(owner, order.Has("payment_intent_data[setup_future_usage]"))
		checkout.payment = s.newIntent(owner, order.group("payment_intent_data[metadata]"), &intent{
			Amount: checkout.AmountTotal, Currency: checkout.Currency, PaymentMethod: card.ID,
			Description: order.Get("payment_intent_data[description]"), ReceiptEmail: order.Get("payment_intent_data[receipt_email]"),
		})
		checkout.PaymentIntent = checkout.payment.ID
	}
	switch {
	case checkout.payment == nil:
	case delayed:
		checkout.PaymentStatus, checkout.payment.awaitedBy = "unpaid", checkout
		s.emit("payment_intent.processing", checkout.payment)
	default:
		checkout.PaymentStatus = "paid"
		s.succeed(checkout.payment)
	}
	s.emit("checkout.session.completed", checkout)
}
