package table

import (
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/rating"
)

var (
	plainNumber = regexp.MustCompile(`^[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?$`)
	// groupedNumber captures the whole part, its first group mark and the decimals.
	groupedNumber = regexp.MustCompile(`^([-+]?[1-9]\d{0,2}([., '’])\d{3}(?:[., '’]\d{3})*?)([.,]\d+)?$`)
	// twoWayNumber has a mark that may set off either decimals or thousands.
	twoWayNumber = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
)

const ambiguousNumber = "is ambiguous, as its mark may set off decimals or thousands: write it without a thousands separator, or with a fourth decimal"

// decimal reads an amount with a decimal point or comma. A value such as 1,250 is
// read as the rest of its column is written.
func (r Row) decimal(column Column, text string) (decimal.NullDecimal, error) {
	text = numberText(text)
	shown, _ := r.about(column)
	marks := &shown.decimalMark
	if mark := twoWayMark(text); mark != 0 {
		// With nothing else to go by, a point is a decimal point, and so is a
		// comma in a file that avoids commas as separators.
		settled := marks.settle(r, column, func(text string) byte { return decimalMark(numberText(withoutCurrency(text))) })
		if settled != mark && (settled != 0 || mark == r.cursor.scanner.separator) {
			return decimal.NullDecimal{}, r.Invalid(column, ambiguousNumber)
		}
	} else if marks.value == 0 {
		marks.value = decimalMark(text)
	}
	amount, err := r.parseNumber(column, text)
	return decimal.NullDecimal{Decimal: amount, Valid: err == nil}, err
}

// Int reads a whole number, also one written 12.0 or 1 800. A blank cell is an
// error.
func (r Row) Int(column Column) (int64, error) {
	text := numberText(r.Text(column))
	if mark := twoWayMark(text); mark != 0 {
		// Where commas separate the fields, they do not mark decimals.
		if mark != ',' || r.cursor.scanner.separator != ',' {
			return 0, r.Invalid(column, "is ambiguous, as its mark may set off decimals or thousands: write the digits alone")
		}
		text = strings.Replace(text, ",", "", 1)
	}
	number, err := r.parseNumber(column, text)
	if err == nil && !number.IsInteger() {
		return 0, r.Invalid(column, "is not a whole number")
	}
	return number.IntPart(), err
}

func (r Row) parseNumber(column Column, text string) (decimal.Decimal, error) {
	text, ok := ungroup(text)
	if !ok {
		return decimal.Zero, r.Invalid(column, "is not a number")
	}
	number, err := rating.ParseAmount(strings.Replace(text, ",", ".", 1))
	return number, r.InCell(column, err)
}

// numberText makes digits and spaces plain, and puts a minus sign in front
// for the other ways of writing one.
func numberText(text string) string {
	text = strings.ReplaceAll(plain(text), "−", "-")
	switch last := len(text) - 1; {
	case last > 1 && text[0] == '(' && text[last] == ')':
		return "-" + text[1:last]
	case last > 0 && text[last] == '-':
		return "-" + text[:last]
	}
	return text
}

// ungroup removes thousands separators and reports whether text is a number.
func ungroup(text string) (string, bool) {
	if plainNumber.MatchString(text) {
		return text, true
	}
	parts := groupedNumber.FindStringSubmatch(text)
	if parts == nil {
		return "", false
	}
	whole, group, decimals := parts[1], parts[2], parts[3]
	if strings.HasPrefix(decimals, group) && len(decimals) == len(",000") {
		whole, decimals = whole+decimals, ""
	}
	text = strings.ReplaceAll(whole, group, "")
	return text + decimals, !strings.ContainsAny(text, ".,' ’") && !strings.HasPrefix(decimals, group)
}

func twoWayMark(text string) byte {
	at := len(text) - len(",000")
	if at < 1 || at > len("-000") || text[at] != '.' && text[at] != ',' || !twoWayNumber.MatchString(text) {
		return 0
	}
	return text[at]
}

// decimalMark returns the mark that text shows beyond doubt, or 0.
func decimalMark(text string) byte {
	ungrouped, ok := ungroup(text)
	if i := strings.IndexAny(ungrouped, ".,"); ok && i >= 0 && twoWayMark(text) == 0 {
		return ungrouped[i]
	}
	return 0
}
