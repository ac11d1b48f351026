package main

import (
	"context"
	"database/sql"
	"errors"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/ledger"
)

func (h host) takeOrders(ctx context.Context) {
	must(h.client.Accounts.Create(ctx, accounts.Account{ID: "acme", Owner: "ada"}))
	must(h.client.Wallets.Grant(ctx, wallets.Grant{Account: "acme", Key: "trial", Amount: decimal.NewFromInt(10)}))
	h.say("acme starts with 10.00.")
	for _, order := range []struct {
		id, story string
		price     int64
		end       func(*sql.Tx) error
	}{
		{"order-1", "commits", 4, (*sql.Tx).Commit},
		{"order-2", "rolls back", 4, (*sql.Tx).Rollback},
		{"order-3", "is refused, and commits", 25, (*sql.Tx).Commit},
	} {
		h.say("%s, for %d.00, %s.", order.id, order.price, order.story)
		tx := must(h.db.BeginTx(ctx, nil))
		if err := h.placeOrder(ctx, tx, order.id, decimal.NewFromInt(order.price)); err != nil {
			check(errors.Join(err, tx.Rollback()))
		}
		check(order.end(tx))
		h.showOrders(ctx)
	}
}

// placeOrder writes an order and its charge, which commit or roll back together.
func (h host) placeOrder(ctx context.Context, tx *sql.Tx, id string, price decimal.Decimal) error {
	if _, err := tx.ExecContext(ctx, `INSERT INTO orders VALUES ($1, 'acme', 'paid')`, id); err != nil {
		return err
	}
	charge, err := h.client.With(h.store.Tx(tx)).Wallets.Charge(ctx, wallets.Charge{Account: "acme", Key: id, Amount: price})
	if errors.Is(err, ledger.ErrInsufficientFunds) {
		// A refusal leaves the transaction usable, with the order's row still in it.
		h.say("  inside: %v", err)
		_, err = tx.ExecContext(ctx, `UPDATE orders SET status = 'awaiting funds' WHERE id = $1`, id)
		return err
	}
	if err != nil {
		return err
	}
	h.say("  inside: balance %s", charge.After.StringFixed(2))
	return nil
}

func (h host) showOrders(ctx context.Context) {
	var orders string
	check(h.db.QueryRowContext(ctx, `SELECT string_agg(id || ' ' || status, ', ' ORDER BY id) FROM orders`).Scan(&orders))
	h.say("  after:  balance %s; %s", must(h.client.Wallets.Balance(ctx, "acme")).Available.StringFixed(2), orders)
}
