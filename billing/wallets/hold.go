package wallets

import (
	"cmp"
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/ledger"
)

// Hold asks for funds, and room in a member's cap, to be set aside.
type Hold struct {
	Account string
	Key     string
	Member  string // as in Charge
	// Amount is the sum to reserve. For a campaign, see Estimate.
	Amount decimal.Decimal
	// Meter, if the funds are for usage, has the hold refused when the
	// account's plan bills that meter.
	Meter string
	// From names a larger hold, such as a campaign's, to take the funds from.
	// What this hold does not spend becomes available, and does not go back.
	From string
	// For is how long the hold lasts. The default is Config.HoldFor.
	For  time.Duration
	Memo string
}

func (h *Hold) validate() error {
	if h.For < 0 {
		return fault.Invalid("For", "must not be negative")
	}
	return cmp.Or(
		check.ID("Account", h.Account), check.OptionalID("Member", h.Member), check.NotNegative("Amount", h.Amount),
		check.OptionalID("Meter", h.Meter), check.OptionalID("From", h.From), check.Text("Memo", h.Memo),
	)
}

// Hold reserves funds until Capture, Release or the end of its time. Too little
// credit is a *ledger.FundsError, and too little room in a cap a *quota.CapError:
// both say how much is needed and how much is left.
func (s *Service) Hold(ctx context.Context, h Hold) (Movement, error) {
	if err := cmp.Or(check.ID("Key", h.Key), h.validate()); err != nil {
		return Movement{}, err
	}
	posting := ledger.Posting{
		Key: holdKey(h.Key), Kind: KindHold, Memo: h.Memo,
		Terms: details(termAmount, h.Amount.String(), termMember, h.Member, termMeter, h.Meter, termHold, h.From),
	}
	sp := s.newSpending(h.Member, h.From)
	m, err := s.post(ctx, payerKey{h.Account, h.Member}, operation{posting: posting, reads: sp.reads(), derive: func(p *payer, view *ledger.View, posting *ledger.Posting) error {
		reserved, err := h.claim(sp, p, view, posting)
		posting.Opens = &ledger.Hold{Amount: h.Amount, Counts: reserved.counts, For: cmp.Or(h.For, s.config.HoldFor)}
		return err
	}})
	s.NoteRefusal(ctx, err)
	return m, err
}

func (h *Hold) claim(sp spending, p *payer, view *ledger.View, posting *ledger.Posting) (claimed, error) {
	if h.Meter != "" {
		if err := sp.mayCharge(p, h.Meter, view.Now); err != nil {
			return claimed{}, err
		}
	}
	return sp.claim(p, view, posting, h.Amount)
}

// Check returns the refusal that Hold would, and stores nothing. It needs no Key.
func (s *Service) Check(ctx context.Context, h Hold) error {
	if err := h.validate(); err != nil {
		return err
	}
	sp := s.newSpending(h.Member, h.From)
	p, view, err := s.current(ctx, payerKey{h.Account, h.Member}, func(*payer) ledger.Reads { return sp.reads() })
	if err != nil {
		return err
	}
	reserved, err := h.claim(sp, p, view, &ledger.Posting{})
	if err != nil {
		return err
	}
	needed, available := h.Amount.Sub(reserved.covered), s.balance(p, view).Available
	if needed.IsPositive() && needed.GreaterThan(available) {
		return &ledger.FundsError{Book: view.Book.ID, Needed: needed, Available: available}
	}
	return nil
}

// Release frees what is left of a hold. Releasing it again is a replay; one
// that was captured or has expired gives ledger.ErrHoldClosed.
func (s *Service) Release(ctx context.Context, account, hold string) (Movement, error) {
	if err := check.ID("Hold", hold); err != nil {
		return Movement{}, err
	}
	p, err := s.knownPayer(ctx, payerKey{account: account})
	if err != nil {
		return Movement{}, err
	}
	result, err := s.ledger.Release(ctx, p.account.Book(), holdKey(hold))
	if err != nil {
		return Movement{}, err
	}
	return movementOf(result), nil
}
