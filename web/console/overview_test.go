package console_test

import (
	"testing"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/quota"
)

func TestTheOverviewShowsDebtsAndAllowances(t *testing.T) {
	t.Parallel()
	s := emptySite(t)
	must(s.Accounts.Create(s.ctx, accounts.Account{ID: "acme", Owner: ada}))
	must(s.Accounts.AddMember(s.ctx, staff, accounts.Member{Account: "acme", User: dee}))
	plan := quota.Plan{Name: "starter", Features: []quota.Feature{quota.Soft("sms", 1000), quota.Hard("exports", 20), {Name: "sso", Kind: quota.OnOff}}}
	if err := s.Plans.Assign(s.ctx, plans.Assignment{Account: "acme", Plan: plan}); err != nil {
		t.Fatal(err)
	}
	must(s.Usage.Record(s.ctx, metering.Event{Account: "acme", Meter: "sms", ID: "1", At: today, Quantity: d("1250")}))
	draft := must(s.Invoices.Create(s.ctx, staff, invoicing.OneOff{Account: "acme", Key: "1", Lines: []invoice.Line{{Description: "Set-up", Amount: d("157.70")}}}))
	must(s.Invoices.Finalize(s.ctx, staff, "acme", draft.ID))

	s.get(ada, "/accounts/acme").shows("Owed", "157.70", "starter", "sms 1,250 1,000 250 over", "exports 0 20 20", "sso Yes").hides("No messages yet", "Delivery rate")
	s.get(dee, "/accounts/acme").shows("250 over").hides("157.70")
}
