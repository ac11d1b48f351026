package sqlstore

import (
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/pricelists"
)

type pricelistsStore struct{ workflow[pricelists.Store] }

// PriceLists returns the storage of package pricelists.
func (s *Store) PriceLists() pricelists.Store {
	return pricelistsStore{workflowOn(s, (*Store).PriceLists)}
}

func (s pricelistsStore) AddVersion(ctx context.Context, v pricelists.Version, content []byte) error {
	return s.do(ctx, `INSERT INTO tariffa_price_lists (kind, number, effective_micros, version, content) VALUES (?, ?, ?, ?, ?)`,
		string(v.Kind), v.Number, v.Effective.UnixMicro(), asDocument(v), string(content))
}

func (s pricelistsStore) InForce(ctx context.Context, kind pricelists.Kind, at time.Time) (pricelists.Version, bool, error) {
	return selectDocument[pricelists.Version](ctx, s.Store, `
		SELECT version FROM tariffa_price_lists WHERE kind = ? AND effective_micros <= ?
		ORDER BY effective_micros DESC, number DESC LIMIT 1`, string(kind), at.UnixMicro())
}

func (s pricelistsStore) Versions(ctx context.Context, kind pricelists.Kind, before, limit int) ([]pricelists.Version, error) {
	var f filter
	f.add("kind = ?", string(kind))
	f.addIf(before > 0, "number < ?", before)
	return selectDocuments[pricelists.Version](ctx, s.Store,
		`SELECT version FROM tariffa_price_lists`+f.where()+` ORDER BY number DESC LIMIT ?`, append(f.args, limit)...)
}

func (s pricelistsStore) Content(ctx context.Context, kind pricelists.Kind, number int) ([]byte, error) {
	content, _, err := selectOne[string](ctx, s.Store, `SELECT content FROM tariffa_price_lists WHERE kind = ? AND number = ?`, string(kind), number)
	return []byte(content), err
}
