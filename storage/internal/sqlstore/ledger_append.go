package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/ledger"
)

// ledgerWrite is a batch of changes, sorted by table.
type ledgerWrite struct {
	newBooks []bookKey
	books    []bookMove
	entries  []entryRow
	counters []counterRow
	opened   []holdRow
	closed   []entryKey
	usage    []attachedUsage
	jobs     []queue.Job
}

type bookMove struct {
	ledger.Book
	HashBefore ledger.Hash
}

type attachedUsage struct {
	usageRow
	book bookKey
}

func newLedgerWrite(changes []ledger.Change) (w *ledgerWrite, err error) {
	w = &ledgerWrite{books: make([]bookMove, 0, len(changes)), entries: make([]entryRow, 0, len(changes))}
	for _, change := range changes {
		err = errors.Join(err, w.add(change))
	}
	return w, err
}

func isNew(book ledger.Book) bool { return book.Seq == 0 && book.Revision == 0 }

func (s ledgerStore) Append(ctx context.Context, changes []ledger.Change) error {
	w, err := newLedgerWrite(changes)
	switch {
	case err != nil:
		return err
	case s.hasBatchFunctions() && len(w.newBooks)+len(w.jobs) == 0:
		return s.appendInOneCall(ctx, w)
	case s.dialect == Postgres && s.tx == nil:
		// Creating a book could wait for another transaction that is creating it,
		// and only the functions take the accounts' locks by themselves.
		return ledger.ErrStale
	}
	return s.atomically(ctx, func(tx *Store) error {
		ctx := ctx
		if s.tx == nil {
			ctx = context.WithoutCancel(ctx)
		}
		if err := tx.openBooks(ctx, w.newBooks...); err != nil {
			return err
		}
		write := tx.appendInOneCall
		if !s.hasBatchFunctions() {
			write = tx.appendByTable
		}
		if err := write(ctx, w); err != nil || len(w.jobs) == 0 {
			return err
		}
		return tx.Jobs().Enqueue(ctx, w.jobs...)
	})
}

// AppendCurrent passes over a change that opens a book or queues a job, as that takes more than one statement.
func (s postgresLedger) AppendCurrent(ctx context.Context, changes []ledger.Change) (passed []ledger.BookID, err error) {
	takesMore := func(c ledger.Change) bool {
		return isNew(c.Before) || slices.ContainsFunc(c.Attachments, func(a ledger.Attachment) bool { _, is := a.(metering.Event); return !is })
	}
	w, err := newLedgerWrite(slices.DeleteFunc(slices.Clone(changes), takesMore))
	var written sql.NullString
	if err == nil && len(w.books) > 0 {
		err = s.callWriter(ctx, `SELECT tariffa_try_write($1, $2, $3, $4, $5, $6)`, w, &written)
	}
	names := strings.Split(written.String, endOfRow)
	for _, change := range changes {
		if id := change.Before.ID; !slices.Contains(names, bookKey(id).name()) {
			passed = append(passed, id)
		}
	}
	return passed, err
}

func (w *ledgerWrite) add(change ledger.Change) error {
	id := change.After.ID
	if isNew(change.Before) {
		w.newBooks = append(w.newBooks, bookKey(id))
	}
	w.books = append(w.books, bookMove{change.After, change.Before.Hash})
	w.entries = slices.Grow(w.entries, len(change.Entries))
	for _, e := range change.Entries {
		w.entries = append(w.entries, entryRow{e})
	}
	for key, hold := range change.Holds {
		if hold == nil {
			w.closed = append(w.closed, newEntryKey(id, key))
		} else {
			w.opened = append(w.opened, holdRow{*hold})
		}
	}
	for name, value := range change.Counters {
		w.counters = append(w.counters, counterRow{id.Account, id.Currency, name, value})
	}
	for _, attachment := range change.Attachments {
		switch attachment := attachment.(type) {
		case metering.Event:
			w.usage = append(w.usage, attachedUsage{newUsageRow(attachment), bookKey(id)})
		case queue.Job:
			w.jobs = append(w.jobs, attachment)
		default:
			return fmt.Errorf("this store cannot keep an attachment of type %T", attachment)
		}
	}
	return nil
}

func (s *Store) appendInOneCall(ctx context.Context, w *ledgerWrite) error {
	var written sql.NullBool
	query := `SELECT tariffa_append($1, $2, $3, $4, $5, $6)`
	if s.tx == nil {
		query += ` FROM ` + impatiently
	}
	err := s.callWriter(ctx, query, w, &written)
	if err == nil && !written.Bool || s.tx == nil && tiredOfWaiting(err) {
		return ledger.ErrStale
	}
	return err
}

// callWriter lets ctx end the wait for a connection, but not a write that commits by itself.
func (s *Store) callWriter(ctx context.Context, query string, w *ledgerWrite, result sql.Scanner) error {
	queryRow := s.runner().QueryRowxContext
	if s.tx == nil {
		conn, err := s.db.Connx(ctx)
		if err != nil {
			return failed(ctx, err)
		}
		defer func() { _ = conn.Close() }()
		ctx, queryRow = context.WithoutCancel(ctx), conn.QueryRowxContext
	}
	// Scan also reads the end of the reply, where a failed commit is reported.
	return failed(ctx, queryRow(ctx, query,
		pack(w.books, (*packer).book), pack(w.entries, (*packer).entry), pack(w.counters, (*packer).counter),
		pack(w.opened, (*packer).openHold), pack(w.closed, (*packer).key), pack(w.usage, (*packer).attachedUsage)).Scan(result))
}

// appendByTable does on SQLite and Citus what tariffa_append does on PostgreSQL.
func (s *Store) appendByTable(ctx context.Context, w *ledgerWrite) error {
	for _, b := range w.books {
		moved, err := s.exec(ctx, `
			UPDATE tariffa_books SET seq = ?, hash = ?, balances = ?, held = ?
			WHERE account = ? AND currency = ? AND hash = ? AND revision = ?`,
			b.Seq, b.Hash, asDocument(b.Balances), b.Held, b.ID.Account, b.ID.Currency, b.HashBefore, b.Revision)
		if err != nil {
			return err
		}
		if moved == 0 {
			return ledger.ErrStale
		}
	}
	keys := convert(w.entries, func(e entryRow) entryKey { return newEntryKey(e.Book, e.Key) })
	taken, err := selectEach[int64](ctx, s, "seq", "tariffa_entries", keys, "")
	if err != nil {
		return err
	}
	if len(taken) > 0 {
		return ledger.ErrStale
	}
	if _, err := insert(ctx, s, "tariffa_entries", "", w.entries...); err != nil {
		return err
	}
	if err := upsert(ctx, s, "tariffa_counters", "account, currency, name", w.counters...); err != nil {
		return err
	}
	if err := s.moveHolds(ctx, w); err != nil {
		return err
	}
	_, err = insert(ctx, s, "tariffa_usage", `ON CONFLICT (account, meter, id) DO UPDATE SET charged = coalesce(excluded.charged, tariffa_usage.charged),
		cost = coalesce(tariffa_usage.cost, excluded.cost),
		member = coalesce(nullif(tariffa_usage.member, ''), excluded.member),
		subject = coalesce(nullif(tariffa_usage.subject, ''), excluded.subject),
		properties = coalesce(nullif(tariffa_usage.properties, ''), excluded.properties)`, convert(w.usage, func(u attachedUsage) usageRow { return u.usageRow })...)
	return err
}

func (s *Store) moveHolds(ctx context.Context, w *ledgerWrite) error {
	if err := upsert(ctx, s, "tariffa_open_holds", "account, currency, source, reference", w.opened...); err != nil {
		return err
	}
	for _, k := range w.closed {
		_, err := s.exec(ctx, `DELETE FROM tariffa_open_holds WHERE account = ? AND currency = ? AND source = ? AND reference = ?`,
			k.Account, k.Currency, k.Source, k.Reference)
		if err != nil {
			return err
		}
	}
	return nil
}
