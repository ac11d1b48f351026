package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/internal/cli/option"
	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

const (
	// heartbeat is recurring work that every client has, and that is due each minute.
	heartbeat queue.Kind = "wallets.expire_grants"
	// jobsLate leaves room for a host that works the jobs from cron.
	jobsLate = 15 * time.Minute
)

func (t *task) checkDatabase(ctx context.Context) (findings []providers.Finding) {
	const subject, mend = "Database", "Set TARIFFA_DATABASE, or --db, to the database that the server uses."
	if t.address == "" {
		return []providers.Finding{notSet(subject, "TARIFFA_DATABASE")}
	}
	// Opening would create the file. The address is not quoted, as it may hold a password.
	if _, err := os.Stat(t.address); err != nil && !postgresURL.MatchString(t.address) {
		return []providers.Finding{providers.Wrong(subject, "It is neither a file that exists nor a postgres:// URL.", mend)}
	}
	err := inTurn(stores.AsFound(ctx), t.open, func(context.Context) error {
		worked, workedErr := t.checkJobsWorked(ctx, t.db)
		failed, failedErr := checkFailedJobs(ctx, t.db)
		lists, listsErr := t.checkPriceLists(ctx, t.db)
		findings = append([]providers.Finding{providers.Right(subject, "It opens, and has the present format."), worked, failed}, lists...)
		return cmp.Or(workedErr, failedErr, listsErr)
	})
	if err != nil {
		return []providers.Finding{providers.Wrong(subject, "It cannot be read: "+err.Error()+".", mend+" If it is new or of an earlier release, run tariffa migrate.")}
	}
	return findings
}

func (p Process) checkJobsWorked(ctx context.Context, db database) (providers.Finding, error) {
	const subject, mend = "Jobs", "Have a process call client.Run. Until then no card is charged and no mail is sent."
	turns, err := stores.Of(db.store).Queue().Turns(ctx)
	switch due := turns[heartbeat]; {
	case due.IsZero():
		return providers.Wrong(subject, "They have never been worked.", mend), err
	case p.Now().Sub(due) > jobsLate:
		return providers.Wrong(subject, "Work has been waiting since "+due.UTC().Format(time.RFC3339)+".", mend), err
	}
	return providers.Right(subject, "They are being worked."), err
}

func checkFailedJobs(ctx context.Context, db database) (providers.Finding, error) {
	const subject = "Failed jobs"
	failed, err := db.Jobs.Failed(ctx, page.Request{Limit: 1})
	if len(failed.Items) == 0 {
		return providers.Right(subject, "There are none."), err
	}
	// Its error is left out, since that of a provider can quote a credential.
	latest := failed.Items[0]
	return providers.Wrong(subject, fmt.Sprintf("The latest to give up is %s, at %s.", latest.Kind, latest.GaveUpAt.UTC().Format(time.RFC3339)),
		"Read the errors in client.Jobs.Failed, remove their cause, and retry the jobs."), err
}

// checkPriceLists asks for the lists of what the carrier is configured to do.
func (p Process) checkPriceLists(ctx context.Context, db database) ([]providers.Finding, error) {
	if !p.anySet("TWILIO_ACCOUNT_SID") {
		return []providers.Finding{notSet("Price lists", "TWILIO_ACCOUNT_SID")}, nil
	}
	currency, err := rating.ParseCurrency(cmp.Or(p.variable("TARIFFA_CURRENCY"), string(rating.USD)))
	if err != nil {
		return []providers.Finding{providers.Wrong("Price lists", "TARIFFA_CURRENCY is not a currency.", "Set it to a code such as USD.")}, nil
	}
	kinds := []pricelists.Kind{pricelists.SMS}
	if p.anySet("TWILIO_APPLICATION_SID") {
		kinds = append(kinds, pricelists.OutboundCalls, pricelists.InboundCalls)
	}
	var findings []providers.Finding
	for _, kind := range kinds {
		subject := "Price list " + string(kind)
		version, err := db.PriceLists.InForce(ctx, kind, p.Now())
		if kind == pricelists.InboundCalls && errors.Is(err, deck.ErrNoList) {
			// The prices of numbers then rate inbound calls.
			version, err = db.PriceLists.InForce(ctx, pricelists.Numbers, p.Now())
		}
		switch {
		case errors.Is(err, deck.ErrNoList):
			findings = append(findings, providers.Wrong(subject, "None is in force, so nothing of this kind can be priced.", "Import one, or refresh the lists from the carrier."))
		case err != nil:
			return nil, err
		case version.Currency != currency:
			findings = append(findings, providers.Wrong(subject, fmt.Sprintf("It is in %s, and accounts pay in %s.", version.Currency, currency),
				"Import one in "+string(currency)+", or correct TARIFFA_CURRENCY."))
		default:
			findings = append(findings, providers.Right(subject, fmt.Sprintf("Version %d of %s is in force.", version.Number, version.ImportedAt.UTC().Format(time.DateOnly))))
		}
	}
	return findings, nil
}

func (p Process) doctorCommand() *cobra.Command {
	t := p.newTask("doctor", "Check the providers' settings, the price lists and the jobs, and change nothing")
	option.Path("DB").Flag(t.command, &t.address, "db", "a SQLite file or a postgres:// URL (default $TARIFFA_DATABASE)")
	return t.runs(func(ctx context.Context) error {
		t.address = cmp.Or(t.address, t.variable("TARIFFA_DATABASE"))
		return t.reportFindings(ctx, slices.Concat(t.checkProviders(ctx), t.checkDatabase(ctx)))
	})
}

func (p Process) variable(name string) string { return strings.TrimSpace(p.Getenv(name)) }

func (p Process) list(name string) []string {
	return strings.Fields(strings.ReplaceAll(p.Getenv(name), ",", " "))
}

func (p Process) reportFindings(ctx context.Context, findings []providers.Finding) error {
	if err := ctx.Err(); err != nil {
		return err // What was cut short would read as a fault of the configuration.
	}
	var report strings.Builder
	verdicts := map[providers.Verdict]int{}
	for _, finding := range findings {
		verdicts[finding.Verdict]++
		fmt.Fprintf(&report, "%-8s %s: %s\n", finding.Verdict, finding.Subject, output.Printable(finding.Found))
		if finding.Mend != "" {
			fmt.Fprintf(&report, "%-8s Mend: %s\n", "", output.Printable(finding.Mend))
		}
	}
	switch _, err := fmt.Fprint(p.Stdout, report.String()); {
	case err != nil:
		return err
	case verdicts[providers.VerdictWrong] > 0:
		return fmt.Errorf("%s to mend", count(verdicts[providers.VerdictWrong], "thing"))
	case verdicts[providers.VerdictOK] == 0:
		return errors.New("nothing is configured, so nothing was checked: run this with the server's environment")
	}
	return nil
}
