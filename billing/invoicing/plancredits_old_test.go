package invoicing_test

import (
	"testing"

	"github.com/tariffa-go/tariffa/billing/invoicing"
)

func TestCreditsOfAnOldPeriodStaySpentAndStillPayItsLateUsage(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(withCredits("pro", "50", "0"))
	f.use("2026-01-05 00:00", "30")
	for _, month := range []string{"02", "03", "04", "05", "06", "07", "08"} {
		f.closeAt("2026-" + month + "-01 00:05")
		equal(t, f.lastInvoice().AmountDue(), dec("31"))
	}
	f.use("2026-01-06 00:00", "25")
	f.closeAt("2026-09-01 00:05")
	equal(t, f.lastInvoice().AmountDue(), dec("36")) // January's credits had 20.00 left.
	f.books()
}
