package billing

import (
	"cmp"
	"context"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/telemetry"
)

// Telemetry is for Tariffa's own packages that build on a client.
func (c *Client) Telemetry(seal.Own) *telemetry.Recorder { return c.env.Telemetry }

// observe has the ledger, the adapters and the backlog reported, if the host asked for telemetry.
func (c *Client) observe(config Config) error {
	recorder := c.env.Telemetry
	if recorder == nil {
		return nil
	}
	parts := []any{c.Ledger, config.Carrier, config.Overage.Carrier}
	for _, processor := range c.env.Processors {
		parts = append(parts, processor)
	}
	for _, part := range parts {
		if observable, ok := part.(telemetry.Observable); ok {
			observable.Observe(seal.Own{}, recorder)
		}
	}
	return recorder.Watch(func(ctx context.Context) (telemetry.Backlog, error) {
		age, failed, jobsErr := c.Jobs.Backlog(ctx, seal.Own{})
		events, err := c.Funding.FailedEvents(ctx, accounts.Staff("telemetry"), page.Request{Limit: page.MaxLimit})
		return telemetry.Backlog{OldestDueSeconds: age.Seconds(), FailedJobs: failed, FailedEvents: len(events.Items)}, cmp.Or(jobsErr, err)
	})
}
