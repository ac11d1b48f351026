package infile

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/internal/table"
	"github.com/tariffa-go/tariffa/rating"
)

// DefaultAccountColumn suits a Twilio account with a subaccount per customer.
const DefaultAccountColumn = "AccountSid"

// The aliases are the names in Twilio's API.
var (
	logSID       = table.Column{Name: "Sid", Aliases: []string{"MessageSid"}}
	logDirection = table.Column{Name: "Direction"}
	logStatus    = table.Column{Name: "Status", Aliases: []string{"MessageStatus"}}
	logSent      = table.Column{Name: "SentDate", Aliases: []string{"DateSent"}}
	logPrice     = table.Column{Name: "Price", Sparse: true}
	logUnit      = table.Column{Name: "PriceUnit", Aliases: []string{"Currency"}, Optional: true}
	logTo        = table.Column{Name: "To", Optional: true}
	logFrom      = table.Column{Name: "From", Optional: true}
)

var (
	// A message in one of these statuses may never have left Twilio, and so may
	// lack a time and a sender.
	unsentStatuses = []metering.Status{"scheduled", "accepted", "queued", "sending", "canceled", "failed"}
	sentStatuses   = []metering.Status{"sent", "delivered", "partially_delivered", "read", "undelivered"}
	statusSpelling = strings.NewReplacer(" ", "_", "cancelled", "canceled")
)

// Statuses are all that a Message can have.
var Statuses = slices.Concat(sentStatuses, unsentStatuses)

// LogConfig says how to read a message log. All but Channels are required.
type LogConfig struct {
	// AccountColumn names the column that says whose message a row is.
	AccountColumn string
	// Currency is the only one that the log may have.
	Currency rating.Currency
	// Zone is that of times without an offset.
	Zone *time.Location
	// Channels names the channels, such as "whatsapp", whose messages count as
	// SMS. AllChannels stands for any.
	Channels []string
}

// AllChannels is the name in LogConfig.Channels that matches any channel.
const AllChannels = "all"

// Message is one row of a log. Its strings keep a block of the file in memory.
type Message struct {
	// Other says what the row is if it is no outbound SMS: "inbound", or the name
	// of a channel. The remaining fields are then empty.
	Other string
	// A message that was never sent may lack Account and At.
	Account, ID, To string
	At              time.Time
	Status          metering.Status
	// Cost is zero while it is unknown.
	Cost decimals.Fixed
	// Currency is that of the configuration, or empty if the row names none.
	Currency rating.Currency
}

// Event returns the usage that a message stands for.
func (m Message) Event() metering.Event {
	return metering.Event{Account: m.Account, Meter: Meter, ID: m.ID, At: m.At, Cost: m.Cost.Decimal(), Status: m.Status, Subject: m.To}
}

// ReadLog shows visit every row of Twilio's export of messages, in order. It returns
// what had to be assumed about them.
func ReadLog(name string, source io.Reader, config LogConfig, visit func(Message) error) (warnings []string, err error) {
	reader, err := table.Open(name, source, table.Layout{
		Name:    "a Twilio message log",
		Columns: []table.Column{logSID, logDirection, logStatus, logSent, logPrice, logUnit, logTo, {Name: config.AccountColumn}, logFrom},
	})
	if err != nil {
		return nil, err
	}
	var unitless int64
	var anySMS, anyPrice bool
	err = table.Map(reader, config.message, func(m Message) error {
		if m.Cost.IsPositive() && m.Currency == "" {
			unitless++
		}
		anySMS, anyPrice = anySMS || m.Other == "", anyPrice || m.Cost.IsPositive()
		return visit(m)
	})
	warnings = reader.Warnings()
	if unitless > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: prices without a PriceUnit were read as %s (%d)", name, config.Currency, unitless))
	}
	if anySMS && !anyPrice && !reader.Has(logPrice) {
		warnings = append(warnings, name+": no message has a price")
	}
	return warnings, err
}

// message runs on several goroutines at once.
func (c *LogConfig) message(row table.Row) (Message, error) {
	switch direction := row.Keyword(logDirection); {
	case direction == "inbound", direction == "incoming":
		return Message{Other: "inbound"}, nil
	case !strings.HasPrefix(direction, "outbound") && !strings.HasPrefix(direction, "outgoing"):
		return Message{}, row.Invalid(logDirection, "is neither inbound nor outbound")
	}
	m := Message{To: row.Text(logTo)}
	if channel := phone.Channel(m.To, row.Text(logFrom)); channel != "" && !c.bills(channel) {
		return Message{Other: channel}, nil
	}
	var statusErr, idErr, costErr, timeErr, accountErr error
	m.Status, statusErr = readStatus(row)
	m.ID, idErr = identifier(row, logSID)
	m.Cost, m.Currency, costErr = c.cost(row)
	sent := slices.Contains(sentStatuses, m.Status)
	if sent || row.Text(logSent) != "" {
		if m.At, timeErr = row.Time(logSent, c.Zone); timeErr == nil {
			timeErr = row.InCell(logSent, check.Time("", m.At))
		}
	}
	if account := (table.Column{Name: c.AccountColumn}); sent || row.Text(account) != "" {
		m.Account, accountErr = identifier(row, account)
	}
	toErr := row.InCell(logTo, check.OptionalID("", m.To))
	return m, cmp.Or(statusErr, idErr, costErr, timeErr, accountErr, toErr)
}

func (c *LogConfig) bills(channel string) bool {
	return slices.ContainsFunc(c.Channels, func(name string) bool {
		return strings.EqualFold(name, channel) || strings.EqualFold(name, AllChannels)
	})
}

// readStatus refuses a status that it does not know, which might be either a
// delivery or a failure.
func readStatus(row table.Row) (metering.Status, error) {
	status := row.Keyword(logStatus)
	i := slices.Index(Statuses, metering.Status(status))
	if i < 0 {
		i = slices.Index(Statuses, metering.Status(statusSpelling.Replace(status)))
	}
	if i < 0 {
		return "", row.Invalid(logStatus, "is not the status of an outbound message")
	}
	return Statuses[i], nil
}

// cost turns Twilio's debit into a cost, which is zero while it is unknown.
func (c *LogConfig) cost(row table.Row) (cost decimals.Fixed, stated rating.Currency, err error) {
	price, err := row.Fixed(logPrice, c.Currency)
	switch unit := row.Text(logUnit); {
	case err != nil:
		return cost, "", err
	case price.IsPositive():
		return cost, "", row.Invalid(logPrice, "is above zero, but Twilio writes a price as a negative number")
	case unit == "":
		return price.Neg(), "", nil
	case !c.isCurrency(unit) && !c.isCurrency(row.Keyword(logUnit)):
		return cost, "", row.Invalid(logUnit, fmt.Sprintf("is not the billing currency, %s: see --currency", c.Currency))
	}
	return price.Neg(), c.Currency, nil
}

func (c *LogConfig) isCurrency(unit string) bool { return strings.EqualFold(unit, string(c.Currency)) }
