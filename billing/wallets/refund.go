package wallets

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
)

// Refund asks for part or all of a charge to go back to its wallet.
type Refund struct {
	Account string
	// Key names this refund, so that two equal partial refunds are two refunds.
	Key string
	// Charge and Meter are the Key and Usage.Meter of the charge.
	Charge string
	Meter  string
	// Amount is all that is left of the charge if unset.
	Amount decimal.NullDecimal
	Actor  string
	Memo   string
}

// Refund undoes a charge from its end: paid credit returns first, then each
// grant gets back its part. The member's cap is relieved in the month of the
// charge. The usage keeps its place in the month's tiers. What paid an invoice is
// refused: it goes back by a credit note.
func (s *Service) Refund(ctx context.Context, r Refund) (Movement, error) {
	return s.refund(ctx, r, false)
}

func (s *Service) refund(ctx context.Context, r Refund, own bool) (Movement, error) {
	err := cmp.Or(check.ID("Key", r.Key), check.ID("Charge", r.Charge), check.OptionalID("Meter", r.Meter), check.OptionalPositive("Amount", r.Amount))
	if err != nil {
		return Movement{}, err
	}
	return seal.Locked(ctx, s.store, s.With, r.Account, func(tx *Service) (Movement, error) {
		charge, err := tx.findCharge(ctx, r)
		if err != nil {
			return Movement{}, err
		}
		m, err := tx.postLocked(ctx, payerKey{account: r.Account}, charge.refund(r, own))
		if err != nil || m.Replayed {
			return m, err
		}
		return m, tx.finishRefund(ctx, r, charge)
	})
}

// charged is the entry of a charge.
type charged struct{ ledger.Entry }

func (s *Service) findCharge(ctx context.Context, r Refund) (charged, error) {
	key := chargeKey(r.Meter, r.Charge)
	_, view, err := s.view(ctx, payerKey{account: r.Account}, func(*payer) ledger.Reads { return ledger.Reads{Entries: []ledger.Key{key}} })
	if err != nil {
		return charged{}, err
	}
	entry, found := view.Entry(key)
	if !found {
		return charged{}, fmt.Errorf("%w: %q", ErrChargeNotFound, r.Charge)
	}
	return charged{entry}, nil
}

func (c charged) amount() decimal.Decimal { return c.Net(destination(c.Terms)).Neg() }

// refundedCounter holds how much of the charge has been refunded.
func (c charged) refundedCounter() ledger.Counter {
	return ledger.Counter("wallet.refunded/" + strconv.FormatInt(c.Seq, 10))
}

func (c charged) counts(prefix string) []ledger.Count {
	return slices.DeleteFunc(slices.Clone(c.Counts), func(count ledger.Count) bool { return !strings.HasPrefix(string(count.Counter), prefix) })
}

func (c charged) refund(r Refund, own bool) operation {
	op := operation{
		own: own,
		posting: ledger.Posting{
			Key: ledger.Key{Source: sourceRefund, Reference: r.Key}, Kind: KindRefund, Actor: r.Actor, Memo: r.Memo,
			Terms: details(termCharge, r.Charge, termMeter, r.Meter), Notes: details(termMember, detail(c.Entry, termMember)),
		},
		reads: readsOf(c.Counts),
	}
	if r.Amount.Valid {
		op.posting.Terms[termAmount] = r.Amount.Decimal.String()
	}
	op.reads.Counters = append(op.reads.Counters, c.refundedCounter())
	op.derive = func(_ *payer, view *ledger.View, posting *ledger.Posting) error {
		// The invoice would go on saying that it is paid, and the ledger that it is owed.
		if c.paidInvoice() && !own {
			return fault.Invalid("Charge", "paid an invoice; return it with a credit note of that invoice")
		}
		before := view.Counter(c.refundedCounter())
		left := decimal.Max(c.amount().Sub(before), decimal.Zero)
		amount := decimals.Or(r.Amount, left)
		// Refunding a free charge in full is no error: the caller need not know it was free.
		if amount.GreaterThan(left) || left.IsZero() && before.IsPositive() {
			return fmt.Errorf("%w: %s is left", ErrRefundTooLarge, c.Book.Currency.Format(left))
		}
		return c.giveBack(view, posting, before, amount)
	}
	return op
}

// giveBack returns amount after skipping what earlier refunds returned.
func (c charged) giveBack(view *ledger.View, posting *ledger.Posting, skip, amount decimal.Decimal) error {
	owed := amount
	share := func(part decimal.Decimal) decimal.Decimal {
		skipped := decimal.Min(skip, part)
		given := decimal.Min(owed, part.Sub(skipped))
		skip, owed = skip.Sub(skipped), owed.Sub(given)
		return given
	}
	count := func(counter ledger.Counter, delta decimal.Decimal) {
		posting.Counts = append(posting.Counts, ledger.Count{Counter: counter, Delta: delta})
	}
	paid := share(decimal.Max(c.Net(ledger.Wallet), decimal.Zero))
	for _, grant := range slices.Backward(c.counts(grantPrefix)) {
		count(grant.Counter, share(grant.Delta.Neg()))
	}
	// The rest came from grants that had expired, and is forfeit again.
	lapsed := owed
	for _, grant := range slices.Backward(c.counts(lapsedPrefix)) {
		count(grant.Counter, share(grant.Delta.Neg()))
	}
	for _, month := range c.counts(paidPrefix) {
		if paid.GreaterThan(view.Counter(month.Counter)) {
			return fmt.Errorf("%w: a volume rebate has already returned it", ErrRefundTooLarge)
		}
		count(month.Counter, paid.Neg())
	}
	for _, spend := range c.counts(spendPrefix) {
		count(spend.Counter, amount.Neg())
	}
	count(c.refundedCounter(), amount)
	posting.Legs = []ledger.Leg{
		{Bucket: destination(c.Terms), Amount: amount},
		{Bucket: ledger.Wallet, Amount: paid.Neg()},
		{Bucket: ledger.Grants, Amount: paid.Add(lapsed).Sub(amount)},
		{Bucket: ledger.Promotions, Amount: lapsed.Neg()},
	}
	return nil
}

// finishRefund lowers what the charge's event shows as paid, and lists again
// the grants that may have got credit back after they were spent.
func (s *Service) finishRefund(ctx context.Context, r Refund, c charged) error {
	reads := ledger.Reads{Counters: []ledger.Counter{c.refundedCounter()}}
	for _, count := range c.counts(grantPrefix) {
		if grant := (GrantTerms{Key: strings.TrimPrefix(string(count.Counter), grantPrefix)}); !grant.ofPlan() {
			reads.Entries = append(reads.Entries, grantKey(grant.Key))
		}
	}
	// What goes back to the credits of a plan may roll over, or make up for an excess.
	if slices.ContainsFunc(c.Counts, func(count ledger.Count) bool { return strings.Contains(string(count.Counter), creditsKey) }) {
		if err := s.GrantCredits(ctx, seal.Own{}, r.Account); err != nil {
			return err
		}
	}
	view, err := s.ledger.View(ctx, c.Book, reads)
	if err != nil {
		return err
	}
	if r.Meter != "" {
		if err := s.store.Usage().SetCharged(ctx, r.Account, r.Meter, r.Charge, c.amount().Sub(view.Counter(c.refundedCounter()))); err != nil {
			return err
		}
	}
	if len(reads.Entries) == 0 {
		return nil
	}
	grants := make([]GrantTerms, len(reads.Entries))
	for i, key := range reads.Entries {
		entry, _ := view.Entry(key)
		if grants[i], err = grantTermsOf(entry); err != nil {
			return err
		}
	}
	return s.relistGrants(ctx, r.Account, grants...)
}
