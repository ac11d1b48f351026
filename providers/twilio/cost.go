package twilio

import (
	"context"
	"errors"
	"regexp"

	"github.com/tariffa-go/tariffa/providers"
)

var _ providers.SubaccountCostSource = (*Client)(nil)

// MessageCost implements providers.CostSource. It makes one request, and one
// more for each subaccount that it has to search. It never retries,
// since callers ration these requests.
func (c *Client) MessageCost(ctx context.Context, id string) (providers.Cost, error) {
	message, err := byID(ctx, c, id, func(home *Client) (providers.Message, error) { return home.fetchMessage(ctx, counted, id) })
	for _, sid := range c.config.Subaccounts {
		if errors.Is(err, providers.ErrCarrierNotFound) {
			message, err = c.reading(sid).fetchMessage(ctx, counted, id)
		}
	}
	return message.Cost, err
}

var accountSID = regexp.MustCompile(`^AC[0-9a-fA-F]{32}$`)

// ForAccount implements providers.SubaccountCostSource. An account that is
// named by a Twilio SID, as in an exported log, is looked up in that subaccount
// with the main account's credentials. Any other is looked up in its own
// subaccount first, if Config.Directory has one.
func (c *Client) ForAccount(account string) providers.CostSource { return accountCosts{c, account} }

type accountCosts struct {
	client  *Client
	account string
}

func (a accountCosts) MessageCost(ctx context.Context, id string) (providers.Cost, error) {
	if !accountSID.MatchString(a.account) {
		return a.client.MessageCost(providers.WithCarrierAccount(ctx, a.account), id)
	}
	if err := checkToken("id", id); err != nil {
		return providers.Cost{}, err
	}
	message, err := a.client.reading(a.account).fetchMessage(ctx, counted, id)
	return message.Cost, err
}
