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

// jobTable leaves out the version, which the database chooses.
var jobTable = newTable("tariffa_jobs", "version", func(e *queue.Entry) []column {
	return []column{
		{"id", &e.ID}, {"kind", &e.Kind}, {"account", &e.Account}, {"task", documentAt(&e.Task)}, {"run_at", (*instant)(&e.RunAt)},
		{"attempts", &e.Attempts}, {"last_error", &e.LastError}, {"delivered", documentAt(&e.Delivered)}, {"gave_up_at", (*instant)(&e.GaveUpAt)},
	}
})

func storedJob(e queue.Entry) queue.Entry {
	if e.RunAt.IsZero() {
		e.RunAt = atOnce
	}
	return e
}

func (s jobsStore) entries(ctx context.Context, clauses string, args ...any) ([]queue.Entry, error) {
	withVersion := func(e *queue.Entry) []any { return append(jobTable.fields(e), &e.Version) }
	rows, err := selectRows(ctx, s.Store, withVersion, `SELECT `+jobTable.columns+`, version FROM tariffa_jobs `+clauses, args...)
	return convert(rows, func(e queue.Entry) queue.Entry {
		if e.RunAt.Equal(atOnce) {
			e.RunAt = time.Time{}
		}
		e.ID = cmp.Or(e.ID, jobs.ID(strconv.FormatInt(e.Version, 10)))
		return e
	}), err
}

func (s jobsStore) Enqueue(ctx context.Context, queued ...queue.Job) error {
	rows := make([]queue.Entry, len(queued))
	for i, job := range queued {
		entry, err := job.Entry()
		if err != nil {
			return err
		}
		rows[i] = storedJob(entry)
	}
	write := func(tx *Store) error {
		_, err := jobTable.insert(ctx, tx, "", rows...)
		return err
	}
	if s.tx != nil || len(rows) == 0 {
		return write(s.Store)
	}
	return s.atomically(ctx, write)
}

func (s jobsStore) Due(ctx context.Context, now time.Time, limit int) ([]queue.Entry, error) {
	return s.entries(ctx, `WHERE gave_up_at IS NULL AND run_at <= ? ORDER BY run_at, version LIMIT ?`, instant(now), limit)
}

func (s jobsStore) Failed(ctx context.Context, query queue.FailedQuery) ([]queue.Entry, error) {
	var f filter
	f.add("gave_up_at IS NOT NULL")
	f.addEqual("id", string(query.ID))
	f.addIf(query.Before != 0, "version < ?", query.Before)
	return s.entries(ctx, f.where()+` ORDER BY version DESC LIMIT ?`, append(f.args, query.Limit)...)
}

func (s jobsStore) Backlog(ctx context.Context) (queue.Backlog, error) {
	const waiting = ` FROM tariffa_jobs WHERE gave_up_at IS NULL AND run_at `
	fields := func(b *queue.Backlog) []any {
		return []any{&b.FirstAtOnce, &b.LastAtOnce, (*instant)(&b.FirstRunAt), &b.Failed}
	}
	backlog, _, err := first(selectRows(ctx, s.Store, fields, `SELECT
		(SELECT COALESCE(MIN(version), 0)`+waiting+`= ?),
		(SELECT COALESCE(MAX(version), 0)`+waiting+`= ?),
		(SELECT MIN(run_at)`+waiting+`> ?),
		(SELECT COUNT(*) FROM tariffa_jobs WHERE gave_up_at IS NOT NULL)`, instant(atOnce), instant(atOnce), instant(atOnce)))
	return backlog, err
}

func (s jobsStore) Replace(ctx context.Context, entry queue.Entry) (version int64, err error) {
	err = s.atomically(ctx, func(tx *Store) error {
		if deleted, err := tx.exec(ctx, deleteJob, entry.Version); err != nil || deleted == 0 {
			return err
		}
		values := jobTable.values(storedJob(entry))
		version, _, err = selectOne[int64](ctx, tx,
			`INSERT INTO tariffa_jobs (`+jobTable.columns+`) VALUES `+placeholders(1, len(values))+` RETURNING version`, values...)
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
