package sqlstore

import (
	"context"

	"github.com/tariffa-go/tariffa/billing/numbers"
)

type numbersStore struct{ workflow[numbers.Store] }

// Numbers returns the storage of package numbers.
func (s *Store) Numbers() numbers.Store { return numbersStore{workflowOn(s, (*Store).Numbers)} }

func (s numbersStore) SaveRecord(ctx context.Context, r numbers.Stored) error {
	return s.put(ctx, "tariffa_numbers", "account, id", "number, status, created_at, check_at, record",
		r.Account, r.ID, r.Phone, string(r.Status), instant(r.CreatedAt), instant(r.CheckAt), asDocument(r))
}

func (s numbersStore) Records(ctx context.Context, q numbers.Selection) ([]numbers.Stored, error) {
	var f filter
	f.addEqual("account", q.Account)
	f.addEqual("number", q.Phone)
	f.addEqual("id", q.ID)
	addIn(&f, "status", q.Statuses)
	f.addTime("check_at <= ?", q.DueBy)
	// No label can pass for the field, since its quotes are escaped.
	f.addIf(q.Stopped, `record LIKE '%"stopped_for":%'`)
	f.addTime("(created_at, account, id) > (?, ?, ?)", q.After.CreatedAt, q.After.Account, q.After.ID)
	return selectDocuments[numbers.Stored](ctx, s.Store,
		`SELECT record FROM tariffa_numbers`+f.where()+` ORDER BY created_at, account, id LIMIT ?`, append(f.args, q.Limit)...)
}

func (s numbersStore) Claim(ctx context.Context, phone, account, id string) (bool, error) {
	added, err := s.exec(ctx, `INSERT INTO tariffa_number_owners (number, account, id) VALUES (?, ?, ?) ON CONFLICT DO NOTHING`, phone, account, id)
	return added > 0, err
}

func (s numbersStore) Unclaim(ctx context.Context, account, id string) error {
	return s.do(ctx, `DELETE FROM tariffa_number_owners WHERE account = ? AND id = ?`, account, id)
}

func (s numbersStore) Claimant(ctx context.Context, phone string) (string, bool, error) {
	return selectOne[string](ctx, s.Store, `SELECT account FROM tariffa_number_owners WHERE number = ?`, phone)
}

func (s numbersStore) SaveCallerID(ctx context.Context, r numbers.StoredCallerID) error {
	return s.put(ctx, "tariffa_caller_ids", "account, number", "record", r.Account, r.Phone, asDocument(r))
}

func (s numbersStore) CallerIDs(ctx context.Context, account, phone string) ([]numbers.StoredCallerID, error) {
	var f filter
	f.addEqual("account", account)
	f.addEqual("number", phone)
	return selectDocuments[numbers.StoredCallerID](ctx, s.Store, `SELECT record FROM tariffa_caller_ids`+f.where()+` ORDER BY account, number`, f.args...)
}

func (s numbersStore) DeleteCallerID(ctx context.Context, account, phone string) error {
	return s.do(ctx, `DELETE FROM tariffa_caller_ids WHERE account = ? AND number = ?`, account, phone)
}
