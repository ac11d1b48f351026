package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/internal/cli/messages"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/quota"
)

func (p Process) overageCommand() *cobra.Command {
	t := newReading(p.newTask("overage --period YYYY-MM (--plans plans.csv LOG... | --db DB)", "List what each account owes above its quota"))
	t.command.Long = "List what each account owes above its quota, from a database or straight from files. It stores nothing."
	t.addDatabaseFlag()
	t.addDeskFlags()
	return t.runs(func(ctx context.Context) error {
		switch {
		case t.address == "" && (len(t.args) == 0 || t.plans == ""):
			return usagef("give --plans and at least one log, or --db")
		case t.address == "":
			return t.worklistOfFiles(ctx)
		case len(t.args) > 0 || t.plans != "":
			return usagef("give either --db or files; 'tariffa import' stores files in a database")
		}
		if t.given("account-column") {
			t.warn("--account-column has no effect with --db: the import chose the accounts")
		}
		if t.given("channels") {
			t.warn("--channels has no effect with --db: the import chose the messages")
		}
		return inTurn(ctx, t.openExisting, t.adoptSettings, t.checkPlans, t.storedWorklist)
	})
}

func (t *task) storedWorklist(ctx context.Context) error {
	list, err := t.db.Overage.Worklist(ctx, t.Month)
	if err != nil {
		return err
	}
	return t.printWorklist(list)
}

// worklistOfFiles prints what the desk would after an import into an empty database.
func (r *reading) worklistOfFiles(ctx context.Context) error {
	policy, zone := r.config.Overage.Policy, r.config.Zone
	policy.Currency = r.config.Currency
	if err := policy.Validate(); err != nil {
		return fault.InField("Overage", fault.InField("Policy", err))
	}
	assignments, err := r.readPlans(ctx)
	if err != nil {
		return err
	}
	histories := map[string]quota.History{}
	for _, a := range assignments {
		histories[a.Account] = append(histories[a.Account], quota.Assignment{From: a.Month.Window(zone).Start, Plan: a.Plan})
	}
	set := messages.NewSet()
	defer set.Close()
	r.anonymous = true
	if err := r.readLogs(ctx, histories, set); err != nil {
		return err
	}
	list, repeated, err := set.Worklist(ctx, r.Month, histories, quota.Config{Zone: zone, GoLive: r.config.Plans.GoLive}, policy)
	if err != nil {
		return err
	}
	list.Closed, r.Repeated = r.Month.Closed(r.Now(), zone), repeated
	r.summarize()
	if err := r.checkHistories(histories); err != nil {
		return err
	}
	return r.printWorklist(list)
}
