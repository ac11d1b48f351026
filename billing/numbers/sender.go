package numbers

import (
	"context"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/providers"
)

// SenderStopped tells staff that a number no longer sends to a country, because the
// carrier kept failing its messages as unregistered. It is raised once for each stop.
type SenderStopped struct {
	Ref
	Country string `json:"country"`
	// Code is the carrier's, for the last of the failures.
	Code string `json:"code"`
}

// Kind names the event in the job queue.
func (SenderStopped) Kind() jobs.Kind { return "event.sender_stopped" }

// SendFailure is a message that failed because its sender is not registered.
type SendFailure struct {
	Country string    `json:"country"`
	Code    string    `json:"code"`
	SentAt  time.Time `json:"sent_at"`
}

// registration is the job that puts a number under the host's registration.
type registration struct{ Ref }

func (registration) Kind() jobs.Kind { return "numbers.register_sender" }

func (s *Service) queueRegistration(ctx context.Context, r Stored) error {
	if _, able := s.carrier.(providers.SenderRegistrar); !able || !r.SMS {
		return nil
	}
	return s.store.Jobs().Enqueue(ctx, queue.Job{Account: r.Account, Task: registration{r.ref()}})
}

func (s *Service) registerSender(ctx context.Context, job registration) error {
	r, err := s.record(ctx, job.Ref)
	registrar, able := s.carrier.(providers.SenderRegistrar)
	if err != nil || !able || r.Status != StatusActive {
		return err
	}
	return registrar.RegisterSender(providers.WithCarrierAccount(ctx, r.Account), r.CarrierID)
}

// SenderTo is Sender for a message to a country. It refuses a number that is
// stopped for that country with ErrStopped.
func (s *Service) SenderTo(ctx context.Context, account, from, country string) (string, error) {
	r, err := s.sender(ctx, account, from)
	if slices.Contains(r.StoppedFor, country) {
		return "", ErrStopped
	}
	return r.Phone, err
}

// NoteFailure is for package sms. It counts a failure against an account's number,
// and stops the number for that country at Config.StopAfter within a day. The
// carrier charges for each, and would fail the next message as well.
func (s *Service) NoteFailure(ctx context.Context, account, from string, failure SendFailure) error {
	r, err := s.owned(ctx, account, from, func(r Stored) bool { return r.Phone == from })
	if err != nil || r.ID == "" {
		return err
	}
	return s.update(ctx, r, func(t *txn) error {
		// What left before staff let the number send again says nothing of it now.
		if failure.SentAt.Before(t.ResumedAt) || slices.Contains(t.StoppedFor, failure.Country) {
			return nil
		}
		t.Failures = append(slices.DeleteFunc(t.Failures, func(f SendFailure) bool { return failure.SentAt.Sub(f.SentAt) > day }), failure)
		elsewhere := slices.DeleteFunc(slices.Clone(t.Failures), func(f SendFailure) bool { return f.Country == failure.Country })
		if len(t.Failures)-len(elsewhere) >= t.config.StopAfter {
			t.Failures, t.StoppedFor = elsewhere, append(t.StoppedFor, failure.Country)
			t.queue(SenderStopped{Ref: t.ref(), Country: failure.Country, Code: failure.Code})
			t.env.Log.WarnContext(ctx, "numbers: stopped a sender that is not registered",
				"account", account, "number", t.ID, "country", failure.Country, "code", failure.Code)
		}
		return nil
	})
}

// Resume lets a number send to every country again, and has a job register it anew.
// It is safe to repeat, and for staff alone.
func (s *Service) Resume(ctx context.Context, actor accounts.Actor, account, id string) (Number, error) {
	if err := actor.RequireStaff("let a number send again"); err != nil {
		return Number{}, err
	}
	r, err := s.change(ctx, Ref{Account: account, ID: id}, func(t *txn) error {
		t.StoppedFor, t.Failures, t.ResumedAt = nil, nil, t.now
		return t.queueRegistration(ctx, t.Stored)
	})
	return r.Number, err
}
