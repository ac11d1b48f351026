package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"time"

	"github.com/tariffa-go/tariffa/internal/abort"
)

// memberVariable makes this program one process of a fleet, and holds its orders.
const memberVariable = "TARIFFA_BENCH_MEMBER"

type orders struct {
	charging
	Address string
	Round   time.Duration
}

// fleet returns a round that is shared between processes, with the p99 of the slowest.
// Each runs a round for each line that it is sent, and answers with its calls and its p99.
func (r *rig) fleet(ctx context.Context, c charging) round {
	share := orders{charging{Work: c.Work, Clients: 1, Callers: c.Callers / c.Clients, Wallets: c.Wallets}, r.address, r.round}
	starts, answers := make([]io.WriteCloser, c.Clients), make([]io.Reader, c.Clients)
	for i := range c.Clients {
		cmd := exec.CommandContext(ctx, abort.Must(os.Executable()))
		cmd.Env, cmd.Stderr = append(os.Environ(), memberVariable+"="+string(abort.Must(json.Marshal(share)))), os.Stderr
		starts[i], answers[i] = abort.Must(cmd.StdinPipe()), bufio.NewReader(abort.Must(cmd.StdoutPipe()))
		abort.If(cmd.Start())
		r.later(cmd.Wait, starts[i].Close)
	}
	return func(context.Context) (all result) {
		start := time.Now()
		for _, member := range starts {
			abort.Must(fmt.Fprintln(member))
		}
		for _, member := range answers {
			var own result
			abort.Must(fmt.Fscanln(member, &own.calls, &own.P99))
			all.calls, all.P99 = all.calls+own.calls, max(all.P99, own.P99)
		}
		all.Rate = float64(all.calls) / time.Since(start).Seconds()
		return all
	}
}

// serveFleet runs rounds until standard input closes.
func serveFleet(ctx context.Context, encoded string) {
	var o orders
	abort.If(json.Unmarshal([]byte(encoded), &o))
	next := o.inProcess(ctx, &rig{options: options{round: o.Round}, address: o.Address}, strconv.Itoa(os.Getpid())+"-")
	for starts := bufio.NewScanner(os.Stdin); starts.Scan(); {
		own := next(ctx)
		fmt.Println(own.calls, own.P99)
	}
}
