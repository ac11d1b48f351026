package main

import (
	"context"
	"strconv"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/abort"
)

// histories are two databases, in which one account has made 10,000 and 100,000
// usage charges and uses of a limit. They are built once, for all the cases that compare them.
type histories struct{ short, long *billing.Client }

// growing compares an operation on the long history with the same on the short one.
func growing(name string, w work) func(context.Context, *rig) result {
	return func(ctx context.Context, r *rig) result {
		if r.histories.long == nil {
			r.histories = histories{withHistory(ctx, r, r.sized(10_000)), withHistory(ctx, r, 10*r.sized(10_000))}
			r.kept, r.open = r.open, nil
		}
		side := func(client *billing.Client) round {
			calls := &load{callers: 1, op: func(ctx context.Context, n int) { w.do(ctx, nil, client, accountName(0), name+strconv.Itoa(n)) }}
			return calls.lasting(r.round / 2)
		}
		return compare(ctx, side(r.histories.long), side(r.histories.short))
	}
}

func withHistory(ctx context.Context, r *rig, calls int) *billing.Client {
	s, client := onPostgres.funded(ctx, r, billing.Config{}, 1)
	abort.If(client.Plans.Assign(ctx, plans.Assignment{Account: accountName(0), Plan: limited}))
	past := &load{callers: 256, op: func(ctx context.Context, n int) {
		[]work{usageCharge, consume}[n%2].do(ctx, s, client, accountName(0), strconv.Itoa(n))
	}}
	past.times(calls)(ctx)
	wantRows(ctx, s, "tariffa_usage", int64(calls))
	return client
}
