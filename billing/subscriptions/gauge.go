package subscriptions

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

var one = decimal.New(1, 0)

// use says which counters a posting needs.
type use struct {
	account, meter string
	at             time.Time
	subject        string
	holds          []ledger.Key
}

func useOf(e metering.Event) use {
	return use{account: e.Account, meter: e.Meter, at: e.At, subject: e.Subject}
}

// gauge names the ledger's counters for one meter in one period, so a check
// costs the same however much was used.
type gauge struct {
	account string
	feature quota.Feature
	window  period.Window
	rules   quota.Config

	used, reserved, packs ledger.Counter
	notified              ledger.Counter // the highest percentage reported
	seen                  ledger.Counter // set once a unique count has the subject
}

const usedPrefix = "quota.used/"

func (h *holder) gauge(u use) gauge {
	plan := h.Plans.At(u.at)
	g := gauge{account: u.account, window: h.window(plan, u.meter, u.at), rules: h.rules}
	g.feature = h.feature(plan, u.meter, u.at)
	name := ledger.Counter(strconv.FormatInt(g.window.Start.Unix(), 10) + "/" + u.meter)
	g.used, g.reserved, g.packs, g.notified = usedPrefix+name, "quota.reserved/"+name, "quota.packs/"+name, "quota.notified/"+name
	if g.feature.Aggregation == quota.UniqueCount && u.subject != "" {
		// The ledger can never be erased, so it gets no subject as it is written.
		digest := sha256.Sum256([]byte(u.account + "\n" + u.subject))
		g.seen = "quota.seen/" + ledger.Counter(hex.EncodeToString(digest[:16])) + "/" + name
	}
	return g
}

func (g gauge) counters() []ledger.Counter {
	counters := []ledger.Counter{g.used, g.reserved, g.packs, g.notified}
	if g.seen != "" {
		counters = append(counters, g.seen)
	}
	return counters
}

// rise returns by how much an event moves the usage.
func (g gauge) rise(view *ledger.View, quantity decimal.Decimal) decimal.Decimal {
	if quantity.IsZero() && g.feature.Aggregation != quota.Latest {
		return decimal.Zero
	}
	switch g.feature.Aggregation {
	case quota.Count:
		return one
	case quota.Max:
		return decimal.Max(quantity.Sub(view.Counter(g.used)), decimal.Zero)
	case quota.Latest:
		return quantity.Sub(view.Counter(g.used))
	case quota.UniqueCount:
		if g.seen == "" || view.Counter(g.seen).IsPositive() {
			return decimal.Zero
		}
		return one
	}
	return quantity
}

func (g gauge) admit(view *ledger.View, rise decimal.Decimal) error {
	if !rise.IsPositive() {
		return nil
	}
	return g.feature.Admit(view.Counter(g.used).Add(view.Counter(g.reserved)), rise, view.Counter(g.packs))
}

// count adds a rise in usage to a posting, with the events that it causes.
func (g gauge) count(view *ledger.View, posting *ledger.Posting, rise decimal.Decimal) {
	posting.Counts = append(posting.Counts, ledger.Count{Counter: g.used, Delta: rise})
	if g.seen != "" {
		posting.Counts = append(posting.Counts, ledger.Count{Counter: g.seen, Delta: rise})
	}
	if !g.feature.Aggregation.Additive() {
		posting.Notes = ledger.Details{noteAggregation: string(g.feature.Aggregation)}
	}
	g.notify(view, posting, view.Counter(g.used).Add(rise))
}

func (g gauge) limit(view *ledger.View) decimal.Decimal {
	if g.feature.Kind != quota.HardLimit {
		return g.feature.Limit.Decimal
	}
	return g.feature.Limit.Decimal.Add(view.Counter(g.packs))
}

// unreported returns the thresholds that used has reached for the first time.
// A price from the first unit on has no allowance to run out of.
func (g gauge) unreported(view *ledger.View, used decimal.Decimal) []int {
	if !g.limit(view).IsPositive() {
		return nil
	}
	reported := int(view.Counter(g.notified).IntPart())
	return slices.DeleteFunc(g.rules.Crossed(decimal.Zero, used, g.limit(view)), func(percent int) bool { return percent <= reported })
}

func (g gauge) notify(view *ledger.View, posting *ledger.Posting, used decimal.Decimal) {
	reached := g.unreported(view, used)
	if len(reached) == 0 {
		return
	}
	for _, percent := range reached {
		posting.Attachments = append(posting.Attachments, queue.Job{Account: g.account, Task: ThresholdReached{
			Account: g.account, Meter: g.feature.Name, Percent: percent, Used: used, Limit: g.limit(view),
			Hard: g.feature.Kind == quota.HardLimit, Period: g.window,
		}})
	}
	highest := decimal.NewFromInt(int64(slices.Max(reached)))
	posting.Counts = append(posting.Counts, ledger.Count{Counter: g.notified, Delta: highest.Sub(view.Counter(g.notified))})
}
