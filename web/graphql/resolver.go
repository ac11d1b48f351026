package graphql

import (
	"context"
	"sync"

	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

// resolver has a method for each query and mutation, which starts with enter.
type resolver struct{ desk *overagedesk.Service }

// enterMonth is enter for a call that names a month.
func enterMonth(ctx context.Context, text string) (actor string, month period.Month, err error) {
	if actor, err = enter(ctx); err != nil {
		return "", month, err
	}
	month, err = period.ParseMonth(text)
	return actor, month, err
}

func (r *resolver) SmsOverageWorklist(ctx context.Context, args struct{ Period string }) ([]*figures, error) {
	_, month, err := enterMonth(ctx, args.Period)
	if err != nil {
		return nil, err
	}
	list, err := r.desk.Worklist(ctx, month)
	return convert(list.Rows, func(row overagedesk.Row) *figures { return &figures{row.Account, row.Statement} }), err
}

func (r *resolver) SmsOverages(ctx context.Context, args struct{ Period, Status *string }) ([]*record, error) {
	if _, err := enter(ctx); err != nil {
		return nil, err
	}
	query := overagedesk.RecordFilter{Status: overage.Status(orEmpty(args.Status))}
	if err := query.Month.UnmarshalText([]byte(orEmpty(args.Period))); err != nil {
		return nil, err
	}
	records, err := paging.All(func(request page.Request) (page.Of[overage.Record], error) {
		return r.desk.Records(ctx, query, request)
	})
	return convert(records, newRecord), err
}

type monthArgs struct{ CompanyID, Period string }

func (r *resolver) SmsOveragePeriodDetail(ctx context.Context, args monthArgs) (*detail, error) {
	_, month, err := enterMonth(ctx, args.Period)
	if err != nil {
		return nil, err
	}
	found, err := r.desk.Detail(ctx, args.CompanyID, month)
	if err != nil {
		return nil, err
	}
	result := &detail{figures: figures{found.Account, found.Current}, Voided: convert(found.Voided, newRecord)}
	query := overagedesk.LineFilter{Account: found.Account, Month: month}
	if live := found.Live; live != nil {
		result.statement, result.Record, query.Revision = live.Statement, newRecord(*live), live.Revision
	}
	result.lines = sync.OnceValues(func() ([]overagedesk.Line, error) {
		return paging.All(func(request page.Request) (page.Of[overagedesk.Line], error) {
			return r.desk.Lines(ctx, query, request)
		})
	})
	return result, nil
}

func (r *resolver) BillSmsOverage(ctx context.Context, args monthArgs) (*record, error) {
	actor, month, err := enterMonth(ctx, args.Period)
	if err != nil {
		return nil, err
	}
	billed, err := r.desk.Bill(ctx, overagedesk.Bill{Account: args.CompanyID, Month: month, Actor: actor})
	return newRecord(billed.Record), err
}

type paymentArgs struct {
	CompanyID, Period string
	PaymentRef        *string
}

func (r *resolver) MarkSmsOveragePaid(ctx context.Context, args paymentArgs) (*record, error) {
	return step(ctx, r.desk.MarkPaid, args.Period, overagedesk.Action{Account: args.CompanyID, Reference: orEmpty(args.PaymentRef)})
}

type reasonArgs struct{ CompanyID, Period, Reason string }

func (r *resolver) WaiveSmsOverage(ctx context.Context, args reasonArgs) (*record, error) {
	return step(ctx, r.desk.Waive, args.Period, overagedesk.Action{Account: args.CompanyID, Reason: args.Reason})
}

func (r *resolver) VoidSmsOverage(ctx context.Context, args reasonArgs) (*record, error) {
	return step(ctx, r.desk.Void, args.Period, overagedesk.Action{Account: args.CompanyID, Reason: args.Reason})
}

type deskStep func(context.Context, overagedesk.Action) (overage.Record, error)

func step(ctx context.Context, take deskStep, month string, action overagedesk.Action) (_ *record, err error) {
	if action.Actor, action.Month, err = enterMonth(ctx, month); err != nil {
		return nil, err
	}
	after, err := take(ctx, action)
	return newRecord(after), err
}

func convert[From, To any](items []From, each func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = each(item)
	}
	return converted
}

func orEmpty(optional *string) string {
	if optional == nil {
		return ""
	}
	return *optional
}
