package twilio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
	api "github.com/twilio/twilio-go/rest/api/v2010"
	"golang.org/x/sync/errgroup"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

const (
	smsCountries   = "https://pricing.twilio.com/v1/Messaging/Countries"
	voiceCountries = "https://pricing.twilio.com/v2/Voice/Countries"
	// pricingRequests is how many countries are fetched at a time.
	pricingRequests = 4
)

// listedPrice is a price as the Pricing API writes it: a string, a number or null.
type listedPrice struct{ decimal.NullDecimal }

func (p *listedPrice) UnmarshalJSON(raw []byte) (err error) {
	if string(raw) == "null" || string(raw) == `""` {
		return nil
	}
	if p.Decimal, err = rating.ParseAmount(strings.Trim(string(raw), `"`)); err != nil {
		return errors.New("price: " + err.Error())
	}
	if p.Decimal.IsNegative() {
		return errors.New("price: is negative")
	}
	p.Valid = true
	return nil
}

// priceEntry is any entry with a price. Each list uses some of the fields.
type priceEntry struct {
	Base         listedPrice `json:"base_price"`
	Current      listedPrice `json:"current_price"`
	NumberType   string      `json:"number_type"`
	Description  string      `json:"friendly_name"`
	Destinations []string    `json:"destination_prefixes"`
	Origins      []string    `json:"origination_prefixes"`
}

// price prefers the current price, which includes the account's discounts.
func (e priceEntry) price() (decimal.Decimal, bool) {
	if e.Current.Valid {
		return e.Current.Decimal, true
	}
	return e.Base.Decimal, e.Base.Valid
}

// numberType makes "toll free", "toll-free" and "tollfree" one word.
func (e priceEntry) numberType() string {
	return strings.NewReplacer(" ", "_", "-", "_", "tollfree", "toll_free").Replace(strings.ToLower(e.NumberType))
}

// countryPrices is a country of either API.
type countryPrices struct {
	Code     string `json:"iso_country"`
	Name     string `json:"country"`
	Unit     string `json:"price_unit"`
	Networks []struct {
		Name   string       `json:"carrier"`
		MCC    string       `json:"mcc"`
		MNC    string       `json:"mnc"`
		Prices []priceEntry `json:"prices"`
	} `json:"outbound_sms_prices"`
	Prefixes     []priceEntry `json:"outbound_prefix_prices"`
	InboundSMS   []priceEntry `json:"inbound_sms_prices"`
	InboundCalls []priceEntry `json:"inbound_call_prices"`
}

func (c countryPrices) sms() (rows []providers.SMSPrice) {
	for _, network := range c.Networks {
		for _, entry := range network.Prices {
			if price, listed := entry.price(); listed {
				rows = append(rows, providers.SMSPrice{
					Country: c.Code, CountryName: c.Name, Network: network.Name, MCC: network.MCC, MNC: network.MNC,
					NumberType: entry.numberType(), Price: price,
				})
			}
		}
	}
	return rows
}

func (c countryPrices) voice() (rows []providers.VoicePrice) {
	for _, entry := range c.Prefixes {
		if price, listed := entry.price(); listed {
			rows = append(rows, providers.VoicePrice{
				Country: c.Code, CountryName: c.Name, Description: entry.Description,
				Destinations: entry.Destinations, Origins: entry.Origins, Price: price,
			})
		}
	}
	return rows
}

func (c countryPrices) inbound() (rows []providers.InboundPrice) {
	for _, entry := range slices.Concat(c.InboundSMS, c.InboundCalls) {
		if price, listed := entry.price(); listed {
			rows = append(rows, providers.InboundPrice{
				Country: c.Code, CountryName: c.Name, NumberType: entry.numberType(), Price: price,
			})
		}
	}
	return rows
}

// SMSPrices implements providers.CarrierPriceSource, with a request a country.
func (c *Client) SMSPrices(ctx context.Context, countries ...string) (providers.CarrierPrices[providers.SMSPrice], error) {
	return fetchPrices(ctx, c, smsCountries, countries, countryPrices.sms)
}

// VoicePrices implements providers.CarrierPriceSource, with a request a country.
func (c *Client) VoicePrices(ctx context.Context, countries ...string) (providers.CarrierPrices[providers.VoicePrice], error) {
	return fetchPrices(ctx, c, voiceCountries, countries, countryPrices.voice)
}

func fetchPrices[T providers.SMSPrice | providers.VoicePrice](
	ctx context.Context, c *Client, root string, codes []string, outboundOf func(countryPrices) []T,
) (providers.CarrierPrices[T], error) {
	var list, none providers.CarrierPrices[T]
	countries, err := c.fetchCountries(ctx, root, codes)
	if err != nil {
		return none, err
	}
	for _, country := range countries {
		outbound, inbound := outboundOf(country), country.inbound()
		if len(outbound)+len(inbound) == 0 {
			list.Skipped = append(list.Skipped, country.Code)
			continue
		}
		currency, err := rating.ParseCurrency(country.Unit)
		if err != nil {
			return none, unreadable(fmt.Errorf("%s: price_unit: %w", country.Code, err))
		}
		if list.Currency = cmp.Or(list.Currency, currency); currency != list.Currency {
			return none, unreadable(fmt.Errorf("%s is priced in %s, others in %s", country.Code, currency, list.Currency))
		}
		list.Outbound = append(list.Outbound, outbound...)
		list.Inbound = append(list.Inbound, inbound...)
	}
	if list.Currency == "" {
		return none, &providers.CarrierError{Kind: providers.ErrCarrierNotFound, Cause: errors.New("no country has a price")}
	}
	return list, nil
}

// fetchCountries returns the countries in order. One that Twilio does not know
// has its code and no prices.
func (c *Client) fetchCountries(ctx context.Context, root string, codes []string) (_ []countryPrices, err error) {
	if len(codes) == 0 {
		if codes, err = c.listCountries(ctx, root); err != nil {
			return nil, err
		}
	}
	codes = slices.Compact(slices.Sorted(slices.Values(codes)))
	for _, code := range codes {
		if err := checkCountry("countries", code); err != nil {
			return nil, err
		}
	}
	fetched := make([]countryPrices, len(codes))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(pricingRequests)
	for i, code := range codes {
		group.Go(func() error {
			country, err := request(ctx, c, repeatable, func(s *api.ApiService) (countryPrices, error) {
				return getJSON[countryPrices](s, root+"/"+code, nil)
			})
			if err != nil && !errors.Is(err, providers.ErrCarrierNotFound) {
				return fmt.Errorf("prices of %s: %w", code, err)
			}
			country.Code = code
			fetched[i] = country
			return nil
		})
	}
	return fetched, group.Wait()
}

func (c *Client) listCountries(ctx context.Context, root string) ([]string, error) {
	type countryPage struct {
		Countries []countryPrices `json:"countries"`
		Meta      struct {
			Next *string `json:"next_page_url"`
		} `json:"meta"`
	}
	codeOf := func(_ *reader, country *countryPrices) string { return country.Code }
	codes := pages(ctx, c, codeOf, func(s *api.ApiService, at cursor) ([]countryPrices, *string, error) {
		query := url.Values{"PageSize": {strconv.Itoa(pageSize)}}
		if at != (cursor{}) {
			query.Set("PageToken", at.token)
			query.Set("Page", at.number)
		}
		page, err := getJSON[countryPage](s, root, query)
		return page.Countries, page.Meta.Next, err
	})
	return collect(codes, countryCode.MatchString)
}
