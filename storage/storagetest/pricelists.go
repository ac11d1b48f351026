package storagetest

import (
	"strings"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/rating"
)

func (open Opener) testPriceLists(t *testing.T) {
	open.run(t, "ConcurrentImportsMakeOneVersion", func(t *testing.T, store Store) {
		client := newClient(t, store, billing.Config{})
		for _, price := range []string{"0.01", "0.02"} {
			race(t, 8, nil, func(int) (pricelists.Result, error) { return importSMSPrice(t, client, price) })
		}
		versions := try(client.PriceLists.Versions(t.Context(), staff, pricelists.SMS, page.Request{})).must(t)
		equal(t, len(versions.Items), 2)
		equal(t, storedSMSPrice(t, newClient(t, store, billing.Config{})), "0.02")
	})

	open.run(t, "RollsBackWithTheHost", func(t *testing.T, store Store) {
		client := newClient(t, store, billing.Config{})
		try(importSMSPrice(t, client, "0.01")).must(t)
		tx := begin(t, store)
		bound := client.With(store.Tx(tx))
		try(importSMSPrice(t, bound, "0.02")).must(t)
		equal(t, storedSMSPrice(t, bound), "0.02")
		must(t, tx.Rollback())
		equal(t, storedSMSPrice(t, client), "0.01")

		// This version takes the number of the one that was rolled back.
		try(importSMSPrice(t, client, "0.03")).must(t)
		equal(t, storedSMSPrice(t, client), "0.03")
	})
}

func importSMSPrice(t *testing.T, client *billing.Client, price string) (pricelists.Result, error) {
	return client.PriceLists.Import(t.Context(), staff, pricelists.File{Kind: pricelists.SMS, Content: strings.NewReader("ISO,Price / msg\nUS," + price + "\n")})
}

func storedSMSPrice(t *testing.T, client *billing.Client) string {
	t.Helper()
	return try(client.PriceLists.SMS(t.Context(), time.Now(), rating.USD)).must(t).Countries()[0].Outbound.Carrier.String()
}
