package console

import (
	"strings"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/web/internal/guard"
)

// switcherSize is how many accounts the switcher lists. The rest are a click further.
const switcherSize = 8

// menu is the navigation around a page.
type menu struct {
	Product, SignOut string
	Staff, Account   []menuItem
	// Switch lists a customer's accounts.
	Switch []accounts.Account
}

type menuItem struct {
	Label, URL string
	Current    bool
}

func (v *visit) menu() menu {
	m := menu{Product: v.config.Product, SignOut: v.config.SignOutURL}
	if v.Actor.Staff {
		for _, section := range []string{"overage", "accounts", "invoices", "payments", "risk", "price-lists", "failed-jobs"} {
			m.Staff = append(m.Staff, v.menuItem(section, v.URL("staff", section)))
		}
	} else if v.Actor.ID != "" {
		// The menu is also on the page that reports a failing database, and does without.
		own, _ := v.client.Accounts.OfUser(v.ctx, v.Actor.ID, page.Request{Limit: switcherSize})
		m.Switch = own.Items
	}
	if v.Account.ID != "" {
		m.Account = v.accountMenu()
	}
	return m
}

func (v *visit) accountMenu() []menuItem {
	items := []menuItem{{Label: "Overview", URL: v.Here(), Current: v.Path() == v.Here()}}
	shared := v.Account.Kind == accounts.KindOrganization
	for _, section := range []struct {
		name  string
		shown bool
	}{
		{"wallet", true},
		{"usage", true},
		{"messages", true},
		{"invoices", v.Can(accounts.PermissionViewInvoices)},
		{"payments", v.Can(guard.ViewPayments...)},
		{"members", shared && v.Can(guard.ViewMembers...)},
		{"numbers", true},
		{"ledger", v.Actor.Staff},
	} {
		if section.shown {
			items = append(items, v.menuItem(section.name, v.Here(section.name)))
		}
	}
	return items
}

func (v *visit) menuItem(section, address string) menuItem {
	return menuItem{Label: capital(strings.ReplaceAll(section, "-", " ")), URL: address, Current: strings.HasPrefix(v.Path()+"/", address+"/")}
}

func nameOf(account accounts.Account) string {
	if account.Name == "" && account.Kind == accounts.KindPersonal {
		return "Personal account"
	}
	return account.Party().Name
}

// statusTabs filter this page's list by status.
func statusTabs[T ~string](v *visit, statuses ...T) []menuItem {
	tabs := []menuItem{{Label: "All", URL: v.With("status", ""), Current: v.Query("status") == ""}}
	for _, status := range statuses {
		tabs = append(tabs, menuItem{Label: words(status), URL: v.With("status", string(status)), Current: v.Query("status") == string(status)})
	}
	return tabs
}

// monthPicker steps from a month to its neighbours. Next is empty in the present one.
type monthPicker struct{ Name, Previous, Next string }

// Months returns the picker of a page that shows one month.
func (v *visit) Months(shown period.Month) monthPicker {
	v.Dated = true
	picker := monthPicker{Name: monthName(shown), Previous: v.With("month", shown.Add(-1).String())}
	if shown.Closed(v.config.Now(), v.Zone()) {
		picker.Next = v.With("month", shown.Add(1).String())
	}
	return picker
}
