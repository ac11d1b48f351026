package sqlstore

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/ledger"
)

// ledgerKeys is what a batch reads, sorted by table.
type ledgerKeys struct {
	books    []bookKey
	entries  []entryKey
	holds    []entryKey
	counters []counterKey
}

// ledgerPart is a row of any of the ledger's tables. A counter has its name in Reference.
type ledgerPart struct {
	entryKey
	Part     string              `db:"part"`
	Seq      int64               `db:"seq"`
	Revision int64               `db:"revision"`
	Kind     ledger.Kind         `db:"kind"`
	Hash     ledger.Hash         `db:"hash"`
	At       instant             `db:"at"`
	Amount   decimal.NullDecimal `db:"amount"`
	Content  string              `db:"content"`
}

// Load takes one round trip on plain PostgreSQL. Elsewhere it reads the books first, so
// that nothing else is older than they are.
func (s ledgerStore) Load(ctx context.Context, reads []ledger.Read) ([]ledger.Snapshot, error) {
	snapshots := make([]ledger.Snapshot, len(reads))
	byBook := make(map[bookKey]*ledger.Snapshot, len(reads))
	var keys ledgerKeys
	for i, read := range reads {
		snapshots[i] = ledger.Snapshot{Book: ledger.Book{ID: read.Book}, Counters: map[ledger.Counter]decimal.Decimal{}}
		byBook[bookKey(read.Book)] = &snapshots[i]
		if err := s.addKeys(ctx, &keys, read); err != nil {
			return nil, err
		}
	}
	load := s.loadByTable
	if s.hasBatchFunctions() {
		load = s.loadInOneCall
	}
	parts, err := load(ctx, keys)
	for i := 0; err == nil && i < len(parts); i++ {
		err = parts[i].addTo(byBook[bookKey{parts[i].Account, parts[i].Currency}])
	}
	return snapshots, err
}

func (s ledgerStore) addKeys(ctx context.Context, keys *ledgerKeys, read ledger.Read) error {
	account, currency := read.Book.Account, read.Book.Currency
	keys.books = append(keys.books, bookKey(read.Book))
	for _, key := range read.Entries {
		keys.entries = append(keys.entries, newEntryKey(read.Book, key))
	}
	for _, key := range read.Holds {
		keys.holds = append(keys.holds, newEntryKey(read.Book, key))
	}
	for _, name := range read.Counters {
		keys.counters = append(keys.counters, counterKey{account, currency, name})
	}
	if !read.All {
		return nil
	}
	holds, err := selectAll[entryKey](ctx, s.Store,
		`SELECT account, currency, source, reference FROM tariffa_open_holds WHERE account = ? AND currency = ?`, account, currency)
	if err != nil {
		return err
	}
	counters, err := selectAll[counterKey](ctx, s.Store,
		`SELECT account, currency, name FROM tariffa_counters WHERE account = ? AND currency = ?`, account, currency)
	keys.holds, keys.counters = append(keys.holds, holds...), append(keys.counters, counters...)
	return err
}

func (s ledgerStore) loadInOneCall(ctx context.Context, keys ledgerKeys) ([]ledgerPart, error) {
	return selectAll[ledgerPart](ctx, s.Store, `SELECT * FROM tariffa_load(?, ?, ?, ?)`,
		pack(keys.books, func(p *packer, k *bookKey) { p.row(k.Account, string(k.Currency)) }),
		pack(keys.entries, (*packer).key), pack(keys.holds, (*packer).key),
		pack(keys.counters, func(p *packer, k *counterKey) { p.row(k.Account, string(k.Currency), string(k.Name)) }))
}

// loadByTable does what tariffa_load does.
func (s ledgerStore) loadByTable(ctx context.Context, keys ledgerKeys) ([]ledgerPart, error) {
	books, err := selectEach[ledgerPart](ctx, s.Store, `'book' AS part, w.*, seq, revision, hash, held AS amount, balances AS content`, "tariffa_books", keys.books, "")
	if err != nil {
		return nil, err
	}
	entries, err := selectEach[ledgerPart](ctx, s.Store, `'entry' AS part, w.*, seq, kind, hash, at, content`, "tariffa_entries", keys.entries, "")
	if err != nil {
		return nil, err
	}
	holds, err := selectEach[ledgerPart](ctx, s.Store, `'hold' AS part, w.*, expires_at AS at, amount, content`, "tariffa_open_holds", keys.holds, "")
	if err != nil {
		return nil, err
	}
	counters, err := selectEach[ledgerPart](ctx, s.Store, `'counter' AS part, w.account, w.currency, w.name AS reference, value AS amount`, "tariffa_counters", keys.counters, "")
	return slices.Concat(books, entries, holds, counters), err
}

func (p *ledgerPart) addTo(snapshot *ledger.Snapshot) error {
	book, key := snapshot.Book.ID, ledger.Key{Source: p.Source, Reference: p.Reference}
	switch p.Part {
	case "book":
		snapshot.Book = ledger.Book{ID: book, Seq: p.Seq, Hash: p.Hash, Held: p.Amount.Decimal, Revision: p.Revision}
		return decode(p.Content, &snapshot.Book.Balances)
	case "entry":
		snapshot.Entries = append(snapshot.Entries, ledger.Entry{Book: book, Seq: p.Seq, Key: key, Kind: p.Kind, At: p.At.time(), Hash: p.Hash})
		return decode(p.Content, &snapshot.Entries[len(snapshot.Entries)-1])
	case "hold":
		snapshot.Holds = append(snapshot.Holds, ledger.OpenHold{Book: book, Key: key, Amount: p.Amount.Decimal, ExpiresAt: p.At.time()})
		return decode(p.Content, &snapshot.Holds[len(snapshot.Holds)-1])
	}
	snapshot.Counters[ledger.Counter(p.Reference)] = p.Amount.Decimal
	return nil
}
