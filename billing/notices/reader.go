package notices

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"text/template"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/figures"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// reader gives templates their functions, as they are for one account.
type reader struct {
	account          accounts.Account
	product, console string
}

func (r reader) funcs() template.FuncMap {
	return template.FuncMap{
		"product":     func() string { return r.product },
		"account":     func() accounts.Account { return r.account },
		"accountName": func() string { return r.account.Party().Name },
		"money":       r.money,
		"quantity":    r.style().Number,
		"date":        func(at time.Time) string { return r.style().Date(at.In(r.account.Location())) },
		"month":       func(m period.Month) string { return m.FirstDay().Start(time.UTC).Format("January 2006") },
		"meter":       meterName,
		"console":     r.consolePage,
		"page":        r.accountPage,
	}
}

func (r reader) execute(t *template.Template, data any) (string, error) {
	own, err := t.Clone()
	if err != nil {
		return "", err
	}
	var text strings.Builder
	err = own.Funcs(r.funcs()).Execute(&text, data)
	return strings.TrimSpace(text.String()), err
}

func (r reader) style() figures.Style { return figures.For(cmp.Or(r.account.Locale, "en")) }

// smallest is the least amount that is written with a currency's sign.
var smallest = decimal.New(1, -6)

func (r reader) money(in rating.Currency, amount decimal.Decimal) string {
	if in.Validate() != nil || !amount.IsZero() && amount.Abs().LessThan(smallest) {
		return amount.String() + " " + string(in)
	}
	return r.style().Money(in, amount)
}

// meterName writes a key such as "sms_inbound" as "SMS inbound".
func meterName(key string) string {
	words := strings.Split(key, "_")
	if i := slices.Index(words, "sms"); i >= 0 {
		words[i] = "SMS"
	}
	return strings.Join(words, " ")
}

// consolePage is empty if there is no console.
func (r reader) consolePage(segments ...string) string {
	if r.console == "" {
		return ""
	}
	address := r.console
	for _, segment := range segments {
		address += "/" + url.PathEscape(segment)
	}
	return address
}

func (r reader) accountPage(segments ...string) string {
	return r.consolePage(append([]string{"accounts", r.account.ID}, segments...)...)
}
