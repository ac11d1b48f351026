package sqlstore

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/ledger"
)

// ledgerPart is a row of any of the ledger's tables, as tariffa_load returns it. A counter has its name in key.Reference.
type ledgerPart struct {
	book          ledger.BookID
	key           ledger.Key
	part, content string
	seq, revision int64
	kind          ledger.Kind
	hash          ledger.Hash
	at            time.Time
	amount        decimal.NullDecimal
}

func (p *ledgerPart) fields() []any {
	return []any{
		&p.part, &p.book.Account, &p.book.Currency, &p.key.Source, &p.key.Reference,
		&p.seq, &p.revision, &p.kind, &p.hash, (*instant)(&p.at), &p.amount, &p.content,
	}
}

// The parts of a book, in the order in which they are read.
const (
	bookPart = iota
	entryPart
	holdPart
	counterPart
)

// partTables do what tariffa_load does.
var partTables = [...]table[ledgerPart]{
	bookPart:    {bookTable.name, bookTable.key, `'book', account, currency, '', '', seq, revision, '', hash, NULL, held, balances`, (*ledgerPart).fields},
	entryPart:   {entryTable.name, entryTable.key, `'entry', account, currency, source, reference, seq, 0, kind, hash, at, NULL, content`, (*ledgerPart).fields},
	holdPart:    {holdTable.name, holdTable.key, `'hold', account, currency, source, reference, 0, 0, '', '', expires_at, amount, content`, (*ledgerPart).fields},
	counterPart: {counterTable.name, counterTable.key, `'counter', account, currency, '', name, 0, 0, '', '', NULL, value, ''`, (*ledgerPart).fields},
}

// ledgerKeys is what a batch reads of each part.
type ledgerKeys [len(partTables)][]key

func (s ledgerStore) Load(ctx context.Context, reads []ledger.Read) ([]ledger.Snapshot, error) {
	snapshots := make([]ledger.Snapshot, len(reads))
	byBook := make(map[ledger.BookID]*ledger.Snapshot, len(reads))
	var keys ledgerKeys
	for i, read := range reads {
		snapshots[i] = ledger.Snapshot{Book: ledger.Book{ID: read.Book}, Counters: map[ledger.Counter]decimal.Decimal{}}
		byBook[read.Book] = &snapshots[i]
		if err := s.addKeys(ctx, &keys, read); err != nil {
			return nil, err
		}
	}
	parts, err := s.loadParts(ctx, keys)
	for i := 0; err == nil && i < len(parts); i++ {
		err = parts[i].addTo(byBook[parts[i].book])
	}
	return snapshots, err
}

func (s ledgerStore) addKeys(ctx context.Context, keys *ledgerKeys, read ledger.Read) error {
	account, currency := read.Book.Account, string(read.Book.Currency)
	keys[bookPart] = append(keys[bookPart], key{account, currency})
	for _, k := range read.Entries {
		keys[entryPart] = append(keys[entryPart], entryKey(read.Book, k))
	}
	for _, k := range read.Holds {
		keys[holdPart] = append(keys[holdPart], entryKey(read.Book, k))
	}
	for _, name := range read.Counters {
		keys[counterPart] = append(keys[counterPart], key{account, currency, string(name)})
	}
	if !read.All {
		return nil
	}
	for _, part := range []int{holdPart, counterPart} {
		t := partTables[part]
		all, err := t.keys(ctx, s.Store, `SELECT `+t.key+` FROM `+t.name+bookTable.whereKey(), account, currency)
		if err != nil {
			return err
		}
		keys[part] = append(keys[part], all...)
	}
	return nil
}

// loadParts takes one round trip on plain PostgreSQL. Elsewhere it reads the books first, so
// that nothing else is older than they are.
func (s ledgerStore) loadParts(ctx context.Context, keys ledgerKeys) (parts []ledgerPart, _ error) {
	if s.hasBatchFunctions() {
		packed := convert(keys[:], func(keys []key) any { return pack(keys, (*packer).key) })
		return selectRows(ctx, s.Store, (*ledgerPart).fields, `SELECT * FROM tariffa_load(?, ?, ?, ?)`, packed...)
	}
	for part, t := range partTables {
		found, err := t.each(ctx, s.Store, keys[part], "")
		if err != nil {
			return nil, err
		}
		parts = append(parts, found...)
	}
	return parts, nil
}

func (p *ledgerPart) addTo(snapshot *ledger.Snapshot) error {
	switch p.part {
	case "book":
		snapshot.Book = ledger.Book{ID: p.book, Seq: p.seq, Hash: p.hash, Held: p.amount.Decimal, Revision: p.revision}
		return decode(p.content, &snapshot.Book.Balances)
	case "entry":
		snapshot.Entries = append(snapshot.Entries, ledger.Entry{Book: p.book, Seq: p.seq, Key: p.key, Kind: p.kind, At: p.at, Hash: p.hash})
		return decode(p.content, &snapshot.Entries[len(snapshot.Entries)-1])
	case "hold":
		snapshot.Holds = append(snapshot.Holds, ledger.OpenHold{Book: p.book, Key: p.key, Amount: p.amount.Decimal, ExpiresAt: p.at})
		return decode(p.content, &snapshot.Holds[len(snapshot.Holds)-1])
	}
	snapshot.Counters[ledger.Counter(p.key.Reference)] = p.amount.Decimal
	return nil
}
