package twiliotest

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"
)

// Twilio's page sizes.
const (
	defaultPageSize = 50
	maxPageSize     = 1000
)

func (s *Server) pageSize(r *http.Request) int {
	asked, _ := strconv.Atoi(r.Form.Get("PageSize"))
	return min(cmp.Or(max(asked, 0), defaultPageSize), s.config.MaxPageSize)
}

// newestFirst returns the page that a request asks for, and the relative
// address of the next. A token is a position in rows, so records that are added
// meanwhile do not shift the later pages.
func newestFirst[T, Resource any](
	s *Server, r *http.Request, rows []*T, render func(T) Resource, match func(*T) bool,
) (page []Resource, next *string) {
	from := len(rows) - 1
	if position, err := strconv.Atoi(strings.TrimPrefix(r.Form.Get("PageToken"), "PA")); err == nil {
		from = min(from, position)
	}
	size := s.pageSize(r)
	for i := from; i >= 0; i-- {
		if !match(rows[i]) {
			continue
		}
		if len(page) == size {
			query := r.URL.Query()
			number, _ := strconv.Atoi(query.Get("Page"))
			query.Set("Page", strconv.Itoa(number+1))
			query.Set("PageToken", "PA"+strconv.Itoa(i))
			return page, new(r.URL.Path + "?" + query.Encode())
		}
		page = append(page, render(*rows[i]))
	}
	return page, nil
}

// matches reports whether a field passes the request's filter, if it has one.
func matches(r *http.Request, filter, field string) bool {
	return cmp.Or(r.Form.Get(filter), field) == field
}
