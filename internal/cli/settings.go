package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/internal/cli/infile"
	"github.com/tariffa-go/tariffa/internal/cli/output"
)

func (p Process) settingsCommand() *cobra.Command {
	t := p.databaseTask("settings --db DB [settings.json]", "Print the stored settings, or replace them with those of a file")
	t.command.Args = cobra.MaximumNArgs(1)
	return t.runs(func(ctx context.Context) error {
		if len(t.args) == 0 {
			return t.openExisting(ctx)
		}
		return t.storeSettings(ctx, t.args[0])
	}, t.printSettings)
}

func (t *task) printSettings(ctx context.Context) error {
	stored, err := t.db.Settings.Get(ctx)
	if err != nil {
		return err
	}
	return output.One(t.Stdout, output.JSON, nil, stored)
}

func (t *task) storeSettings(ctx context.Context, path string) error {
	read, err := infile.Read(ctx, path, infile.ReadSettings)
	if err != nil {
		return err
	}
	if err := t.open(ctx); err != nil {
		return err
	}
	// The first release noted the currency of an import on its plans alone.
	histories, err := t.db.Plans.Histories(ctx)
	if err == nil && read.Currency != "" {
		err = checkCurrency(histories, read.Currency)
	}
	if err != nil {
		return err
	}
	return t.db.Settings.Save(ctx, read)
}

// adoptSettings gives each missing flag its stored value, and otherwise leaves its
// default. The client then follows them.
func (t *task) adoptSettings(ctx context.Context) error {
	stored, err := t.db.Settings.Get(ctx)
	if err != nil {
		return err
	}
	if stored.Zone != "" && !t.given("zone") {
		t.config.Zone = nil
	}
	if stored.Currency != "" && !t.given("currency") {
		t.config.Currency = ""
	}
	if t.given("round-total") {
		stored.RoundTotal = false
	}
	if t.config, err = t.config.WithSettings(stored); err != nil {
		return err
	}
	last, err := t.db.Settings.LastZone(ctx)
	if err != nil {
		return err
	}
	// A command that cuts no months has no zone.
	if zone := t.config.Zone; zone != nil && last != "" && last != zone.String() && stored.Zone == "" {
		t.warn("the zone is %s, but was %s the last time: give --zone %[2]s, or store one with 'tariffa settings'", zone, last)
	}
	return t.makeClient()
}
