package accounts

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/seal"
)

// maxTokens is how many of an invitation's latest tokens work. Mail goes out at
// least once, and the link in the first of two copies must not be dead.
const maxTokens = 10

// Offer is an invitation as its recipient is shown it.
type Offer struct {
	Invitation
	AccountName string `json:"account_name"`
	Locale      string `json:"locale,omitempty"` // the account's
}

// IssueToken returns a new token for an invitation, to be mailed to the offer's
// Email. The token is safe in a URL, and only its hash is stored. It is meant
// for a subscriber to MemberInvited, for whom ErrInvitationNotFound and
// ErrInvitationExpired mean that there is nothing left to send.
func (s *Service) IssueToken(ctx context.Context, account, invitation string) (token string, offer Offer, err error) {
	// Naming the account spares a global look-up table.
	token = base64.RawURLEncoding.EncodeToString([]byte(account)) + "." + rand.Text()
	offer, err = seal.Locked(ctx, s.store, s.With, account, func(s *Service) (Offer, error) {
		stored, err := s.findInvitation(ctx, account, func(i StoredInvitation) bool { return i.ID == invitation })
		if err != nil {
			return Offer{}, err
		}
		offer, err := s.standingOffer(ctx, stored.Invitation)
		if err != nil {
			return Offer{}, err
		}
		hashes := append(stored.TokenHashes, hashToken(token))
		stored.TokenHashes = hashes[max(0, len(hashes)-maxTokens):]
		return offer, s.store.SaveInvitation(ctx, stored)
	})
	if err != nil {
		return "", Offer{}, err
	}
	return token, offer, nil
}

// Preview returns what a token offers, without using it up.
func (s *Service) Preview(ctx context.Context, token string) (Offer, error) {
	account, err := tokenAccount(token)
	if err != nil {
		return Offer{}, err
	}
	hash := hashToken(token)
	stored, err := s.findInvitation(ctx, account, func(i StoredInvitation) bool { return slices.Contains(i.TokenHashes, hash) })
	if err != nil {
		return Offer{}, err
	}
	return s.standingOffer(ctx, stored.Invitation)
}

// Accept makes a user a member and uses the invitation up. Whoever holds the
// token can accept it; a host that knows its users' addresses can compare them
// with Preview first. An existing member gets ErrAlreadyMember and stays as is.
func (s *Service) Accept(ctx context.Context, user, token string) (Member, error) {
	account, err := tokenAccount(token)
	if err != nil {
		return Member{}, err
	}
	return seal.Locked(ctx, s.store, s.With, account, func(s *Service) (Member, error) {
		offer, err := s.Preview(ctx, token)
		if err != nil {
			return Member{}, err
		}
		if err := s.store.DeleteInvitation(ctx, account, offer.ID); err != nil {
			return Member{}, err
		}
		return s.join(ctx, offer.member(user))
	})
}

// standingOffer honours an invitation only while its sender could send it
// again, so that nobody keeps rights in reserve for after losing them.
func (s *Service) standingOffer(ctx context.Context, invitation Invitation) (Offer, error) {
	if invitation.Expired(s.deps.Env.Now()) {
		return Offer{}, ErrInvitationExpired
	}
	by, err := s.authority(ctx, invitation.InvitedBy, invitation.Account)
	if err == nil {
		err = by.mayAdmit(invitation.member(""))
	}
	switch {
	case errors.Is(err, ErrNotMember), errors.Is(err, ErrSuspended), errors.Is(err, ErrForbidden):
		return Offer{}, ErrInvitationNotFound
	case err != nil:
		return Offer{}, err
	}
	return Offer{Invitation: invitation, AccountName: by.account.Party().Name, Locale: by.account.Locale}, nil
}

// hashToken needs no salt or stretching, because a token has 128 random bits.
func hashToken(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}

func tokenAccount(token string) (string, error) {
	if len(token) > 2*check.MaxID {
		return "", ErrInvitationNotFound
	}
	encoded, _, _ := strings.Cut(token, ".")
	account, err := base64.RawURLEncoding.DecodeString(encoded)
	if err != nil || check.ID("Account", string(account)) != nil {
		return "", ErrInvitationNotFound
	}
	return string(account), nil
}
