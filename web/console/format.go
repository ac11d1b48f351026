package console

import (
	"html/template"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/nyaruka/phonenumbers"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/figures"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

var formats = template.FuncMap{
	"money":   money,
	"rounded": rounded,
	"phone":   phoneName,
	"signed":  signed,
	"number":  number,
	"count":   count,
	"month":   monthName,
	"card":    cardName,
	"words":   words[string],
	"badge":   badgeOf[string],
	"name":    nameOf,
	"cap":     capName,
	"dates":   datesName,
	"uses":    capabilities,

	"numberBadge": numberBadge,
	"empty":       func(title, text string) emptyState { return emptyState{title, text} },
}

// emptyState stands in for a list without rows.
type emptyState struct{ Title, Text string }

// money writes an amount with all of its decimals, such as $1,200.00 or $0.0083.
func money(in rating.Currency, amount decimal.Decimal) string {
	// Fractions of a cent line up in a column, and $70.875 is not misread.
	if finer := in.MinorUnits() + 2; !amount.Equal(amount.Truncate(in.MinorUnits())) && amount.Equal(amount.Truncate(finer)) {
		return english.Figure(in, amount.StringFixed(finer))
	}
	return english.Money(in, amount)
}

// rounded is money for a figure that nobody pays, and that links to its exact value.
func rounded(in rating.Currency, amount decimal.Decimal) string {
	return money(in, rating.HalfUp.Round(amount, in.MinorUnits()))
}

var english = figures.For("en-US")

// signed is money for a change, which has a plus if it is a gain.
func signed(in rating.Currency, amount decimal.Decimal) string {
	if amount.IsPositive() {
		return "+" + money(in, amount)
	}
	return money(in, amount)
}

// moneyIfAny is empty for zero, so that a fact about it is left out.
func moneyIfAny(in rating.Currency, amount decimal.Decimal) string {
	if amount.IsZero() {
		return ""
	}
	return money(in, amount)
}

func number(n decimal.Decimal) string { return english.Number(n) }

func count(n int64) string { return number(decimal.NewFromInt(n)) }

func monthName(m period.Month) string { return m.FirstDay().Start(time.UTC).Format("January 2006") }

const dayLayout = "2 Jan 2006"

func dayName(d period.Day) string { return d.Start(time.UTC).Format(dayLayout) }

func datesName(d invoice.Dates) string {
	if d.First.IsZero() {
		return ""
	}
	if d.First.Month() == d.Last.Month() {
		return d.First.Start(time.UTC).Format("2") + "–" + dayName(d.Last)
	}
	return dayName(d.First) + " – " + dayName(d.Last)
}

// Date writes the day of an instant in the page's zone, or nothing for the zero time.
func (v *visit) Date(t time.Time) string { return v.formatTime(t, dayLayout) }

// Time is Date with the hour and minute.
func (v *visit) Time(t time.Time) string { return v.formatTime(t, dayLayout+", 15:04") }

func (v *visit) formatTime(t time.Time, layout string) string {
	if t.IsZero() {
		return ""
	}
	v.Dated = true
	return t.In(v.Zone()).Format(layout)
}

// phoneName spaces an international number, and leaves any other sender as it is.
func phoneName(number string) string {
	parsed, err := phonenumbers.Parse(number, "")
	if err != nil || phonenumbers.Format(parsed, phonenumbers.E164) != number {
		return number
	}
	return phonenumbers.Format(parsed, phonenumbers.INTERNATIONAL)
}

func cardName(card providers.SavedCard) string {
	if card.Last4 == "" {
		return ""
	}
	return words(card.Brand) + " ending in " + card.Last4
}

// words turns a code such as "bank_transfer" into "Bank transfer".
func words[T ~string](code T) string { return capital(strings.ReplaceAll(string(code), "_", " ")) }

func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

func sentence(text string) string { return capital(strings.TrimSuffix(text, ".")) + "." }

type tone string

const (
	good    tone = "good"
	waiting tone = "waiting"
	bad     tone = "bad"
)

// badge is a status. Its colour only repeats what its label says.
type badge struct {
	Label string
	Tone  tone
}

// tones are by the statuses of all workflows. Any other is grey.
var tones = map[string]tone{
	"paid": good, "succeeded": good, "delivered": good, "active": good, "verified": good,
	"unpaid": waiting, "open": waiting, "pending": waiting, "processing": waiting, "provisioning": waiting, "sending": waiting,
	"failed": bad, "undelivered": bad, "rejected": bad, "suspended": bad, "overdue": bad, "past_due": bad, "disputed": bad,
}

func badgeOf[T ~string](status T) badge {
	return badge{Label: words(status), Tone: tones[string(status)]}
}
