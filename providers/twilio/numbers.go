package twilio

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"

	api "github.com/twilio/twilio-go/rest/api/v2010"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
)

var (
	areaCode   = regexp.MustCompile(`^(\d{3})?$`)
	someDigits = regexp.MustCompile(`^(\d{2,15})?$`)
)

type offerPage struct {
	Numbers []struct {
		Number       string `json:"phone_number"`
		Country      string `json:"iso_country"`
		Region       string `json:"region"`
		Locality     string `json:"locality"`
		Capabilities struct{ SMS, Voice bool }
	} `json:"available_phone_numbers"`
}

// SearchNumbers implements providers.NumberSeller.
func (c *Client) SearchNumbers(ctx context.Context, search providers.NumberSearch) ([]providers.NumberOffer, error) {
	search.Limit = cmp.Or(search.Limit, 20)
	if err := checkSearch(search); err != nil {
		return nil, err
	}
	query := url.Values{"ExcludeAllAddressRequired": {"true"}, "PageSize": {strconv.Itoa(search.Limit)}}
	if search.AreaCode != "" {
		query.Set("AreaCode", search.AreaCode)
	}
	if search.Contains != "" {
		query.Set("Contains", search.Contains)
	}
	address := "https://api.twilio.com/2010-04-01/Accounts/" + c.config.AccountSID +
		"/AvailablePhoneNumbers/" + search.Country + "/Local.json"
	page, err := request(ctx, c, repeatable, func(s *api.ApiService) (offerPage, error) {
		return getJSON[offerPage](s, address, query)
	})
	if err != nil {
		return nil, err
	}
	var offers []providers.NumberOffer
	for _, n := range page.Numbers[:min(search.Limit, len(page.Numbers))] {
		offers = append(offers, providers.NumberOffer{
			Number: n.Number, Country: n.Country, Region: n.Region, Locality: n.Locality,
			SMS: n.Capabilities.SMS, Voice: n.Capabilities.Voice,
		})
	}
	return offers, nil
}

func checkSearch(search providers.NumberSearch) error {
	switch {
	case !areaCode.MatchString(search.AreaCode):
		return fault.Invalid("AreaCode", "must be three digits")
	case !someDigits.MatchString(search.Contains):
		return fault.Invalid("Contains", "must be 2 to 15 digits")
	}
	return cmp.Or(check.Between("Limit", 1, pageSize, search.Limit), checkCountry("Country", search.Country))
}

// BuyNumber implements providers.NumberSeller. The number's friendly name is
// made from the tag, which is how BoughtNumber finds it.
func (c *Client) BuyNumber(ctx context.Context, tag providers.CarrierTag, number string) (providers.CarrierNumber, error) {
	if err := cmp.Or(c.needWebhooks(), checkTag(tag), checkNumber("number", number)); err != nil {
		return providers.CarrierNumber{}, err
	}
	home, err := c.ownOrMain(ctx, Directory.ByAccount, tag.Account)
	if err != nil {
		return providers.CarrierNumber{}, err
	}
	route := c.numberRouting()
	return requestAs(ctx, home, creating, home.toNumber, func(s *api.ApiService) (*api.ApiV2010IncomingPhoneNumber, error) {
		return s.CreateIncomingPhoneNumber(&api.CreateIncomingPhoneNumberParams{
			PhoneNumber: &number, FriendlyName: new(friendlyName(tag)),
			SmsUrl: route.SmsUrl, VoiceUrl: route.VoiceUrl, StatusCallback: route.StatusCallback,
		})
	})
}

// friendlyName fits any tag into the 64 characters that Twilio allows.
func friendlyName(tag providers.CarrierTag) string {
	sum := sha256.Sum256([]byte(tagQuery(tag).Encode()))
	return "tariffa-" + hex.EncodeToString(sum[:20])
}

// numberRouting directs a number to the webhooks. An application or a trunk
// would take precedence over the addresses, so they are cleared.
func (c *Client) numberRouting() *api.UpdateIncomingPhoneNumberParams {
	post, none := new(http.MethodPost), new("")
	return &api.UpdateIncomingPhoneNumberParams{
		SmsUrl: new(c.webhookURL(inboundMessageHook, nil) + redeliver), SmsMethod: post,
		VoiceUrl: new(c.webhookURL(inboundCallHook, nil)), VoiceMethod: post,
		StatusCallback: new(c.webhookURL(callStatusHook, nil) + redeliver), StatusCallbackMethod: post,
		SmsApplicationSid: none, VoiceApplicationSid: none, TrunkSid: none,
	}
}

// BoughtNumber implements providers.NumberSeller.
func (c *Client) BoughtNumber(ctx context.Context, tag providers.CarrierTag) (providers.CarrierNumber, error) {
	if err := checkTag(tag); err != nil {
		return providers.CarrierNumber{}, err
	}
	return inHomes(ctx, c, tag.Account, func(home *Client) (providers.CarrierNumber, error) {
		return home.findNumber(ctx, api.ListIncomingPhoneNumberParams{FriendlyName: new(friendlyName(tag))})
	})
}

// AttachNumber implements providers.NumberSeller.
func (c *Client) AttachNumber(ctx context.Context, number string) (providers.CarrierNumber, error) {
	if err := cmp.Or(c.needWebhooks(), checkNumber("number", number)); err != nil {
		return providers.CarrierNumber{}, err
	}
	return inHomes(ctx, c, providers.CarrierAccount(ctx), func(home *Client) (providers.CarrierNumber, error) {
		return home.attach(ctx, number)
	})
}

func (c *Client) attach(ctx context.Context, number string) (providers.CarrierNumber, error) {
	owned, err := c.findNumber(ctx, api.ListIncomingPhoneNumberParams{PhoneNumber: &number})
	if err = cmp.Or(err, checkToken("id", owned.ID)); err != nil {
		return providers.CarrierNumber{}, err
	}
	return requestAs(ctx, c, repeatable, c.toNumber, func(s *api.ApiService) (*api.ApiV2010IncomingPhoneNumber, error) {
		return s.UpdateIncomingPhoneNumber(owned.ID, c.numberRouting())
	})
}

// findNumber returns the number that matches a filter exactly. Twilio also
// lists those that match in part.
func (c *Client) findNumber(ctx context.Context, filter api.ListIncomingPhoneNumberParams) (providers.CarrierNumber, error) {
	differs := func(want, got *string) bool { return want != nil && *want != value(got) }
	inPart := func(n api.ApiV2010IncomingPhoneNumber) bool {
		return differs(filter.PhoneNumber, n.PhoneNumber) || differs(filter.FriendlyName, n.FriendlyName)
	}
	exact := pages(ctx, c, c.toNumber, func(s *api.ApiService, at cursor) ([]api.ApiV2010IncomingPhoneNumber, *string, error) {
		page, err := s.PageIncomingPhoneNumber(&filter, at.token, at.number)
		return slices.DeleteFunc(value(page).IncomingPhoneNumbers, inPart), value(page).NextPageUri, err
	})
	for first, err := range exact {
		return first, err
	}
	return providers.CarrierNumber{}, &providers.CarrierError{Kind: providers.ErrCarrierNotFound}
}

// ReleaseNumber implements providers.NumberSeller.
func (c *Client) ReleaseNumber(ctx context.Context, id string) error {
	holder, err := c.holderOf(ctx, id)
	if err != nil {
		return err
	}
	return remove(ctx, holder, func(s *api.ApiService) error { return s.DeleteIncomingPhoneNumber(id, nil) })
}

// toNumber gives no Voice to a number of a subaccount without dialers: Twilio neither
// rings those of another account nor lets them show its numbers.
func (c *Client) toNumber(r *reader, n *api.ApiV2010IncomingPhoneNumber) providers.CarrierNumber {
	can := value(n.Capabilities)
	return providers.CarrierNumber{ID: r.sid(n.Sid), Number: value(n.PhoneNumber), SMS: can.Sms, Voice: can.Voice && c.takesCalls()}
}
