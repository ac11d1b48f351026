// Package books writes a ledger's entries for other accounting tools.
package books

import (
	"io"
	"iter"
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/ledger"
)

// Entries yields book after book, each from its first entry to its last.
type Entries = iter.Seq2[ledger.Entry, error]

// movement is one leg of an entry, with its bucket's balance after it.
type movement struct {
	entry *ledger.Entry
	ledger.Leg
	balance decimal.Decimal
}

func movements(entry *ledger.Entry) []movement {
	balances := map[ledger.Bucket]decimal.Decimal{}
	for _, balance := range entry.Balances.Legs() {
		balances[balance.Bucket] = balance.Amount
	}
	// The entry knows the balances after its last leg, so work backwards.
	moved := make([]movement, len(entry.Legs))
	for i, leg := range slices.Backward(entry.Legs) {
		moved[i] = movement{entry: entry, Leg: leg, balance: balances[leg.Bucket]}
		balances[leg.Bucket] = balances[leg.Bucket].Sub(leg.Amount)
	}
	return moved
}

// money writes an amount of a leg, or nothing for an entry that has no legs.
func (m movement) money(amount decimal.Decimal) string {
	if m.Bucket == "" {
		return ""
	}
	return m.entry.Book.Currency.Format(amount)
}

// WriteCSV writes a row for each leg, with times in zone. An entry that moves
// no money, such as a hold, gets one row without a bucket.
func WriteCSV(w io.Writer, entries Entries, zone *time.Location) error {
	columns := []output.Column[movement]{
		{Name: "account", Value: func(m *movement) string { return m.entry.Book.Account }},
		{Name: "currency", Value: func(m *movement) string { return string(m.entry.Book.Currency) }},
		{Name: "seq", Value: func(m *movement) string { return strconv.FormatInt(m.entry.Seq, 10) }},
		{Name: "at", Value: func(m *movement) string { return m.entry.At.In(zone).Format(time.RFC3339Nano) }},
		{Name: "kind", Value: func(m *movement) string { return string(m.entry.Kind) }},
		{Name: "source", Value: func(m *movement) string { return m.entry.Key.Source }},
		{Name: "reference", Value: func(m *movement) string { return m.entry.Key.Reference }},
		{Name: "actor", Value: func(m *movement) string { return m.entry.Actor }},
		{Name: "memo", Value: func(m *movement) string { return m.entry.Memo }},
		{Name: "bucket", Value: func(m *movement) string { return string(m.Bucket) }},
		{Name: "amount", Value: func(m *movement) string { return m.money(m.Amount) }},
		{Name: "balance", Value: func(m *movement) string { return m.money(m.balance) }},
		{Name: "held", Value: func(m *movement) string { return m.entry.Book.Currency.Format(m.entry.Held) }},
	}
	return output.Stream(w, output.CSV, columns, func(write func(movement) error) error {
		for entry, err := range entries {
			if err != nil {
				return err
			}
			moved := movements(&entry)
			if len(moved) == 0 {
				moved = []movement{{entry: &entry}}
			}
			for _, m := range moved {
				if err := write(m); err != nil {
					return err
				}
			}
		}
		return nil
	})
}
