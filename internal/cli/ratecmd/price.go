package ratecmd

import (
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/internal/cli/infile"
	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/rating"
)

// takenForFlag matches the flag parser's complaint about an argument such as -5.
var takenForFlag = regexp.MustCompile(`^unknown shorthand flag: '[\d.]'`)

func newPrice() *cobra.Command {
	var format output.Format
	command := &cobra.Command{
		Use:   "price PRICE.json QUANTITY...",
		Short: "Price one period's usage by a price model",
		Long: "Price one period's usage by a price model. Give one quantity for each event.\n" +
			"For a cost_plus price give each event's cost, or 0 if it is unknown.",
		Example: `  echo '{"model": "per_unit", "unit": "0.001", "included": "50000"}' > price.json
  tariffa rate price price.json 55000`,
		Args: cobra.MinimumNArgs(2),
		RunE: func(command *cobra.Command, args []string) error {
			price, err := infile.Read(command.Context(), args[0], infile.ReadPrice)
			if err != nil {
				return err
			}
			events, err := parseEvents(price.Model, args[1:])
			if err != nil {
				return err
			}
			quote, err := price.RateEvents(events...)
			if err != nil {
				return err
			}
			return writeQuote(command.OutOrStdout(), format, quote)
		},
	}
	output.Flag(command, &format)
	command.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if takenForFlag.MatchString(err.Error()) {
			return errors.New("a quantity must not be negative")
		}
		return err
	})
	return command
}

func parseEvents(model rating.Model, args []string) ([]rating.Event, error) {
	events := make([]rating.Event, len(args))
	for i, arg := range args {
		figure, err := rating.ParseAmount(arg)
		if err != nil {
			return nil, fmt.Errorf("quantity %d: %w", i+1, err)
		}
		if model == rating.ModelCostPlus {
			events[i].Cost = figure
		} else {
			events[i].Quantity = figure
		}
	}
	return events, nil
}

type quoteRow struct {
	Description string `json:"description" column:"text"`
	Quantity    string `json:"quantity" column:"numeric"`
	Rate        string `json:"rate" column:"numeric"`
	Amount      string `json:"amount" column:"numeric"`
}

func writeQuote(w io.Writer, format output.Format, quote rating.Quote) error {
	if format == output.JSON {
		return output.One(w, format, nil, quote)
	}
	var rows []quoteRow
	for _, line := range quote.Lines {
		rows = append(rows, quoteRow{line.Description, line.Quantity.String(), line.Rate.String(), line.Amount.String()})
	}
	return output.List(w, format, output.Columns[quoteRow](), append(rows, quoteRow{Description: "total", Amount: quote.Amount.String()}))
}
