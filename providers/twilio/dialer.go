package twilio

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/twilio/twilio-go/client/jwt"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
)

// DialerConfig sets up tokens for Twilio's Voice SDKs. Give all or none.
type DialerConfig struct {
	APIKeySID    string
	APIKeySecret string
	// ApplicationSID is the TwiML App whose voice URL is the outbound-call webhook.
	ApplicationSID string
}

func (d DialerConfig) validate() error {
	if d == (DialerConfig{}) {
		return nil
	}
	return cmp.Or(checkToken("APIKeySID", d.APIKeySID), checkToken("APIKeySecret", d.APIKeySecret),
		checkToken("ApplicationSID", d.ApplicationSID))
}

// Twilio's limits.
const (
	maxTokenLifetime = 24 * time.Hour
	maxIdentity      = 256
)

// DialerToken implements providers.CallCarrier. The token is that of the account's own
// subaccount, if Config.Directory has one with a Dialer.
func (c *Client) DialerToken(user providers.DialerUser, lifetime time.Duration) (string, error) {
	if lifetime < time.Second || lifetime > maxTokenLifetime {
		return "", fault.Invalid("lifetime", "must be from a second to 24 hours")
	}
	ctx, cancel := context.WithTimeout(context.Background(), c.config.Timeout)
	defer cancel()
	home, err := c.dialersOf(ctx, user.Account)
	if err != nil {
		return "", err
	}
	identity, err := home.identity(user)
	if err != nil {
		return "", err
	}
	dialer, now := home.config.Dialer, c.config.Now()
	token := jwt.CreateAccessToken(jwt.AccessTokenParams{
		AccountSid: home.config.AccountSID, SigningKeySid: dialer.APIKeySID, Secret: dialer.APIKeySecret,
		Identity: identity,
		Nbf:      float64(now.Unix()),
		// twilio-go would raise a Ttl to an hour.
		ValidUntil: float64(now.Add(lifetime).Unix()),
		Grants: []jwt.BaseGrant{&jwt.VoiceGrant{
			Incoming: jwt.Incoming{Allow: true},
			Outgoing: jwt.Outgoing{ApplicationSid: dialer.ApplicationSID},
		}},
	})
	return token.ToJwt()
}

const identitySeparator = "__"

// identity names a user to Twilio as account__user__seal. The seal is there
// because a dialer can add parameters of its own to the webhook that names it,
// and must not be able to call at another's expense.
func (c *Client) identity(user providers.DialerUser) (string, error) {
	if c.config.Dialer == (DialerConfig{}) {
		return "", notSetUp("Dialer")
	}
	if err := cmp.Or(check.ID("Account", user.Account), check.ID("User", user.User)); err != nil {
		return "", err
	}
	name := escape(user.Account) + identitySeparator + escape(user.User)
	seal := hmac.New(sha256.New, []byte(c.config.Dialer.APIKeySecret))
	seal.Write([]byte(name))
	identity := name + identitySeparator + hex.EncodeToString(seal.Sum(nil)[:10])
	if len(identity) > maxIdentity {
		return "", fault.Invalid("User", "and Account are together too long for a Twilio identity")
	}
	return identity, nil
}

// dialerUser reads a caller such as "client:acme__ann__…", if its seal is ours.
func (c *Client) dialerUser(caller string) (providers.DialerUser, bool) {
	account, rest, _ := strings.Cut(strings.TrimPrefix(caller, "client:"), identitySeparator)
	name, _, _ := strings.Cut(rest, identitySeparator)
	user := providers.DialerUser{Account: unescape(account), User: unescape(name)}
	identity, err := c.identity(user)
	return user, err == nil && hmac.Equal([]byte(caller), []byte("client:"+identity))
}

// escape writes any byte but a letter or a digit as an underscore and two hex
// digits. That suits identities, and survives any re-encoding of a signed URL.
func escape(text string) string {
	var escaped strings.Builder
	for _, b := range []byte(text) {
		if 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' || '0' <= b && b <= '9' {
			escaped.WriteByte(b)
		} else {
			fmt.Fprintf(&escaped, "_%02x", b)
		}
	}
	return escaped.String()
}

// unescape undoes escape. It returns "" for text that is malformed.
func unescape(text string) string {
	plain, err := url.PathUnescape(strings.ReplaceAll(text, "_", "%"))
	if err != nil {
		return ""
	}
	return plain
}
