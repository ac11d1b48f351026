package console

import (
	"errors"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/ledger"
)

func showAllAccounts(v *visit) (_ answer, err error) {
	var list page.Of[accounts.Account]
	if id := v.Query("id"); id == "" {
		list, err = v.client.Accounts.List(v.ctx, v.Actor, v.pageRequest())
	} else if _, err := v.client.Accounts.Get(v.ctx, id); !errors.Is(err, accounts.ErrNotFound) {
		return redirect(v.In(id)), err
	}
	return screen{Template: "all_accounts", Title: "Accounts", Page: list}, err
}

// BookOf returns where an account's money stands.
func (v *visit) BookOf(account accounts.Account) (ledger.Book, error) {
	return v.client.Ledger.Book(v.ctx, account.Book())
}

func showRisks(v *visit) (answer, error) {
	risks, err := v.client.SMS.Risks(v.ctx, v.Actor, v.pageRequest())
	return screen{Template: "risks", Title: "Risk", Lead: "Wallets below zero, and the inbound messages that they could not pay for.", Page: risks}, err
}

func remind(v *visit) (answer, error) {
	return noticeReminded.at(v.URL("staff", "risk")), v.client.SMS.RemindTopUp(v.ctx, v.Actor, v.param("account"))
}

func (v *visit) failureTabs() []menuItem {
	jobs, events := v.URL("staff", "failed-jobs"), v.URL("staff", "failed-jobs", "payment-events")
	senders := v.URL("staff", "failed-jobs", "senders")
	return []menuItem{{"Jobs", jobs, v.Path() == jobs}, {"Payment events", events, v.Path() == events}, {"Senders", senders, v.Path() == senders}}
}

func showFailedJobs(v *visit) (answer, error) {
	failed, err := v.client.Jobs.Failed(v.ctx, v.pageRequest())
	const lead = "Work that ran out of attempts. It is kept until it is retried."
	return screen{Template: "failed_jobs", Title: "Failed jobs", Lead: lead, Tabs: v.failureTabs(), Page: failed}, err
}

func retryJob(v *visit) (answer, error) {
	return noticeRetried.at(v.URL("staff", "failed-jobs")), v.client.Jobs.Retry(v.ctx, jobs.ID(v.param("id")))
}

func showFailedEvents(v *visit) (answer, error) {
	failed, err := v.client.Funding.FailedEvents(v.ctx, v.Actor, v.pageRequest())
	const lead = "Webhooks of the payment provider that could not be applied so far."
	return screen{Template: "failed_events", Title: "Failed jobs", Lead: lead, Tabs: v.failureTabs(), Page: failed}, err
}

func retryEvent(v *visit) (answer, error) {
	err := v.client.Funding.RetryEvent(v.ctx, v.Actor, v.param("account"), v.param("id"))
	return noticeApplied.at(v.URL("staff", "failed-jobs", "payment-events")), err
}

func showStoppedSenders(v *visit) (answer, error) {
	stopped, err := v.client.Numbers.List(v.ctx, v.Actor, numbers.Filter{Statuses: []numbers.Status{numbers.StatusActive}, Stopped: true}, v.pageRequest())
	const lead = "Numbers that were stopped because their messages kept failing. Register one, then resume it."
	return screen{Template: "stopped_senders", Title: "Failed jobs", Lead: lead, Tabs: v.failureTabs(), Page: stopped}, err
}

func resumeSender(v *visit) (answer, error) {
	_, err := v.client.Numbers.Resume(v.ctx, v.Actor, v.param("account"), v.param("id"))
	return noticeResumed.at(v.URL("staff", "failed-jobs", "senders")), err
}
