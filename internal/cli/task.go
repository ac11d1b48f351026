package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/internal/cli/option"
	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// task is a subcommand: the values of the flags that several take, and the
// database once a step has opened it.
type task struct {
	Process
	command *cobra.Command

	// Action holds --period, --account, --actor, --reason and --ref.
	overagedesk.Action
	address string
	config  billing.Config
	format  output.Format
	args    []string

	db database
}

// step is a part of a task's work.
type step func(context.Context) error

// newTask returns one that has no flags yet, and takes no arguments.
func (p Process) newTask(use, short string) *task {
	return &task{Process: p, command: &cobra.Command{Use: use, Short: short, Args: cobra.NoArgs}}
}

// databaseTask is newTask with a required --db.
func (p Process) databaseTask(use, short string) *task {
	t := p.newTask(use, short)
	t.addDatabaseFlag()
	t.require("db")
	return t
}

// runs returns the command, which takes the steps and then closes the database.
func (t *task) runs(steps ...step) *cobra.Command {
	t.command.RunE = func(command *cobra.Command, args []string) error {
		t.args = args
		err := inTurn(command.Context(), steps...)
		if t.db.store != nil {
			err = errors.Join(err, t.db.store.Close())
		}
		return err
	}
	return t.command
}

// inTurn stops at the first step that fails.
func inTurn(ctx context.Context, steps ...step) error {
	for _, take := range steps {
		if err := take(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (t *task) given(flag string) bool { return t.command.Flags().Changed(flag) }

func (t *task) require(flags ...string) {
	for _, flag := range flags {
		_ = t.command.MarkFlagRequired(flag) // It fails only for a flag that does not exist.
	}
}

func (t *task) addDatabaseFlag() {
	option.Path("DB").Flag(t.command, &t.address, "db", "a SQLite file, created if absent, or a postgres:// URL")
}

func (t *task) addZoneFlag(usage string) {
	t.config.Zone = period.DefaultZone()
	option.Zone.Flag(t.command, &t.config.Zone, "zone", usage+" (default "+t.config.Zone.String()+")")
}

// addBookFlags adds what both importing and billing must agree on, and --format.
func (t *task) addBookFlags() {
	t.addZoneFlag("the zone of the billing months")
	t.config.Currency = rating.USD
	option.Currency.Flag(t.command, &t.config.Currency, "currency", "the currency of costs and charges (default USD)")
	output.Flag(t.command, &t.format)
}

// addDeskFlags adds what all commands of the overage desk take.
func (t *task) addDeskFlags() {
	t.addBookFlags()
	policy := &t.config.Overage.Policy
	option.Month.Flag(t.command, &t.Month, "period", "the month")
	option.Month.Flag(t.command, &t.config.Plans.GoLive, "go-live", "the first month that is billed")
	option.Amount.Flag(t.command, &policy.Markup, "markup", "what a message's cost is multiplied by (default 1.5)")
	option.Amount.Flag(t.command, &policy.Fallback, "fallback", "the charge for a message of unknown cost (default 0.50)")
	t.command.Flags().BoolVar(&policy.RoundTotal, "round-total", false, "round once on the total, not on each message")
	t.require("period")
}

// accountTask works on an account's month at the desk.
func (p Process) accountTask(use, short string) *task {
	t := p.databaseTask(use, short)
	t.addDeskFlags()
	option.Text("ID").Flag(t.command, &t.Account, "account", "the account")
	return t
}

func (t *task) addActorFlag() {
	option.Text("NAME").Flag(t.command, &t.Actor, "actor", "who takes this step")
	t.require("actor")
}

// stepTask takes a step on the record of an account's month.
func (p Process) stepTask(use, short string) *task {
	t := p.accountTask(use, short)
	t.addActorFlag()
	t.command.Flags().StringVar(&t.Reason, "reason", "", "why; required to waive or void")
	t.command.Flags().StringVar(&t.Reference, "ref", "", "the payment's reference")
	return t
}
