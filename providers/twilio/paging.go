package twilio

import (
	"context"
	"encoding/json"
	"errors"
	"iter"
	"net/url"

	api "github.com/twilio/twilio-go/rest/api/v2010"
)

// pageSize is Twilio's largest.
const pageSize = 1000

// cursor names a page. The zero value is the first.
type cursor struct{ token, number string }

// pager fetches a page, and returns its records and the address of the next.
type pager[T any] func(s *api.ApiService, at cursor) (records []T, next *string, err error)

// pages yields a list's records, fetching each page when it is reached, and stops after an error.
// twilio-go's own lists cannot retry a page, and its streams cannot be stopped.
// Only the position is taken from a next address, so credentials go nowhere else.
func pages[From, To any](ctx context.Context, c *Client, convert converter[From, To], read pager[From]) iter.Seq2[To, error] {
	return func(yield func(To, error) bool) {
		var none To
		seen := map[cursor]bool{}
		for at := (cursor{}); !seen[at]; {
			seen[at] = true
			var next *string
			records, err := request(ctx, c, repeatable, func(s *api.ApiService) (records []From, err error) {
				records, next, err = read(s, at)
				return records, err
			})
			if err != nil {
				yield(none, err)
				return
			}
			for _, record := range records {
				if result, err := convert.of(&record, repeatable); !yield(result, err) || err != nil {
					return
				}
			}
			if value(next) == "" {
				return
			}
			if address, err := url.Parse(*next); err == nil {
				at = cursor{token: address.Query().Get("PageToken"), number: address.Query().Get("Page")}
			}
		}
		yield(none, unreadable(errors.New("the address of the next page leads nowhere new")))
	}
}

// collect gathers the records that keep accepts.
func collect[T any](records iter.Seq2[T, error], keep func(T) bool) ([]T, error) {
	var kept []T
	for record, err := range records {
		if err != nil {
			return nil, err
		}
		if keep(record) {
			kept = append(kept, record)
		}
	}
	return kept, nil
}

func everything[T any](T) bool { return true }

// getJSON decodes a resource for which twilio-go's model will not do: it turns
// decimals into float32, and fails on a null one.
func getJSON[T any](s *api.ApiService, address string, query url.Values) (resource T, err error) {
	response, err := s.RequestHandler().Get(address, query, nil, "")
	if err != nil {
		return resource, err
	}
	defer response.Body.Close()
	err = json.NewDecoder(response.Body).Decode(&resource)
	return resource, err
}
