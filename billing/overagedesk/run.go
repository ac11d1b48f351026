package overagedesk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// Run asks to bill a month's whole worklist.
type Run struct {
	Month period.Month
	// Key, if set, is that of each account's Bill. A repeat then also leaves alone
	// the months that were voided meanwhile.
	Key   string
	Actor string
	// Via is as in Bill.
	Via overage.Via
	// Confirmed, if set, is the worklist's total as staff saw it, with the rows that
	// are then held back. Any other is an *overage.AmountChangedError, and nothing is billed.
	// A repeat may give the same total: what was billed under it counts towards it.
	Confirmed decimal.NullDecimal
	// HoldFallback and HoldNegativeMargin leave such rows on the worklist for review.
	HoldFallback, HoldNegativeMargin bool
	// Progress, if set, is called after each row.
	Progress func(done, total int)

	// voided are accounts to hold back, because staff voided their record.
	voided map[string]bool
}

// RunReport says what became of each row of a worklist.
type RunReport struct {
	Billed []overage.Record `json:"billed"`
	// Total adds up Billed, before any tax.
	Total    decimal.Decimal `json:"total"`
	Currency rating.Currency `json:"currency"`
	// Held and Failed stay on the worklist.
	Held   []Held    `json:"held"`
	Failed []Failure `json:"failed"`
}

// HoldReason says why a row was held back.
type HoldReason string

// The reasons.
const (
	HeldFallback       HoldReason = "fallback"
	HeldNegativeMargin HoldReason = "negative_margin"
	// HeldLookupFailed needs no asking: a carrier that is down must not put the
	// fallback on every bill.
	HeldLookupFailed HoldReason = "lookup_failed"
	// heldVoided keeps the automatic run from undoing a decision of staff.
	heldVoided HoldReason = "voided"
)

// Held is a row that was left for review.
type Held struct {
	Account string          `json:"account"`
	Amount  decimal.Decimal `json:"amount"`
	Reason  HoldReason      `json:"reason"`
}

// Failure is a row that could not be billed.
type Failure struct {
	Account string `json:"account"`
	// Code is that of billing.ErrorCode.
	Code    string `json:"code"`
	Message string `json:"message"`
}

// BillAll asks the carrier once for each missing cost of a closed month, and then
// bills every row of its worklist, each in a transaction of its own and only for
// the amount that the worklist showed. One failure stops no other row, and a repeat
// bills only what is left. With an error, the report has what was done before it.
func (s *Service) BillAll(ctx context.Context, run Run) (RunReport, error) {
	report := RunReport{Currency: s.policy().Currency, Billed: []overage.Record{}, Held: []Held{}, Failed: []Failure{}}
	if err := cmp.Or(check.OptionalID("Key", run.Key), check.ID("Actor", run.Actor), run.Via.Validate()); err != nil {
		return report, err
	}
	list, unanswered, err := s.reconciledWorklist(ctx, run.Month)
	if err != nil {
		return report, err
	}
	if err := s.confirmRun(ctx, list, run.Confirmed); err != nil {
		return report, err
	}
	window, err := s.sharedWindow(ctx, run.Month)
	if err != nil {
		return report, err
	}
	if err := s.store.SaveRun(ctx, s.meter, run.Month, window); err != nil {
		return report, err
	}
	for i, row := range list.Rows {
		if reason := run.holds(row, unanswered[row.Account]); reason != "" {
			report.Held = append(report.Held, Held{Account: row.Account, Amount: row.Amount, Reason: reason})
		} else if err := s.billRow(ctx, run, row, &report); err != nil {
			return report, err
		}
		if run.Progress != nil {
			run.Progress(i+1, len(list.Rows))
		}
	}
	return report, nil
}

// confirmRun accepts the total of a worklist, also after a run has billed a part of it.
func (s *Service) confirmRun(ctx context.Context, list Worklist, confirmed decimal.NullDecimal) error {
	changed := overage.Statement{Totals: list.Total, Currency: list.Currency}.Confirm(confirmed)
	switch {
	case len(list.Rows) == 0:
		return nil
	case !errors.Is(changed, overage.ErrAmountChanged):
		return changed
	}
	live, err := s.liveRecords(ctx, "", list.Month)
	total := list.Total.Amount
	for _, record := range live {
		if record.RunTotal.Equal(confirmed.Decimal) {
			total = total.Add(record.Amount)
		}
	}
	if err != nil || total.Equal(confirmed.Decimal) {
		return err
	}
	return changed
}

func (r Run) holds(row Row, unanswered bool) HoldReason {
	switch {
	case r.voided[row.Account]:
		return heldVoided
	case unanswered && row.FallbackCount > 0:
		return HeldLookupFailed
	case r.HoldFallback && row.FallbackCount > 0:
		return HeldFallback
	case r.HoldNegativeMargin && row.Margin.IsNegative():
		return HeldNegativeMargin
	}
	return ""
}

// billRow adds to the report, and fails only if the context has ended.
func (s *Service) billRow(ctx context.Context, run Run, row Row, report *RunReport) error {
	record, err := s.bill(ctx, Key{row.Account, s.meter, run.Month}, Bill{
		Account: row.Account, Month: run.Month, Key: run.Key, Actor: run.Actor, Via: run.Via, Confirmed: decimal.NewNullDecimal(row.Amount),
		runTotal: run.Confirmed.Decimal,
	})
	switch {
	case err == nil:
		report.Billed, report.Total = append(report.Billed, record), report.Total.Add(record.Amount)
	case ctx.Err() != nil:
		return ctx.Err()
	case !errors.Is(err, overage.ErrAlreadyBilled): // Otherwise another run was quicker.
		report.Failed = append(report.Failed, Failure{Account: row.Account, Code: fault.Code(err), Message: err.Error()})
	}
	return nil
}

// reconciledWorklist also returns the accounts for which a look-up failed.
func (s *Service) reconciledWorklist(ctx context.Context, month period.Month) (list Worklist, unanswered map[string]bool, err error) {
	list, err = s.Worklist(ctx, month)
	switch {
	case err != nil:
		return list, nil, err
	case !list.Closed:
		return list, nil, fmt.Errorf("%w: %s is not over in %s", overage.ErrMonthOpen, month, s.env.Zone)
	case !s.asksCarrier() || list.Total.FallbackCount == 0:
		return list, nil, nil
	}
	unanswered = map[string]bool{}
	for _, row := range list.Rows {
		unanswered[row.Account] = !s.askForAll(ctx, row)
	}
	list, err = s.Worklist(ctx, month)
	return list, unanswered, err
}

// askForAll runs rounds of look-ups until each missing cost of a row was asked for,
// and reports whether the carrier answered every time.
func (s *Service) askForAll(ctx context.Context, row Row) bool {
	for left := row.FallbackCount; left > 0; left -= int64(s.config.MaxLookups) {
		round, err := s.Reconcile(ctx, row.Account, row.Month)
		if err != nil {
			s.env.Log.WarnContext(ctx, "costs could not be reconciled", "account", row.Account, "month", row.Month, "error", err)
		}
		if err != nil || round.Lookups.Failed > 0 {
			return false
		}
	}
	return true
}

const (
	// autoEvery is seldom enough that a held row's costs are not asked for all day.
	autoEvery = 6 * time.Hour
	autoActor = "tariffa"
	// maxAutoDays keeps a month's turn from coming after the next month has ended.
	maxAutoDays = 27
)

// AutoConfig has Client.Run bill the desk's meter by itself.
type AutoConfig struct {
	// AfterDays is how long after its end a month is billed, from 1 to 27. Zero is never.
	AfterDays int
	// BillFallback bills a row whose costs are still unknown. By default it waits
	// for them, or for staff.
	BillFallback bool
	// HoldNegativeMargin leaves such rows to staff.
	HoldNegativeMargin bool
}

// billDue bills what is left of the latest month whose turn has come.
func (s *Service) billDue(ctx context.Context) error {
	auto := s.config.Auto
	month := period.MonthOf(s.env.Now().In(s.env.Zone).AddDate(0, 0, -auto.AfterDays), s.env.Zone).Add(-1)
	voided, err := s.store.Records(ctx, s.meter, RecordFilter{Month: month, Status: overage.Voided}, overage.Record{}, 0)
	if err != nil {
		return err
	}
	run := Run{Month: month, Actor: autoActor, HoldFallback: !auto.BillFallback, HoldNegativeMargin: auto.HoldNegativeMargin, voided: map[string]bool{}}
	for _, record := range voided {
		run.voided[record.Account] = true
	}
	report, err := s.BillAll(ctx, run)
	for _, failure := range report.Failed {
		s.env.Log.ErrorContext(ctx, "overage could not be billed", "account", failure.Account, "month", month, "error", failure.Message)
	}
	if len(report.Billed)+len(report.Held) > 0 {
		s.env.Log.InfoContext(ctx, "overage run", "month", month, "billed", len(report.Billed), "held", len(report.Held))
	}
	return err
}
