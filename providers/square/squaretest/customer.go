package squaretest

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
)

// sourceLifetime is how long a payment's card can be saved.
const sourceLifetime = 24 * time.Hour

func (s *Server) createCustomer(c call) wire.Answer {
	if c.CompanyName == "" {
		return invalid("MISSING_REQUIRED_PARAMETER")
	}
	created := wire.Customer{ID: s.newID("CUSTOMER"), CompanyName: c.CompanyName, ReferenceID: c.ReferenceID}
	return wire.Answer{Customer: *s.customers.Put(created.ID, created)}
}

func readOrUpdateCustomer(c call, found *wire.Customer) wire.Answer {
	_ = json.Unmarshal(c.body, found) // A read has no body, and changes nothing.
	return wire.Answer{Customer: *found}
}

func (s *Server) deleteCustomer(c call, _ *wire.Customer) wire.Answer {
	delete(s.customers.ByID, c.id)
	return wire.Answer{}
}

func (s *Server) createCard(c call) wire.Answer {
	source := s.payments.ByID[c.SourceID]
	switch {
	case s.customers.ByID[c.Card.CustomerID] == nil:
		return invalid("CUSTOMER_NOT_FOUND")
	case source == nil || !source.savable:
		return invalid("INVALID_CARD_DATA")
	case s.now().Sub(source.CreatedAt) > sourceLifetime:
		return invalid("SOURCE_EXPIRED")
	}
	card := c.Card
	card.ID, card.Enabled, source.savable = s.newID("ccof:"), true, false
	card.Brand, card.Last4, card.ExpiryMonth, card.ExpiryYear = "VISA", "1111", 12, s.now().Year()+3
	return wire.Answer{Card: *s.cards.Put(card.ID, card)}
}

func (s *Server) listCards(c call) (answer wire.Answer) {
	fits := func(name, value string) bool { return !c.query.Has(name) || c.query.Get(name) == value }
	answer.Cards = s.cards.Where(func(card *wire.Card) bool {
		return fits("customer_id", card.CustomerID) && fits("reference_id", card.ReferenceID) && (card.Enabled || c.query.Get("include_disabled") == "true")
	})
	if c.query.Get("sort_order") == "DESC" {
		slices.Reverse(answer.Cards)
	}
	answer.Cards, answer.Cursor = paged(c, answer.Cards)
	return answer
}

func disableCard(_ call, card *wire.Card) wire.Answer {
	card.Enabled = false
	return wire.Answer{Card: *card}
}
