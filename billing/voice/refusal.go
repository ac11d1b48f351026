package voice

import (
	"cmp"
	"errors"

	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// The refusals of this package. It also passes on those of packages accounts,
// numbers, ledger, quota and deck.
var (
	ErrNotFound  = fault.New(fault.NotFound, "call_not_found", "there is no such call")
	ErrTrialRate = fault.New(fault.Forbidden, "destination_not_in_trial", "a free trial does not cover this destination")

	errNobodyToRing = fault.New(fault.Conflict, "nobody_to_ring", "nobody takes this number's calls")
)

// Reason says why a call is refused.
type Reason string

// The reasons.
const (
	ReasonNumber     Reason = "invalid_number"
	ReasonCallerID   Reason = "caller_id"
	ReasonNoRate     Reason = "no_rate"
	ReasonTrial      Reason = "trial"
	ReasonNoFunds    Reason = "no_funds"
	ReasonCap        Reason = "spend_cap"   // the member's is used up, or a plain member has none
	ReasonLimit      Reason = "plan_limit"  // the plan's minutes are used up
	ReasonNotAllowed Reason = "not_allowed" // by the membership, the account or its subscription
	// ReasonUnavailable is that of an inbound call with nobody to ring. Its
	// announcement serves every inbound refusal, so that an outside caller learns
	// nothing about the account.
	ReasonUnavailable Reason = "unavailable"
)

// reasonFor returns nothing for nil, and for an error that is no refusal.
func reasonFor(err error) Reason {
	switch class, _ := fault.Classify(err); {
	case class == fault.Internal:
		return ""
	case errors.Is(err, numbers.ErrCallerID):
		return ReasonCallerID
	case class == fault.BadInput:
		if field, ok := errors.AsType[*fault.FieldError](err); ok && field.Field == "CallerID" {
			return ReasonCallerID
		}
		return ReasonNumber
	case errors.Is(err, deck.ErrNoRate), errors.Is(err, deck.ErrNoList), errors.Is(err, pricelists.ErrCurrency):
		return ReasonNoRate
	case errors.Is(err, ErrTrialRate):
		return ReasonTrial
	case errors.Is(err, ledger.ErrInsufficientFunds):
		return ReasonNoFunds
	case errors.Is(err, quota.ErrCapExceeded), errors.Is(err, quota.ErrCapNotConfigured):
		return ReasonCap
	case errors.Is(err, quota.ErrLimitReached):
		return ReasonLimit
	case errors.Is(err, errNobodyToRing):
		return ReasonUnavailable
	}
	return ReasonNotAllowed
}

// Announcement is what a caller hears before being hung up on.
type Announcement struct {
	// AudioURL is played. Without one, Say is spoken.
	AudioURL string
	Say      string
	// Language is that of Say, such as "it-IT". The default is the carrier's.
	Language string
}

func completeAnnouncements(given map[Reason]Announcement) (map[Reason]Announcement, error) {
	all := map[Reason]Announcement{
		ReasonNumber:      {Say: "This number is not valid. Please dial it with its country code."},
		ReasonCallerID:    {Say: "Your account cannot call from this caller ID."},
		ReasonNoRate:      {Say: "Calls to this destination are not available."},
		ReasonTrial:       {Say: "This destination is not part of the free trial."},
		ReasonNoFunds:     {Say: "Your balance is too low for this call. Please add credit."},
		ReasonCap:         {Say: "Your spending limit does not allow this call. Please ask your administrator."},
		ReasonLimit:       {Say: "Your plan has no minutes left."},
		ReasonNotAllowed:  {Say: "Your account cannot make calls at the moment."},
		ReasonUnavailable: {Say: "The person you are calling is not available."},
	}
	for reason, announcement := range given {
		if _, known := all[reason]; !known {
			return nil, fault.Invalid(string(reason), "is not a reason for refusing a call")
		}
		if err := announcement.validate(); err != nil {
			return nil, fault.InField(string(reason), err)
		}
		announcement.Say = cmp.Or(announcement.Say, all[reason].Say) // a preview shows it
		all[reason] = announcement
	}
	return all, nil
}

func (a Announcement) validate() error {
	if a.AudioURL == "" {
		return cmp.Or(check.RequiredText("Say", a.Say), check.OptionalID("Language", a.Language))
	}
	return check.WebURL("AudioURL", a.AudioURL)
}
