package compat_test

import (
	"context"
	"database/sql"
	"fmt"
	"io/fs"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/voice"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/storage/postgres"
)

func TestEveryFormatStillOpens(t *testing.T) {
	formats := must(fs.ReadDir(sqlStore(t), "migrations"))
	for i, format := range formats {
		for _, d := range databases {
			t.Run(format.Name()+"/"+d.driver, func(t *testing.T) {
				stem := filepath.Join("testdata", "formats", format.Name(), d.driver)
				script, recorded := readRecord(t, stem+".sql"), readRecord(t, stem+".json")
				switch {
				case script != nil:
					d.checkDump(t, script, recorded)
				case i < len(formats)-1:
					t.Fatal("the dump is missing, and only code of that format can make it")
				default:
					db, w := d.tellStory(t)
					script, recorded = []byte(d.dump(t, db)), w.readFigures().document()
					d.checkDump(t, script, recorded)
					writeRecord(t, stem+".json", recorded)
					writeRecord(t, stem+".sql", script)
				}
			})
		}
	}
}

func TestEveryFormatCanBeDistributed(t *testing.T) {
	for _, format := range must(fs.ReadDir(sqlStore(t), "migrations")) {
		t.Run(format.Name(), func(t *testing.T) {
			address, stem := testdb.EmptyCitus(t), filepath.Join("testdata", "formats", format.Name(), "postgres")
			schema := must(url.Parse(address)).Query().Get("search_path")
			loader := must(sql.Open("postgres", address))
			must(loader.Exec(strings.ReplaceAll(string(readRecord(t, stem+".sql")), "public.", schema+".")))
			ok(t, loader.Close())
			ok(t, testdb.Open(t, address).Store.(*postgres.Store).Distribute(t.Context()))
			checkContent(t, testdb.Open(t, address), readRecord(t, stem+".json"))
		})
	}
}

// The story makes the next format's dump, so it has to keep up with the code.
func TestTheStoryStoresEveryKindOfRecord(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: the story is long")
	}
	databases[0].tellStory(t)
}

func (d database) tellStory(t *testing.T) (testdb.DB, *world) {
	db := d.migrated(t)
	w := newWorld(t, db, storyStart)
	w.tellStory()
	if empty := d.emptyTables(db.DB()); len(empty) > 0 {
		t.Errorf("the story stores nothing in %s", empty)
	}
	for query, wanted := range map[string][]string{
		`SELECT kind FROM tariffa_entries`:    ledgerKinds(ourSource(testenv.Root(t))),
		`SELECT status FROM tariffa_overages`: {"unpaid", "paid", "waived", "voided"},
		`SELECT status FROM tariffa_invoices`: {"draft", "finalized", "paid", "void", "written_off"},
		`SELECT status FROM tariffa_calls`:    {string(voice.StatusInProgress), string(voice.StatusCompleted)},
	} {
		stored := column(db.DB(), query)
		if missing := slices.DeleteFunc(wanted, func(value string) bool { return slices.Contains(stored, value) }); len(missing) > 0 {
			t.Errorf("%s gives none of %q", query, missing)
		}
	}
	return db, w
}

func (d database) checkDump(t *testing.T, script, recorded []byte) {
	address, empty := d.load(t, string(script))
	if len(empty) > 0 {
		t.Errorf("the dump has no row in %s", empty)
	}
	db := testdb.Open(t, address)
	if diff := cmp.Diff(column(d.migrated(t).DB(), d.schema), column(db.DB(), d.schema)); diff != "" {
		t.Errorf("the schema differs from that of a new database (-new +migrated):\n%s", diff)
	}
	checkContent(t, db, recorded)
}

func checkContent(t *testing.T, db testdb.DB, recorded []byte) {
	for _, state := range []string{"NULL", "NOT NULL"} {
		if len(column(db.DB(), `SELECT kind FROM tariffa_jobs WHERE gave_up_at IS `+state)) == 0 {
			t.Errorf("no job's gave_up_at is %s", state)
		}
	}
	w := newWorld(t, db, storyEnd)
	sameFigures := func(when string) {
		for _, broken := range breaks(describeFigures(string(recorded)), describeFigures(string(w.readFigures().document()))) {
			t.Errorf("%s, %s", when, broken)
		}
	}
	sameFigures("after migrating")
	w.findInvoicesByDate(t)
	w.replayOldKeys(t)
	sameFigures("after replaying")
	w.chargeAgain(t)
	w.invoiceAgain(t)
	w.finishJobs(t, db)
	for _, book := range collect(w.Ledger.Books(w.ctx)) {
		must(w.Ledger.Verify(w.ctx, book.ID))
	}
}

// findInvoicesByDate needs columns that a migration has filled.
func (w *world) findInvoicesByDate(t *testing.T) {
	list := func(filter invoicing.Filter) []invoicing.Invoice {
		return must(w.Invoices.List(w.ctx, sam, filter, page.Request{Limit: page.MaxLimit})).Items
	}
	for _, inv := range list(invoicing.Filter{}) {
		is := func(found invoicing.Invoice) bool { return found.ID == inv.ID }
		if inv.Number == "" {
			continue
		}
		issued := slices.ContainsFunc(list(invoicing.Filter{Window: period.Window{Start: inv.IssuedAt, End: inv.IssuedAt.Add(time.Second)}}), is)
		overdue := slices.ContainsFunc(list(invoicing.Filter{Overdue: true}), is)
		if !issued || overdue != (inv.Status == "finalized" && inv.DueAt.Before(storyEnd)) {
			t.Errorf("%s is found by its date: %t; as overdue: %t", inv.ID, issued, overdue)
		}
	}
}

func (w *world) replayOldKeys(t *testing.T) {
	for name, replayed := range map[string]bool{
		"charge":       must(w.Wallets.Charge(w.ctx, oldCharge)).Replayed,
		"usage charge": must(w.Wallets.Charge(w.ctx, oldUsage)).Replayed,
		"hold":         must(w.Wallets.Hold(w.ctx, openHold)).Replayed,
		"quota's use":  must(w.Subscriptions.Consume(w.ctx, oldUse)).Replayed,
	} {
		if !replayed {
			t.Errorf("the old %s was not taken for a replay", name)
		}
	}
	// These do not say so, but would change the figures.
	must(w.Overage.Bill(w.ctx, oldBill))
	must(w.Invoices.Create(w.ctx, sam, oldDraft))
	must(w.SMS.Send(w.ctx, bo, oldMessage))
}

func (w *world) chargeAgain(t *testing.T) {
	before := must(w.Wallets.Balance(w.ctx, prepaid))
	must(w.Wallets.Charge(w.ctx, wallets.Charge{Account: prepaid, Key: "after-upgrade", Amount: amount("0.5")}))
	must(w.Wallets.Capture(w.ctx, wallets.Charge{Account: prepaid, Key: "old-hold", Hold: openHold.Key, Amount: amount("1.25")}))
	after := must(w.Wallets.Balance(w.ctx, prepaid))
	if !before.Total.Sub(after.Total).Equal(amount("1.75")) || !before.Held.Sub(after.Held).Equal(openHold.Amount) {
		t.Errorf("a charge and a capture took the wallet from %+v to %+v", before, after)
	}
}

func (w *world) invoiceAgain(t *testing.T) {
	var last string
	for _, issued := range must(w.Invoices.List(w.ctx, sam, invoicing.Filter{}, everything)).Items {
		last = max(last, issued.Number)
	}
	series := strings.TrimRight(last, "0123456789")
	want := fmt.Sprintf("%s%0*d", series, len(last)-len(series), must(strconv.Atoi(last[len(series):]))+1)
	draft := must(w.Invoices.Create(w.ctx, sam, oldDraft))
	if got := must(w.Invoices.Finalize(w.ctx, sam, draft.Account, draft.ID)).Number; got != want {
		t.Errorf("the invoice after %s is %s, not %s", last, got, want)
	}
	must(w.Invoices.Pay(w.ctx, sam, invoicing.Payment{Account: draft.Account, Invoice: draft.ID, Reference: "wire-3"}))
}

// finishJobs retries the job that failed, and moves the clock past those that wait.
func (w *world) finishJobs(t *testing.T, db testdb.DB) {
	var low []string
	jobs.Subscribe(w.Jobs, func(_ context.Context, event wallets.LowBalance) error {
		low = append(low, fmt.Sprint(event.Account, " ", event.Balance, " ", event.Currency))
		return nil
	})
	for _, failed := range must(w.Jobs.Failed(w.ctx, everything)).Items {
		ok(t, w.Jobs.Retry(w.ctx, failed.ID))
	}
	const versions = `SELECT version FROM tariffa_jobs`
	waiting := column(db.DB(), versions)
	runAfter := func(hours time.Duration, queue *jobs.Service) {
		w.clock.Set(storyEnd.Add(hours * time.Hour))
		if counts := must(queue.RunDue(w.ctx)); counts.Failed+counts.GaveUp > 0 {
			t.Errorf("after %d hours: %+v", hours, counts)
		}
	}
	runAfter(0, w.Jobs)
	runAfter(1, w.syncing.Jobs)
	runAfter(3*24, w.Jobs)
	runAfter(100*24, w.Jobs)
	for _, version := range column(db.DB(), versions) {
		if slices.Contains(waiting, version) {
			t.Errorf("the job %s never ran", column(db.DB(), `SELECT kind FROM tariffa_jobs WHERE version = `+version))
		}
	}
	if !slices.Equal(low, []string{"yen 350 JPY"}) {
		t.Errorf("the job that had failed delivered %q", low)
	}
	if wallet := must(w.Wallets.Balance(w.ctx, prepaid)); !wallet.Held.IsZero() || !wallet.Promotional.IsZero() {
		t.Errorf("the call's hold or the grant is still there: %+v", wallet)
	}
}
