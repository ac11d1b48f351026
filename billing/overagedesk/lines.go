package overagedesk

import (
	"context"
	"errors"
	"strings"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

// Line is an event above the quota, with its cost and charge.
type Line struct {
	overage.Line
	// Recipient is the event's subject, masked: "+*******0123". The desk keeps
	// and shows no more of it.
	Recipient string `json:"recipient,omitempty"`
}

// mask keeps a leading plus and the last four characters, or fewer so that they
// are under half. What could not be stored is hidden whole.
func mask(recipient string) string {
	if check.OptionalID("Subject", recipient) != nil {
		return "*"
	}
	rest, international := strings.CutPrefix(recipient, "+")
	characters := []rune(rest)
	hidden := len(characters) - min(4, (len(characters)-1)/2)
	masked := strings.Repeat("*", hidden) + string(characters[hidden:])
	if international {
		return "+" + masked
	}
	return masked
}

// LineFilter selects the lines of an account's month.
type LineFilter struct {
	Account string
	Month   period.Month
	// Revision names a record. Zero means the live one or, if there is none, the
	// lines as they would be billed now.
	Revision int
}

// Lines is the drill-down: the events above the quota, by time and then ID.
func (s *Service) Lines(ctx context.Context, filter LineFilter, request page.Request) (page.Of[Line], error) {
	key, err := s.key(filter.Account, filter.Month)
	if err != nil {
		return page.Of[Line]{}, err
	}
	byTime := func(l *Line) paging.Key { return paging.Key{paging.Time(&l.At), paging.Text(&l.ID)} }
	return paging.Read(request, byTime, func(last Line, limit int) ([]Line, error) {
		after := Position{At: last.At, ID: last.ID}
		records, err := s.records(ctx, key)
		switch record, found := chooseRecord(records, filter.Revision); {
		case err != nil:
			return nil, err
		case found:
			return s.store.Lines(ctx, key, record.Revision, after, limit)
		case filter.Revision == 0:
			return s.unbilledLines(ctx, key, after, limit)
		}
		return nil, notFound(key, filter.Revision)
	})
}

var errPageFull = errors.New("the page is full")

func (s *Service) unbilledLines(ctx context.Context, key Key, after Position, limit int) ([]Line, error) {
	var lines []Line
	_, err := s.walkMonth(ctx, key, func(_ metering.Event, line Line) error {
		if after.precedes(line) {
			lines = append(lines, line)
		}
		if len(lines) == limit {
			return errPageFull
		}
		return nil
	})
	if err != nil && !errors.Is(err, errPageFull) {
		return nil, err
	}
	return lines, nil
}
