package postgres_test

import (
	"database/sql"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lib/pq"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/storage/postgres"
)

// traffic is what the coordinator says that it has received and sent.
type traffic struct {
	sync.Mutex
	// rangeOf gives the start of a shard's range of hashes, which co-located shards share.
	rangeOf map[string]string

	received, sent int
	shards         map[string]bool
	twoPhases      bool
}

var shardName = regexp.MustCompile(`tariffa_[a-z_]+_(\d+)\b`)

func (c *traffic) note(notice *pq.Error) {
	c.Lock()
	defer c.Unlock()
	text := notice.Message
	switch {
	case strings.HasPrefix(text, "statement: "), strings.HasPrefix(text, "execute "):
		c.received++
	case strings.HasPrefix(text, "issuing "):
		c.sent++
		c.twoPhases = c.twoPhases || strings.Contains(text, "PREPARE TRANSACTION")
	}
	for _, match := range shardName.FindAllStringSubmatch(text, -1) {
		if start, distributed := c.rangeOf[match[1]]; distributed {
			c.shards[start] = true
		}
	}
}

// watch opens a store whose sessions report to the traffic. It takes a superuser.
func watch(t *testing.T, db testdb.DB) (*postgres.Store, *traffic) {
	c := &traffic{rangeOf: map[string]string{}, shards: map[string]bool{}}
	for _, shard := range column(t, db.DB(), `SELECT shardid || ' ' || shardminvalue FROM pg_dist_shard WHERE shardminvalue IS NOT NULL`) {
		id, start, _ := strings.Cut(shard, " ")
		c.rangeOf[id] = start
	}
	connector, err := pq.NewConnector(db.Address + "&binary_parameters=yes&client_min_messages=log&log_statement=all&citus.log_remote_commands=on")
	must(t, err)
	pool := sql.OpenDB(pq.ConnectorWithNoticeHandler(connector, c.note))
	t.Cleanup(func() { _ = pool.Close() })
	store, err := postgres.New(t.Context(), pool)
	must(t, err)
	return store, c
}

func errorOf[T any](_ T, err error) error { return err }

// With -v this prints the counts in docs/citus.md.
func TestCitusSendsAnAccountToOneShard(t *testing.T) {
	db, ctx := testdb.Citus(t), t.Context()
	july := period.NewMonth(2026, time.July)
	now, one := july.Window(nil).Start, decimal.New(1, 0)
	store, seen := watch(t, db)
	client, err := billing.New(store, billing.Config{Now: func() time.Time { return now }})
	must(t, err)
	names := fund(t, db.Client(t, billing.Config{Now: func() time.Time { return now }}), 16)
	spread := len(column(t, db.DB(), `SELECT DISTINCT get_shard_id_for_distribution_column('tariffa_books', a) FROM unnest($1::text[]) a`, pq.Array(names)))
	all := len(column(t, db.DB(), `SELECT shardid FROM pg_dist_shard WHERE logicalrelid = 'tariffa_books'::regclass`))
	var events []metering.Event
	for _, name := range names {
		events = append(events, metering.Event{Account: name, Meter: "sms", ID: "bulk", At: now})
	}
	must(t, client.Plans.Assign(ctx, plans.Assignment{Account: "c2", Plan: quota.Plan{Name: "desk", Features: []quota.Feature{quota.Soft("sms", 0)}}}))
	must(t, errorOf(client.Plans.Define(ctx, quota.Plan{Name: "pro", BaseFee: decimal.New(99, 0)})))

	table := "\noperation | statements | to workers | shards | two phases"
	measure := func(name string, shards int, operation func() error) {
		seen.received, seen.sent, seen.shards, seen.twoPhases = 0, 0, map[string]bool{}, false
		must(t, operation())
		table += fmt.Sprintf("\n%s | %d | %d | %d | %t", name, seen.received, seen.sent, len(seen.shards), seen.twoPhases)
		if len(seen.shards) != shards {
			t.Errorf("%s touched %d shards, want %d", name, len(seen.shards), shards)
		}
	}
	measure("first charge", 1, func() error { return chargeOne(ctx, client, "c0", "1") })
	measure("later charge", 1, func() error { return chargeOne(ctx, client, "c0", "2") })
	measure("hold", 1, func() error {
		return errorOf(client.Wallets.Hold(ctx, wallets.Hold{Account: "c0", Key: "hold", Amount: one}))
	})
	measure("capture", 1, func() error {
		return errorOf(client.Wallets.Capture(ctx, wallets.Charge{Account: "c0", Key: "capture", Hold: "hold", Amount: one}))
	})
	measure("one event", 1, func() error {
		return errorOf(client.Usage.Record(ctx, metering.Event{Account: "c0", Meter: "sms", ID: "1", At: now}))
	})
	measure("events of 16 accounts", spread, func() error { return errorOf(client.Usage.Record(ctx, events...)) })
	measure("those events again", spread, func() error { return errorOf(client.Usage.Record(ctx, events...)) })
	measure("usage report", 1, func() error {
		return errorOf(client.Usage.Report(ctx, metering.ReportQuery{Account: "c0", By: metering.ByDay, Window: july.Window(nil)}))
	})
	measure("subscribing", 1, func() error {
		return errorOf(client.Subscriptions.Subscribe(ctx, staff, subscriptions.Signup{Account: "c1", Plan: "pro"}))
	})
	must(t, errorOf(client.Invoices.CloseDue(ctx)))
	late := metering.Event{Account: "c1", Meter: "sms", ID: "late", At: now}
	now = now.AddDate(0, 1, 10)
	measure("drafting and finalizing a period's invoice", 1, func() error {
		draft, err := client.Invoices.Generate(ctx, staff, "c1", late.At)
		must(t, err)
		return errorOf(client.Invoices.Finalize(ctx, staff, "c1", draft.ID))
	})
	now = now.AddDate(0, 1, 0)
	measure("a late event, and the invoice's preview", 1, func() error {
		must(t, errorOf(client.Usage.Record(ctx, late)))
		return errorOf(client.Invoices.Preview(ctx, staff, "c1"))
	})
	for _, due := range []int{1, 0} {
		measure(fmt.Sprint("a billing run that closes ", due), all, func() error {
			report, err := client.Invoices.CloseDue(ctx)
			if report.Issued != due {
				t.Errorf("the run issued %d invoices, want %d", report.Issued, due)
			}
			return err
		})
	}
	measure("a page of all subscriptions", all, func() error { return errorOf(client.Subscriptions.List(ctx, staff, page.Request{})) })
	measure("the overage worklist", all, func() error { return errorOf(client.Overage.Worklist(ctx, july)) })
	t.Log(table)
}
