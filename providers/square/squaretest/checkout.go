package squaretest

import (
	"errors"
	"net/http"
	"strings"

	"github.com/tariffa-go/tariffa/providers/internal/standin"
	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
	"github.com/tariffa-go/tariffa/rating"
)

const linkPrefix = "LINK-"

type order struct {
	wire.Order
	// redirect is set while the order has a link.
	redirect string
	// paid is set unless all of its payments have failed.
	paid bool
}

func (s *Server) createOrder(c call) wire.Answer {
	placed := c.Order
	switch {
	case len(placed.Items) != 1 || placed.Items[0].Price.Amount <= 0:
		return invalid("INVALID_VALUE")
	case placed.Items[0].Price.Currency != rating.USD:
		return invalid("UNSUPPORTED_CURRENCY")
	}
	placed.ID, placed.State, placed.Version, placed.Total, placed.CreatedAt = s.newID("ORDER"), "OPEN", 1, placed.Items[0].Price, s.now()
	s.orders.Put(placed.ID, order{Order: placed})
	return wire.Answer{Order: placed}
}

func readOrder(_ call, found *order) wire.Answer { return wire.Answer{Order: found.Order} }

func updateOrder(c call, found *order) wire.Answer {
	if found.Version != c.Order.Version || found.State == wire.Canceled {
		return invalid("BAD_REQUEST")
	}
	found.Metadata, found.Version = c.Order.Metadata, found.Version+1
	return readOrder(c, found)
}

func (s *Server) createLink(c call) wire.Answer {
	answer := s.createOrder(c)
	if answer.Errors != nil {
		return answer
	}
	id := answer.Order.ID
	s.orders.ByID[id].State, s.orders.ByID[id].redirect = "DRAFT", c.CheckoutOptions.RedirectURL
	return wire.Answer{Link: wire.Link{ID: linkPrefix + id, Version: 1, OrderID: id, URL: s.URL + "/pay/" + id}}
}

func (s *Server) deleteLink(c call) wire.Answer {
	id, isLink := strings.CutPrefix(c.id, linkPrefix)
	found := s.orders.ByID[id]
	if !isLink || found == nil || found.redirect == "" {
		return notFound()
	}
	if found.redirect = ""; !found.paid {
		found.State = wire.Canceled
	}
	return wire.Answer{}
}

// Completion is what the customer does on a link's page. The zero value pays at
// once, with a Visa card that ends in 1111.
type Completion struct {
	// Delayed leaves the payment approved until Clear or Bounce.
	Delayed bool
	// Unsavable pays with a wallet, or a card that Square has stored for the buyer.
	Unsavable bool
}

// CompleteCheckout pays a link as its customer would, however old it is, and returns
// the payment's ID. The checkout's ID is the last part of its URL.
func (s *Server) CompleteCheckout(id string, how Completion) (string, error) {
	defer s.lock()()
	found := s.orders.ByID[id]
	if found == nil || found.redirect == "" || found.paid {
		return "", errors.New("squaretest: there is no such link to pay")
	}
	made := s.newPayment(found, "")
	if made.savable = !how.Unsavable; !how.Delayed {
		s.decide(made, "")
	}
	return made.ID, nil
}

func (s *Server) servePage(w http.ResponseWriter, r *http.Request) {
	var found order
	unlock := s.lock()
	if stored := s.orders.ByID[r.PathValue("id")]; stored != nil {
		found = *stored
	}
	unlock()
	if found.redirect == "" || found.paid {
		standin.Page{Title: "This link cannot be paid"}.Write(w, "Square", http.StatusNotFound)
		return
	}
	if r.Method != http.MethodPost {
		item := found.Items[0]
		price := rating.USD.Format(item.Price.Decimal()) + " USD"
		standin.Page{Title: item.Name, Amount: price, Notes: []string{item.Note, "Test card: Visa ending in 1111"}, Button: "Pay"}.Write(w, "Square", http.StatusOK)
		return
	}
	_, _ = s.CompleteCheckout(found.ID, Completion{}) // It fails only for the second of two clicks.
	s.host.Flush()                                    // The customer should find the payment recorded on coming back.
	http.Redirect(w, r, found.redirect, http.StatusSeeOther)
}
