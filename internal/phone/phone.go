// Package phone reads telephone numbers as people and spreadsheets write them.
// Its errors never quote a number, so they are safe to log.
package phone

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/nyaruka/phonenumbers"
)

// MaxDigits is well above the 15 of E.164: a number need not be a real one.
const MaxDigits = 32

// minDigits is the length of the shortest numbers, such as Niue's.
const minDigits = 7

// maxLength bounds the text of a number with all its punctuation.
const maxLength = 8 * MaxDigits

var (
	errEmpty      = errors.New("is required")
	errTooLong    = errors.New("is too long for a phone number")
	errNotANumber = errors.New("is not a phone number")
	errNational   = errors.New("has no country code: write it in international form, starting with + or 00")
	errScientific = errors.New("was turned into scientific notation by a spreadsheet, which loses digits: " +
		"format the column as text and export it again")

	scientific = regexp.MustCompile(`^\+?\d+([.,]\d+)?[eE][+-]?\d+$`)
	// A spreadsheet that takes a number for a figure may give it decimals.
	figure = regexp.MustCompile(`^(\+?\d{5,})[.,]00?$`)
	// Without its 1, (415) 555-2671 would pass for a number in Switzerland, +41.
	northAmerican = regexp.MustCompile(`^(\(\d{3}\) ?|\d{3}[ .-])\d{3}[ .-]\d{4}$`)
	withheld      = regexp.MustCompile(`(?i)^\s*($|client:|sips?:|(anonymous|blocked|private|restricted|unavailable|unknown)\s*$)`)
	channel       = regexp.MustCompile(`^([A-Za-z]{2,20}):`)
	senderName    = regexp.MustCompile(`^\s*(\d{3,6}|[\pL\d &+._-]*\pL[\pL\d &+._-]*)\s*$`)
)

// Digits returns the digits of an international number, without its + or 00.
// It allocates nothing for a number written with no punctuation.
func Digits(number string) (string, error) {
	digits := strings.TrimPrefix(number, "+")
	if AllDigits(digits) && digits[0] != '0' && len(digits) <= MaxDigits {
		return digits, nil
	}
	if len(number) > maxLength {
		return "", errTooLong
	}
	// Spreadsheets mark a cell as text with '+39... or ="+39...".
	number = strings.TrimFunc(number, func(r rune) bool { return invisible(r) || strings.ContainsRune(`'="`, r) })
	if number == "" {
		return "", errEmpty
	}
	if scientific.MatchString(number) {
		return "", errScientific
	}
	digits = strings.Map(dropPunctuation, strings.Replace(figure.ReplaceAllString(number, "$1"), "(0)", "", 1))
	digits = strings.TrimPrefix(strings.TrimPrefix(digits, "+"), "00")
	switch {
	case !AllDigits(digits):
		return "", errNotANumber
	case len(digits) > MaxDigits:
		return "", errTooLong
	case digits[0] == '0', northAmerican.MatchString(number) && !assigned(digits):
		return "", errNational
	}
	return digits, nil
}

// Caller is Digits for the origin of a call. It returns no digits for a caller
// who has no number: a blank, "anonymous" and the like, or a client or SIP address.
func Caller(number string) (string, error) {
	if number == "" {
		return "", nil
	}
	digits, err := Digits(number)
	if err != nil && withheld.MatchString(number) {
		return "", nil
	}
	return digits, err
}

// Sender is Digits for the origin of an SMS. It returns no digits for a short
// code or a name, which belong to no country that can be told from them.
func Sender(number string) (string, error) {
	digits, err := Digits(number)
	if !errors.Is(err, errScientific) && !errors.Is(err, errTooLong) && senderName.MatchString(number) {
		return "", nil
	}
	return digits, err
}

// Recipient is Digits for the destination of an SMS. It returns no digits for a
// short code: 22395 is not in Mali, whose calling code is 223.
func Recipient(number string) (string, error) {
	if IsShortCode(number) {
		return "", nil
	}
	return Digits(number)
}

// IsShortCode reports whether a number is three to six digits without a plus or
// 00, which is too few for any country.
func IsShortCode(number string) bool {
	number = strings.TrimSpace(number)
	return AllDigits(number) && 3 <= len(number) && len(number) <= 6 && !strings.HasPrefix(number, "00")
}

// IsSubscriber reports whether an address is long enough to be somebody's number. A
// sender's name is not, and nor is a short code, even if it is written with a plus.
func IsSubscriber(address string) bool {
	digits, _ := Digits(address)
	return len(digits) >= minDigits
}

// Channel returns the name that Twilio puts before an address outside the
// telephone network, as in whatsapp:+12025550100, client:ann or sip:ann@example.com.
// It returns that of the first address that has one, in lower case.
func Channel(addresses ...string) string {
	for _, address := range addresses {
		if !strings.Contains(address, ":") { // The pattern is slower.
			continue
		}
		if parts := channel.FindStringSubmatch(address); parts != nil {
			return strings.ToLower(parts[1])
		}
	}
	return ""
}

// AllDigits reports whether text is one or more ASCII digits.
func AllDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return text != ""
}

// invisible covers spaces and the direction marks that come with a number
// copied from an address book.
func invisible(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

func dropPunctuation(r rune) rune {
	if invisible(r) || unicode.Is(unicode.Pd, r) || strings.ContainsRune("()./", r) {
		return -1
	}
	return r
}

func assigned(digits string) bool {
	number, err := phonenumbers.Parse("+"+digits, "")
	return err == nil && phonenumbers.IsValidNumber(number)
}

// Country returns the ISO code of the region that the digits belong to, or else
// that of their calling code's main country. It returns nothing for a calling
// code that is unassigned or belongs to no country, such as a satellite network's.
func Country(digits string) string {
	if number, err := phonenumbers.Parse("+"+digits, ""); err == nil {
		if region := phonenumbers.GetRegionCodeForNumber(number); isCountry(region) {
			return region
		}
	}
	// Calling codes have up to three digits, and none is the start of another.
	for length := 1; length <= min(3, len(digits)); length++ {
		code, _ := strconv.Atoi(digits[:length])
		if region := phonenumbers.GetRegionCodeForCountryCode(code); isCountry(region) {
			return region
		}
	}
	return ""
}

func isCountry(region string) bool { return len(region) == 2 && region != phonenumbers.UNKNOWN_REGION }

// Kind is a type of number, as Twilio's price lists name it.
type Kind string

// The kinds. National also stands for any number that is of no other kind.
const (
	Local    Kind = "local"
	Mobile   Kind = "mobile"
	TollFree Kind = "toll free"
	National Kind = "national"
)

// KindOf returns the kind of a number's digits. Where mobiles have no numbers of
// their own, as in North America, they are Local.
func KindOf(digits string) Kind {
	number, err := phonenumbers.Parse("+"+digits, "")
	if err != nil {
		return National
	}
	switch phonenumbers.GetNumberType(number) {
	case phonenumbers.FIXED_LINE, phonenumbers.FIXED_LINE_OR_MOBILE:
		return Local
	case phonenumbers.MOBILE:
		return Mobile
	case phonenumbers.TOLL_FREE:
		return TollFree
	}
	return National
}

// E164 is Digits for a number that can be dialled, which it returns with its plus sign.
func E164(number string) (string, error) {
	digits, err := Digits(number)
	if err != nil {
		return "", err
	}
	if len(digits) < minDigits || len(digits) > 15 {
		return "", errors.New("must have 7 to 15 digits, starting with the country's calling code")
	}
	return "+" + digits, nil
}
