package storagetest

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/stores"
)

type jobNote struct{ Text string }

func (jobNote) Kind() jobs.Kind { return "test.note" }

var jobsNow = time.Date(2001, time.March, 4, 5, 6, 7, 0, time.UTC)

func (open Opener) testJobs(t *testing.T) {
	store, ctx := open(t), t.Context()
	stored := stores.Of(store).Queue()

	t.Run("commit and roll back with the host", func(t *testing.T) {
		tx := begin(t, store)
		must(t, stores.Of(store.Tx(tx)).Queue().Enqueue(ctx, queue.Job{Task: jobNote{"rolled back"}}))
		must(t, tx.Rollback())
		tx = begin(t, store)
		must(t, stores.Of(store.Tx(tx)).Queue().Enqueue(ctx, queue.Job{Task: jobNote{"committed"}}))
		equal(t, takeNotes(t, stored, jobsNow), nil)
		must(t, tx.Commit())
		equal(t, takeNotes(t, stored, jobsNow), []string{"committed"})
	})

	t.Run("are due in order", func(t *testing.T) {
		must(t, stored.Enqueue(ctx,
			queue.Job{Task: jobNote{"far"}, RunAt: jobsNow.AddDate(500, 0, 0)},
			queue.Job{Task: jobNote{"half a second"}, RunAt: jobsNow.Add(time.Second / 2)},
			queue.Job{Task: jobNote{"a microsecond"}, RunAt: jobsNow.Add(time.Microsecond)},
			queue.Job{Task: jobNote{"now"}, RunAt: jobsNow.In(time.FixedZone("", 7200))},
			queue.Job{Task: jobNote{"past"}, RunAt: jobsNow.Add(-time.Hour)},
			queue.Job{Task: jobNote{"first"}},
			queue.Job{Task: jobNote{"second"}},
		))
		equal(t, takeNotes(t, stored, jobsNow), []string{"first", "second", "past", "now"})
		equal(t, takeNotes(t, stored, jobsNow.Add(time.Second/2)), []string{"a microsecond", "half a second"})
		equal(t, takeNotes(t, stored, jobsNow.AddDate(500, 0, 0)), []string{"far"})
	})

	t.Run("are stored all or none", func(t *testing.T) {
		for _, bad := range []queue.Job{
			{},
			{Task: (*jobNote)(nil)},
			{Task: jobNote{}, Account: "a\x00"},
			{Task: jobNote{}, RunAt: jobsNow.AddDate(9000, 0, 0)},
		} {
			wantError(t, stored.Enqueue(ctx, queue.Job{Task: jobNote{"good"}}, bad), billing.ErrInvalid)
		}
		must(t, stored.Enqueue(ctx))
		equal(t, takeNotes(t, stored, jobsNow), nil)
	})

	t.Run("keep their content", func(t *testing.T) {
		entry := enqueueEntry(t, stored, queue.Job{Account: `o'"é`, Task: jobNote{"\x00 ' \\ 😀"}, RunAt: jobsNow})
		equal(t, entry, queue.Entry{
			ID: entry.ID, Version: entry.Version, Kind: "test.note", Account: `o'"é`, RunAt: jobsNow,
			Task: json.RawMessage(`{"Text":"\u0000 ' \\ 😀"}`),
		})
		entry.Attempts, entry.LastError, entry.Delivered, entry.GaveUpAt = 3, "no\nluck", []string{"mail"}, jobsNow
		entry.Version = try(stored.Replace(ctx, entry)).must(t)
		equal(t, takeNotes(t, stored, jobsNow), nil)
		for query, want := range map[queue.FailedQuery][]queue.Entry{
			{Limit: 5}:                            {entry},
			{Limit: 5, ID: entry.ID}:              {entry},
			{Limit: 5, ID: "other"}:               nil,
			{Limit: 5, Before: entry.Version + 1}: {entry},
			{Limit: 5, Before: entry.Version}:     nil,
		} {
			equal(t, try(stored.Failed(ctx, query)).must(t), want)
		}
	})

	t.Run("are replaced by one caller", func(t *testing.T) {
		for range 5 {
			entry := enqueueEntry(t, stored, queue.Job{Task: jobNote{"contested"}})
			versions := race(t, 8, nil, func(int) (int64, error) { return stored.Replace(ctx, entry) })
			equal(t, tally(versions)[0], 7)
			equal(t, takeNotes(t, stored, jobsNow), []string{"contested"})
		}
	})

	t.Run("turns are taken by one caller", func(t *testing.T) {
		var from time.Time
		for _, to := range []time.Time{jobsNow, jobsNow.Add(time.Microsecond)} {
			moved := race(t, 8, nil, func(int) (bool, error) { return stored.MoveTurn(ctx, "sweep", from, to) })
			equal(t, tally(moved)[true], 1)
			equal(t, try(stored.Turns(ctx)).must(t), map[jobs.Kind]time.Time{"sweep": to})
			from = to
		}
	})
}

// takeNotes removes the jobs that are due and returns their texts.
func takeNotes(t *testing.T, stored queue.Store, now time.Time) []string {
	t.Helper()
	var texts []string
	for _, entry := range try(stored.Due(t.Context(), now, 10)).must(t) {
		var note jobNote
		must(t, json.Unmarshal(entry.Task, &note))
		texts = append(texts, note.Text)
		equal(t, try(stored.Remove(t.Context(), entry.Version)).must(t), true)
	}
	return texts
}

func enqueueEntry(t *testing.T, stored queue.Store, job queue.Job) queue.Entry {
	t.Helper()
	must(t, stored.Enqueue(t.Context(), job))
	due := try(stored.Due(t.Context(), jobsNow, 10)).must(t)
	equal(t, len(due), 1)
	return due[0]
}
