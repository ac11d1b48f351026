package twilio

import (
	"context"
	"net/url"

	api "github.com/twilio/twilio-go/rest/api/v2010"
)

// Twilio's codes for a number that is in this Messaging Service, or in another.
const (
	inThisService  = "21710"
	inOtherService = "21712"
)

// MessagingService is the state of the service that Config.MessagingServiceSID names.
type MessagingService struct {
	SID string `json:"sid"`
	// Registered says that it has an A2P 10DLC campaign.
	Registered bool `json:"us_app_to_person_registered"`
	// DefersToNumbers says that inbound messages go to each number's own webhook.
	// If they do not, Tariffa learns of them only from the log.
	DefersToNumbers bool `json:"use_inbound_webhook_on_number"`
}

func (c *Client) serviceURL() string {
	return "https://messaging.twilio.com/v1/Services/" + c.config.MessagingServiceSID
}

// MessagingService reads the service, and changes nothing. Without one in the
// Config it makes no request, and returns the zero value.
func (c *Client) MessagingService(ctx context.Context) (MessagingService, error) {
	if c.config.MessagingServiceSID == "" {
		return MessagingService{}, nil
	}
	return request(ctx, c, repeatable, func(s *api.ApiService) (MessagingService, error) {
		return getJSON[MessagingService](s, c.serviceURL(), nil)
	})
}

// RegisterSender implements providers.SenderRegistrar by enrolling the number in
// the Messaging Service. One that the host has put in another service stays there.
func (c *Client) RegisterSender(ctx context.Context, id string) error {
	holder, err := c.holderOf(ctx, id)
	if err != nil || holder.config.MessagingServiceSID == "" {
		return err
	}
	_, err = request(ctx, holder, repeatable, func(s *api.ApiService) (struct{}, error) {
		response, err := s.RequestHandler().Post(holder.serviceURL()+"/PhoneNumbers", url.Values{"PhoneNumberSid": {id}},
			map[string]any{"Content-Type": "application/x-www-form-urlencoded"}, "")
		if err != nil {
			return struct{}{}, err
		}
		return struct{}{}, response.Body.Close()
	})
	if code := failureOf(err).Code; code == inThisService || code == inOtherService {
		return nil
	}
	return err
}
