package sqlstore

import (
	"context"
	"time"

	"github.com/tariffa-go/tariffa/internal/requests"
)

type requestsStore struct{ *Store }

// Requests returns the storage of package requests.
func (s *Store) Requests() requests.Store { return requestsStore{s} }

func (s requestsStore) Claim(ctx context.Context, r requests.Record, abandoned time.Time) (requests.Record, bool, error) {
	claimed, err := s.changesAlone(ctx, `
		INSERT INTO tariffa_requests (account, id, record, at, running) VALUES (?, ?, ?, ?, TRUE)
		ON CONFLICT (account, id) DO UPDATE SET record = excluded.record, at = excluded.at
		WHERE tariffa_requests.running AND tariffa_requests.at <= ?`, r.Account, r.ID, asDocument(r), instant(r.At), instant(abandoned))
	if claimed || err != nil {
		return r, false, err
	}
	// One that was refused just now is gone, and reads as still running.
	earlier, _, err := selectDocument[requests.Record](ctx, s.Store, `SELECT record FROM tariffa_requests WHERE account = ? AND id = ?`, r.Account, r.ID)
	return earlier, true, err
}

func (s requestsStore) End(ctx context.Context, r requests.Record) (err error) {
	if len(r.Answer) == 0 {
		_, err = s.changesAlone(ctx, `DELETE FROM tariffa_requests WHERE account = ? AND id = ? AND running`, r.Account, r.ID)
	} else {
		_, err = s.changesAlone(ctx, `UPDATE tariffa_requests SET record = ?, running = FALSE WHERE account = ? AND id = ?`, asDocument(r), r.Account, r.ID)
	}
	return err
}

func (s requestsStore) DeleteBefore(ctx context.Context, t time.Time) error {
	_, err := s.changesAlone(ctx, `DELETE FROM tariffa_requests WHERE at < ?`, instant(t))
	return err
}
