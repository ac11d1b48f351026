package ledger

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"
)

// View is a book together with the entries, holds and counters that were read of it.
// Anything that the Reads did not name appears not to exist.
type View struct {
	Book Book
	// Now is the time that an entry decided on this view will carry.
	Now time.Time

	entries  map[Key]*Entry
	open     map[Key]*OpenHold
	counters map[Counter]decimal.Decimal
}

// Entry returns the entry under a key.
func (v *View) Entry(key Key) (Entry, bool) {
	entry := v.entries[key]
	if entry == nil {
		return Entry{}, false
	}
	return entry.clone(), true
}

// Hold returns an open hold, or else ErrHoldNotFound or ErrHoldClosed.
func (v *View) Hold(key Key) (OpenHold, error) {
	if open := v.open[key]; open != nil {
		hold := *open
		hold.Terms, hold.Counts = maps.Clone(hold.Terms), slices.Clone(hold.Counts)
		return hold, nil
	}
	if entry := v.entries[key]; entry != nil && entry.Opens != nil {
		return OpenHold{}, fmt.Errorf("%w: %q", ErrHoldClosed, key.Reference)
	}
	return OpenHold{}, fmt.Errorf("%w: %q", ErrHoldNotFound, key.Reference)
}

// Counter returns where a counter stands. Every counter starts at zero.
func (v *View) Counter(counter Counter) decimal.Decimal { return v.counters[counter] }

func newView(book Book) *View {
	return &View{
		Book:     book,
		entries:  map[Key]*Entry{},
		open:     map[Key]*OpenHold{},
		counters: map[Counter]decimal.Decimal{},
	}
}

func (v *View) fill(read Read, snapshot Snapshot) {
	for _, entry := range snapshot.Entries {
		v.entries[entry.Key] = &entry
	}
	for _, hold := range snapshot.Holds {
		v.open[hold.Key] = &hold
	}
	for _, counter := range read.Counters {
		v.counters[counter] = decimal.Decimal{}
	}
	maps.Copy(v.counters, snapshot.Counters)
}

// load reads one view for each book.
func load(ctx context.Context, store Store, reads []Read) (map[BookID]*View, error) {
	for i, read := range reads {
		// The entry that opened a hold tells a closed one from one that never was.
		reads[i].Entries = slices.Concat(read.Entries, read.Holds)
	}
	snapshots, err := store.Load(ctx, reads)
	if err != nil {
		return nil, err
	}
	views := make(map[BookID]*View, len(reads))
	var more []Read
	for i, snapshot := range snapshots {
		view := newView(snapshot.Book)
		view.fill(reads[i], snapshot)
		views[view.Book.ID] = view
		if reserved := view.unreadReservations(); len(reserved) > 0 {
			more = append(more, Read{Book: view.Book.ID, Reads: Reads{Counters: reserved}})
		}
	}
	if len(more) == 0 {
		return views, nil
	}
	if snapshots, err = store.Load(ctx, more); err != nil {
		return nil, err
	}
	for i, snapshot := range snapshots {
		views[more[i].Book].fill(more[i], snapshot)
	}
	return views, nil
}

// unreadReservations lists the counters that closing the view's holds would
// move. Only the holds themselves say which those are.
func (v *View) unreadReservations() []Counter {
	var unread []Counter
	for _, hold := range v.open {
		for _, count := range hold.Counts {
			if _, known := v.counters[count.Counter]; !known {
				unread = append(unread, count.Counter)
			}
		}
	}
	return unread
}
