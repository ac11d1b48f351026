package console

import (
	"net/url"
	"strings"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/period"
)

// shield goes before an ID such as "..", which browsers and routers would
// resolve however it is escaped.
const shield = "~"

// URL returns the path of a page from its segments.
func (v *visit) URL(segments ...string) string {
	escaped := make([]string, len(segments))
	for i, segment := range segments {
		if strings.Trim(segment, "./") == "" || strings.HasPrefix(segment, shield) {
			segment = shield + segment
		}
		escaped[i] = url.PathEscape(segment)
	}
	return v.base + "/" + strings.Join(escaped, "/")
}

// param returns a segment of the path as it was given to URL.
func (v *visit) param(name string) string { return strings.TrimPrefix(v.r.PathValue(name), shield) }

// In returns the path of a page of an account.
func (v *visit) In(account string, segments ...string) string {
	return v.URL(append([]string{"accounts", account}, segments...)...)
}

// Here is In for the account of this page.
func (v *visit) Here(segments ...string) string { return v.In(v.Account.ID, segments...) }

// Desk returns the path of an account's month at the overage desk.
func (v *visit) Desk(account string, month period.Month, segments ...string) string {
	return v.URL(append([]string{"staff", "overage", month.String(), account}, segments...)...)
}

// Path is that of this page, without its query.
func (v *visit) Path() string { return v.r.URL.EscapedPath() }

// Self is this page's address with its filters, for a form that posts to it.
func (v *visit) Self() string { return v.With("", "") }

// Query returns a parameter of this page's address.
func (v *visit) Query(name string) string { return strings.TrimSpace(v.r.URL.Query().Get(name)) }

// With returns this page's address with one parameter changed, from its first row.
func (v *visit) With(name, value string) string { return v.keepQuery(v.Path(), name, value) }

func (v *visit) keepQuery(path, name, value string) string {
	query := v.r.URL.Query()
	for _, passing := range []string{name, "after", noticeParam} {
		query.Del(passing)
	}
	if value != "" {
		query.Set(name, value)
	}
	return withQuery(path, query)
}

func withQuery(path string, query url.Values) string {
	if len(query) == 0 {
		return path
	}
	return path + "?" + query.Encode()
}

// absolute returns the address to which the payment provider sends a customer back.
func (v *visit) absolute(path string) string {
	switch {
	case v.config.Origin != "":
		return v.config.Origin + path
	case v.r.TLS != nil:
		return "https://" + v.r.Host + path
	}
	return "http://" + v.r.Host + path
}

// backTo leads to a section of this page's account.
func (v *visit) backTo(section string) action {
	return action{Label: capital(section), URL: v.Here(section)}
}

// pager links the parts of a list. An empty link is not shown.
type pager struct{ First, Next string }

// Pager returns the links around this part of a list.
func (v *visit) Pager(next page.Cursor) (p pager) {
	if v.Query("after") != "" {
		p.First = v.With("after", "")
	}
	if next != "" {
		p.Next = v.With("after", string(next))
	}
	return p
}

func (v *visit) pageRequest() page.Request { return page.Request{After: page.Cursor(v.Query("after"))} }
