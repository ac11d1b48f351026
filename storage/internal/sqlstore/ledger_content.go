package sqlstore

import (
	"database/sql/driver"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/ledger"
)

// entryContent is the fields of an entry that its row holds as JSON. They are read by
// their tags, but written by hand: encoding/json took a third of the time of a charge.
type entryContent ledger.Entry

func (c *entryContent) Scan(value any) error { return decode(value, c) }

func (c *entryContent) Value() (driver.Value, error) {
	var w jsonWriter
	w.content(c)
	return string(w), nil
}

// holdContent is the same for an open hold.
type holdContent ledger.OpenHold

func (c *holdContent) Scan(value any) error { return decode(value, c) }

func (c *holdContent) Value() (driver.Value, error) {
	var w jsonWriter
	w.holdContent(c)
	return string(w), nil
}

// jsonWriter leaves out members that are empty.
type jsonWriter []byte

func (w *jsonWriter) content(c *entryContent) {
	w.raw("{")
	w.name("balances")
	w.balances(c.Balances)
	if len(c.Legs) > 0 {
		w.name("legs")
		w.raw("[")
		for _, leg := range c.Legs {
			w.labelled("bucket", string(leg.Bucket), "amount", leg.Amount)
		}
		w.raw("]")
	}
	w.amount("held", c.Held)
	w.text("actor", c.Actor)
	w.text("memo", c.Memo)
	w.details("terms", c.Terms)
	w.details("notes", c.Notes)
	w.counts(c.Counts)
	w.hold("opens", c.Opens)
	if c.Closes != (ledger.Key{}) {
		w.details("closes", ledger.Details{"source": c.Closes.Source, "reference": c.Closes.Reference})
	}
	w.hold("reopens", c.Reopens)
	w.raw("}")
}

func (w *jsonWriter) holdContent(c *holdContent) {
	w.raw("{")
	w.details("terms", c.Terms)
	w.counts(c.Counts)
	w.raw("}")
}

func (w *jsonWriter) balances(b ledger.Balances) {
	w.raw("{")
	for _, balance := range b.Legs() {
		w.amount(string(balance.Bucket), balance.Amount)
	}
	w.raw("}")
}

func (w *jsonWriter) counts(counts []ledger.Count) {
	if len(counts) == 0 {
		return
	}
	w.name("counts")
	w.raw("[")
	for _, count := range counts {
		w.labelled("counter", string(count.Counter), "delta", count.Delta)
	}
	w.raw("]")
}

func (w *jsonWriter) hold(name string, h *ledger.Hold) {
	if h == nil {
		return
	}
	w.name(name)
	w.raw(`{"for":` + strconv.FormatInt(int64(h.For), 10))
	w.amount("amount", h.Amount)
	w.counts(h.Counts)
	w.raw("}")
}

func (w *jsonWriter) details(name string, d ledger.Details) {
	if len(d) == 0 {
		return
	}
	w.name(name)
	w.raw("{")
	for _, key := range slices.Sorted(maps.Keys(d)) {
		w.name(key)
		w.quote(d[key])
	}
	w.raw("}")
}

// labelled writes an element of a list: an object with a text and an amount.
func (w *jsonWriter) labelled(labelName, label, amountName string, amount decimal.Decimal) {
	w.separate()
	w.raw("{")
	w.text(labelName, label)
	w.amount(amountName, amount)
	w.raw("}")
}

func (w *jsonWriter) amount(name string, amount decimal.Decimal) {
	if !amount.IsZero() {
		w.name(name)
		*w = append(decimals.Append(append(*w, '"'), amount), '"')
	}
}

func (w *jsonWriter) text(name, text string) {
	if text != "" {
		w.name(name)
		w.quote(text)
	}
}

func (w *jsonWriter) name(name string) {
	w.separate()
	w.quote(name)
	w.raw(":")
}

func (w *jsonWriter) separate() {
	if last := (*w)[len(*w)-1]; last != '{' && last != '[' {
		w.raw(",")
	}
}

// quote relies on the ledger having checked that text is UTF-8.
func (w *jsonWriter) quote(text string) {
	out := append(*w, '"')
	for _, b := range []byte(text) {
		switch {
		case b == '"' || b == '\\':
			out = append(out, '\\', b)
		case b == '\n':
			out = append(out, '\\', 'n')
		case b < ' ':
			out = fmt.Appendf(out, `\u%04x`, b)
		default:
			out = append(out, b)
		}
	}
	*w = append(out, '"')
}

func (w *jsonWriter) raw(text string) { *w = append(*w, text...) }
