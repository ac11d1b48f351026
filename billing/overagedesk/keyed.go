package overagedesk

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/overage"
)

// KindRequest labels the entry, without legs, by which the desk remembers a Key.
const KindRequest ledger.Kind = "overage_request"

// request is one step, whichever method asked for it.
type request struct {
	Action
	to        overage.Status
	confirmed decimal.NullDecimal
	// way is how it asked for money to move, if it said.
	way string
}

// change makes a month's next state from its records, while it is alone with the account.
type change func(s *Service, records []overage.Record) (overage.Record, error)

// once carries a request out in a transaction. If its key was used before, it
// returns the record as that step left it.
func (s *Service) once(ctx context.Context, key Key, r request, carryOut change) (overage.Record, error) {
	if r.Key == "" {
		return s.transact(ctx, key, carryOut)
	}
	memory := ledger.Posting{
		Book: ledger.BookID{Account: r.Account, Currency: s.policy().Currency},
		Key:  ledger.Key{Source: "overage.request", Reference: r.Key}, Kind: KindRequest, Actor: r.Actor, Memo: r.Reason,
		Terms: ledger.Details{
			"meter": key.Meter, "month": r.Month.String(), "status": string(r.to), "reference": r.Reference,
			"revision": strconv.Itoa(r.Revision), "confirmed": r.confirmed.Decimal.String(),
		},
	}
	if r.way != "" {
		memory.Terms["way"] = r.way
	}
	return s.transact(ctx, key, func(s *Service, records []overage.Record) (overage.Record, error) {
		view, err := s.ledger.View(ctx, memory.Book, ledger.Reads{Entries: []ledger.Key{memory.Key}})
		if err != nil {
			return overage.Record{}, err
		}
		if _, repeated := view.Entry(memory.Key); repeated {
			return s.recall(ctx, key, records, memory)
		}
		record, err := carryOut(s, records)
		if err != nil {
			return overage.Record{}, err
		}
		memory.Notes = ledger.Details{"result": fmt.Sprintf("%d/%d", record.Revision, len(record.Steps))}
		_, err = s.ledger.Post(ctx, memory)
		return record, err
	})
}

func refusesBill(err error) bool {
	return errors.Is(err, overage.ErrAlreadyBilled) || errors.Is(err, overage.ErrNoOverage) || errors.Is(err, overage.ErrNotBillable)
}

// recall posts the request again, which has the ledger compare it with the first.
func (s *Service) recall(ctx context.Context, key Key, records []overage.Record, memory ledger.Posting) (overage.Record, error) {
	first, err := s.ledger.Post(ctx, memory)
	if err != nil {
		return overage.Record{}, err
	}
	var revision, steps int
	if _, err := fmt.Sscanf(first.Notes["result"], "%d/%d", &revision, &steps); err != nil {
		return overage.Record{}, err
	}
	record, found := chooseRecord(records, revision)
	if !found || steps < 1 || steps > len(record.Steps) {
		return overage.Record{}, notFound(key, revision)
	}
	record.Steps = record.Steps[:steps]
	record.Status = record.Steps[steps-1].Status
	return record, nil
}
