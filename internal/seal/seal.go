// Package seal keeps the storage interfaces of the workflows out of hosts' hands.
// Go has them exported, since package storage must name them. Sealed, they can
// still gain methods without breaking a program.
package seal

import (
	"context"

	"github.com/tariffa-go/tariffa/internal/check"
)

// Store is embedded by each workflow's storage interface S.
type Store[S any] interface {
	// Transact calls fn in a transaction that holds the account's lock, or no
	// lock if account is empty, and commits if fn returns nil.
	Transact(ctx context.Context, account string, fn func(tx S) error) error
	sealed()
}

// Transact is Store.Transact for work that has a result. With an error that is zero,
// since what fn returned was rolled back.
func Transact[S Store[S], T any](ctx context.Context, store S, account string, fn func(tx S) (T, error)) (T, error) {
	var result, zero T
	err := store.Transact(ctx, account, func(tx S) (err error) {
		result, err = fn(tx)
		return err
	})
	if err != nil {
		return zero, err
	}
	return result, nil
}

// Locked runs one operation of a service under the lock of an account, which must be
// named. with binds the service to the transaction.
func Locked[S Store[S], Service, T any](ctx context.Context, store S, with func(S) Service, account string, fn func(tx Service) (T, error)) (none T, _ error) {
	if err := check.ID("Account", account); err != nil {
		return none, err
	}
	return Transact(ctx, store, account, func(tx S) (T, error) { return fn(with(tx)) })
}

// Stamp is embedded by what implements a Store.
type Stamp struct{}

func (Stamp) sealed() {} //nolint:unused // Only other packages need it, to implement a Store.

// Own is an argument that a host cannot write. A method that takes it is for
// Tariffa's own workflows.
type Own struct{ _ struct{} }

// KeyPrefix begins the keys and references that Tariffa makes for itself, so that
// they cannot clash with a host's.
const KeyPrefix = "tariffa/"
