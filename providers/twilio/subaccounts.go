package twilio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	api "github.com/twilio/twilio-go/rest/api/v2010"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
)

// Subaccount is an account's own subaccount at Twilio.
type Subaccount struct {
	// Account is the ID of Tariffa's account.
	Account string
	// SID and AuthToken are the subaccount's, and are required.
	SID, AuthToken string
	// MessagingServiceSID names a service of the subaccount, as in Config.
	MessagingServiceSID string
	// Dialer is an API key and a TwiML App of the subaccount, and moves the account's
	// calls there. Twilio rings no dialer from another account than its own, so without
	// it the subaccount's numbers take no calls.
	Dialer DialerConfig
}

// Directory is where the host keeps its accounts' subaccounts, since Tariffa stores
// no auth token. It is asked on each use, and must be safe for concurrent use.
type Directory interface {
	ByAccount(ctx context.Context, account string) (sub Subaccount, found bool, err error)
	// BySID is asked about a webhook before its signature can be checked.
	BySID(ctx context.Context, sid string) (sub Subaccount, found bool, err error)
	// All lists the subaccounts whose logs are read.
	All(ctx context.Context) ([]Subaccount, error)
}

// FixedDirectory is a Directory that never changes.
type FixedDirectory []Subaccount

// ByAccount implements Directory.
func (d FixedDirectory) ByAccount(_ context.Context, account string) (Subaccount, bool, error) {
	return d.find(func(sub Subaccount) bool { return sub.Account == account })
}

// BySID implements Directory.
func (d FixedDirectory) BySID(_ context.Context, sid string) (Subaccount, bool, error) {
	return d.find(func(sub Subaccount) bool { return sub.SID == sid })
}

// All implements Directory.
func (d FixedDirectory) All(context.Context) ([]Subaccount, error) { return d, nil }

func (d FixedDirectory) find(match func(Subaccount) bool) (Subaccount, bool, error) {
	if i := slices.IndexFunc(d, match); i >= 0 {
		return d[i], true, nil
	}
	return Subaccount{}, false, nil
}

// enter returns the client of a subaccount.
func (c *Client) enter(sub Subaccount) (*Client, error) {
	err := cmp.Or(check.ID("Account", sub.Account), checkAccount("SID", sub.SID), checkToken("AuthToken", sub.AuthToken),
		checkService(sub.MessagingServiceSID), fault.InField("Dialer", sub.Dialer.validate()))
	if err != nil {
		return nil, directoryFailed(fmt.Errorf("account %q: %w", sub.Account, err))
	}
	own := *c
	own.config.AccountSID, own.config.AuthToken, own.config.MessagingServiceSID = sub.SID, sub.AuthToken, sub.MessagingServiceSID
	own.config.APIKey, own.config.Dialer = APIKey{}, sub.Dialer
	own.login, own.owner = APIKey{SID: sub.SID, Secret: sub.AuthToken}, sub.Account
	return &own, nil
}

func directoryFailed(cause error) error {
	return unreadable(fmt.Errorf("twilio.Config.Directory: %w", cause))
}

// ownOrMain returns the client of the subaccount that a look-up in the Directory
// finds, or else c. A failed look-up never falls back on the main account.
func (c *Client) ownOrMain(ctx context.Context, lookUp func(Directory, context.Context, string) (Subaccount, bool, error), key string) (*Client, error) {
	if c.config.Directory == nil || key == "" {
		return c, nil
	}
	switch sub, found, err := lookUp(c.config.Directory, ctx, key); {
	case err != nil:
		return nil, directoryFailed(err)
	case found:
		return c.enter(sub)
	}
	return c, nil
}

// takesCalls is false for a subaccount without dialers.
func (c *Client) takesCalls() bool { return c.owner == "" || c.config.Dialer != DialerConfig{} }

// dialersOf returns the client of the Twilio account that has an account's dialers and caller IDs.
func (c *Client) dialersOf(ctx context.Context, account string) (*Client, error) {
	own, err := c.ownOrMain(ctx, Directory.ByAccount, account)
	if err != nil || own.takesCalls() {
		return own, err
	}
	return c, nil
}

// homes returns where an account's records may be: in its own subaccount, and in the
// main account, which keeps what the account had before it got one.
func (c *Client) homes(ctx context.Context, account string) ([]*Client, error) {
	own, err := c.ownOrMain(ctx, Directory.ByAccount, account)
	if err != nil {
		return nil, err
	}
	return slices.Compact([]*Client{own, c}), nil
}

// inHomes asks each of an account's homes in turn, until one has the record.
func inHomes[T any](ctx context.Context, c *Client, account string, ask func(home *Client) (T, error)) (found T, err error) {
	homes, err := c.homes(ctx, account)
	for _, home := range homes {
		if found, err = ask(home); !errors.Is(err, providers.ErrCarrierNotFound) {
			break
		}
	}
	return found, err
}

// byID is inHomes for the record with an ID, of the account that the context names.
func byID[T any](ctx context.Context, c *Client, id string, ask func(home *Client) (T, error)) (none T, err error) {
	if err := checkToken("id", id); err != nil {
		return none, err
	}
	return inHomes(ctx, c, providers.CarrierAccount(ctx), ask)
}

// holderOf returns the client of the subaccount that has a number, or else c.
func (c *Client) holderOf(ctx context.Context, id string) (*Client, error) {
	return byID(ctx, c, id, func(home *Client) (_ *Client, err error) {
		if home != c {
			_, err = request(ctx, home, repeatable, func(s *api.ApiService) (*api.ApiV2010IncomingPhoneNumber, error) {
				return s.FetchIncomingPhoneNumber(id, nil)
			})
		}
		return home, err
	})
}

// logs returns a client for each Twilio account that has a log of messages, the main one
// first, and an error for each subaccount whose entry is of no use. If the context
// names an account with a log of its own, it returns only that.
func (c *Client) logs(ctx context.Context) (readers []*Client, unusable []error, err error) {
	var subs []Subaccount
	if c.config.Directory != nil {
		subs, err = c.config.Directory.All(ctx)
	}
	for _, sub := range subs {
		err = cmp.Or(err, check.ID("Account", sub.Account)) // Without it, nobody could catch up on the log.
	}
	if err != nil {
		return nil, nil, directoryFailed(err)
	}
	subs = slices.DeleteFunc(slices.Clone(subs), func(sub Subaccount) bool { return slices.Contains(c.config.Subaccounts, sub.SID) })
	shared := append([]string{c.config.AccountSID}, c.config.Subaccounts...)
	if i := slices.IndexFunc(subs, func(sub Subaccount) bool { return sub.Account == providers.CarrierAccount(ctx) }); i >= 0 {
		shared, subs = nil, subs[i:i+1]
	}
	for _, sid := range shared {
		readers = append(readers, c.reading(sid))
	}
	for _, sub := range subs {
		if own, err := c.enter(sub); err != nil {
			unusable = append(unusable, &providers.SubaccountError{Account: sub.Account, Err: err})
		} else {
			readers = append(readers, own)
		}
	}
	return readers, unusable, nil
}

// reading returns the client that reads an account's log with the main account's credentials.
func (c *Client) reading(sid string) *Client {
	if sid == c.config.AccountSID {
		return c
	}
	reader := *c
	reader.config.AccountSID = sid
	if c.config.AuthToken != "" {
		reader.login = APIKey{SID: c.config.AccountSID, Secret: c.config.AuthToken}
	}
	return &reader
}
