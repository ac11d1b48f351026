// Package option has the kinds of value that the command's flags take.
package option

import (
	"errors"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"github.com/spf13/cobra"
	"golang.org/x/text/unicode/norm"

	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// Kind is a kind of value. Its text is checked as it is read, so that an error names the flag.
type Kind[T any] struct {
	// Name stands for the value in the help text.
	Name  string
	Parse func(text string) (T, error)
}

// The kinds that several commands take.
var (
	Month    = Kind[period.Month]{"YYYY-MM", period.ParseMonth}
	Day      = Kind[period.Day]{"YYYY-MM-DD", period.ParseDay}
	Zone     = Kind[*time.Location]{"ZONE", period.LoadZone}
	Currency = Kind[rating.Currency]{"CODE", rating.ParseCurrency}

	Signed   = number(-1)
	Amount   = number(0)
	Positive = number(1)
)

// number takes those whose sign is at least -1, 0 or 1.
func number(leastSign int) Kind[decimal.NullDecimal] {
	return Kind[decimal.NullDecimal]{"NUMBER", func(text string) (decimal.NullDecimal, error) {
		amount, err := rating.ParseAmount(text)
		switch {
		case err != nil, amount.Sign() >= leastSign:
			return decimal.NewNullDecimal(amount), err
		case amount.IsNegative():
			return decimal.NullDecimal{}, errors.New("must not be negative")
		}
		return decimal.NullDecimal{}, errors.New("must be above zero")
	}}
}

// Path is any text that is not blank, as it was typed.
func Path(name string) Kind[string] { return Kind[string]{name, notBlank} }

// Text is read as the table reader does, so that an account typed on the command
// line is the one that a file named.
func Text(name string) Kind[string] {
	return Kind[string]{name, func(text string) (string, error) { return notBlank(norm.NFC.String(strings.TrimSpace(text))) }}
}

func notBlank(text string) (string, error) {
	if strings.TrimSpace(text) == "" {
		return "", errors.New("must not be blank")
	}
	return text, nil
}

// Flag adds a flag of this kind to a command.
func (k Kind[T]) Flag(command *cobra.Command, value *T, name, usage string) {
	command.Flags().Var(flag[T]{k, value}, name, usage)
}

type flag[T any] struct {
	kind  Kind[T]
	value *T
}

func (f flag[T]) String() string { return "" }

func (f flag[T]) Type() string { return f.kind.Name }

func (f flag[T]) Set(text string) (err error) {
	*f.value, err = f.kind.Parse(text)
	return err
}
