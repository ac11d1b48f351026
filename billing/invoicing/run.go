package invoicing

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/seal"
)

const runPage = 500

// RunReport says what one billing run did.
type RunReport struct {
	// Issued counts the invoices that this run finalized.
	Issued int `json:"issued"`
	// Failed counts the subscriptions that are left for the next run.
	Failed int `json:"failed"`
	// Failures says why, by account.
	Failures map[string]string `json:"failures,omitempty"`
}

// CloseDue is the billing run, which Client.Run starts every minute. It closes
// each period that ended Config.CloseAfter ago or earlier, and bills each change
// that is to be invoiced at once, in a transaction of its own. Any number of processes may run it at once. An error means that the
// run itself was cut short.
func (s *Service) CloseDue(ctx context.Context) (RunReport, error) {
	var (
		report  = RunReport{Failures: map[string]string{}}
		mu      sync.Mutex
		workers errgroup.Group
	)
	// One for each core, within bounds: some always wait for the database, and each
	// takes a connection that the host may need.
	if workers.SetLimit(min(max(runtime.GOMAXPROCS(0), 4), 12)); s.inTransaction {
		workers.SetLimit(1)
	}
	until := s.env.Now().Add(-s.config.CloseAfter)
	for after := ""; ; {
		due, err := s.store.Subscriptions().Due(ctx, until, after, runPage)
		if err != nil || len(due) == 0 {
			return report, err
		}
		after = due[len(due)-1]
		for _, account := range due {
			workers.Go(func() error {
				issued, err := s.catchUp(ctx, account, until)
				mu.Lock()
				defer mu.Unlock()
				if report.Issued += issued; err != nil && ctx.Err() == nil {
					report.Failed++
					report.Failures[account] = err.Error()
					s.env.Log.ErrorContext(ctx, "a period could not be closed", "account", account, "error", err)
				}
				return ctx.Err()
			})
		}
		if err := workers.Wait(); err != nil {
			return report, err
		}
	}
}

func (s *Service) catchUp(ctx context.Context, account string, until time.Time) (issued int, err error) {
	for more := true; more; {
		var r Stored
		err := s.atCursor(ctx, system, account, func(t *txn, c *cursor) (err error) {
			r, err = t.closeDue(ctx, c, until)
			more = c.schedule.IsDue(until)
			return err
		})
		if err != nil {
			return issued, err
		}
		if r.Number != "" {
			issued++
		}
	}
	return issued, nil
}

// closeDue closes the next bill, if that is due.
func (t *txn) closeDue(ctx context.Context, c *cursor, until time.Time) (Stored, error) {
	if !c.schedule.IsDue(until) {
		// Another process was quicker, or the stored due date was only a call to look.
		return Stored{}, t.store.Subscriptions().SaveSchedule(ctx, c.schedule)
	}
	bill, _ := c.schedule.NextBill()
	r, err := t.redraft(ctx, c, bill)
	if err != nil {
		return Stored{}, err
	}
	// An opening without lines needs no transaction of its own.
	if len(r.Lines) == 0 && bill.Closes.IsEmpty() && c.schedule.IsDue(until) {
		return t.closeDue(ctx, c, until)
	}
	return t.conclude(ctx, c, r)
}

// IssueUrgent is for package subscriptions alone. It issues what a change has made
// due at once, and leaves any failure to the billing run.
func (s *Service) IssueUrgent(ctx context.Context, _ seal.Own, account string) {
	schedule, err := s.store.Subscriptions().Schedule(ctx, account)
	if bill, more := schedule.NextBill(); err == nil && more && schedule.Urgent(bill) {
		_, err = s.catchUp(ctx, account, s.env.Now().Add(-s.config.CloseAfter))
	}
	if err != nil {
		s.env.Log.WarnContext(ctx, "an invoice is left to the billing run", "account", account, "error", err)
	}
}

func (s *Service) issueChanged(ctx context.Context, event subscriptions.SubscriptionChanged) error {
	s.IssueUrgent(ctx, seal.Own{}, event.Account)
	return ctx.Err()
}

func (s *Service) closeRecurring(ctx context.Context) error {
	report, err := s.CloseDue(ctx)
	if report.Issued+report.Failed > 0 {
		s.env.Log.InfoContext(ctx, "billing run", "issued", report.Issued, "failed", report.Failed)
	}
	if err == nil && report.Failed > 0 {
		err = fmt.Errorf("%d subscriptions could not be closed", report.Failed)
	}
	return err
}
