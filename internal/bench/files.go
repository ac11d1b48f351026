package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"os/exec"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/abort"
)

//go:embed duckdb.js
var duckDBScript string

// due is what both sides print for an account.
type due struct {
	Account string          `json:"account"`
	Sent    int64           `json:"sent"`
	Amount  decimal.Decimal `json:"amount_due"`
}

// lister is a program that prints the worklist of a log.
type lister struct {
	logFile
	program string
	args    []string
	rows    []due
}

func (r *rig) overageOf(ctx context.Context, messages int) *lister {
	f := r.writeLog(messages)
	return &lister{logFile: f, program: r.command(ctx), args: []string{"overage", "--period", "2026-07", "--format", "json", "--plans", f.plans, f.log}}
}

func (l *lister) round(ctx context.Context) result {
	stdout, run := runProcess(ctx, l.program, l.args...)
	abort.If(json.Unmarshal(stdout, &l.rows))
	var sent int64
	for _, row := range l.rows {
		sent += row.Sent
	}
	if sent != l.sent {
		abort.With("%s counts %d messages, want %d", l.program, sent, l.sent)
	}
	return run.scaled(l.messages)
}

// listingFiles compares `tariffa overage` on a log of 1,000,000 messages with one
// query of DuckDB, if Node.js can load that.
func listingFiles(ctx context.Context, r *rig) result {
	ours := r.overageOf(ctx, r.sized(1_000_000))
	if exec.CommandContext(ctx, "node", "-e", `require("@duckdb/node-api")`).Run() != nil {
		return ours.round(ctx)
	}
	theirs := &lister{logFile: ours.logFile, program: "node", args: []string{"-e", duckDBScript, ours.log, ours.plans}}
	measured := compare(ctx, ours.round, theirs.round)
	if !slices.EqualFunc(ours.rows, theirs.rows, func(a, b due) bool { return a.Account == b.Account && a.Amount.Equal(b.Amount) }) {
		abort.With("the amounts differ from DuckDB's")
	}
	return measured
}

// listingLongFiles compares 10,000,000 messages with 1,000,000.
func listingLongFiles(ctx context.Context, r *rig) result {
	short := r.overageOf(ctx, r.sized(1_000_000))
	return compare(ctx, r.overageOf(ctx, 10*short.messages).round, short.round)
}

// importing compares `tariffa import` of 1,000,000 messages with that of the
// build which -earlier names, if any. Each takes too long for more than one round.
func importing(on engine) measurement {
	return func(ctx context.Context, r *rig) result {
		f := r.writeLog(r.sized(1_000_000))
		measured := importLog(ctx, r, on, r.command(ctx), f)
		if r.earlier == "" {
			return measured
		}
		return measured.against(importLog(ctx, r, on, r.earlier, f))
	}
}

// importingMore compares an import of 1,000,000 messages into SQLite with one of 100,000.
func importingMore(ctx context.Context, r *rig) result {
	short := importLog(ctx, r, onSQLite, r.command(ctx), r.writeLog(r.sized(100_000)))
	return importLog(ctx, r, onSQLite, r.command(ctx), r.writeLog(10*r.sized(100_000))).against(short)
}

// importLog leaves it to the command to create the tables, as an earlier build
// would refuse later ones.
func importLog(ctx context.Context, r *rig, on engine, command string, f logFile) result {
	address := on(r)
	_, run := runProcess(ctx, command, "import", "--db", address, "--plans", f.plans, f.log)
	wantRows(ctx, r.open(ctx, address), "tariffa_usage", f.stored)
	return run.scaled(f.messages)
}
