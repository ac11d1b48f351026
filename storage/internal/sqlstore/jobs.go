package sqlstore

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/queue"
)

type jobsStore struct{ *Store }

// Jobs returns the queue, for a workflow to add to.
func (s *Store) Jobs() queue.Queue { return jobsStore{s} }

// Queue returns the queue, for the client to work.
func (s *Store) Queue() queue.Store { return jobsStore{s} }

// atOnce stands for a zero RunAt, and sorts before any other.
var atOnce = time.Date(1899, time.January, 1, 0, 0, 0, 0, time.UTC)

type jobRow struct{ queue.Entry }

func newJobRow(e queue.Entry) jobRow {
	if e.RunAt.IsZero() {
		e.RunAt = atOnce
	}
	return jobRow{e}
}

func (r *jobRow) columns() []column {
	return []column{
		{"id", &r.ID}, {"kind", &r.Kind}, {"account", &r.Account}, {"task", documentAt(&r.Task)}, {"run_at", (*instant)(&r.RunAt)},
		{"attempts", &r.Attempts}, {"last_error", &r.LastError}, {"delivered", documentAt(&r.Delivered)}, {"gave_up_at", (*instant)(&r.GaveUpAt)},
	}
}

// storedJob also has the version, which the database chooses.
type storedJob struct{ jobRow }

func (r *storedJob) columns() []column {
	return append(r.jobRow.columns(), column{"version", &r.Version})
}

var selectJobs = `SELECT ` + columnList[storedJob]("") + ` FROM tariffa_jobs`

func (r storedJob) entry() queue.Entry {
	if r.RunAt.Equal(atOnce) {
		r.RunAt = time.Time{}
	}
	r.ID = cmp.Or(r.ID, jobs.ID(strconv.FormatInt(r.Version, 10)))
	return r.Entry
}

func (s jobsStore) Enqueue(ctx context.Context, queued ...queue.Job) error {
	rows := make([]jobRow, len(queued))
	for i, job := range queued {
		entry, err := job.Entry()
		if err != nil {
			return err
		}
		rows[i] = newJobRow(entry)
	}
	write := func(tx *Store) error {
		_, err := insert(ctx, tx, "tariffa_jobs", "", rows...)
		return err
	}
	if s.tx != nil || len(rows) == 0 {
		return write(s.Store)
	}
	return s.atomically(ctx, write)
}

func (s jobsStore) Due(ctx context.Context, now time.Time, limit int) ([]queue.Entry, error) {
	return selectAs(ctx, s.Store, storedJob.entry,
		selectJobs+` WHERE gave_up_at IS NULL AND run_at <= ? ORDER BY run_at, version LIMIT ?`, instant(now), limit)
}

func (s jobsStore) Failed(ctx context.Context, query queue.FailedQuery) ([]queue.Entry, error) {
	var f filter
	f.add("gave_up_at IS NOT NULL")
	f.addEqual("id", string(query.ID))
	if query.Before != 0 {
		f.add("version < ?", query.Before)
	}
	return selectAs(ctx, s.Store, storedJob.entry, selectJobs+f.where()+` ORDER BY version DESC LIMIT ?`, append(f.args, query.Limit)...)
}

type backlogRow queue.Backlog

func (r *backlogRow) columns() []column {
	return []column{{"lowest", &r.FirstAtOnce}, {"highest", &r.LastAtOnce}, {"earliest", (*instant)(&r.FirstRunAt)}, {"failed", &r.Failed}}
}

func (s jobsStore) Backlog(ctx context.Context) (queue.Backlog, error) {
	const waiting = ` FROM tariffa_jobs WHERE gave_up_at IS NULL AND run_at `
	row, _, err := selectOne[backlogRow](ctx, s.Store, `SELECT
		(SELECT COALESCE(MIN(version), 0)`+waiting+`= ?) AS lowest,
		(SELECT COALESCE(MAX(version), 0)`+waiting+`= ?) AS highest,
		(SELECT MIN(run_at)`+waiting+`> ?) AS earliest,
		(SELECT COUNT(*) FROM tariffa_jobs WHERE gave_up_at IS NOT NULL) AS failed`, instant(atOnce), instant(atOnce), instant(atOnce))
	return queue.Backlog(row), err
}

func (s jobsStore) Replace(ctx context.Context, entry queue.Entry) (version int64, err error) {
	err = s.atomically(ctx, func(tx *Store) error {
		if deleted, err := tx.exec(ctx, deleteJob, entry.Version); err != nil || deleted == 0 {
			return err
		}
		values := valuesOf([]jobRow{newJobRow(entry)})
		version, _, err = selectOne[int64](ctx, tx,
			`INSERT INTO tariffa_jobs (`+columnList[jobRow]("")+`) VALUES `+placeholders(1, len(values))+` RETURNING version`, values...)
		return err
	})
	if err != nil {
		return 0, err
	}
	return version, nil
}

const deleteJob = `DELETE FROM tariffa_jobs WHERE version = ?`

func (s jobsStore) Remove(ctx context.Context, version int64) (bool, error) {
	return s.changesAlone(ctx, deleteJob, version)
}

// AwaitCommit passes through the account's lock on Citus, where the coordinator
// commits a job before the worker commits the rest of its transaction.
func (s jobsStore) AwaitCommit(ctx context.Context, account string) error {
	if account == "" || !s.distributed.Load() {
		return nil
	}
	_, err := s.lock(ctx, []string{account}, true)
	return err
}

func (s jobsStore) Turns(ctx context.Context) (map[jobs.Kind]time.Time, error) {
	stored, err := selectMap[jobs.Kind, instant](ctx, s.Store, `SELECT kind, next_at FROM tariffa_recurring`)
	turns := make(map[jobs.Kind]time.Time, len(stored))
	for kind, next := range stored {
		turns[kind] = next.time()
	}
	return turns, err
}

func (s jobsStore) MoveTurn(ctx context.Context, kind jobs.Kind, from, to time.Time) (bool, error) {
	return s.changesAlone(ctx, `
		INSERT INTO tariffa_recurring (kind, next_at) VALUES (?, ?)
		ON CONFLICT (kind) DO UPDATE SET next_at = excluded.next_at WHERE tariffa_recurring.next_at = ?`,
		kind, instant(to), instant(from))
}
