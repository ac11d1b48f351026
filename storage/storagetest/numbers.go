package storagetest

import (
	"strconv"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/internal/stores"
)

func (open Opener) testNumbers(t *testing.T) {
	t.Run("Records", func(t *testing.T) {
		store := stores.Of(open(t)).Numbers()
		at := time.Date(2026, 7, 1, 12, 0, 0, 123456000, time.UTC)
		records := []numbers.Stored{
			{Number: numbers.Number{Account: "b", ID: "2", Phone: "+12025550100", Status: numbers.StatusReleased, CreatedAt: at}},
			{CheckAt: at, CarrierID: "PN1", Number: numbers.Number{
				Account: "a", ID: "1", Phone: "+12025550100", Label: `it's "ours"`, Status: numbers.StatusActive, Price: amount("1.95"),
				CreatedAt: at.Add(time.Second), Attempts: []numbers.Attempt{{Phone: "+12025550100", At: at, Outcome: numbers.OutcomeBought}},
			}},
			{CheckAt: at.Add(time.Microsecond), Number: numbers.Number{
				Account: "b", ID: "1", Phone: "+12025550101", Status: numbers.StatusUnpaid, CreatedAt: at.Add(time.Second),
			}},
		}
		for _, record := range records {
			must(t, store.SaveRecord(t.Context(), numbers.Stored{Number: numbers.Number{Account: record.Account, ID: record.ID, CreatedAt: at}}))
			must(t, store.SaveRecord(t.Context(), record))
		}
		for _, test := range []struct {
			query numbers.Selection
			want  []numbers.Stored
		}{
			{numbers.Selection{Limit: 9}, records},
			{numbers.Selection{Limit: 1}, records[:1]},
			{numbers.Selection{Limit: 9, Account: "b", ID: "1"}, records[2:]},
			{numbers.Selection{Limit: 9, Phone: "+12025550100"}, records[:2]},
			{numbers.Selection{Limit: 9, Statuses: []numbers.Status{numbers.StatusActive, numbers.StatusUnpaid}}, records[1:]},
			{numbers.Selection{Limit: 9, DueBy: at}, records[1:2]},
			{numbers.Selection{Limit: 9, After: numbers.Position{CreatedAt: at.Add(time.Second), Account: "a", ID: "1"}}, records[2:]},
		} {
			equal(t, try(store.Records(t.Context(), test.query)).must(t), test.want)
		}
	})

	open.run(t, "Claims", func(t *testing.T, store Store) {
		const phone = "+12025550100"
		claim := func(s numbers.Store, account string) error {
			return s.Transact(t.Context(), account, func(tx numbers.Store) error {
				if claimed, err := tx.Claim(t.Context(), phone, account, "order"); err != nil || claimed {
					return err
				}
				return numbers.ErrTaken
			})
		}
		tx := begin(t, store)
		must(t, claim(stores.Of(store.Tx(tx)).Numbers(), "undone"))
		must(t, tx.Rollback())

		s := stores.Of(store).Numbers()
		won := race(t, 8, numbers.ErrTaken, func(i int) (string, error) { return strconv.Itoa(i), claim(s, strconv.Itoa(i)) })
		winner, _, err := s.Claimant(t.Context(), phone)
		must(t, err)
		equal(t, won, []string{winner})

		must(t, s.Unclaim(t.Context(), winner, "another order"))
		wantError(t, claim(s, "late"), numbers.ErrTaken)
		must(t, s.Unclaim(t.Context(), winner, "order"))
		must(t, claim(s, "late"))
	})

	t.Run("CallerIDs", func(t *testing.T) {
		store := stores.Of(open(t)).Numbers()
		records := []numbers.StoredCallerID{
			{CallerID: numbers.CallerID{Account: "a", Phone: "+12025550100", Status: numbers.CallerIDVerified}},
			{CallerID: numbers.CallerID{Account: "a", Phone: "+12025550101"}, Nonce: "n", Tries: []time.Time{time.Unix(1e9, 0).UTC()}},
			{CallerID: numbers.CallerID{Account: "b", Phone: "+12025550101"}},
		}
		for _, record := range records {
			must(t, store.SaveCallerID(t.Context(), record))
		}
		list := func(account, phone string) []numbers.StoredCallerID {
			return try(store.CallerIDs(t.Context(), account, phone)).must(t)
		}
		equal(t, list("a", ""), records[:2])
		equal(t, list("", "+12025550101"), records[1:])
		must(t, store.DeleteCallerID(t.Context(), "b", "+12025550101"))
		equal(t, list("", ""), records[:2])
	})
}
