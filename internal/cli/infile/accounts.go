package infile

import (
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/table"
	"github.com/tariffa-go/tariffa/invoice"
)

// maxListBytes is lower than a log's limit, because accounts and plans are held in memory.
const maxListBytes = 64 << 20

// accountColumn is a column of the list of accounts, and the detail that it sets.
type accountColumn struct {
	table.Column
	set func(account *accounts.Account, text string)
}

func optional(name string, aliases ...string) table.Column {
	return table.Column{Name: name, Aliases: aliases, Optional: true}
}

var (
	accountID   = table.Column{Name: "account", Aliases: []string{"account_id", "AccountSid"}}
	accountName = table.Column{Name: "name", Aliases: []string{"account_name", "company", "company_name"}}

	accountColumns = []accountColumn{
		{accountName, func(a *accounts.Account, text string) { a.Name = text }},
		{optional("email", "email_address"), func(a *accounts.Account, text string) { a.Email = text }},
		{optional("street", "address", "line1"), func(a *accounts.Account, text string) { a.Address.Line1 = text }},
		{optional("city"), func(a *accounts.Account, text string) { a.Address.City = text }},
		{optional("postal_code", "postcode", "zip", "zip_code"), func(a *accounts.Account, text string) { a.Address.PostalCode = digits(text) }},
		{optional("region", "state", "province"), func(a *accounts.Account, text string) { a.Address.Region = text }},
		{optional("country"), func(a *accounts.Account, text string) { a.Address.Country = country(text) }},
		{optional("tax_id", "vat", "vat_number"), setTaxID},
		{optional("locale"), func(a *accounts.Account, text string) { a.Locale = text }},
	}
)

// country writes a code in capitals, and leaves a name as it is.
func country(text string) string {
	if len(text) == len("IT") {
		return strings.ToUpper(text)
	}
	return text
}

var withDecimalZero = regexp.MustCompile(`^(\d+)[.,]0$`)

// digits undoes what a program that took a code for a number has added, as in 62701.0.
func digits(text string) string { return withDecimalZero.ReplaceAllString(text, "$1") }

// setTaxID leaves an account that has the ID as it is, with its label and any others.
func setTaxID(account *accounts.Account, text string) {
	switch text = digits(text); {
	case text == "":
		account.TaxIDs = nil
	case !slices.ContainsFunc(account.TaxIDs, func(id invoice.TaxID) bool { return id.Value == text }):
		account.TaxIDs = []invoice.TaxID{{Value: text}}
	}
}

// Account is a row of the list of accounts.
type Account struct {
	ID   string
	Line int
	// cells are by the index in accountColumns, of those that the file has.
	cells map[int]string
}

// Applied returns an account with the row's details. Those for which the file has
// no column stay as they are.
func (a Account) Applied(account accounts.Account) accounts.Account {
	for i, text := range a.cells {
		accountColumns[i].set(&account, text)
	}
	return account
}

// ReadAccounts reads a whole list of accounts. Repeats of a row count once.
func ReadAccounts(name string, source io.Reader) (rows []Account, warnings []string, err error) {
	layout := table.Layout{Name: "a list of accounts", Columns: []table.Column{accountID}, MaxBytes: maxListBytes, ShortRows: true}
	for _, column := range accountColumns {
		layout.Columns = append(layout.Columns, column.Column)
	}
	reader, err := table.Open(name, source, layout)
	if err != nil {
		return nil, nil, err
	}
	seen := map[string]Account{}
	err = reader.Each(func(row table.Row) error {
		account, err := readAccount(row)
		switch first, repeated := seen[account.ID]; {
		case err != nil:
			return err
		case !repeated:
			seen[account.ID], rows = account, append(rows, account)
		case !maps.Equal(first.cells, account.cells):
			return row.Errorf(accountID, "line %d gives account %q other details", first.Line, account.ID)
		}
		return nil
	})
	return rows, reader.Warnings(), err
}

func readAccount(row table.Row) (Account, error) {
	id, err := identifier(row, accountID)
	if err != nil {
		return Account{}, err
	}
	account := Account{ID: id, Line: row.Line(), cells: map[int]string{}}
	for i, column := range accountColumns {
		// A name or a street may run over several lines of its cell.
		text := strings.Join(strings.Fields(row.Text(column.Column)), " ")
		switch blank := row.Text(column.Column) == ""; {
		case blank && !row.Has(column.Column):
		case blank && column.Optional:
			account.cells[i] = ""
		case roundedNumber.MatchString(text): // A tax ID that a spreadsheet has rounded is refused.
			account.cells[i], err = identifier(row, column.Column)
		default:
			account.cells[i], err = text, row.InCell(column.Column, check.ID("", text))
		}
		if err != nil {
			return Account{}, err
		}
	}
	return account, nil
}
