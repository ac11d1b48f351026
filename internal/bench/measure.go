package main

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tariffa-go/tariffa/internal/abort"
)

// result is one round of one side or, against another, a row of the table. Rates are per second.
type result struct {
	Name     string  `json:"name"`
	Rate     float64 `json:"rate"`
	Baseline float64 `json:"baseline,omitzero"`
	Ratio    float64 `json:"ratio,omitzero"`
	Mark     float64 `json:"mark,omitzero"`
	P99      float64 `json:"p99_ms,omitzero"`
	// The peak memory of both sides, where each is a process of its own.
	MiB         float64 `json:"mib,omitzero"`
	BaselineMiB float64 `json:"baseline_mib,omitzero"`

	calls int64
}

// scaled turns rates of calls into rates of the items that each call handles.
func (r result) scaled(items int) result {
	r.Rate, r.Baseline = r.Rate*float64(items), r.Baseline*float64(items)
	return r
}

func (r result) against(baseline result) result {
	r.Baseline, r.Ratio, r.BaselineMiB = baseline.Rate, r.Rate/baseline.Rate, baseline.MiB
	return r
}

type round func(context.Context) result

const rounds = 5

// compare alternates the two sides, so that a drift of the machine hits both,
// and reports the pair with the median ratio, and the peak memory of all rounds.
func compare(ctx context.Context, ours, baseline round) result {
	pairs := make([]result, rounds)
	for i := range pairs {
		theirs := baseline(ctx)
		pairs[i] = ours(ctx).against(theirs)
	}
	slices.SortFunc(pairs, func(a, b result) int { return cmp.Compare(a.Ratio, b.Ratio) })
	median := pairs[rounds/2]
	for _, pair := range pairs {
		median.MiB, median.BaselineMiB = max(median.MiB, pair.MiB), max(median.BaselineMiB, pair.BaselineMiB)
	}
	return median
}

// load calls op from several goroutines. Each call gets a number of its own,
// counting on from round to round.
type load struct {
	callers int
	op      func(ctx context.Context, n int)
	calls   atomic.Int64
}

// lasting returns a round that goes on for a time.
func (l *load) lasting(d time.Duration) round {
	return func(ctx context.Context) result {
		deadline, before := time.Now().Add(d), l.calls.Load()
		return l.run(ctx, func() bool { return time.Now().Before(deadline) || l.calls.Load() == before })
	}
}

// times returns a round that makes n calls.
func (l *load) times(n int) round {
	return func(ctx context.Context) result {
		var started atomic.Int64
		return l.run(ctx, func() bool { return started.Add(1) <= int64(n) })
	}
}

func (l *load) run(ctx context.Context, more func() bool) result {
	latencies := make([][]time.Duration, l.callers)
	// lib/pq starts a goroutine for each statement that can be cancelled.
	detached := context.WithoutCancel(ctx)
	var callers errgroup.Group
	start := time.Now()
	for i := range latencies {
		callers.Go(func() error {
			return abort.Try(func() {
				for more() {
					abort.If(ctx.Err())
					began := time.Now()
					l.op(detached, int(l.calls.Add(1)-1))
					latencies[i] = append(latencies[i], time.Since(began))
				}
			})
		})
	}
	abort.If(callers.Wait())
	elapsed := time.Since(start)
	all := slices.Sorted(slices.Values(slices.Concat(latencies...)))
	return result{Rate: float64(len(all)) / elapsed.Seconds(), P99: all[len(all)*99/100].Seconds() * 1000, calls: int64(len(all))}
}
