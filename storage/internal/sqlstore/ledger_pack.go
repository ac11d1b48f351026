package sqlstore

import (
	"database/sql/driver"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/ledger"
)

// A batch goes to PostgreSQL's functions as text, in rows of fields, which both sides
// handle several times as fast as JSON or arrays. The separators are control
// characters, which no ID and no JSON holds, so nothing needs escaping.
const (
	endOfField = "\x1f"
	endOfRow   = "\x1e"
)

// packer is one argument of such a function: NULL if it has no rows. It writes the
// fields of a row in the order that the function reads them.
type packer struct {
	jsonWriter
	err error
}

func pack[Row any](rows []Row, write func(*packer, *Row)) *packer {
	p := &packer{jsonWriter: make(jsonWriter, 0, 256*len(rows))}
	for i := range rows {
		write(p, &rows[i])
	}
	return p
}

func (p *packer) Value() (driver.Value, error) {
	if len(p.jsonWriter) == 0 {
		return nil, p.err
	}
	return string(p.jsonWriter), p.err
}

// row begins a row with its first fields.
func (p *packer) row(ids ...string) *packer {
	if len(p.jsonWriter) > 0 {
		p.raw(endOfRow)
	}
	p.ids(ids...)
	return p
}

func (p *packer) ids(ids ...string) {
	for _, id := range ids {
		if strings.Contains(id, endOfField) || strings.Contains(id, endOfRow) {
			p.err = fmt.Errorf("the ID %q holds a control character", id)
		}
		p.raw(id)
		p.raw(endOfField)
	}
}

func (p *packer) integer(n int64) {
	p.jsonWriter = append(strconv.AppendInt(p.jsonWriter, n, 10), endOfField...)
}

func (p *packer) number(d decimal.Decimal) {
	p.jsonWriter = append(decimals.Append(p.jsonWriter, d), endOfField...)
}

func (p *packer) optionalNumber(d decimal.NullDecimal) {
	if d.Valid {
		p.number(d.Decimal)
	} else {
		p.raw(endOfField)
	}
}

func (p *packer) instant(t time.Time) {
	p.jsonWriter = append(t.UTC().AppendFormat(p.jsonWriter, instantLayout), endOfField...)
}

func (p *packer) book(b *bookMove) {
	p.row(b.ID.Account, string(b.ID.Currency), string(b.HashBefore), string(b.Hash))
	p.integer(b.Revision)
	p.integer(b.Seq)
	p.number(b.Held)
	p.balances(b.Balances)
}

func (p *packer) entry(e *ledger.Entry) {
	p.row(e.Book.Account, string(e.Book.Currency), e.Key.Source, e.Key.Reference, string(e.Kind), string(e.Hash))
	p.integer(e.Seq)
	p.instant(e.At)
	p.content((*entryContent)(e))
}

func (p *packer) counter(c *counterRow) {
	p.row(c.book.Account, string(c.book.Currency), string(c.name))
	p.number(c.value)
}

func (p *packer) openHold(h *ledger.OpenHold) {
	p.row(h.Book.Account, string(h.Book.Currency), h.Key.Source, h.Key.Reference)
	p.number(h.Amount)
	p.instant(h.ExpiresAt)
	p.holdContent((*holdContent)(h))
}

func (p *packer) key(k *key) { p.row(*k...) }

func (p *packer) usage(u *metering.Event) {
	p.row(u.Account, u.Meter, u.ID, string(u.Status), u.Member, u.Subject)
	p.instant(u.At)
	p.number(u.Units())
	p.optionalNumber(knownCost(u.Cost))
	p.optionalNumber(u.Charged)
	p.ids(string(u.Properties))
}

func (p *packer) attachedUsage(u *attachedUsage) {
	p.usage(&u.Event)
	p.ids(bookName(u.book))
}
