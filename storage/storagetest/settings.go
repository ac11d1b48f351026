package storagetest

import (
	"testing"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/settings"
	"github.com/tariffa-go/tariffa/rating"
)

func testSettings(t *testing.T, open Opener) {
	t.Run("OneCurrencyWinsTheFirstImport", func(t *testing.T) { settingsRace(t, open(t)) })
	t.Run("RollsBackWithTheHost", func(t *testing.T) { settingsRollBack(t, open(t)) })
}

func settingsRace(t *testing.T, store Store) {
	var clients []*billing.Client
	for _, currency := range []rating.Currency{"USD", "EUR", "JPY", "GBP"} {
		clients = append(clients, newClient(t, store, billing.Config{Currency: currency}))
	}
	errs := together(len(clients), func(i int) error { return clients[i].Settings.NoteImport(t.Context()) })
	equal(t, successes(t, errs, settings.ErrContradicted), 1)
}

func settingsRollBack(t *testing.T, store Store) {
	client := newClient(t, store, billing.Config{})
	must(t, client.Settings.Save(t.Context(), settings.Settings{Zone: "UTC"}))
	tx := begin(t, store)
	must(t, client.With(store.Tx(tx)).Settings.Save(t.Context(), settings.Settings{Zone: "Asia/Tokyo"}))
	must(t, tx.Rollback())
	equal(t, try(client.Settings.Get(t.Context())).must(t).Zone, "UTC")
}
