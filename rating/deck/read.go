package deck

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/table"
	"github.com/tariffa-go/tariffa/rating"
)

// MaxFileBytes is the size of the largest price list that is read. Twilio's
// list of voice prices has 200 KB.
const MaxFileBytes = 64 << 20

var (
	isoColumn          = table.Column{Name: "ISO"}
	countryColumn      = table.Column{Name: "Country", Optional: true}
	descriptionColumn  = table.Column{Name: "Description", Optional: true}
	perMessageColumn   = table.Column{Name: "Price / msg", Aliases: []string{"Price per msg", "Price per message"}}
	perMinuteColumn    = table.Column{Name: "Price / min", Aliases: []string{"Price per min", "Price per minute"}}
	originsColumn      = table.Column{Name: "Origination Prefixes", Aliases: []string{"Origination Prefix"}}
	destinationsColumn = table.Column{Name: "Destination Prefixes", Aliases: []string{"Destination Prefix"}}

	smsLayout = table.Layout{
		Name: "an SMS price list", MaxBytes: MaxFileBytes,
		Columns: []table.Column{isoColumn, countryColumn, descriptionColumn, perMessageColumn},
	}
	callLayout = table.Layout{
		Name: "a voice price list", MaxBytes: MaxFileBytes,
		Columns: []table.Column{isoColumn, countryColumn, descriptionColumn, perMinuteColumn, originsColumn, destinationsColumn},
	}

	notOutboundSMS = regexp.MustCompile(`(?i)\b(inbound|outbound MMS)\b`)
	// figure is a prefix to which a spreadsheet gave a decimal comma: 3,93E+11.
	figure = regexp.MustCompile(`^\d,\d+[eE]`)
)

// ReadSMS reads the outbound rows of Twilio's SMS price list, a CSV file. The
// name stands for the file in errors, which also give the line and column.
func ReadSMS(name string, source io.Reader, config SMSConfig) (*SMS, error) {
	var rows []SMSRow
	var skipped []Warning
	assumed, err := readRows(name, source, smsLayout, func(row table.Row) error {
		read, err := readRow(row, perMessageColumn, config.Version.Currency)
		if notOutboundSMS.MatchString(read.Description) {
			message := fmt.Sprintf("%s, line %d: skipped %q, which is not an outbound SMS price", name, row.Line(), read.Description)
			skipped = append(skipped, Warning{Kind: SkippedRow, Country: read.ISO, Message: message})
		} else {
			rows = append(rows, read)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, &table.Error{File: name, Err: errors.New("the list has no price for outbound SMS")}
	}
	list, err := NewSMS(rows, config)
	if err != nil {
		return nil, err
	}
	list.warnings = append(append(list.warnings, skipped...), assumed...)
	return list, nil
}

// ReadCalls reads Twilio's voice or SIP-trunk price list, a CSV file. The name
// stands for the file in errors, which also give the line and column.
func ReadCalls(name string, source io.Reader, config CallConfig) (*Calls, error) {
	rows := callRows{currency: config.Version.Currency, index: map[callRowKey]int{}}
	assumed, err := readRows(name, source, callLayout, rows.add)
	if err != nil {
		return nil, err
	}
	if len(rows.rows) == 0 {
		return nil, &table.Error{File: name, Err: errors.New("the list has no prices")}
	}
	list, err := NewCalls(rows.rows, config)
	if err != nil {
		return nil, err
	}
	list.warnings = append(list.warnings, assumed...)
	return list, nil
}

// readRows shows add each row, and returns what had to be assumed about the file.
// It knows the other kinds of list too, so that it can name that mistake.
func readRows(name string, source io.Reader, wanted table.Layout, add func(table.Row) error) (assumed []Warning, err error) {
	reader, err := table.Open(name, source, wanted, smsLayout, callLayout, numbersLayout)
	if err != nil {
		return nil, err
	}
	if reader.Layout().Name != wanted.Name {
		return nil, &table.Error{File: name, Err: fmt.Errorf("this is %s, not %s", reader.Layout().Name, wanted.Name)}
	}
	err = reader.Each(add)
	for _, message := range reader.Warnings() {
		assumed = append(assumed, Warning{Kind: Assumed, Message: message})
	}
	return assumed, err
}

// readRow reads the cells that both kinds of list have, which are all of an SMSRow.
func readRow(row table.Row, priceColumn table.Column, currency rating.Currency) (SMSRow, error) {
	iso, isoErr := countryCode(row.Keyword(isoColumn))
	price, priceErr := readPrice(row, priceColumn, currency)
	read := SMSRow{ISO: strings.Clone(iso), Price: price}
	// A list outlives its file, of which a cell would keep a whole block in memory.
	read.Country, read.Description = strings.Clone(row.Text(countryColumn)), strings.Clone(row.Text(descriptionColumn))
	return read, cmp.Or(row.InCell(isoColumn, isoErr), priceErr,
		row.InCell(countryColumn, check.Text("Country", read.Country)),
		row.InCell(descriptionColumn, check.Text("Description", read.Description)))
}

func readPrice(row table.Row, column table.Column, currency rating.Currency) (decimal.Decimal, error) {
	price, err := row.Money(column, cmp.Or(currency, rating.USD))
	switch {
	case err != nil:
		return decimal.Zero, err
	case !price.Valid:
		return decimal.Zero, row.Errorf(column, "the price is missing")
	case price.Decimal.IsNegative():
		return decimal.Zero, row.Invalid(column, "is negative")
	}
	return price.Decimal, nil
}

// callRows joins the rows that differ only in their destinations. The SIP-trunk
// list has a row for each prefix, and repeats a long list of origins in each.
type callRows struct {
	currency rating.Currency
	rows     []CallRow
	index    map[callRowKey]int
}

type callRowKey struct{ iso, country, description, price, origins string }

func (c *callRows) add(row table.Row) error {
	read, err := readRow(row, perMinuteColumn, c.currency)
	if err != nil {
		return err
	}
	key := callRowKey{read.ISO, read.Country, read.Description, read.Price.String(), row.Text(originsColumn)}
	i, seen := c.index[key]
	if !seen {
		origins, err := originPrefixes(splitPrefixes(key.origins))
		if err != nil {
			return row.InCell(originsColumn, err)
		}
		i, c.index[key] = len(c.rows), len(c.rows)
		c.rows = append(c.rows, CallRow{ISO: read.ISO, Country: read.Country, Description: read.Description, Price: read.Price, Origins: origins})
	}
	destinations, err := destinationPrefixes(splitPrefixes(row.Text(destinationsColumn)))
	c.rows[i].Destinations = append(c.rows[i].Destinations, destinations...)
	return row.InCell(destinationsColumn, err)
}

// splitPrefixes does not split at spaces: "1 907" is Alaska, and must not put
// its price on all of +1.
func splitPrefixes(cell string) []string {
	if figure.MatchString(cell) {
		return []string{cell}
	}
	var prefixes []string
	for prefix := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(",;\r\n", r) }) {
		if prefix = strings.TrimSpace(prefix); prefix != "" {
			prefixes = append(prefixes, strings.Clone(prefix))
		}
	}
	return prefixes
}
