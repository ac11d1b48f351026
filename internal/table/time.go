package table

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/period"
)

type dayOrder int

const (
	dayFirst dayOrder = iota + 1
	monthFirst
)

const wantTime = "write it as 2026-07-02T14:03:00Z"

var (
	// timestamp captures the date, the clock, AM or PM, and the zone.
	timestamp = regexp.MustCompile(`^(?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? ?)?` +
		`(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[ -][A-Z]{3,9}[ -]\d{2,4}|[A-Z]{3,9} \d\d?,? \d{4})` +
		`(?:(?:T|,? )(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?) ?([AP]M)? ?(.*))?$`)
	yearLast = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)\b`)
	// offset may be followed by a comment or, as Go prints times, a name.
	offset       = regexp.MustCompile(`^(?:UTC|GMT)?([-+])(\d\d?)(?::?([0-5]\d))?(?: \(.*\)| [A-Z]+)?$`)
	serialNumber = regexp.MustCompile(`^\d{5}(?:[.,]\d+)?$`)

	dateMarks    = strings.NewReplacer("/", " ", ".", " ", "-", " ", ",", "")
	dateLayouts  = []string{"2006 1 2", "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2 Jan 06"}
	monthLayouts = []string{time.DateOnly, "2006-01-02 15:04:05", "2006/01", "1/2006", "Jan-06", "Jan 2006", "January 2006"}
	clockLayouts = []string{"15:04:05", "15:04", "3:04:05PM", "3:04PM"}

	// zoneHours holds the names of RFC 2822 and those of central Europe. Most
	// other abbreviations stand for several zones.
	zoneHours = map[string]int{
		"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2,
		"EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8,
	}
)

// Time reads an instant written by RFC 3339 or RFC 2822, as
// "2026-07-02 14:03:00 UTC", or as spreadsheets show it. One without an offset
// is read in the zone that the heading names, or else in zone with a warning. The
// order of day and month in 02/07/2026 must be shown by another cell of the
// column. A blank cell is an error.
func (r Row) Time(column Column, zone *time.Location) (time.Time, error) {
	text := r.Text(column)
	if at, err := time.Parse(likelyLayout(text), text); err == nil {
		return at.UTC(), nil
	}
	if text != "" {
		_, heading := r.about(column)
		zone = cmp.Or(heading.zone, zone)
	}
	if wall, ok := r.serial(text); ok {
		r.noteZone(column, zone)
		return inZone(wall, zone), nil
	}
	if serialNumber.MatchString(text) {
		return time.Time{}, r.Invalid(column, "is a spreadsheet's serial number, not a time: "+wantTime)
	}
	parts := timestamp.FindStringSubmatch(timeText(text))
	if parts == nil {
		return time.Time{}, r.Invalid(column, "is not a time: "+wantTime)
	}
	day, err := r.date(column, parts[1])
	if err != nil {
		return time.Time{}, err
	}
	clock, ok := parseAny(clockLayouts, cmp.Or(parts[2], "00:00")+parts[3])
	if !ok {
		return time.Time{}, r.Invalid(column, "has no valid time of day")
	}
	switch {
	case parts[2] == "":
		r.note(column, "a date without a time was read as the start of that day in "+zone.String())
	case parts[4] == "":
		r.noteZone(column, zone)
	default:
		if zone, ok = parseZone(parts[4]); !ok {
			return time.Time{}, r.Invalid(column, "has an unknown or ambiguous zone: write an offset such as +02:00")
		}
	}
	return inZone(day.Add(clock.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC))), zone), nil
}

// likelyLayout spares the times of Twilio's tools the search for their form.
func likelyLayout(text string) string {
	switch {
	case strings.HasSuffix(text, " UTC"):
		return time.DateTime + " UTC"
	case strings.HasSuffix(text, " +0000"):
		return time.RFC1123Z
	case len(text) == len("Jul 02 2026 16:03:00 GMT+0200") && text[3] == ' ':
		return "Jan 02 2006 15:04:05 GMT-0700"
	}
	return time.RFC3339
}

func (r Row) noteZone(column Column, zone *time.Location) {
	if _, heading := r.about(column); heading.zone == nil {
		r.note(column, "a time without an offset was read in "+zone.String())
	}
}

// serial reads a time as a sheet stores it, in days since its epoch, and returns
// what the clock showed, in UTC. In text the epoch is not known.
func (r Row) serial(text string) (wall time.Time, ok bool) {
	if r.cursor.sheet == nil || !serialNumber.MatchString(text) {
		return time.Time{}, false
	}
	days, err := decimal.NewFromString(text)
	milliseconds := days.Mul(decimal.NewFromInt(24 * time.Hour.Milliseconds())).Round(0).IntPart()
	return r.cursor.sheet.Epoch.Add(time.Duration(milliseconds) * time.Millisecond), err == nil
}

// Month reads 2026-07, or what a spreadsheet makes of that: Jul-26, or the month's
// first day. A blank cell is the zero Month.
func (r Row) Month(column Column) (period.Month, error) {
	text := r.Keyword(column)
	if text == "" {
		return period.Month{}, nil
	}
	if day, ok := r.serial(text); ok {
		text = day.Format(time.DateOnly)
	}
	if day, ok := parseAny(monthLayouts, text); ok && day.Day() == 1 {
		text = day.Format("2006-01")
	}
	month, err := period.ParseMonth(text)
	return month, r.InCell(column, err)
}

// inZone returns the instant at which clocks in zone show wall, which is given
// in UTC. A time that they skip moves forward, so that it stays in its day.
func inZone(wall time.Time, zone *time.Location) time.Time {
	at := time.Date(wall.Year(), wall.Month(), wall.Day(), wall.Hour(), wall.Minute(), wall.Second(), wall.Nanosecond(), zone)
	_, east := at.Zone()
	if byOffset := wall.Add(-time.Duration(east) * time.Second); byOffset.After(at) {
		return byOffset
	}
	return at.UTC()
}

func timeText(text string) string {
	return strings.ToUpper(strings.Join(strings.Fields(plain(text)), " "))
}

func (r Row) date(column Column, text string) (time.Time, error) {
	layouts := dateLayouts
	if yearLast.MatchString(text) {
		order, err := r.dayOrder(column, text)
		if err != nil {
			return time.Time{}, err
		}
		if layouts = []string{"2 1 2006", "2 1 06"}; order == monthFirst {
			layouts = []string{"1 2 2006", "1 2 06"}
		}
	}
	day, ok := parseAny(layouts, dateMarks.Replace(text))
	if !ok {
		return time.Time{}, r.Invalid(column, "is not a day of the calendar")
	}
	return day, nil
}

func (r Row) dayOrder(column Column, text string) (dayOrder, error) {
	known, _ := r.about(column)
	orders := &known.dayOrder
	if shown := orderShownBy(text); shown != 0 {
		if orders.value = cmp.Or(orders.value, shown); orders.value != shown {
			return 0, r.Invalid(column, "has day and month in another order than other rows of this column")
		}
		return shown, nil
	}
	if first, second := dayAndMonth(text); first == second || min(first, second) > 12 {
		return dayFirst, nil // Either order gives the same day, or none.
	}
	if order := orders.settle(r, column, func(text string) dayOrder { return orderShownBy(timeText(text)) }); order != 0 {
		return order, nil
	}
	return 0, r.Invalid(column, "may be day/month or month/day, and the column does not settle which: "+wantTime)
}

func orderShownBy(text string) dayOrder {
	switch first, second := dayAndMonth(text); {
	case first > 12 && second <= 12:
		return dayFirst
	case second > 12 && first <= 12:
		return monthFirst
	}
	return 0
}

// dayAndMonth returns the numbers before a trailing year, or zeros.
func dayAndMonth(text string) (first, second int) {
	if parts := yearLast.FindStringSubmatch(text); parts != nil {
		return digits(parts[1]), digits(parts[2])
	}
	return 0, 0
}

func parseZone(text string) (*time.Location, bool) {
	if hours, ok := zoneHours[text]; ok {
		return time.FixedZone(text, hours*3600), true
	}
	parts := offset.FindStringSubmatch(text)
	if parts == nil || digits(parts[2]) > 23 {
		return nil, false
	}
	east := digits(parts[2])*3600 + digits(parts[3])*60
	if parts[1] == "-" {
		east = -east
	}
	return time.FixedZone(text, east), true
}

func parseAny(layouts []string, text string) (time.Time, bool) {
	for _, layout := range layouts {
		if parsed, err := time.Parse(layout, text); err == nil {
			return parsed, true
		}
	}
	return time.Time{}, false
}

// digits converts what a pattern matched as digits; nothing is 0.
func digits(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}
