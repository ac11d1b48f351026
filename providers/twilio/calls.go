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
	return inHomes(ctx, c, providers.CarrierAccount(ctx), func(home *Client) (providers.Call, error) {
		return fetch(ctx, home, repeatable, id, toCall, func(s *api.ApiService) (*api.ApiV2010Call, error) { return s.FetchCall(id, nil) })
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
		if legs, err = collect(converted(pages(ctx, home, read), toCall), everything); err != nil || len(legs) > 0 {
			break
		}
	}
	return legs, err
}

func toCall(c *api.ApiV2010Call) (providers.Call, error) {
	cost, costErr := parseCost(c.Price, c.PriceUnit)
	seconds, secondsErr := parseCount("duration", value(c.Duration))
	started, startedErr := parseTime("start_time", c.StartTime)
	ended, endedErr := parseTime("end_time", c.EndTime)
	if err := cmp.Or(requireSID(c.Sid), costErr, secondsErr, startedErr, endedErr); err != nil {
		return providers.Call{}, err
	}
	return providers.Call{
		ID: *c.Sid, ParentID: value(c.ParentCallSid), From: carriers.Storable(value(c.From)), To: value(c.To),
		Status: toCallStatus(value(c.Status)), StartedAt: started, EndedAt: ended,
		Seconds: int64(seconds), Cost: cost, Rated: value(c.Price) != "",
	}, nil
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
