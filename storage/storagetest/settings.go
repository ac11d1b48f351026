package storagetest

import (
	"testing"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/settings"
	"github.com/tariffa-go/tariffa/rating"
)

func (open Opener) testSettings(t *testing.T) {
	open.run(t, "OneCurrencyWinsTheFirstImport", func(t *testing.T, store Store) {
		var clients []*billing.Client
		for _, currency := range []rating.Currency{"USD", "EUR", "JPY", "GBP"} {
			clients = append(clients, newClient(t, store, billing.Config{Currency: currency}))
		}
		won := race(t, len(clients), settings.ErrContradicted, func(i int) (int, error) { return i, clients[i].Settings.NoteImport(t.Context()) })
		equal(t, len(won), 1)
	})

	open.run(t, "RollsBackWithTheHost", func(t *testing.T, store Store) {
		client := newClient(t, store, billing.Config{})
		must(t, client.Settings.Save(t.Context(), settings.Settings{Zone: "UTC"}))
		tx := begin(t, store)
		must(t, client.With(store.Tx(tx)).Settings.Save(t.Context(), settings.Settings{Zone: "Asia/Tokyo"}))
		must(t, tx.Rollback())
		equal(t, try(client.Settings.Get(t.Context())).must(t).Zone, "UTC")
	})
}
