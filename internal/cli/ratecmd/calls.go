package ratecmd

import (
	"errors"
	"fmt"
	"strconv"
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
	durationColumn = table.Column{Name: "Duration", Aliases: []string{"Duration (s)", "Duration (seconds)", "Seconds"}}
	callLayout     = table.Layout{
		Name: "a list of calls", Columns: []table.Column{fromColumn, toColumn, durationColumn, directionColumn, statusColumn},
	}
	callFields = map[string]table.Column{"From": fromColumn, "To": toColumn, "Seconds": durationColumn}
)

type callRow struct {
	From          string `json:"from" column:"text"`
	To            string `json:"to" column:"text"`
	Country       string `json:"country" column:"text"`
	Seconds       int64  `json:"seconds" column:"numeric"`
	BilledSeconds int64  `json:"billed_seconds" column:"numeric"`
	Rate          string `json:"rate" column:"numeric"`
	Amount        string `json:"amount" column:"numeric"`
	Explanation   string `json:"explanation" column:"text"`
}

type callOptions struct {
	logOptions
	connectFee           decimal.NullDecimal
	increments, rounding string
	places               int32
	outbound             *deck.Calls
}

func newCalls() *cobra.Command {
	var o callOptions
	command := &cobra.Command{
		Use:   "calls --deck FILE CALLS...",
		Short: "Price calls by Twilio's voice or SIP-trunk price list",
		Long: "Price calls by Twilio's voice or SIP-trunk price list. CALLS has the columns\n" +
			"From, To and Duration, in seconds. A row whose Direction is inbound needs --numbers.\n" +
			"What the lists do not price gives 0 and the reason.",
		Example: "  tariffa rate calls --deck OutboundVoicePricing.csv --increments 30/6 calls.csv",
		Args:    cobra.MinimumNArgs(1),
		RunE:    o.run,
	}
	o.register(command)
	flags := command.Flags()
	flags.StringVar(&o.increments, "increments", "60/60", "seconds billed, as `FIRST/NEXT`")
	option.Amount.Flag(command, &o.connectFee, "connect-fee", "added, without markup, to each call of one second or more")
	flags.StringVar(&o.rounding, "rounding", string(rating.Up), "the `rule` that rounds each call: down, up, half_up or half_even")
	flags.Int32Var(&o.places, "places", rating.MaxDecimals, "decimals that each call is rounded to")
	return command
}

func (o *callOptions) run(command *cobra.Command, paths []string) (err error) {
	before, after, _ := strings.Cut(o.increments, "/")
	first, firstErr := strconv.ParseInt(before, 10, 64)
	next, nextErr := strconv.ParseInt(after, 10, 64)
	if firstErr != nil || nextErr != nil || min(first, next) < 1 {
		return fmt.Errorf("--increments %.40q is not two numbers of seconds, like 30/6", o.increments)
	}
	terms := rating.CallTerms{
		Markup: o.markup.Decimal, First: first, Increment: next, ConnectFee: o.connectFee.Decimal,
		Rounding: rating.Rounding(strings.ReplaceAll(o.rounding, "-", "_")), Places: &o.places,
	}
	if o.outbound, err = readDeck(command, o.deck, deck.ReadCalls, deck.CallConfig{Terms: terms}); err != nil {
		return err
	}
	if err := o.readNumbers(command, deck.NumbersConfig{Terms: terms}); err != nil {
		return err
	}
	return rateLogs(command, paths, o.logOptions, o.rate, callLayout)
}

func (o *callOptions) rate(row table.Row) (rated callRow, err error) {
	leg, err := readLeg(row)
	if err != nil {
		return callRow{}, err
	}
	rated = callRow{From: tidy(leg.from, phone.Sender), To: tidy(leg.to, phone.Recipient), Rate: "0", Amount: "0"}
	timed := row.Text(durationColumn) != ""
	if timed || leg.status == "completed" {
		if rated.Seconds, err = row.Int(durationColumn); err != nil {
			return callRow{}, err
		}
	}
	if why := leg.unpricedCall(timed); why != "" {
		rated.Explanation = notPriced + why
		return rated, nil
	}
	route, err := o.route(leg)
	if err != nil {
		return callRow{}, locate(row, err, callFields)
	}
	charge, err := route.Rate.Charge(rated.Seconds)
	if err != nil {
		return callRow{}, locate(row, err, callFields)
	}
	rated.Country, rated.BilledSeconds, rated.Rate = route.ISO, charge.BilledSeconds, route.Rate.Retail.String()
	rated.Amount, rated.Explanation = charge.Amount.String(), route.String()+": "+charge.String()
	return rated, nil
}

func (o *callOptions) route(call leg) (deck.Route, error) {
	switch {
	case call.direction == deck.Outbound:
		return o.outbound.Match(call.from, call.to)
	case o.inbound == nil:
		return deck.Route{}, errors.New("the call is inbound, and --deck has outbound prices: give Twilio's list of phone number prices with --numbers")
	case call.onTrunk:
		return o.inbound.TrunkCall(call.from, call.to)
	}
	return o.inbound.Call(call.from, call.to)
}
