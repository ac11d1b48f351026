package storagetest

import (
	"encoding/json"
	"errors"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/stores"
)

type jobNote struct{ Text string }

func (jobNote) Kind() jobs.Kind { return "test.note" }

var (
	jobsNow    = time.Date(2001, time.March, 4, 5, 6, 7, 0, time.UTC)
	errJobLost = errors.New("another caller was first")
)

func testJobs(t *testing.T, open Opener) {
	store := open(t)
	t.Run("commit and roll back with the host", func(t *testing.T) { testJobsInTransaction(t, store) })
	t.Run("are due in order", func(t *testing.T) { testJobOrder(t, store) })
	t.Run("are stored all or none", func(t *testing.T) { testJobBatch(t, store) })
	t.Run("keep their content", func(t *testing.T) { testJobRoundTrip(t, store) })
	t.Run("are replaced by one caller", func(t *testing.T) { testJobRace(t, store) })
	t.Run("turns are taken by one caller", func(t *testing.T) { testTurnRace(t, store) })
}

// takeNotes removes the jobs that are due and returns their texts.
func takeNotes(t *testing.T, store Store, now time.Time) []string {
	t.Helper()
	entries := try(stores.Of(store).Queue().Due(t.Context(), now, 10)).must(t)
	var texts []string
	for _, entry := range entries {
		var note jobNote
		must(t, json.Unmarshal(entry.Task, &note))
		texts = append(texts, note.Text)
		equal(t, try(stores.Of(store).Queue().Remove(t.Context(), entry.Version)).must(t), true)
	}
	return texts
}

func testJobsInTransaction(t *testing.T, store Store) {
	tx := begin(t, store)
	must(t, stores.Of(store.Tx(tx)).Queue().Enqueue(t.Context(), queue.Job{Task: jobNote{"rolled back"}}))
	must(t, tx.Rollback())
	tx = begin(t, store)
	must(t, stores.Of(store.Tx(tx)).Queue().Enqueue(t.Context(), queue.Job{Task: jobNote{"committed"}}))
	equal(t, takeNotes(t, store, jobsNow), nil)
	must(t, tx.Commit())
	equal(t, takeNotes(t, store, jobsNow), []string{"committed"})
}

func testJobOrder(t *testing.T, store Store) {
	must(t, stores.Of(store).Queue().Enqueue(t.Context(),
		queue.Job{Task: jobNote{"far"}, RunAt: jobsNow.AddDate(500, 0, 0)},
		queue.Job{Task: jobNote{"half a second"}, RunAt: jobsNow.Add(time.Second / 2)},
		queue.Job{Task: jobNote{"a microsecond"}, RunAt: jobsNow.Add(time.Microsecond)},
		queue.Job{Task: jobNote{"now"}, RunAt: jobsNow.In(time.FixedZone("", 7200))},
		queue.Job{Task: jobNote{"past"}, RunAt: jobsNow.Add(-time.Hour)},
		queue.Job{Task: jobNote{"first"}},
		queue.Job{Task: jobNote{"second"}},
	))
	equal(t, takeNotes(t, store, jobsNow), []string{"first", "second", "past", "now"})
	equal(t, takeNotes(t, store, jobsNow.Add(time.Second/2)), []string{"a microsecond", "half a second"})
	equal(t, takeNotes(t, store, jobsNow.AddDate(500, 0, 0)), []string{"far"})
}

func testJobBatch(t *testing.T, store Store) {
	for _, bad := range []queue.Job{
		{},
		{Task: (*jobNote)(nil)},
		{Task: jobNote{}, Account: "a\x00"},
		{Task: jobNote{}, RunAt: jobsNow.AddDate(9000, 0, 0)},
	} {
		wantError(t, stores.Of(store).Queue().Enqueue(t.Context(), queue.Job{Task: jobNote{"good"}}, bad), billing.ErrInvalid)
	}
	must(t, stores.Of(store).Queue().Enqueue(t.Context()))
	equal(t, takeNotes(t, store, jobsNow), nil)
}

func enqueueEntry(t *testing.T, store Store, job queue.Job) queue.Entry {
	t.Helper()
	must(t, stores.Of(store).Queue().Enqueue(t.Context(), job))
	due := try(stores.Of(store).Queue().Due(t.Context(), jobsNow, 10)).must(t)
	equal(t, len(due), 1)
	return due[0]
}

func testJobRoundTrip(t *testing.T, store Store) {
	stored := stores.Of(store).Queue()
	entry := enqueueEntry(t, store, queue.Job{Account: `o'"é`, Task: jobNote{"\x00 ' \\ 😀"}, RunAt: jobsNow})
	equal(t, entry, queue.Entry{
		ID: entry.ID, Version: entry.Version, Kind: "test.note", Account: `o'"é`, RunAt: jobsNow,
		Task: json.RawMessage(`{"Text":"\u0000 ' \\ 😀"}`),
	})
	entry.Attempts, entry.LastError, entry.Delivered, entry.GaveUpAt = 3, "no\nluck", []string{"mail"}, jobsNow
	entry.Version = try(stored.Replace(t.Context(), entry)).must(t)
	equal(t, takeNotes(t, store, jobsNow), nil)
	for query, want := range map[queue.FailedQuery][]queue.Entry{
		{Limit: 5}:                            {entry},
		{Limit: 5, ID: entry.ID}:              {entry},
		{Limit: 5, ID: "other"}:               nil,
		{Limit: 5, Before: entry.Version + 1}: {entry},
		{Limit: 5, Before: entry.Version}:     nil,
	} {
		equal(t, try(stored.Failed(t.Context(), query)).must(t), want)
	}
}

func testJobRace(t *testing.T, store Store) {
	for range 5 {
		entry := enqueueEntry(t, store, queue.Job{Task: jobNote{"contested"}})
		equal(t, successes(t, together(8, func(int) error {
			version, err := stores.Of(store).Queue().Replace(t.Context(), entry)
			if err == nil && version == 0 {
				return errJobLost
			}
			return err
		}), errJobLost), 1)
		equal(t, takeNotes(t, store, jobsNow), []string{"contested"})
	}
}

func testTurnRace(t *testing.T, store Store) {
	var from time.Time
	for _, to := range []time.Time{jobsNow, jobsNow.Add(time.Microsecond)} {
		equal(t, successes(t, together(8, func(int) error {
			moved, err := stores.Of(store).Queue().MoveTurn(t.Context(), "sweep", from, to)
			if err == nil && !moved {
				return errJobLost
			}
			return err
		}), errJobLost), 1)
		equal(t, try(stores.Of(store).Queue().Turns(t.Context())).must(t), map[jobs.Kind]time.Time{"sweep": to})
		from = to
	}
}
