package storagetest

import (
	"strings"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/rating"
)

func testPriceLists(t *testing.T, open Opener) {
	t.Run("ConcurrentImportsMakeOneVersion", func(t *testing.T) { priceListsRace(t, open(t)) })
	t.Run("RollsBackWithTheHost", func(t *testing.T) { priceListsRollBack(t, open(t)) })
}

func importSMSPrice(t *testing.T, client *billing.Client, price string) error {
	file := pricelists.File{Kind: pricelists.SMS, Content: strings.NewReader("ISO,Price / msg\nUS," + price + "\n")}
	_, err := client.PriceLists.Import(t.Context(), accounts.Staff("ops"), file)
	return err
}

func storedSMSPrice(t *testing.T, client *billing.Client) string {
	t.Helper()
	return try(client.PriceLists.SMS(t.Context(), time.Now(), rating.USD)).must(t).Countries()[0].Outbound.Carrier.String()
}

func priceListsRace(t *testing.T, store Store) {
	client := newClient(t, store, billing.Config{})
	for _, price := range []string{"0.01", "0.02"} {
		equal(t, successes(t, together(8, func(int) error { return importSMSPrice(t, client, price) }), nil), 8)
	}
	versions := try(client.PriceLists.Versions(t.Context(), accounts.Staff("ops"), pricelists.SMS, page.Request{})).must(t)
	equal(t, len(versions.Items), 2)
	equal(t, storedSMSPrice(t, newClient(t, store, billing.Config{})), "0.02")
}

func priceListsRollBack(t *testing.T, store Store) {
	client := newClient(t, store, billing.Config{})
	must(t, importSMSPrice(t, client, "0.01"))
	tx := begin(t, store)
	bound := client.With(store.Tx(tx))
	must(t, importSMSPrice(t, bound, "0.02"))
	equal(t, storedSMSPrice(t, bound), "0.02")
	must(t, tx.Rollback())
	equal(t, storedSMSPrice(t, client), "0.01")

	// This version takes the number of the one that was rolled back.
	must(t, importSMSPrice(t, client, "0.03"))
	equal(t, storedSMSPrice(t, client), "0.03")
}
