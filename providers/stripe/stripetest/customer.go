package stripetest

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// minTaxIDLength stands in for Stripe's check of each country's format.
const minTaxIDLength = 8

type customer struct {
	header
	Name    string            `json:"name"`
	Email   string            `json:"email"`
	Address map[string]string `json:"address"`
	Deleted bool              `json:"deleted,omitempty"`

	taxIDs        []*taxID
	cards         []*method
	intents       []*intent
	subscriptions []*subscription
	decline       string
}

type taxID struct {
	header
	Type     string `json:"type"`
	Value    string `json:"value"`
	customer *customer
}

type method struct {
	header
	Type     string `json:"type"`
	Customer string `json:"customer,omitempty"`
	Card     struct {
		Brand    string `json:"brand"`
		Last4    string `json:"last4"`
		ExpMonth int    `json:"exp_month"`
		ExpYear  int    `json:"exp_year"`
	} `json:"card,omitzero"`
}

type portal struct {
	header
	URL       string `json:"url"`
	ReturnURL string `json:"return_url"`
	customer  *customer
}

// Customer is a customer as the dashboard would show it.
type Customer struct {
	ID      string
	Account string
	Name    string
	Email   string
	Country string
	// TaxIDs maps Stripe's type, such as "eu_vat", to the number.
	TaxIDs   map[string]string
	Metadata map[string]string
	Deleted  bool
}

// Customers lists the customers, oldest first.
func (s *Server) Customers() []Customer {
	defer s.lock()()
	var all []Customer
	for _, c := range s.customers {
		taxIDs := map[string]string{}
		for _, id := range c.taxIDs {
			taxIDs[id.Type] = id.Value
		}
		all = append(all, Customer{
			ID: c.ID, Account: tagIn(c.Metadata).Account, Name: c.Name, Email: c.Email, Country: c.Address["country"],
			TaxIDs: taxIDs, Metadata: maps.Clone(c.Metadata), Deleted: c.Deleted,
		})
	}
	return all
}

// Decline makes the bank refuse every off-session charge to an account, with a
// code such as "insufficient_funds" or "authentication_required". An empty
// code ends that. The account must have a customer.
func (s *Server) Decline(account, code string) error {
	defer s.lock()()
	err := noSuch(account)
	for _, c := range s.customers {
		if tagIn(c.Metadata).Account == account {
			c.decline, err = code, nil
		}
	}
	return err
}

// DeleteCustomer deletes a customer in the dashboard, with its cards and subscriptions.
func (s *Server) DeleteCustomer(id string) error {
	return s.byHand(id, onCustomer(inPath, (*Server).deleteCustomer))
}

// DetachCard removes a card in the dashboard or the portal. A subscription that it
// paid for is left with none.
func (s *Server) DetachCard(id string) error {
	return s.byHand(id, on(inPath, (*Server).detachCard))
}

func (s *Server) liveCustomer(id string) (*customer, error) {
	found, err := find[*customer](s, id)
	if err != nil || found.Deleted {
		return nil, noSuch(id)
	}
	return found, nil
}

func (s *Server) createCustomer(c call) (json.RawMessage, error) {
	created := add(s, "cus", "customer", nil, &customer{})
	s.customers = append(s.customers, created)
	return s.updateCustomer(c, created)
}

func (s *Server) listCustomers(c call) (json.RawMessage, error) {
	return respondPage(s, c, slices.DeleteFunc(slices.Clone(s.customers), func(found *customer) bool { return found.Deleted }))
}

func (s *Server) updateCustomer(c call, found *customer) (json.RawMessage, error) {
	if email := c.Get("email"); email != "" && !strings.Contains(email, "@") {
		return nil, refuse("email_invalid", "The email address is not valid.")
	}
	found.Name, found.Email, found.Address = c.Get("name"), c.Get("email"), c.group("address")
	maps.Copy(found.Metadata, c.group("metadata"))
	maps.DeleteFunc(found.Metadata, func(_, value string) bool { return value == "" })
	return respond(s, c, found)
}

func (s *Server) deleteCustomer(c call, found *customer) (json.RawMessage, error) {
	for _, card := range found.cards {
		card.Customer = ""
	}
	for _, running := range found.subscriptions {
		s.moveSubscription(running, canceled, "deleted")
	}
	*found = customer{header: found.header, Deleted: true, intents: found.intents}
	found.Metadata = nil
	return respond(s, c, found)
}

func (s *Server) createTaxID(c call, owner *customer) (json.RawMessage, error) {
	if len(c.Get("value")) < minTaxIDLength {
		return nil, refuse("tax_id_invalid", "The value is not a valid %s.", c.Get("type"))
	}
	created := add(s, "txi", "tax_id", nil, &taxID{Type: c.Get("type"), Value: c.Get("value"), customer: owner})
	owner.taxIDs = append(owner.taxIDs, created)
	return respond(s, c, created)
}

func (s *Server) deleteTaxID(c call, found *taxID) (json.RawMessage, error) {
	delete(s.objects, c.id)
	found.customer.taxIDs = slices.DeleteFunc(found.customer.taxIDs, func(id *taxID) bool { return id == found })
	return respond(s, c, found)
}

func (s *Server) createPortal(c call, owner *customer) (json.RawMessage, error) {
	created := add(s, "bps", "billing_portal.session", nil, &portal{ReturnURL: c.Get("return_url"), customer: owner})
	created.URL = s.URL + "/portal/" + created.ID
	return respond(s, c, created)
}

// newCard makes the card that a customer enters, and saves it if asked.
func (s *Server) newCard(owner *customer, save bool) *method {
	card := add(s, "pm", "payment_method", nil, &method{Type: "card"})
	card.Card.Brand, card.Card.Last4 = "visa", "4242"
	card.Card.ExpMonth, card.Card.ExpYear = 12, s.config.Now().Year()+3
	if save {
		card.Customer = owner.ID
		owner.cards = append(owner.cards, card)
	}
	return card
}

func (s *Server) detachCard(c call, card *method) (json.RawMessage, error) {
	owner, err := s.liveCustomer(card.Customer)
	if err != nil {
		return nil, refuse("", "No customer has this card.")
	}
	card.Customer = ""
	owner.cards = slices.DeleteFunc(owner.cards, func(saved *method) bool { return saved == card })
	for _, running := range owner.subscriptions {
		if running.DefaultPaymentMethod == card.ID {
			running.DefaultPaymentMethod = ""
		}
	}
	return respond(s, c, card)
}
