package main

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"strconv"
	"time"

	"github.com/tariffa-go/tariffa/internal/abort"
)

// crowd is callers, in this process or in others.
type crowd interface {
	lasting(time.Duration) round
	made() int64
}

// memberVariable makes this program one process of a fleet, and holds its orders.
const memberVariable = "TARIFFA_BENCH_MEMBER"

type orders struct {
	charging
	Address string
}

// tally is a member's answer after a round.
type tally struct {
	Calls int64 // in all rounds
	P99   time.Duration
}

// fleet is processes that each run a round when they are sent its length.
type fleet struct {
	rounds  []*json.Encoder
	tallies []*json.Decoder
	calls   int64
}

func (r *rig) startFleet(ctx context.Context, c charging) *fleet {
	var f fleet
	share := orders{charging{Work: c.Work, Callers: c.Callers / c.Clients, Wallets: c.Wallets}, r.address}
	for range c.Clients {
		cmd := exec.CommandContext(ctx, abort.Must(os.Executable()))
		cmd.Env, cmd.Stderr = append(os.Environ(), memberVariable+"="+string(abort.Must(json.Marshal(share)))), os.Stderr
		in, out := abort.Must(cmd.StdinPipe()), abort.Must(cmd.StdoutPipe())
		abort.If(cmd.Start())
		r.open = append(r.open, cmd.Wait, in.Close)
		f.rounds, f.tallies = append(f.rounds, json.NewEncoder(in)), append(f.tallies, json.NewDecoder(out))
	}
	return &f
}

func (f *fleet) made() int64 { return f.calls }

// lasting reports the p99 of the slowest process.
func (f *fleet) lasting(d time.Duration) round {
	return func(context.Context) (all sample) {
		start, before := time.Now(), f.calls
		for _, member := range f.rounds {
			abort.If(member.Encode(d))
		}
		f.calls = 0
		for _, member := range f.tallies {
			var t tally
			abort.If(member.Decode(&t))
			f.calls, all.p99 = f.calls+t.Calls, max(all.p99, t.P99)
		}
		all.rate = float64(f.calls-before) / time.Since(start).Seconds()
		return all
	}
}

// serveFleet runs rounds until standard input closes.
func serveFleet(ctx context.Context, encoded string) (err error) {
	defer abort.Catch(&err)
	var o orders
	abort.If(json.Unmarshal([]byte(encoded), &o))
	callers := o.load(strconv.Itoa(os.Getpid())+"-", func() store { return openPostgres(ctx, &rig{}, o.Address) })
	var d time.Duration
	for rounds := json.NewDecoder(os.Stdin); rounds.Decode(&d) == nil; {
		p99 := callers.lasting(d)(ctx).p99
		abort.If(json.NewEncoder(os.Stdout).Encode(tally{callers.made(), p99}))
	}
	return nil
}
