package ledger

import (
	"maps"
	"sync/atomic"

	"github.com/tariffa-go/tariffa/internal/memo"
)

const (
	// maxCachedParts bounds what is remembered of one book: a miss only costs a read.
	maxCachedParts = 256
	// A book that had moved on costs about as much as three reads that the cache saves.
	missWeight = 3
	// maxDoubt bounds how long the cache takes to win back its use.
	maxDoubt = 32
)

// cache remembers books as this process last saw them, so that a batch can be
// decided without reading. It is never trusted: a store refuses a change whose
// book has moved on, or never got there. A view in it is never modified.
type cache struct {
	views memo.Cache[BookID, View]
	// doubt rises as other processes move the books. When it is high, reading first is quicker.
	doubt atomic.Int64
}

// score may lose a concurrent update, which does no harm.
func (c *cache) score(hits, misses int) {
	c.doubt.Store(min(max(c.doubt.Load()+int64(missWeight*misses-hits), 0), maxDoubt))
}

func (c *cache) keep(views map[BookID]*View) {
	for id, view := range views {
		view.entries = nil
		if len(view.open)+len(view.counters) > maxCachedParts {
			view.open, view.counters = nil, nil
		}
		c.views.Put(id, view)
	}
}

// compare scores the cache against views that were just read, and adds to those
// what it still knows of them.
func (c *cache) compare(views map[BookID]*View) {
	for id, view := range views {
		switch cached := c.views.Get(id); {
		case cached == nil:
		case cached.Book.Hash == view.Book.Hash && cached.Book.Revision == view.Book.Revision:
			view.inherit(cached)
			c.score(1, 0)
		default:
			c.score(0, 1)
		}
	}
}

// recall returns a fresh view of every book that the commands touch, or nil if
// the cache is in doubt or lacks anything that one of them reads.
func (c *cache) recall(commands []*command) map[BookID]*View {
	if c.doubt.Load() > maxDoubt/2 {
		return nil
	}
	views := make(map[BookID]*View, len(commands))
	for _, cmd := range commands {
		id := cmd.posting.Book
		if views[id] == nil {
			cached := c.views.Get(id)
			if cached == nil {
				return nil
			}
			views[id] = newView(cached.Book)
			views[id].inherit(cached)
		}
		if cmd.retried || !views[id].covers(cmd.reads) {
			return nil
		}
	}
	return views
}

// inherit adds what an earlier view of the same state knew.
func (v *View) inherit(earlier *View) {
	maps.Copy(v.open, earlier.open)
	maps.Copy(v.counters, earlier.counters)
}

// covers reports whether a cached view can answer reads without the store.
func (v *View) covers(reads Reads) bool {
	for _, key := range reads.Holds {
		if v.open[key] == nil {
			return false
		}
	}
	for _, counter := range reads.Counters {
		if _, known := v.counters[counter]; !known {
			return false
		}
	}
	return len(reads.Entries) == 0
}
