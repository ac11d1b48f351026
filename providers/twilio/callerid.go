package twilio

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"math/big"

	api "github.com/twilio/twilio-go/rest/api/v2010"

	"github.com/tariffa-go/tariffa/providers"
)

const (
	codeDigits = 6
	// checkSeconds bounds the cost of a verification call of our own.
	checkSeconds = 60
)

// VerifyCallerID implements providers.CallerIDVerifier.
func (c *Client) VerifyCallerID(ctx context.Context, order providers.CallerIDOrder) (providers.CallerIDChallenge, error) {
	err := cmp.Or(c.needWebhooks(), checkTag(order.Tag), checkNumber("Number", order.Number))
	if order.CallFrom != "" {
		err = cmp.Or(err, checkNumber("CallFrom", order.CallFrom))
	}
	home, homeErr := c.dialersOf(ctx, order.Tag.Account)
	if err = cmp.Or(err, homeErr); err != nil {
		return providers.CallerIDChallenge{}, err
	}
	started, err := request(ctx, home, creating, func(s *api.ApiService) (*api.ApiV2010ValidationRequest, error) {
		return s.CreateValidationRequest(&api.CreateValidationRequestParams{
			PhoneNumber:    &order.Number,
			StatusCallback: new(c.webhookURL(callerIDHook, tagQuery(order.Tag)) + redeliver),
		})
	})
	switch {
	case failureOf(err).Reason == providers.CarrierAlreadyVerified && order.CallFrom != "":
		return home.verifyAgain(ctx, order)
	case err != nil:
		return providers.CallerIDChallenge{}, err
	case value(started.ValidationCode) == "":
		return providers.CallerIDChallenge{}, unconfirmed(errors.New("the answer has no validation_code"))
	}
	return providers.CallerIDChallenge{CallID: value(started.CallSid), Code: *started.ValidationCode}, nil
}

// verifyAgain checks a number that Twilio has verified for someone else.
// Deleting it to verify it afresh would let any user cut off another's caller
// ID. The code travels in the address of the webhook, which only Twilio sees.
func (c *Client) verifyAgain(ctx context.Context, order providers.CallerIDOrder) (providers.CallerIDChallenge, error) {
	n, err := rand.Int(rand.Reader, big.NewInt(1_000_000))
	if err != nil {
		return providers.CallerIDChallenge{}, err
	}
	code := fmt.Sprintf("%0*d", codeDigits, n)
	query := tagQuery(order.Tag)
	ended := c.webhookURL(callerIDCallHook, query) + redeliver
	query.Set("code", code)
	script := twiml{Gather: &gatherVerb{
		Action: c.webhookURL(callerIDDigitsHook, query), Digits: codeDigits, Timeout: 20, Always: true,
		Say: "Please enter your six digit verification code.",
	}}
	call, err := request(ctx, c, creating, func(s *api.ApiService) (*api.ApiV2010Call, error) {
		return s.CreateCall(&api.CreateCallParams{
			From: &order.CallFrom, To: &order.Number, Twiml: new(script.String()),
			TimeLimit: new(checkSeconds), StatusCallback: &ended,
		})
	})
	if err != nil {
		return providers.CallerIDChallenge{}, err
	}
	return providers.CallerIDChallenge{CallID: value(call.Sid), Code: code}, nil
}

// RemoveCallerID implements providers.CallerIDVerifier.
func (c *Client) RemoveCallerID(ctx context.Context, number string) error {
	homes, err := c.homes(ctx, providers.CarrierAccount(ctx))
	err = cmp.Or(checkNumber("number", number), err)
	for _, home := range homes {
		if err == nil {
			err = home.unlist(ctx, number)
		}
	}
	return err
}

func (c *Client) unlist(ctx context.Context, number string) error {
	toNumber := func(_ *reader, id *api.ApiV2010OutgoingCallerId) providers.CarrierNumber {
		return providers.CarrierNumber{ID: value(id.Sid), Number: value(id.PhoneNumber)}
	}
	listed := pages(ctx, c, toNumber, func(s *api.ApiService, at cursor) ([]api.ApiV2010OutgoingCallerId, *string, error) {
		page, err := s.PageOutgoingCallerId(&api.ListOutgoingCallerIdParams{PhoneNumber: &number}, at.token, at.number)
		return value(page).OutgoingCallerIds, value(page).NextPageUri, err
	})
	found, err := collect(listed, func(id providers.CarrierNumber) bool { return id.Number == number })
	if err != nil || len(found) == 0 {
		return err
	}
	return remove(ctx, c, func(s *api.ApiService) error { return s.DeleteOutgoingCallerId(found[0].ID, nil) })
}
