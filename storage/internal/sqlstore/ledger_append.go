package sqlstore

import (
	"cmp"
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
	newBooks []ledger.BookID
	books    []bookMove
	entries  []ledger.Entry
	counters []counterRow
	opened   []ledger.OpenHold
	closed   []key
	usage    []attachedUsage
	jobs     []queue.Job
}

type bookMove struct {
	ledger.Book
	HashBefore ledger.Hash
}

type attachedUsage struct {
	metering.Event
	book ledger.BookID
}

func newLedgerWrite(changes []ledger.Change) (w *ledgerWrite, err error) {
	w = &ledgerWrite{books: make([]bookMove, 0, len(changes)), entries: make([]ledger.Entry, 0, len(changes))}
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
		if id := change.Before.ID; !slices.Contains(names, bookName(id)) {
			passed = append(passed, id)
		}
	}
	return passed, err
}

func (w *ledgerWrite) add(change ledger.Change) error {
	id := change.After.ID
	if isNew(change.Before) {
		w.newBooks = append(w.newBooks, id)
	}
	w.books = append(w.books, bookMove{change.After, change.Before.Hash})
	w.entries = append(w.entries, change.Entries...)
	for key, hold := range change.Holds {
		if hold == nil {
			w.closed = append(w.closed, entryKey(id, key))
		} else {
			w.opened = append(w.opened, *hold)
		}
	}
	for name, value := range change.Counters {
		w.counters = append(w.counters, counterRow{id, name, value})
	}
	for _, attachment := range change.Attachments {
		switch attachment := attachment.(type) {
		case metering.Event:
			w.usage = append(w.usage, attachedUsage{attachment, id})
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
	keys := convert(w.entries, func(e ledger.Entry) key { return entryKey(e.Book, e.Key) })
	if taken, err := entryTable.each(ctx, s, keys, ""); err != nil || len(taken) > 0 {
		return cmp.Or(err, ledger.ErrStale)
	}
	if _, err := entryTable.insert(ctx, s, "", w.entries...); err != nil {
		return err
	}
	if err := counterTable.save(ctx, s, w.counters...); err != nil {
		return err
	}
	if err := s.moveHolds(ctx, w); err != nil {
		return err
	}
	_, err := usageTable.insert(ctx, s, `ON CONFLICT (account, meter, id) DO UPDATE SET charged = coalesce(excluded.charged, tariffa_usage.charged),
		cost = coalesce(tariffa_usage.cost, excluded.cost),
		member = coalesce(nullif(tariffa_usage.member, ''), excluded.member),
		subject = coalesce(nullif(tariffa_usage.subject, ''), excluded.subject),
		properties = coalesce(nullif(tariffa_usage.properties, ''), excluded.properties)`, convert(w.usage, func(u attachedUsage) metering.Event { return u.Event })...)
	return err
}

func (s *Store) moveHolds(ctx context.Context, w *ledgerWrite) error {
	if err := holdTable.save(ctx, s, w.opened...); err != nil {
		return err
	}
	for _, k := range w.closed {
		if err := s.do(ctx, `DELETE FROM tariffa_open_holds`+holdTable.whereKey(), k.values()...); err != nil {
			return err
		}
	}
	return nil
}
