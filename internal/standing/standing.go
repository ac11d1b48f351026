// Package standing holds what a charge or a use depends on outside the ledger.
package standing

import (
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/quota"
)

// Facts hold for as long as the account's books have their Revision, and are never
// older than it. What does not exist is zero.
type Facts struct {
	Revision int64
	Account  accounts.Account
	Member   accounts.Member
	Plans    quota.History
	// Billed are the terms of the desk's live records. A new one changes no revision.
	Billed   []quota.Allowance
	Schedule timeline.Schedule
}
