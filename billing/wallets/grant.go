package wallets

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
)

const (
	grantPrefix = "wallet.grant/"
	// maxGrants bounds what every charge of the wallet has to look at.
	maxGrants = 100
	// welcomeKey is the Key of the grant that GrantWelcome makes.
	welcomeKey = "welcome"
)

// Grant asks for promotional credit, which is spent before paid credit and
// never becomes paid credit.
type Grant struct {
	Account string
	Key     string
	Amount  decimal.Decimal
	// Priority orders grants: the lowest is spent first, and among equals the
	// one that expires soonest.
	Priority int
	// ExpiresAt is when what is left is taken back. Zero is never.
	ExpiresAt time.Time
	Actor     string
	Memo      string
}

// Grant adds promotional credit to a wallet.
func (s *Service) Grant(ctx context.Context, g Grant) (Movement, error) {
	err := cmp.Or(check.ID("Key", g.Key), check.Positive("Amount", g.Amount), check.OptionalTime("ExpiresAt", g.ExpiresAt))
	if err != nil {
		return Movement{}, err
	}
	if int(int32(g.Priority)) != g.Priority {
		return Movement{}, fault.Invalid("Priority", "must fit 32 bits")
	}
	return s.grant(ctx, g, details(termAmount, g.Amount.String()), false)
}

// GrantWelcome gives an account Config.WelcomeCredit, once in its life, under
// the key "welcome". Call it when the account has earned it: at sign-up, say,
// or once its email is verified.
func (s *Service) GrantWelcome(ctx context.Context, account string) (Movement, error) {
	// The amount is no term, so that changing the setting makes no conflict.
	return s.grant(ctx, Grant{Account: account, Key: welcomeKey, Amount: s.config.WelcomeCredit, Memo: "Welcome credit"}, nil, false)
}

// grant is not refused for the state of the account if the credit is owed to it.
func (s *Service) grant(ctx context.Context, g Grant, terms ledger.Details, owed bool) (Movement, error) {
	added := GrantTerms{Key: g.Key, Priority: g.Priority, ExpiresAt: g.ExpiresAt.UTC().Truncate(time.Microsecond)}
	posting := ledger.Posting{
		Key: grantKey(g.Key), Kind: KindGrant, Actor: g.Actor, Memo: g.Memo, Terms: added.addTo(terms),
		Legs:   ledger.Transfer(ledger.Promotions, ledger.Grants, g.Amount),
		Counts: []ledger.Count{{Counter: added.counter(), Delta: g.Amount}},
	}
	op := operation{own: owed, posting: posting}
	if !owed {
		op.derive = added.admit
	}
	return seal.Locked(ctx, s.store, s.With, g.Account, func(tx *Service) (Movement, error) {
		m, err := tx.postLocked(ctx, payerKey{account: g.Account}, op)
		if err != nil || m.Replayed {
			return m, err
		}
		return m, tx.relistGrants(ctx, g.Account, added)
	})
}

func (g GrantTerms) admit(p *payer, view *ledger.View, _ *ledger.Posting) error {
	switch {
	case g.expired(view.Now):
		return fault.Invalid("ExpiresAt", "must lie in the future")
	case len(slices.DeleteFunc(p.unspentGrants(view), GrantTerms.ofPlan)) >= maxGrants:
		return ErrTooManyGrants
	}
	return p.maySpend()
}

// relistGrants adds grants to the stored list, and drops those that are spent.
func (s *Service) relistGrants(ctx context.Context, account string, added ...GrantTerms) error {
	p, view, err := s.view(ctx, payerKey{account: account}, noReads)
	if err != nil {
		return err
	}
	grants := p.unspentGrants(view)
	for _, grant := range added {
		if !slices.ContainsFunc(grants, func(listed GrantTerms) bool { return listed.Key == grant.Key }) {
			grants = append(grants, grant)
		}
	}
	if len(added) == 0 && len(grants) == len(p.Grants) {
		return nil
	}
	return s.store.SaveGrants(ctx, account, grants)
}

func noReads(*payer) ledger.Reads { return ledger.Reads{} }

func (p *payer) unspentGrants(view *ledger.View) []GrantTerms {
	return slices.DeleteFunc(slices.Clone(p.Grants), func(g GrantTerms) bool { return view.Counter(g.counter()).IsZero() })
}

func grantKey(key string) ledger.Key { return ledger.Key{Source: sourceGrant, Reference: key} }

// counter holds what is left of the grant.
func (g GrantTerms) counter() ledger.Counter { return ledger.Counter(grantPrefix + g.Key) }

func (g GrantTerms) expired(now time.Time) bool {
	return !g.ExpiresAt.IsZero() && !now.Before(g.ExpiresAt)
}

func (g GrantTerms) addTo(terms ledger.Details) ledger.Details {
	if !g.ExpiresAt.IsZero() {
		terms = with(terms, termExpiresAt, g.ExpiresAt.Format(time.RFC3339Nano))
	}
	return with(terms, termPriority, strconv.Itoa(g.Priority))
}

// grantTermsOf reads back what addTo wrote in a grant's entry.
func grantTermsOf(entry ledger.Entry) (g GrantTerms, err error) {
	g.Key = entry.Key.Reference
	if expiry, set := entry.Terms[termExpiresAt]; set {
		if g.ExpiresAt, err = time.Parse(time.RFC3339Nano, expiry); err != nil {
			return g, err
		}
	}
	g.Priority, err = strconv.Atoi(entry.Terms[termPriority])
	return g, err
}

// sortGrants puts grants in the order in which they are spent.
func sortGrants(grants []GrantTerms) {
	expiry := func(g GrantTerms) time.Time {
		if g.ExpiresAt.IsZero() {
			return time.Date(10000, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		return g.ExpiresAt
	}
	slices.SortFunc(grants, func(a, b GrantTerms) int {
		return cmp.Or(cmp.Compare(a.Priority, b.Priority), expiry(a).Compare(expiry(b)), cmp.Compare(a.Key, b.Key))
	})
}

// take adds the legs that take amount out of the wallet, grants first, and
// returns the part that was paid credit. A grant that expired while a hold had
// it reserved can only be spent from a hold.
func (p *payer) take(view *ledger.View, posting *ledger.Posting, amount decimal.Decimal, fromHold bool) (paid decimal.Decimal) {
	paid = amount
	if fromHold {
		paid = p.takeGrants(view, posting, paid, true)
	}
	paid = p.takeGrants(view, posting, paid, false)
	if !paid.Equal(amount) {
		posting.Legs = append(posting.Legs, ledger.Leg{Bucket: ledger.Grants, Amount: amount.Sub(paid)})
	}
	posting.Legs = append(posting.Legs, ledger.Leg{Bucket: ledger.Wallet, Amount: paid})
	return paid
}

// takeGrants counts amount off the expired or the live grants, and returns what
// they do not cover.
func (p *payer) takeGrants(view *ledger.View, posting *ledger.Posting, amount decimal.Decimal, expired bool) decimal.Decimal {
	for _, grant := range p.Grants {
		if !amount.IsPositive() {
			break
		}
		if destination(posting.Terms) == ledger.Receivable && grant.ofPlan() {
			continue // The debt may be the plan's own fee.
		}
		if left := view.Counter(grant.counter()); left.IsPositive() && grant.expired(view.Now) == expired {
			part := decimal.Min(left, amount)
			posting.Counts = append(posting.Counts, ledger.Count{Counter: grant.counter(), Delta: part.Neg()})
			amount = amount.Sub(part)
		}
	}
	return amount
}
