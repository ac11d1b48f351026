package ratecmd

import (
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/internal/table"
	"github.com/tariffa-go/tariffa/rating/deck"
)

var (
	toColumn        = table.Column{Name: "To"}
	fromColumn      = table.Column{Name: "From"}
	directionColumn = table.Column{Name: "Direction", Optional: true}
	statusColumn    = table.Column{Name: "Status", Optional: true}

	// An undelivered message has left Twilio, which charges for it.
	unsentStatuses      = []string{"failed", "canceled", "scheduled"}
	unconnectedStatuses = []string{"busy", "no-answer", "failed", "canceled"}

	statusSpelling = strings.NewReplacer(" ", "-", "_", "-", "cancelled", "canceled")
)

// notPriced starts the explanation of an amount of zero.
const notPriced = "not priced: "

// leg is what the rows of a message and of a call have in common.
type leg struct {
	from, to, status string
	direction        deck.Direction
	onTrunk          bool
}

func readLeg(row table.Row) (leg, error) {
	l := leg{from: row.Keyword(fromColumn), to: row.Keyword(toColumn), status: statusSpelling.Replace(row.Keyword(statusColumn))}
	// Twilio originates a call that it hands to a trunk, and terminates one from there.
	direction := row.Keyword(directionColumn)
	l.onTrunk = strings.HasPrefix(direction, "trunking")
	switch {
	case slices.Contains([]string{"in", "inbound", "incoming"}, direction), l.onTrunk && strings.HasSuffix(direction, "originating"):
		l.direction = deck.Inbound
	case direction == "", strings.HasPrefix(direction, "out"), l.onTrunk && strings.HasSuffix(direction, "terminating"):
		l.direction = deck.Outbound
	default:
		return l, row.Invalid(directionColumn, "is neither inbound nor outbound")
	}
	return l, nil
}

// unpricedMessage says why no list of SMS prices applies, if none does.
func (l leg) unpricedMessage(byReceiver, inCountry bool) string {
	switch channel := phone.Channel(l.to, l.from); {
	case slices.Contains(unsentStatuses, l.status):
		return "its status is " + l.status
	case channel != "":
		return "it went by " + channel + ", not as an SMS"
	case !inCountry, byReceiver && l.direction == deck.Inbound && phone.IsShortCode(l.to):
		return "a short code is in no country of the list"
	}
	return ""
}

// unpricedCall says why no list of call prices applies, if none does.
func (l leg) unpricedCall(timed bool) string {
	channel := phone.Channel(l.to)
	// An outbound leg to a number is a telephone call, whoever it names as the caller.
	if l.direction == deck.Inbound || l.to == "" {
		channel = phone.Channel(l.to, l.from)
	}
	switch {
	case slices.Contains(unconnectedStatuses, l.status):
		return "its status is " + l.status
	case channel == "client":
		return "it is a leg to or from a dialer, not a telephone call"
	case channel != "":
		return "it went by " + channel + ", not as a telephone call"
	case !timed:
		return "it has no duration"
	case phone.IsShortCode(l.to):
		return "a short code is in no country of the list"
	}
	return ""
}

// inCountryOf returns the number, or for a short code or a name the other end of the leg
// if that shows a country: they can be reached only from within their own.
func (l leg) inCountryOf(number string, parse func(string) (string, error)) (_ string, known bool) {
	if digits, err := parse(number); digits != "" || err != nil {
		return number, true
	}
	for _, end := range []string{l.from, l.to} {
		if digits, _ := phone.Sender(end); digits != "" {
			return end, true
		}
	}
	return number, false
}

// tidy writes a number in E.164, and leaves anything else as it is.
func tidy(number string, parse func(string) (string, error)) string {
	if digits, _ := parse(number); digits != "" {
		return "+" + digits
	}
	return number
}
