package ledger

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/internal/fault"
)

// command is one caller's posting with what it takes to decide it.
type command struct {
	posting Posting
	reads   Reads
	derive  func(*View, *Posting) error // nil if the posting is complete
	retried bool                        // its book has moved on under it once

	// These are of the latest decision.
	result  Result
	refusal error
	verdict verdict
}

// draft is a book while commands are decided on it: the view moves with each
// accepted posting, and the change collects what to write.
type draft struct {
	view   *View
	change Change
}

// decide applies the rules of the ledger to one command. A refusal leaves the
// draft as it was.
func (d *draft) decide(cmd *command, now time.Time) (Result, error) {
	if first := d.view.entries[cmd.posting.Key]; first != nil {
		if field := cmd.differsFrom(first); field != "" {
			return Result{}, &ConflictError{Key: first.Key, Field: field}
		}
		return Result{Entry: first.clone(), Replayed: true}, nil
	}
	d.view.Now = now
	posting, err := cmd.complete(d.view)
	if err != nil {
		return Result{}, err
	}
	entry := posting.entry(now)
	step, err := d.view.next(&entry)
	if err != nil {
		return Result{}, err
	}
	if err := d.view.permits(&posting, step); err != nil {
		return Result{}, err
	}
	entry.Seq, entry.Balances, entry.Held = step.book.Seq, step.book.Balances, step.book.Held
	entry.Hash = entry.hashAfter(d.view.Book.Hash)
	d.accept(&entry, step, posting.Attachments)
	return Result{Entry: entry}, nil
}

func (d *draft) accept(entry *Entry, step step, attachments []Attachment) {
	d.view.advance(entry, step)
	d.view.entries[entry.Key] = entry
	d.change.After = d.view.Book
	d.change.Entries = append(d.change.Entries, *entry)
	d.change.Attachments = append(d.change.Attachments, attachments...)
	d.change.Holds = merged(d.change.Holds, step.holds)
	d.change.Counters = merged(d.change.Counters, step.counters)
}

func merged[K comparable, V any](earlier, later map[K]V) map[K]V {
	if earlier == nil {
		return later
	}
	maps.Copy(earlier, later)
	return earlier
}

// complete derives the posting on a copy, since a command may be decided again.
func (cmd *command) complete(view *View) (Posting, error) {
	if cmd.derive == nil {
		return cmd.posting, nil
	}
	p := cmd.posting
	p.Legs, p.Counts, p.Attachments = slices.Clone(p.Legs), slices.Clone(p.Counts), slices.Clone(p.Attachments)
	p.Notes = maps.Clone(p.Notes)
	if err := cmd.derive(view, &p); err != nil {
		return Posting{}, err
	}
	asked := &cmd.posting
	p.Book, p.Key, p.Kind, p.Actor, p.Memo, p.Terms = asked.Book, asked.Key, asked.Kind, asked.Actor, asked.Memo, asked.Terms
	return p, cmp.Or(p.validateEffect(), cmd.reads.cover(&p, view))
}

// cover refuses a derived posting that touches what was not read for it. That
// may be in the view by chance, and would then work until the day it is not.
func (r Reads) cover(p *Posting, view *View) error {
	if p.Closes != (Key{}) && !slices.Contains(r.Holds, p.Closes) {
		return fault.Invalid("Reads", "must name the hold %q", p.Closes)
	}
	var reserved []Count
	if hold := view.open[p.Closes]; hold != nil {
		reserved = hold.Counts
	}
	for _, count := range allCounts(p.Counts, p.Opens, p.Reopens) {
		same := func(c Count) bool { return c.Counter == count.Counter }
		if !slices.Contains(r.Counters, count.Counter) && !slices.ContainsFunc(reserved, same) {
			return fault.Invalid("Reads", "must name the counter %q", count.Counter)
		}
	}
	return nil
}

func (p *Posting) entry(now time.Time) Entry {
	entry := Entry{
		Book: p.Book, Key: p.Key, Kind: p.Kind, At: now, Actor: p.Actor, Memo: p.Memo, Terms: p.Terms, Notes: p.Notes,
		Counts: stored(p.Counts), Opens: p.Opens.stored(), Closes: p.Closes, Reopens: p.Reopens.stored(),
	}
	for _, leg := range p.Legs {
		if !leg.Amount.IsZero() {
			entry.Legs = append(entry.Legs, leg)
		}
	}
	return entry
}

// stored copies counts as an entry keeps them: without limits or zeros.
func stored(counts []Count) []Count {
	var kept []Count
	for _, count := range counts {
		if !count.Delta.IsZero() {
			kept = append(kept, Count{Counter: count.Counter, Delta: count.Delta})
		}
	}
	return kept
}

func (h *Hold) stored() *Hold {
	if h == nil {
		return nil
	}
	return &Hold{Amount: h.Amount, Counts: stored(h.Counts), For: h.For}
}

// clone returns an entry that shares nothing a caller could change.
func (e *Entry) clone() Entry {
	c := *e
	c.Terms, c.Notes, c.Legs = maps.Clone(e.Terms), maps.Clone(e.Notes), slices.Clone(e.Legs)
	c.Counts, c.Opens, c.Reopens = stored(e.Counts), e.Opens.stored(), e.Reopens.stored()
	return c
}
