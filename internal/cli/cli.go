// Package cli is the tariffa command. It reads flags and files and writes
// results; every billing rule is the library's.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/internal/cli/ratecmd"
)

// Process is all that the command takes from its surroundings.
type Process struct {
	Args           []string
	Stdout, Stderr io.Writer
	Getenv         func(name string) string
	// Terminal says that Stderr is one, and so can show progress.
	Terminal bool
	// Now is the clock. The default is time.Now.
	Now func() time.Time
	// TwilioURL replaces Twilio's address.
	TwilioURL string
}

// The exit statuses of a command that did not succeed.
const (
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// usageError is a fault in the command line that cobra cannot see.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Run runs one command and returns its exit status.
func Run(ctx context.Context, p Process) int {
	if p.Now == nil {
		p.Now = time.Now
	}
	started := false
	root := &cobra.Command{
		Use:           "tariffa",
		Short:         "Bill metered usage",
		SilenceErrors: true,
		SilenceUsage:  true,
		// cobra would check the required flags only after this hook.
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			err := command.ValidateRequiredFlags()
			started = err == nil
			return err
		},
	}
	root.AddCommand(p.settingsCommand(), p.overageCommand(), p.importCommand(), p.billCommand(), p.reconcileCommand())
	root.AddCommand(p.correctCommand(), p.invoicesCommand(), p.refundCommand(), p.writeOffCommand(), p.reversePaymentCommand(), p.simulateCommand())
	root.AddCommand(p.stepCommands()...)
	root.AddCommand(p.migrateCommand(), p.verifyCommand(), p.exportCommand(), p.doctorCommand(), ratecmd.New())
	root.SetArgs(append([]string{}, p.Args...)) // cobra takes nil to mean os.Args.
	root.SetOut(p.Stdout)
	root.SetErr(p.Stderr)

	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		p.say("tariffa: interrupted")
		return exitInterrupted
	}
	for line := range strings.Lines("tariffa: " + err.Error()) {
		p.say("%s", strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "  "))
	}
	if _, misused := errors.AsType[usageError](err); misused || !started {
		p.say("See '%s --help'.", command.CommandPath())
		return exitUsage
	}
	return exitFailed
}

// say writes one line to the operator. It may quote users' text.
func (p Process) say(format string, args ...any) {
	_, _ = fmt.Fprintln(p.Stderr, output.Printable(fmt.Sprintf(format, args...))) // There is nowhere to report a failure.
}

func (p Process) warn(format string, args ...any) { p.say("warning: "+format, args...) }

// count writes a number with its noun: "1 row", "2 rows".
func count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
