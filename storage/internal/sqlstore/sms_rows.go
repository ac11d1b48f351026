package sqlstore

import (
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

type smsKey struct {
	Account string `db:"account"`
	ID      string `db:"id"`
}

type smsRow struct {
	Account      string          `db:"account"`
	ID           string          `db:"id"`
	SID          string          `db:"sid"`
	Direction    deck.Direction  `db:"direction"`
	Member       string          `db:"member"`
	AutoReply    bool            `db:"auto_reply"`
	From         string          `db:"sender"`
	To           string          `db:"recipient"`
	Body         string          `db:"body"`
	Media        int             `db:"media"`
	At           instant         `db:"at"`
	Status       sms.Status      `db:"status"`
	ErrorCode    string          `db:"error_code"`
	Reason       string          `db:"reason"`
	Meter        string          `db:"meter"`
	Billing      sms.Billing     `db:"billing"`
	Country      string          `db:"country"`
	Segments     int             `db:"segments"`
	Amount       decimal.Decimal `db:"amount"`
	Currency     rating.Currency `db:"currency"`
	Explanation  string          `db:"explanation"`
	Cost         decimal.Decimal `db:"cost"`
	CostCurrency rating.Currency `db:"cost_currency"`
	Attempt      int             `db:"attempt"`
	CheckAt      instant         `db:"check_at"`
}

func newSMSRow(m sms.Stored) smsRow {
	return smsRow{
		Account: m.Account, ID: m.ID, SID: m.SID, Direction: m.Direction, Member: m.Member, AutoReply: m.AutoReply,
		From: m.From, To: m.To, Body: m.Body, Media: m.Media, At: instant(m.At), Status: m.Status, ErrorCode: m.ErrorCode, Reason: m.Reason,
		Meter: m.Meter, Billing: m.Billing,
		Country: m.Country, Segments: m.Segments, Amount: m.Amount, Currency: m.Currency, Explanation: m.Explanation,
		Cost: m.Cost.Amount, CostCurrency: m.Cost.Currency, Attempt: m.Attempt, CheckAt: instant(m.CheckAt),
	}
}

func (r smsRow) message() sms.Message {
	return sms.Message{
		Account: r.Account, ID: r.ID, SID: r.SID, Direction: r.Direction, Member: r.Member, AutoReply: r.AutoReply,
		From: r.From, To: r.To, Body: r.Body, Media: r.Media, At: r.At.time(), Status: r.Status, ErrorCode: r.ErrorCode, Reason: r.Reason,
		Meter: r.Meter, Billing: r.Billing,
		Price: sms.Price{Country: r.Country, Segments: r.Segments, Amount: r.Amount, Currency: r.Currency, Explanation: r.Explanation},
	}
}

func (r smsRow) stored() sms.Stored {
	return sms.Stored{
		Message: r.message(), Cost: providers.Cost{Amount: r.Cost, Currency: r.CostCurrency},
		Attempt: r.Attempt, CheckAt: r.CheckAt.time(),
	}
}

type smsSettingsRow struct {
	Account     string  `db:"account"`
	AutoReply   string  `db:"auto_reply"`
	RemindedAt  instant `db:"reminded_at"`
	UnreadSince instant `db:"unread_since"`
}
