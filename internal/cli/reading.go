package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/internal/cli/infile"
	"github.com/tariffa-go/tariffa/internal/cli/messages"
	"github.com/tariffa-go/tariffa/internal/cli/option"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/quota"
)

// namedAccounts is how many accounts a warning gives as examples.
const namedAccounts = 3

// never is the time of a message that failed before it was sent. Such a row is
// stored so that it overrules a copy that is still queued, whose time it takes.
var never = time.Date(9999, time.January, 1, 0, 0, 0, 0, time.UTC)

// imported accounts for every row: New, Updated, Repeated and Skipped add up to Rows.
type imported struct {
	Plans    int64 `json:"plans" column:"numeric"`
	Rows     int64 `json:"rows" column:"numeric"`
	New      int64 `json:"new" column:"numeric"`
	Updated  int64 `json:"updated" column:"numeric"`
	Repeated int64 `json:"repeated" column:"numeric"`
	Skipped  int64 `json:"skipped" column:"numeric"`
}

// reading is a task that reads plans and logs, with what became of their rows.
type reading struct {
	*task
	plans string
	log   infile.LogConfig
	// beside are the command's other files, which a folder of logs may hold too.
	beside []string
	// anonymous leaves out the recipients, which only a drill-down needs.
	anonymous bool

	imported
	warnings  []string
	causes    map[string]int64
	planned   []bool // by the number of the account
	unplanned int64
	examples  []string // of accounts without a plan
}

// newReading has a task take logs as its arguments, and the flags for them.
func newReading(t *task) *reading {
	r := &reading{task: t, log: infile.LogConfig{AccountColumn: infile.DefaultAccountColumn}, causes: map[string]int64{}}
	t.command.Args = cobra.ArbitraryArgs
	option.Path("FILE").Flag(t.command, &r.plans, "plans", "the list of plans")
	option.Text("NAME").Flag(t.command, &r.log.AccountColumn, "account-column",
		"the log's column that names the customer; From suits one shared Twilio account (default "+r.log.AccountColumn+")")
	option.Kind[[]string]{Name: "NAMES", Parse: parseChannels}.Flag(t.command, &r.log.Channels, "channels",
		"other channels whose messages are billed as SMS, such as whatsapp,rcs, or "+infile.AllChannels+" (default none)")
	return r
}

func parseChannels(text string) ([]string, error) {
	names := strings.Split(strings.ReplaceAll(text, " ", ""), ",")
	if slices.ContainsFunc(names, func(name string) bool { return phone.Channel(name+":") != strings.ToLower(name) || name == "" }) {
		return nil, errors.New("want names with commas between them, such as whatsapp,rcs")
	}
	return names, nil
}

// readLogs adds the outbound messages of the logs to a set.
func (r *reading) readLogs(ctx context.Context, histories map[string]quota.History, set *messages.Set) error {
	bar := r.progress("Reading")
	bar.unit = progressbar.OptionShowBytes(true)
	defer bar.finish()
	r.log.Zone, r.log.Currency = r.config.Zone, r.config.Currency
	return infile.EachLog(ctx, r.args, append(r.beside, r.plans), bar.show, func(name string, source io.Reader) error {
		warnings, err := infile.ReadLog(name, source, r.log, func(m infile.Message) error { return r.add(&m, histories, set) })
		r.warnings = append(r.warnings, warnings...)
		return err
	})
}

// add keeps the messages that do not count too: their status overrules that of
// another copy, in whichever order the two are read.
func (r *reading) add(m *infile.Message, histories map[string]quota.History, set *messages.Set) error {
	r.Rows++
	counts := messages.Counts(m.Status)
	switch {
	case m.Other != "":
		r.skip(m.Other)
	case !counts:
		r.skip(string(m.Status))
		if m.At.IsZero() {
			m.At = never
		}
	case m.At.IsZero() || m.Account == "":
		r.skip("not sent yet")
	}
	if m.At.IsZero() || m.Account == "" {
		return nil
	}
	if r.anonymous {
		m.To = ""
	}
	account, err := set.Add(m)
	if account == len(r.planned) {
		r.planned = append(r.planned, len(histories[m.Account]) > 0)
	}
	// The plans may spell an account differently, or leave it out.
	if counts && !r.planned[account] {
		r.unplanned++
		if len(r.examples) < namedAccounts && !slices.Contains(r.examples, m.Account) {
			r.examples = append(r.examples, m.Account)
		}
	}
	return err
}

func (r *reading) skip(cause string) {
	r.Skipped++
	r.causes[cause]++
}

func (r *reading) summarize() {
	for _, warning := range r.warnings {
		r.warn("%s", warning)
	}
	if r.unplanned > 0 {
		r.warn("%s cannot be billed for want of a plan, such as those of %s", count(r.unplanned, "message"), strings.Join(r.examples, ", "))
	}
	var causes []string
	for _, cause := range slices.Sorted(maps.Keys(r.causes)) {
		causes = append(causes, fmt.Sprintf("%d %s", r.causes[cause], cause))
	}
	if r.Repeated > 0 {
		causes = append(causes, fmt.Sprintf("%d duplicate", r.Repeated))
	}
	summary := "Read " + count(r.Rows, "row") + " of messages"
	if len(causes) > 0 {
		summary += fmt.Sprintf(" and skipped %d: %s", r.Skipped+r.Repeated, strings.Join(causes, ", "))
	}
	r.say("%s.", summary)
}
