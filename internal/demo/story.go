package demo

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/abort"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
)

// firstMonth is where the history begins, counted from the present month.
const firstMonth = -3

// story is the history as a list of scenes. They are played in order of time,
// through the same calls that a host makes, on a clock that jumps to each.
type story struct {
	*World
	ctx    context.Context
	end    time.Time
	random *rand.Rand
	scenes []scene
}

type scene struct {
	at   time.Time
	play func()
}

func (w *World) seed(ctx context.Context) {
	existing := abort.Must(w.Client.Accounts.List(ctx, sam, page.Request{Limit: 1}))
	if len(existing.Items) > 0 {
		abort.With("the database already has accounts, and must be empty")
	}
	s := &story{World: w, ctx: ctx, end: w.present(), random: rand.New(rand.NewPCG(1, 1))}
	s.planPriceLists()
	s.planDesk()
	s.planAcme()
	s.planDebtor()
	s.planInvoices()
	s.at(s.end, s.settle)

	defer w.past.Store(nil)
	slices.SortStableFunc(s.scenes, func(a, b scene) int { return a.at.Compare(b.at) })
	for _, scene := range s.scenes {
		w.past.Store(&scene.at)
		if err := abort.Try(scene.play); err != nil {
			abort.With("at %s: %w", scene.at.Format(time.DateTime), err)
		}
	}
}

// at plans some steps for an instant, unless that is yet to come.
func (s *story) at(when time.Time, steps ...func()) {
	if when.After(s.end) {
		return
	}
	for _, step := range steps {
		s.scenes = append(s.scenes, scene{when, step})
	}
}

// month counts from the present one.
func (s *story) month(n int) period.Month { return period.MonthOf(s.end, nil).Add(n) }

// on returns the morning of a day of a month.
func (s *story) on(month, day int) time.Time {
	return s.month(month).FirstDay().Add(day - 1).Start(nil).Add(9 * time.Hour)
}

func (s *story) opening() time.Time { return s.month(firstMonth).Window(nil).Start }

func (s *story) daysAgo(days int) time.Time { return s.end.AddDate(0, 0, -days) }

// settle lets the webhooks arrive and the jobs run, and then what those caused.
func (s *story) settle() {
	abort.If(s.Stripe.DeliverAll(s.StripeWebhook))
	abort.Must(s.Client.Jobs.RunDue(s.ctx))
	abort.If(s.Stripe.DeliverAll(s.StripeWebhook))
}

// open creates an organization.
func (s *story) open(id, name, owner string) func() {
	return func() {
		abort.Must(s.Client.Accounts.Create(s.ctx, accounts.Account{
			ID: id, Name: name, Owner: owner, Email: id + "@example.com",
			Address: invoice.Address{Line1: fmt.Sprint(len(name), " Imaginary Lane"), City: "Exampleton", Country: "US"},
		}))
	}
}

func pick[T any](s *story, from ...T) T { return from[s.random.IntN(len(from))] }

func amount(text string) decimal.Decimal { return decimal.RequireFromString(text) }

func some(text string) decimal.NullDecimal { return decimal.NewNullDecimal(amount(text)) }

// phone returns one of the numbers that are set aside for fiction.
func (s *story) phone() string {
	if s.random.IntN(3) == 0 {
		return fmt.Sprintf("+1%s55501%02d", pick(s, "202", "312", "617"), s.random.IntN(100))
	}
	return fmt.Sprintf("+442079460%03d", s.random.IntN(1000))
}
