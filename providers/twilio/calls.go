package twilio

import (
	"cmp"
	"context"

	api "github.com/twilio/twilio-go/rest/api/v2010"

	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/providers"
)

// Call implements providers.CallCarrier.
func (c *Client) Call(ctx context.Context, id string) (providers.Call, error) {
	return byID(ctx, c, id, func(home *Client) (providers.Call, error) {
		return requestAs(ctx, home, repeatable, toCall, func(s *api.ApiService) (*api.ApiV2010Call, error) { return s.FetchCall(id, nil) })
	})
}

// ChildCalls implements providers.CallCarrier.
func (c *Client) ChildCalls(ctx context.Context, parentID string) (legs []providers.Call, err error) {
	homes, err := c.homes(ctx, providers.CarrierAccount(ctx))
	if err = cmp.Or(checkToken("parentID", parentID), err); err != nil {
		return nil, err
	}
	read := func(s *api.ApiService, at cursor) ([]api.ApiV2010Call, *string, error) {
		page, err := s.PageCall(&api.ListCallParams{ParentCallSid: &parentID, PageSize: new(pageSize)}, at.token, at.number)
		return value(page).Calls, value(page).NextPageUri, err
	}
	for _, home := range homes {
		if legs, err = collect(pages(ctx, home, toCall, read), everything); err != nil || len(legs) > 0 {
			break
		}
	}
	return legs, err
}

func toCall(r *reader, c *api.ApiV2010Call) providers.Call {
	return providers.Call{
		ID: r.sid(c.Sid), ParentID: value(c.ParentCallSid), From: carriers.Storable(value(c.From)), To: value(c.To),
		Cost: r.cost(c.Price, c.PriceUnit), Rated: value(c.Price) != "", Seconds: int64(r.count("duration", value(c.Duration))),
		Status: toCallStatus(value(c.Status)), StartedAt: r.time("start_time", c.StartTime), EndedAt: r.time("end_time", c.EndTime),
	}
}

var callStatuses = map[string]providers.CallStatus{
	"ringing":     providers.CallRinging,
	"in-progress": providers.CallInProgress,
	"completed":   providers.CallCompleted,
	"busy":        providers.CallBusy,
	"no-answer":   providers.CallNoAnswer,
	"failed":      providers.CallFailed,
	"canceled":    providers.CallCanceled,
}

// toCallStatus counts queued and initiated as queued.
func toCallStatus(status string) providers.CallStatus {
	return cmp.Or(callStatuses[status], providers.CallQueued)
}
