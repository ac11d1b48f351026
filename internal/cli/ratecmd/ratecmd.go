// Package ratecmd is the command "tariffa rate", which prices usage from files
// and stores nothing.
package ratecmd

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/shopspring/decimal"
	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/internal/cli/infile"
	"github.com/tariffa-go/tariffa/internal/cli/option"
	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/table"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// New returns the command with its subcommands.
func New() *cobra.Command {
	command := &cobra.Command{
		Use:   "rate",
		Short: "Price quantities, messages or calls, and show the sums",
		// Without these, cobra answers a mistyped subcommand with help and success.
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(newPrice(), newSMS(), newCalls())
	return command
}

// logOptions are the flags of both commands that rate a log by a price list.
type logOptions struct {
	deck, numbers string
	markup        decimal.NullDecimal
	format        output.Format
	// inbound is the list that --numbers names, or nil.
	inbound *deck.Numbers
}

func (o *logOptions) register(command *cobra.Command) {
	command.Flags().StringVar(&o.deck, "deck", "", "Twilio's price list, a `file` (required)")
	command.Flags().StringVar(&o.numbers, "numbers", "", "Twilio's list of phone number prices, a `file`, for what is inbound")
	// The library would take a markup of zero for "use the default".
	option.Positive.Flag(command, &o.markup, "markup", "multiplies the carrier's price (default 2)")
	output.Flag(command, &o.format)
}

// readDeck loads a price list, and shows its warnings.
func readDeck[L interface{ Warnings() []deck.Warning }, Config any](
	command *cobra.Command, path string, read func(string, io.Reader, Config) (L, error), config Config,
) (list L, err error) {
	if path == "" {
		return list, errors.New("--deck is required: name Twilio's price list, a CSV file")
	}
	list, err = infile.Read(command.Context(), path, func(name string, source io.Reader) (L, error) { return read(name, source, config) })
	if err != nil {
		return list, err
	}
	for _, warning := range list.Warnings() {
		warn(command, warning.Message)
	}
	return list, nil
}

func (o *logOptions) readNumbers(command *cobra.Command, config deck.NumbersConfig) (err error) {
	if o.numbers != "" {
		o.inbound, err = readDeck(command, o.numbers, deck.ReadNumbers, config)
	}
	return err
}

func warn(command *cobra.Command, message string) {
	command.PrintErrln("warning:", output.Printable(message))
}

// rateLogs writes a row of output for each row of the logs: all of them or none. They wait in
// a temporary file, so that a bad last row leaves no result that looks complete, and memory
// still stays flat.
func rateLogs[Row any](command *cobra.Command, paths []string, o logOptions, rate func(table.Row) (Row, error), layouts ...table.Layout) error {
	spool, err := os.CreateTemp("", "tariffa-rate-")
	if err != nil {
		return fmt.Errorf("holding the result back until it is complete: %w", err)
	}
	// Where an open file can be removed, not even a kill leaves it behind.
	_ = os.Remove(spool.Name())
	defer func() { _, _ = spool.Close(), os.Remove(spool.Name()) }()

	err = output.Stream(spool, o.format, output.Columns[Row](), func(write func(Row) error) error {
		return infile.EachLog(command.Context(), paths, []string{o.deck, o.numbers}, func(int, int) {}, func(name string, source io.Reader) error {
			reader, err := table.Open(name, source, layouts...)
			if err != nil {
				return err
			}
			return rateRows(command, reader, rate, write)
		})
	})
	if err != nil {
		return err
	}
	if _, err := spool.Seek(0, io.SeekStart); err != nil {
		return err
	}
	_, err = io.Copy(command.OutOrStdout(), spool)
	return err
}

func rateRows[Row any](command *cobra.Command, reader *table.Reader, rate func(table.Row) (Row, error), write func(Row) error) error {
	err := reader.Each(func(row table.Row) error {
		rated, err := rate(row)
		if err := cmp.Or(command.Context().Err(), err); err != nil {
			return err
		}
		return write(rated)
	})
	if err != nil {
		return err
	}
	for _, message := range reader.Warnings() {
		warn(command, message)
	}
	return nil
}

// locate places the library's error at the cell that its field came from, or
// else at the row.
func locate(row table.Row, err error, fields map[string]table.Column) error {
	if invalid, ok := errors.AsType[*fault.FieldError](err); ok {
		if column, ok := fields[invalid.Field]; ok {
			return row.Invalid(column, invalid.Problem)
		}
	}
	return row.Errorf(table.Column{}, "%w", err)
}
