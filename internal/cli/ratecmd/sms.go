package ratecmd

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"
	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/internal/cli/option"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/internal/table"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

var (
	bodyColumn     = table.Column{Name: "Body"}
	segmentsColumn = table.Column{Name: "NumSegments", Aliases: []string{"Segments"}}
)

// messageLayout needs one of Body and NumSegments, and takes the other if it is there.
func messageLayout(needed, other table.Column) table.Layout {
	columns := []table.Column{toColumn, needed}
	for _, column := range []table.Column{other, fromColumn, directionColumn, statusColumn} {
		column.Optional = true
		columns = append(columns, column)
	}
	return table.Layout{Name: "a list of messages with To, and Body or NumSegments", Columns: columns}
}

type smsRow struct {
	// Number is the one that set the price: the recipient, or without --numbers
	// an inbound sender. A short code is priced in the country of the other end.
	Number      string          `json:"number" column:"text"`
	Direction   deck.Direction  `json:"direction" column:"text"`
	Country     string          `json:"country" column:"text"`
	Encoding    rating.Encoding `json:"encoding" column:"text"`
	Segments    int             `json:"segments" column:"numeric"`
	Rate        string          `json:"rate" column:"numeric"`
	Amount      string          `json:"amount" column:"numeric"`
	Explanation string          `json:"explanation" column:"text"`
}

type smsOptions struct {
	logOptions
	floor, inboundMarkup, inboundFloor decimal.NullDecimal
	perMessage                         bool
	overrides                          []string
	list                               *deck.SMS
}

func newSMS() *cobra.Command {
	var o smsOptions
	command := &cobra.Command{
		Use:   "sms --deck FILE MESSAGES...",
		Short: "Price messages by Twilio's SMS price list",
		Long: "Price messages by Twilio's SMS price list. MESSAGES has the columns To, and\n" +
			"Body or NumSegments. A row whose Direction is inbound is priced by its From,\n" +
			"or with --numbers by its To. What the list does not price gives 0 and the reason.",
		Example: "  tariffa rate sms --deck SMSPricing.csv --override NL=0.1072 messages.csv",
		Args:    cobra.MinimumNArgs(1),
		RunE:    o.run,
	}
	o.register(command)
	flags := command.Flags()
	option.Amount.Flag(command, &o.floor, "floor", "lowest price of an outbound segment (default 0.0100)")
	option.Positive.Flag(command, &o.inboundMarkup, "inbound-markup", "takes the place of --markup for inbound messages (default 2)")
	option.Amount.Flag(command, &o.inboundFloor, "inbound-floor", "lowest price of an inbound segment (default 0.0050)")
	flags.BoolVar(&o.perMessage, "per-message", false, "charge once a message, whatever its segments")
	flags.StringArrayVar(&o.overrides, "override", nil, "a country's carrier price, as `ISO=PRICE`; may be repeated")
	return command
}

func (o *smsOptions) run(command *cobra.Command, paths []string) (err error) {
	config := deck.SMSConfig{
		Outbound:   deck.Retail{Markup: o.markup.Decimal, Floor: o.floor},
		Inbound:    deck.Retail{Markup: o.inboundMarkup.Decimal, Floor: o.inboundFloor},
		PerMessage: o.perMessage,
		Overrides:  map[string]deck.Override{},
	}
	for _, override := range o.overrides {
		iso, text, _ := strings.Cut(override, "=")
		price, err := option.Amount.Parse(text)
		if iso == "" || err != nil {
			return fmt.Errorf("--override %.40q is not a country and a price, like NL=0.1072", override)
		}
		config.Overrides[iso] = deck.Override{Outbound: price}
	}
	if o.list, err = readDeck(command, o.deck, deck.ReadSMS, config); err != nil {
		return err
	}
	if err := o.readNumbers(command, deck.NumbersConfig{SMS: config}); err != nil {
		return err
	}
	return rateLogs(command, paths, o.logOptions, o.rate, messageLayout(bodyColumn, segmentsColumn), messageLayout(segmentsColumn, bodyColumn))
}

func (o *smsOptions) rate(row table.Row) (smsRow, error) {
	leg, err := readLeg(row)
	if err != nil {
		return smsRow{}, err
	}
	number, rate, parse := leg.to, o.list.Outbound, phone.Recipient
	if leg.direction == deck.Inbound && o.inbound != nil {
		rate = o.inbound.Message
	} else if leg.direction == deck.Inbound {
		number, rate, parse = leg.from, o.list.Inbound, phone.Sender
	}
	pricedAs, inCountry := leg.inCountryOf(number, parse)
	if why := leg.unpricedMessage(o.inbound != nil, inCountry); why != "" {
		return smsRow{Number: tidy(number, parse), Direction: leg.direction, Rate: "0", Amount: "0", Explanation: notPriced + why}, nil
	}
	message, err := readMessage(row)
	if err != nil {
		return smsRow{}, err
	}
	charge, err := rate(pricedAs, message)
	if err != nil {
		return smsRow{}, locate(row, err, map[string]table.Column{"To": toColumn, "From": fromColumn})
	}
	return smsRow{
		Number: tidy(number, parse), Direction: charge.Direction, Country: charge.PricedAs,
		Encoding: charge.Segments.Encoding, Segments: charge.Segments.Count,
		Rate: charge.Rate.Retail.String(), Amount: charge.Amount.String(), Explanation: charge.String(),
	}, nil
}

func readMessage(row table.Row) (rating.Message, error) {
	message := rating.Message{Body: row.Raw(bodyColumn)}
	if row.Text(segmentsColumn) == "" {
		if !row.Has(bodyColumn) && message.Body == "" {
			return message, row.Errorf(segmentsColumn, "the count is missing, and there is no Body to count")
		}
		return message, nil
	}
	count, err := row.Int(segmentsColumn)
	if err == nil && (count < 0 || count > deck.MaxSegments) {
		err = row.Invalid(segmentsColumn, fmt.Sprintf("must lie between 0 and %d", deck.MaxSegments))
	}
	message.CarrierSegments = int(count)
	return message, err
}
