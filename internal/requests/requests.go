// Package requests remembers the answers to requests that came with an idempotency
// key, where the workflow behind them takes no key of its own.
package requests

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/ledger"
)

const (
	keptFor = 7 * 24 * time.Hour
	// abandonedAfter is when a request without an answer counts as having died with its process.
	abandonedAfter = 5 * time.Minute
)

// ErrRunning refuses a repeat that comes before the first request has ended.
var ErrRunning = fault.New(fault.Conflict, "request_in_progress", "a request with this key is still running; repeat it later")

// Record is a request as it is stored. Answer is empty while it runs.
type Record struct {
	Account, ID, Digest string
	At                  time.Time
	Answer              []byte
}

// Store keeps the records.
type Store interface {
	// Claim stores a record, unless its ID has one with an answer or from after
	// abandoned. It then returns that one.
	Claim(ctx context.Context, r Record, abandoned time.Time) (earlier Record, found bool, err error)
	// End stores the answer, or deletes a record that has none.
	End(ctx context.Context, r Record) error
	DeleteBefore(ctx context.Context, t time.Time) error
}

// Log is safe for concurrent use.
type Log struct {
	Store Store
	Now   func() time.Time
}

// Once returns the answer that a key has, or else that of serve, which it remembers if
// that succeeded. content tells a repeat from another use of the key.
func (l Log) Once(ctx context.Context, account, key string, content []byte, serve func() (answer []byte, succeeded bool)) ([]byte, error) {
	// An answer can hold a token or personal details, so it is sealed with the key, which is not stored.
	secret := sha256.Sum256([]byte("answer\n" + key))
	block, _ := aes.NewCipher(secret[:]) // Neither fails for a key of this size.
	box, _ := cipher.NewGCMWithRandomNonce(block)
	r := Record{Account: account, ID: digest([]byte(key)), Digest: digest(append(secret[:], content...)), At: l.Now()}
	switch earlier, found, err := l.Store.Claim(ctx, r, r.At.Add(-abandonedAfter)); {
	case err != nil:
		return nil, err
	case found && earlier.Digest != r.Digest && earlier.Digest != "":
		return nil, ledger.ErrConflict
	case found && len(earlier.Answer) == 0:
		return nil, ErrRunning
	case found:
		return box.Open(nil, nil, earlier.Answer, nil)
	}
	answer, succeeded := serve()
	if succeeded {
		r.Answer = box.Seal(nil, nil, answer, nil)
	}
	return answer, l.Store.End(context.WithoutCancel(ctx), r)
}

// Forget deletes the records whose time is up.
func (l Log) Forget(ctx context.Context) error {
	return l.Store.DeleteBefore(ctx, l.Now().Add(-keptFor))
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }
