package squaretest

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/providers/internal/standin"
	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
)

// sourceLifetime is how long a payment's card can be saved.
const sourceLifetime = 24 * time.Hour

func (s *Server) createCustomer(c call) wire.Answer {
	if c.CompanyName == "" {
		return invalid("MISSING_REQUIRED_PARAMETER")
	}
	created := wire.Customer{ID: s.newID("CUSTOMER"), CompanyName: c.CompanyName, ReferenceID: c.ReferenceID}
	s.customers[created.ID] = &created
	return wire.Answer{Customer: created}
}

func (s *Server) readOrUpdateCustomer(c call) wire.Answer {
	found := s.customers[c.id]
	if found == nil {
		return notFound()
	}
	_ = json.Unmarshal(c.body, found) // A read has no body, and changes nothing.
	return wire.Answer{Customer: *found}
}

func (s *Server) deleteCustomer(c call) wire.Answer {
	if s.customers[c.id] == nil {
		return notFound()
	}
	delete(s.customers, c.id)
	return wire.Answer{}
}

func (s *Server) createCard(c call) wire.Answer {
	source := s.payment(c.SourceID)
	switch {
	case s.customers[c.Card.CustomerID] == nil:
		return invalid("CUSTOMER_NOT_FOUND")
	case source == nil || !source.savable:
		return invalid("INVALID_CARD_DATA")
	case s.now().Sub(source.CreatedAt) > sourceLifetime:
		return invalid("SOURCE_EXPIRED")
	}
	card := c.Card
	card.ID, card.Enabled, source.savable = s.newID("ccof:"), true, false
	card.Brand, card.Last4, card.ExpiryMonth, card.ExpiryYear = "VISA", "1111", 12, s.now().Year()+3
	s.cards = append(s.cards, &card)
	return wire.Answer{Card: card}
}

func (s *Server) listCards(c call) (answer wire.Answer) {
	fits := func(name, value string) bool { return !c.query.Has(name) || c.query.Get(name) == value }
	for _, card := range s.cards {
		if fits("customer_id", card.CustomerID) && fits("reference_id", card.ReferenceID) && (card.Enabled || c.query.Get("include_disabled") == "true") {
			answer.Cards = append(answer.Cards, *card)
		}
	}
	if c.query.Get("sort_order") == "DESC" {
		slices.Reverse(answer.Cards)
	}
	answer.Cards, answer.Cursor = paged(c, answer.Cards)
	return answer
}

func (s *Server) card(id string) *wire.Card {
	return standin.First(s.cards, func(card *wire.Card) bool { return card.ID == id })
}

func (s *Server) disableCard(c call) wire.Answer {
	card := s.card(c.id)
	if card == nil {
		return notFound()
	}
	card.Enabled = false
	return wire.Answer{Card: *card}
}
