package overagedesk

import (
	"cmp"
	"context"
	"slices"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

// RecordFilter selects records. A field left at zero matches any.
type RecordFilter struct {
	Account string
	Month   period.Month
	Status  overage.Status
}

// Records lists records, by month from the latest and then by account and revision.
func (s *Service) Records(ctx context.Context, filter RecordFilter, request page.Request) (page.Of[overage.Record], error) {
	return paging.Read(request, recordKey, func(after overage.Record, limit int) ([]overage.Record, error) {
		if err := cmp.Or(checkMeter("Meter", s.meter), check.OptionalID("Account", filter.Account), cmp.Or(filter.Status, overage.Unpaid).Validate()); err != nil {
			return nil, err
		}
		return s.store.Records(ctx, s.meter, filter, after, limit)
	})
}

func recordKey(r *overage.Record) paging.Key {
	month := paging.Field{Text: r.Month.String(), Set: func(text string) bool {
		parsed, err := period.ParseMonth(text)
		r.Month = parsed
		return err == nil
	}}
	return paging.Key{month, paging.Text(&r.Account), paging.Serial(&r.Revision)}
}

// Detail is all that the desk knows of an account's month, but for its lines.
type Detail struct {
	Account string `json:"account"`
	// Current is the month at today's usage and stored costs: on the terms of the
	// live record if there is one, and otherwise as it would be billed.
	Current overage.Statement `json:"current"`
	// Live is the record that is unpaid, paid or waived, if there is one.
	Live *overage.Record `json:"live,omitempty"`
	// Difference is set if Current differs from Live.
	Difference *Difference `json:"difference,omitempty"`
	// Voided are the earlier records, oldest first.
	Voided []overage.Record `json:"voided,omitempty"`
}

// Detail describes any month of any account, also one that is not billable. It
// asks no carrier.
func (s *Service) Detail(ctx context.Context, account string, month period.Month) (Detail, error) {
	key, err := s.key(account, month)
	if err != nil {
		return Detail{}, err
	}
	records, err := s.records(ctx, key)
	if err != nil {
		return Detail{}, err
	}
	live, billed := liveRecord(records)
	if !billed {
		now, err := s.walkMonth(ctx, key, nil)
		if err != nil {
			return Detail{}, err
		}
		return Detail{Account: account, Current: now, Voided: records}, nil
	}
	detail := Detail{Account: account, Live: &live, Voided: records[:len(records)-1]}
	if detail.Current, err = s.walk(ctx, account, termsOf(live.Statement), nil); err != nil {
		return Detail{}, err
	}
	if difference, changed := differenceOf(live, detail.Current); changed {
		detail.Difference = &difference
	}
	return detail, nil
}

// records returns all of a month's records, by revision.
func (s *Service) records(ctx context.Context, key Key) ([]overage.Record, error) {
	return s.store.Records(ctx, key.Meter, RecordFilter{Account: key.Account, Month: key.Month}, overage.Record{}, 0)
}

// liveRecords returns those of a month by account. An empty account stands for all.
func (s *Service) liveRecords(ctx context.Context, account string, month period.Month) (map[string]*overage.Record, error) {
	records, err := s.records(ctx, Key{account, s.meter, month})
	live := map[string]*overage.Record{}
	for i, record := range records {
		if record.Status.Live() {
			live[record.Account] = &records[i]
		}
	}
	return live, err
}

func liveRecord(records []overage.Record) (overage.Record, bool) { return chooseRecord(records, 0) }

// chooseRecord finds a revision, or the live record for revision 0.
func chooseRecord(records []overage.Record, revision int) (overage.Record, bool) {
	i := slices.IndexFunc(records, func(r overage.Record) bool { return r.Revision == revision || revision == 0 && r.Status.Live() })
	if i < 0 {
		return overage.Record{}, false
	}
	return records[i], true
}
