// Command bench measures Tariffa beside what the bare database can do, in the
// same run, on a PostgreSQL of its own with full durability.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"runtime/pprof"
	"text/tabwriter"
	"time"

	"github.com/tariffa-go/tariffa/internal/abort"
)

type options struct {
	only    *regexp.Regexp
	round   time.Duration
	percent int
	earlier string
}

func main() {
	if err := abort.Try(runCommand); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func runCommand() {
	if orders := os.Getenv(memberVariable); orders != "" {
		serveFleet(context.Background(), orders)
		return
	}
	var (
		asJSON  = flag.Bool("json", false, "print JSON instead of a table")
		only    = flag.String("only", "", "run the cases whose names match this `regexp`")
		round   = flag.Duration("round", 500*time.Millisecond, "how long each timed round lasts")
		percent = flag.Int("size", 100, "the size of the data sets, in `percent` of the stated ones")
		earlier = flag.String("earlier", "", "an earlier build of tariffa, a `file`, as the baseline of imports")
		profile = flag.String("cpuprofile", "", "write a CPU profile to this `file`")
	)
	flag.Parse()
	o := options{only: abort.Must(regexp.Compile(*only)), round: *round, percent: *percent, earlier: *earlier}
	if *profile != "" {
		abort.If(pprof.StartCPUProfile(abort.Must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	results, err := run(ctx, o, os.Stderr)
	if *asJSON {
		abort.If(errors.Join(err, json.NewEncoder(os.Stdout).Encode(results)))
	} else {
		abort.If(errors.Join(err, printTable(os.Stdout, results)))
	}
}

// run returns the results of the cases that it got through, even with an error.
func run(ctx context.Context, o options, progress io.Writer) (results []result, err error) {
	r := &rig{options: o}
	err = abort.Try(func() {
		r.start(ctx)
		for _, c := range cases {
			if !o.only.MatchString(c.name) {
				continue
			}
			var measured result
			start := time.Now()
			if err := errors.Join(abort.Try(func() { measured = c.measure(ctx, r) }), r.cleanUp(r.kept)); err != nil {
				abort.With("%s: %w", c.name, err)
			}
			measured.Name, measured.Mark = c.name, c.mark
			results = append(results, measured)
			_, _ = fmt.Fprintf(progress, "%s took %s\n", c.name, time.Since(start).Round(time.Second))
		}
	})
	return results, errors.Join(err, r.cleanUp(0))
}

func printTable(out io.Writer, results []result) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "case\tTariffa /s\tbaseline /s\tratio\tmark\tp99 ms\tpeak MiB")
	for _, r := range results {
		mark := optional(r.Mark, "%.2f")
		if r.Ratio > 0 && r.Ratio < r.Mark {
			mark += " missed"
		}
		memory := optional(r.MiB, "%.0f against "+optional(r.BaselineMiB, "%.0f"))
		_, _ = fmt.Fprintf(table, "%s\t%.0f\t%s\t%s\t%s\t%s\t%s\n",
			r.Name, r.Rate, optional(r.Baseline, "%.0f"), optional(r.Ratio, "%.2f"), mark, optional(r.P99, "%.1f"), memory)
	}
	return table.Flush()
}

func optional(value float64, format string) string {
	if value == 0 {
		return "-"
	}
	return fmt.Sprintf(format, value)
}
