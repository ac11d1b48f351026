package table_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tariffa-go/tariffa/internal/table"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// column reads cells, given as "a|b", and returns their values in the same
// form or else the first error, with the reader's warnings.
func column[T any](t *testing.T, separator, cells string, read func(table.Row, table.Column) (T, error)) (string, []string) {
	t.Helper()
	file := "FullName" + separator + "Value\n"
	for cell := range strings.SplitSeq(cells, "|") {
		file += "x" + separator + `"` + cell + "\"\n"
	}
	reader, err := table.Open("in.csv", strings.NewReader(file), list)
	if err != nil {
		t.Fatal(err)
	}
	var values []string
	var refusal error
	err = reader.Each(func(row table.Row) error {
		got, err := read(row, value)
		values, refusal = append(values, fmt.Sprint(got)), err
		return err
	})
	if refusal != nil {
		return refusal.Error(), nil
	} else if err != nil {
		t.Fatal(err)
	}
	return strings.Join(values, "|"), reader.Warnings()
}

// expect compares each column's values, or after "!" a part of its error.
func expect[T any](t *testing.T, separator string, read func(table.Row, table.Column) (T, error), cases map[string]string) {
	t.Helper()
	for cells, want := range cases {
		got, _ := column(t, separator, cells, read)
		if part, failure := strings.CutPrefix(want, "!"); got != want && (!failure || !strings.Contains(got, part)) {
			t.Errorf("%q: got %q, want %q", cells, got, want)
		}
	}
}

func TestDecimal(t *testing.T) {
	read := func(row table.Row, column table.Column) (string, error) {
		amount, err := row.Money(column, "USD")
		if !amount.Valid {
			return "null", err
		}
		return amount.Decimal.String(), err
	}
	expect(t, ",", read, map[string]string{
		"-0.00830|| 2 |.5":                 "-0.0083|null|2|0.5",
		"-0,0083|-8,3E-03|0,125":           "-0.0083|-0.0083|0.125",
		"−0.5|(0.5)|0.5-|１２":               "-0.5|-0.5|-0.5|12",
		"1,234.5|1.234,5|1\u00a0234,5":     "1234.5|1234.5|1234.5",
		"1,234,567|1,234.567|1'234'567.25": "1234567|1234.567|1234567.25",
		"1.250":                            "1.25",
		"1,250|0,5":                        "1.25|0.5",
		"1,250":                            `!line 2, column Value: "1,250" is ambiguous`,
		"1,250|0.5":                        "!is ambiguous",
		"0,5|1.250":                        "!is ambiguous",
		"1,234,56":                         "!is not a number",
		"1,234.567,8":                      "!is not a number",
		"(-1)":                             "!is not a number",
		"NaN":                              "!is not a number",
		"1e30":                             "!below 10^18",
		"0.0000000001":                     "!more than 9 decimals",
	})
	expect(t, ";", read, map[string]string{"-1,250": "-1.25"})
}

func TestInt(t *testing.T) {
	expect(t, ",", table.Row.Int, map[string]string{
		"12|12.0|1,800|1 800|1,000,000|1.8E+03": "12|12|1800|1800|1000000|1800",
		"1.5":                                   "!not a whole number",
		"1.000":                                 "!is ambiguous",
		"":                                      "!not a number",
	})
	expect(t, ";", table.Row.Int, map[string]string{"1,000": "!is ambiguous", "12,0|1.000.000": "12|1000000"})
}

func TestBool(t *testing.T) {
	expect(t, ",", table.Row.Bool, map[string]string{
		"TRUE| yes|1|VERO|False|0": "true|true|true|true|false|false",
		"":                         "!neither true nor false",
	})
}

func timeIn(zone *time.Location) func(table.Row, table.Column) (string, error) {
	return func(row table.Row, column table.Column) (string, error) {
		at, err := row.Time(column, zone)
		return at.Format("06-01-02 15:04:05.9Z07"), err
	}
}

func TestTime(t *testing.T) {
	cases := map[string]string{
		"02/07/2026 16:03|13/07/2026 16:03":  "26-07-02 14:03:00Z|26-07-13 14:03:00Z",
		"7/2/26 4:03 PM|7/13/26 12:03:00 am": "26-07-02 14:03:00Z|26-07-12 22:03:00Z",
		"07.07.2026":                         "26-07-06 22:00:00Z",
		"2026-07-02 14:03:00.5Z":             "26-07-02 14:03:00.5Z",
		"07/07/2026 10:00|02/07/2026 10:00":  `!line 3, column Value: "02/07/2026 10:00" may be day/month or month/day`,
		"13/07/2026 10:00|07/13/2026 10:00":  "!in another order",
		"2026-02-30 10:00":                   "!not a day of the calendar",
		"2026-07-02 25:00":                   "!no valid time of day",
		"2026-07-02 14:03:00 IST":            "!unknown or ambiguous zone",
		"46205.58":                           "!serial number",
		"":                                   "!is not a time",
	}
	for _, spelling := range []string{
		"2026-07-02T14:03:00Z", "2026-07-02T19:33:00+05:30", "2026-07-02 14:03:00 UTC", "2026-07-02T16:03:00+0200",
		"2026-07-02 16:03:00+02", "Thu, 02 Jul 2026 14:03:00 +0000", "2 Jul 2026 07:03 PDT", "Thu,  2 Jul 2026 14:03:00 GMT",
		"Thu, 02 Jul 2026 10:03:00 -0400 (EDT)", "2026-07-02 16:03:00", "2026/07/02 16:03", "July 2, 2026 4:03\u202fPM",
		"Jul 02 2026 16:03:00 GMT+0200",
	} {
		cases[spelling] = "26-07-02 14:03:00Z"
	}
	expect(t, ",", timeIn(period.DefaultZone()), cases)
}

func TestASkippedMidnightStaysInItsMonth(t *testing.T) {
	asuncion, err := period.LoadZone("America/Asuncion")
	if err != nil {
		t.Fatal(err)
	}
	expect(t, ",", timeIn(asuncion), map[string]string{"2023-10-01": "23-10-01 04:00:00Z"})
}

func TestAssumptionsAreWarnedOfOnce(t *testing.T) {
	_, got := column(t, ",", "2026-07-02T14:03:00Z|2026-07-02 16:03|2026-07-02 16:04", timeIn(period.DefaultZone()))
	want := []string{"in.csv, line 3, column Value: a time without an offset was read in Europe/Rome (and 1 more)"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestText(t *testing.T) {
	read := func(row table.Row, column table.Column) (string, error) { return row.Text(column), nil }
	expect(t, ",", read, map[string]string{
		`null| NULL|Null|=""+1202""|'+1202|'t Hart|=1+1`: "||Null|+1202|+1202|'t Hart|=1+1",
	})
}

func TestMoney(t *testing.T) {
	in := func(code rating.Currency) func(table.Row, table.Column) (string, error) {
		return func(row table.Row, column table.Column) (string, error) {
			amount, err := row.Fixed(column, code)
			return amount.Decimal().String(), err
		}
	}
	expect(t, ",", in("USD"), map[string]string{
		"-$0.35|$-0.35|($0.35)|-0.35 USD|US$ 1,234.5|$ -|null": "-0.35|-0.35|-0.35|-0.35|1234.5|0|0",
		"-0.00830|-0.00830|7|999999999999999999.999999999":     "-0.0083|-0.0083|7|999999999999999999.999999999",
		"0.5|1,250":        "!is ambiguous",
		"0.5|0.0000000001": "!more than 9 decimals",
		"-€0.35":           "!is in €, but the currency is USD",
		"CA$1":             "!is in CA$, but the currency is USD",
		"#DIV/0!":          "!is not a number",
		"1$2":              "!is not a number",
		"$":                "!is not a number",
	})
	expect(t, ";", in("EUR"), map[string]string{"-0,35 €|-1,250\u00a0€|-0,35": "-0.35|-1.25|-0.35", "$1": "!the currency is EUR"})
}

func TestAHeadingMayGiveTheUnit(t *testing.T) {
	for heading, want := range map[string]string{
		"Value (UTC)": "26-07-02 16:03:00Z", "Value (America/New_York)": "26-07-02 20:03:00Z", "value_cest": "26-07-02 14:03:00Z",
		"Value (€)": "is in €, but the currency is USD",
	} {
		reader, err := table.Open("in.csv", strings.NewReader("FullName,"+heading+"\nx,2026-07-02 16:03\n"), list)
		if err != nil {
			t.Fatal(err)
		}
		err = reader.Each(func(row table.Row) error {
			at, _ := timeIn(time.FixedZone("", 3600))(row, value)
			_, err := row.Fixed(value, "USD")
			if at != want && !strings.HasSuffix(fmt.Sprint(err), want) {
				t.Errorf("%s: got %s and %v", heading, at, err)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestMonth(t *testing.T) {
	expect(t, ",", table.Row.Month, map[string]string{
		"2026-07|2026-07-01|Jul-26|07/2026|July 2026": "2026-07|2026-07|2026-07|2026-07|2026-07",
		"2026-07-02": "!invalid month",
		"01/07/2026": "!invalid month",
		"46204":      "!invalid month",
	})
}
