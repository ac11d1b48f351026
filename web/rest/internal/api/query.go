package api

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// These are exported because huma passes over an embedded type that is not.

// Paging is the part of a query that picks a page.
type Paging struct {
	After page.Cursor `query:"after" doc:"The next of the page before."`
	Limit int         `query:"limit" minimum:"1" maximum:"1000" default:"50"`
}

// Page returns the request for that page.
func (p Paging) Page() page.Request { return page.Request(p) }

// Between is the part of a query that picks a stretch of time.
type Between struct {
	From  time.Time `query:"from" doc:"The first instant to include."`
	Until time.Time `query:"until" doc:"The first instant to leave out."`
}

// Window returns that stretch.
func (b Between) Window() period.Window { return period.Window{Start: b.From, End: b.Until} }

// Traffic is the part of a query that filters a log of messages or calls.
type Traffic struct {
	Member    string         `query:"member"`
	Status    string         `query:"status"`
	Direction deck.Direction `query:"direction" enum:"inbound,outbound"`
	Between
}

// NewEvent is the part of a body that reports usage.
type NewEvent struct {
	Meter      string              `json:"meter"`
	ID         string              `json:"id"`
	At         time.Time           `json:"at" doc:"When it happened."`
	Quantity   decimal.NullDecimal `json:"quantity,omitzero" doc:"1 if left out or zero, unless exact is set."`
	Exact      bool                `json:"exact,omitempty" doc:"Requires the quantity and takes it as it is, so that zero means zero."`
	Cost       decimal.Decimal     `json:"cost,omitzero" doc:"What the whole event cost the host."`
	Status     metering.Status     `json:"status,omitempty"`
	Member     string              `json:"member,omitempty"`
	Subject    string              `json:"subject,omitempty"`
	Properties rating.Properties   `json:"properties,omitempty"`
}
