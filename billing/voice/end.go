package voice

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// CallEnded implements providers.CallReceiver. It never waits for the carrier:
// what a report leaves open is looked up by a job. An unknown call is ignored.
func (s *Service) CallEnded(ctx context.Context, end providers.CallEnd) (err error) {
	err = cmp.Or(check.ID("CallID", end.CallID), check.OptionalID("LegID", end.LegID), check.OptionalID("Tag.Account", end.Tag.Account))
	if end.Seconds < 0 || end.Seconds > rating.MaxCallSeconds {
		err = fault.Invalid("Seconds", "must lie between 0 and %d", rating.MaxCallSeconds)
	}
	if err != nil || !end.Status.Final() {
		return err
	}
	account := end.Tag.Account
	if account == "" {
		var found bool
		if account, found, err = s.store.AccountOfCall(ctx, end.CallID); err != nil || !found {
			return err
		}
	}
	if !carriers.VouchedFor(ctx, account) {
		return nil
	}
	answered := end.Status == providers.CallCompleted
	return s.change(ctx, account, end.CallID, func(tx *Service, c *Stored) (bool, error) {
		switch {
		case end.Scope == providers.CallScopeParent, answered && end.LegID == "":
			if c.Status != StatusInProgress {
				return false, nil
			}
			return false, tx.enqueue(ctx, c.Call, recovery{c.Account, c.ID}, time.Time{})
		case end.Scope == providers.CallScopeLeg && !answered && c.legs() > 1:
			return false, nil // another leg may have been answered
		}
		return tx.end(ctx, c, providers.Call{ID: end.LegID, Status: end.Status, Seconds: end.Seconds})
	})
}

// end settles a call on its billable leg, once. Only an answered leg overrules an
// earlier report, and only one that said that nobody answered.
func (s *Service) end(ctx context.Context, c *Stored, leg providers.Call) (changed bool, err error) {
	answered := leg.Status == providers.CallCompleted
	if c.Status == StatusRefused || c.Status == StatusCompleted || !answered && c.Status != StatusInProgress {
		return false, nil
	}
	c.Status, c.SettledAt = Status(leg.Status), s.env.Now()
	if !answered {
		if err := s.release(ctx, c); err != nil {
			return false, err
		}
		return true, s.noteMissed(ctx, c.Call)
	}
	c.LegID, c.Seconds, c.Provisional = leg.ID, leg.Seconds, true
	if err := s.settle(ctx, c, unknownCost); err != nil {
		return false, err
	}
	return true, s.enqueue(ctx, c.Call, pricing{c.Account, c.ID}, time.Time{})
}

// recovery is the job that asks the carrier how a call ended, until that is known.
type recovery struct {
	Account string `json:"account"`
	Call    string `json:"call"`
}

func (recovery) Kind() jobs.Kind { return "voice.recover" }

// listingLag is how long the carrier's log may take to show the legs of a call that is over.
const listingLag = time.Minute

func (s *Service) recoverCall(ctx context.Context, job recovery) error {
	c, found, err := s.store.Call(ctx, job.Account, job.Call)
	if err != nil || !found || c.Status != StatusInProgress {
		return err
	}
	leg, err := s.findEnd(providers.WithCarrierAccount(ctx, c.Account), c.Call)
	if err != nil {
		return err
	}
	if !leg.Status.Final() {
		return jobs.Later(s.config.RecoverEvery)
	}
	return s.change(ctx, c.Account, c.ID, func(tx *Service, c *Stored) (bool, error) { return tx.end(ctx, c, leg) })
}

// findEnd returns the leg that says how a call ended, or one that is not final.
func (s *Service) findEnd(ctx context.Context, c Call) (providers.Call, error) {
	asked := s.env.Now()
	legs, err := s.carrier.ChildCalls(ctx, c.ID)
	if err != nil || slices.ContainsFunc(legs, func(leg providers.Call) bool { return !leg.Status.Final() }) {
		return providers.Call{}, err
	}
	leg := billable(legs)
	if leg.Status == providers.CallCompleted || len(legs) >= c.legs() {
		return leg, nil
	}
	// Legs are missing: they are yet to be listed, or our answer never reached the carrier.
	parent, err := s.carrier.Call(ctx, c.ID)
	if errors.Is(err, providers.ErrCarrierNotFound) {
		parent, err = providers.Call{Status: providers.CallFailed, EndedAt: c.At.Add(s.longest(c))}, nil
	}
	if err != nil || !parent.Status.Final() || asked.Before(cmp.Or(parent.EndedAt, c.At).Add(listingLag)) {
		return providers.Call{}, err
	}
	return providers.Call{Status: cmp.Or(leg.Status, providers.CallCanceled)}, nil
}

// billable picks the leg that was answered, and the longest if two picked up at once.
func billable(legs []providers.Call) (best providers.Call) {
	for _, leg := range legs {
		if best.ID == "" || leg.Status == providers.CallCompleted && (best.Status != leg.Status || leg.Seconds > best.Seconds) {
			best = leg
		}
	}
	return best
}
