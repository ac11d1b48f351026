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
)

type options struct {
	only    *regexp.Regexp
	round   time.Duration
	percent int
	earlier string
}

func main() {
	if err := runCommand(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func runCommand() error {
	if orders := os.Getenv(memberVariable); orders != "" {
		return serveFleet(context.Background(), orders)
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
	pattern, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	if *profile != "" {
		file, err := os.Create(*profile)
		if err != nil {
			return err
		}
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	results, err := run(ctx, options{only: pattern, round: *round, percent: *percent, earlier: *earlier}, os.Stderr)
	if *asJSON {
		return errors.Join(err, json.NewEncoder(os.Stdout).Encode(results))
	}
	return errors.Join(err, printTable(os.Stdout, results))
}

func run(ctx context.Context, o options, progress io.Writer) (results []result, err error) {
	r, err := newRig(ctx, o)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, r.close()) }()
	for _, c := range cases {
		if !o.only.MatchString(c.name) {
			continue
		}
		start := time.Now()
		measured, err := c.measure(ctx, r)
		if err = errors.Join(err, r.closeStores()); err != nil {
			return results, fmt.Errorf("%s: %w", c.name, err)
		}
		measured.Name, measured.Mark = c.name, c.mark
		results = append(results, measured)
		_, _ = fmt.Fprintf(progress, "%s took %s\n", c.name, time.Since(start).Round(time.Second))
	}
	return results, nil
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
