package simulation_test

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
)

var (
	firstSeed         = flag.Uint64("sim.seed", 1, "the first seed")
	seeds             = flag.Uint64("sim.seeds", 1, "how many seeds to run on each database")
	operationsPerSeed = flag.Int("sim.ops", 3000, "the operations of each seed")
	trailLines        = flag.Int("sim.trail", 60, "how many lines of its history a failure prints")
)

// operation is something that a customer, the host or its staff does.
type operation struct {
	name string
	// weight is how often it comes, against the others.
	weight int
	run    func(*world, *customer)
	kinds  []kind
}

var (
	prepaid    = []kind{byTransfer, byCard}
	subscribed = []kind{byInvoice, onAccount}
	anybody    = []kind{byTransfer, byCard, atDesk, byInvoice, onAccount}
)

var operations = []operation{
	{"charge", 400, (*world).charge, prepaid},
	{"simultaneous charges", 4, (*world).burst, prepaid},
	{"refund of a charge", 25, (*world).refundCharge, prepaid},
	{"hold", 25, (*world).hold, prepaid},
	{"grant", 6, (*world).grant, []kind{byTransfer, byCard, onAccount}},
	{"balance read", 350, (*world).readBalance, prepaid},
	{"bank transfer", 7, (*world).transfer, []kind{byTransfer, onAccount}},
	{"use of a hard limit", 50, (*world).consume, []kind{byTransfer}},

	{"message sent", 55, (*world).send, []kind{byCard, atDesk}},
	{"message received", 15, (*world).receive, []kind{byCard}},
	{"call placed", 10, (*world).placeCall, []kind{byCard}},
	{"call received", 4, (*world).receiveCall, []kind{byCard}},

	{"top-up", 4, (*world).topUp, []kind{byCard}},
	{"auto top-up set", 3, (*world).setAutoTopUp, []kind{byCard}},
	{"refund of a top-up", 2, (*world).refundTopUp, []kind{byCard}},
	{"refund in the dashboard", 2, (*world).refundInDashboard, []kind{byCard}},
	{"dispute", 2, (*world).dispute, []kind{byCard, byInvoice}},
	{"new card", 1, (*world).saveCard, []kind{byCard, byInvoice}},
	{"change at the bank", 3, (*world).moodOfBank, []kind{byCard, byInvoice}},

	{"usage for an invoice", 80, (*world).use, subscribed},
	{"failure of usage", 20, (*world).failUsage, subscribed},
	{"change of plan", 25, (*world).changePlans, subscribed},
	{"correction of usage", 12, (*world).correctUsage, subscribed},
	{"change of quantities", 25, (*world).setQuantities, subscribed},
	{"agreed terms", 10, (*world).agreeTerms, subscribed},
	{"pause", 5, (*world).pause, subscribed},
	{"end of a trial", 8, (*world).endTrial, subscribed},
	{"use during a trial", 30, (*world).useTrial, subscribed},
	{"private terms", 10, (*world).assignTerms, subscribed},
	{"new version of a plan", 10, (*world).publish, subscribed},
	{"change of the usage interval", 2, (*world).changeUsageInterval, subscribed},
	{"changes for free", 1, (*world).tryForFree, subscribed},
	{"change of coupons", 25, (*world).changeCoupons, subscribed},
	{"change of tax", 12, (*world).changeTax, subscribed},
	{"closing of an account", 3, (*world).closeAccount, subscribed},

	{"one-off invoice", 4, (*world).invoiceOnce, []kind{byCard, byInvoice}},
	{"goodwill", 1, (*world).giveGoodwill, subscribed},
	{"payment of an invoice", 15, (*world).payInvoice, []kind{onAccount}},
	{"write-off", 2, (*world).writeOff, subscribed},
	{"payment by mistake", 2, (*world).payByMistake, subscribed},
	{"void", 2, (*world).voidInvoice, subscribed},
	{"credit note", 20, (*world).creditInvoice, subscribed},
	{"refund of invoices", 40, (*world).refundInvoices, subscribed},

	{"usage for the desk", 250, (*world).recordMessage, []kind{atDesk}},
	{"change of quota", 2, (*world).assignQuota, []kind{atDesk}},
	{"step at the desk", 8, (*world).workDesk, []kind{atDesk}},

	{"repeated request", 70, func(w *world, _ *customer) { w.repeat(w.repeats) }, anybody},
	{"event under a new ID", 6, func(w *world, _ *customer) { w.repeat(w.redeliveries) }, anybody},
	{"run of the jobs", 18, (*world).tick, anybody},
	{"restart", 1, func(w *world, _ *customer) { w.restart(w.random.IntN(len(w.processes))) }, anybody},
}

// settleEvery is how many operations lie between two checks of every invariant.
const settleEvery = 1200

// mix says whose operations a run makes.
type mix struct {
	name  string
	kinds []kind
	// share is its part of a seed's operations, in percent.
	share int
}

// Among everybody, invoices are too rare for their rules to meet each other.
var mixes = []mix{{"everybody", anybody, 60}, {"subscribers", subscribed, 40}, twoProcessors, withCredits}

func TestSimulation(t *testing.T) {
	t.Run("sqlite", func(t *testing.T) { simulate(t, testdb.SQLite, 1) })
	// PostgreSQL takes longer, and the rules of invoicing are the same on it.
	t.Run("postgres", func(t *testing.T) { simulate(t, testdb.Postgres, 2) })
	t.Run("citus", func(t *testing.T) {
		testdb.EmptyCitus(t) // skips without a coordinator
		simulate(t, testdb.Citus, 2)
	})
}

// spareSeeds are run only while something has yet to occur. Chance alone then hardly
// fails the check of coverage, and what no longer occurs at all still does.
const spareSeeds = 3

// simulate runs the seeds. Runs that are shortened to a half or less need not meet every feature.
func simulate(t *testing.T, database func(testing.TB) testdb.DB, shortened int) {
	if testing.Short() {
		shortened *= 3
	}
	var (
		done, struck, seen = map[string]int{}, map[string]int{}, map[string]int{}
		days               float64
		runs, invoices     int
		missing            []string
		started            = time.Now()
	)
	for n := uint64(0); n < *seeds || len(missing) > 0 && n < *seeds+spareSeeds; n++ {
		seed := *firstSeed + n
		if n >= *seeds {
			t.Logf("seed %d is run too, for %q", seed, missing)
		}
		for i, m := range mixes {
			t.Run(fmt.Sprint(m.name, "/", seed), func(t *testing.T) {
				// Every other run protects the seller, and half of them all tax top-ups.
				w := newWorld(t, database(t).Address, seed, int(seed%2) == i%2, int(seed%2) != i/2)
				m.share /= shortened
				w.run(m, done)
				runs, days, invoices = runs+1, days+w.now().Sub(w.opened).Hours()/24, invoices+w.compared
				addCounts(struck, w.chaos.struck)
				addCounts(seen, w.seen)
			})
		}
		// A run that has failed, or that -run or -short has cut, proves nothing about coverage.
		if missing = nil; runs == len(mixes)*int(n+1) && !testing.Short() {
			missing = uncovered(struck, seen, shortened == 1)
		}
	}
	t.Logf("%d runs, %.0f days, %d invoices, in %v\noperations: %s\nfaults: %s\nfeatures of invoicing: %s",
		runs, days, invoices, time.Since(started).Round(time.Millisecond), tally(done), tally(struck), tally(seen))
	for _, name := range missing {
		t.Errorf("no run had %q", name)
	}
}

func addCounts(total, counts map[string]int) {
	for name, count := range counts {
		total[name] += count
	}
}

func tally(counts map[string]int) string {
	total, lines := 0, ""
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		total, lines = total+counts[name], lines+fmt.Sprintf("\n%9d %s", counts[name], name)
	}
	return fmt.Sprint(total, lines)
}

// lots has each operation of a mix as often as it weighs.
func (w *world) lots(m mix) (lots []operation) {
	for _, op := range operations {
		if op.kinds = those(op.kinds, func(k kind) bool { return slices.Contains(m.kinds, k) }); len(op.kinds) == 0 {
			continue
		}
		// In one seed of four, the default among them, what is rare is less so.
		if w.seed%4 == 1 && op.weight < 10 {
			op.weight *= 4
		}
		lots = append(lots, slices.Repeat([]operation{op}, op.weight)...)
	}
	return lots
}

func (w *world) run(m mix, done map[string]int) {
	lots, count := w.lots(m), *operationsPerSeed*m.share/100
	if m.name == twoProcessors.name {
		lots = append(lots, w.bringInSquare()...)
	}
	if m.name == withCredits.name {
		lots = w.bringInCredits()
	}
	for draw, made := uint64(1), 0; made < count; draw++ {
		w.reseed(2 * draw)
		w.chaos.set(true)
		w.pass(w.upTo(30 * time.Second))
		w.reseed(2*draw + 1)
		op, noted := pick(w, lots...), w.trail.len()
		if op.run(w, w.customer(op.kinds...)); w.trail.len() == noted {
			continue // It found nothing to work on.
		}
		done[op.name]++
		if made++; made%settleEvery == 0 || made == count {
			w.leaveLateUsage(m)
			w.settle()
		}
	}
}

func (w *world) repeat(earlier []func()) {
	if len(earlier) > 0 {
		// Mostly something recent, whose effects may still be under way.
		recent := earlier[max(len(earlier)-pick(w, 10, 100, len(earlier)), 0):]
		pick(w, recent...)()
	}
}

func (w *world) tick(*customer) {
	w.pass(w.upTo(pick(w, time.Minute, 10*time.Minute, time.Hour, 8*time.Hour, 2*day, 8*day)))
	w.runJobs()
}

func (w *world) runJobs() jobs.Counts {
	w.note("the jobs run")
	counts, err := w.process().Jobs.RunDue(w.ctx)
	if !errors.Is(err, errInjected) {
		w.must(err)
	}
	w.watchStripe()
	return counts
}

// settle stops the faults and lets the outside world finish. The jobs then get
// the longest time that the manual allows them, which is that for finding a lost
// dispute of an invoice.
func (w *world) settle() {
	w.note("the faults stop")
	w.chaos.set(false)
	w.stripe.DelayCharges(false)
	w.square.DelayCharges(false)
	for _, span := range []time.Duration{time.Minute, time.Hour, 2 * day, 31 * day, 2 * day} {
		w.drain()
		w.pass(span)
	}
	if counts := w.drain(); counts.Failed > 0 {
		w.failf("%d jobs still fail", counts.Failed)
	}
	w.check()
	w.settled = w.now()
	for _, c := range w.customers {
		c.above, c.below = amount("0"), amount("0")
	}
}

// drain goes on until neither the jobs nor the outside world have anything left to do.
func (w *world) drain() jobs.Counts {
	for {
		counts := w.runJobs()
		if len(w.agenda) == 0 {
			return counts
		}
		w.pass(w.agenda[len(w.agenda)-1].at.Sub(w.now()) + time.Minute)
	}
}
