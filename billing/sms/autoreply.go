package sms

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/fault"
)

const (
	numberPlaceholder = "{{number}}"
	longestNumber     = "+123456789012345"
	// replyWithin is the age after which a reply would only puzzle.
	replyWithin = time.Hour
)

// keywords are the messages that Twilio answers itself, to opt out, in, or for help.
var keywords = []string{
	"STOP", "STOPALL", "UNSUBSCRIBE", "CANCEL", "END", "QUIT", "REVOKE", "OPTOUT", "ARRET", "START", "UNSTOP", "HELP", "INFO",
}

var errAnswered = fault.New(fault.Conflict, "already_answered", "the conversation has had its auto-reply")

// SetAutoReply sets the text with which an account's numbers answer, once in
// each conversation. In it, {{number}} stands for the number that was written
// to. An empty text turns it off. The actor must manage the account's billing.
func (s *Service) SetAutoReply(ctx context.Context, actor accounts.Actor, account, text string) error {
	return s.manage(ctx, actor, account, func(_ *Service, settings *Settings) error {
		if settings.AutoReply = text; text == "" {
			return nil
		}
		return carriers.CheckBody("Text", strings.ReplaceAll(text, numberPlaceholder, longestNumber))
	})
}

// AutoReply returns an account's text, or nothing, to any of its members.
func (s *Service) AutoReply(ctx context.Context, actor accounts.Actor, account string) (string, error) {
	if _, err := s.accounts.VisibleUsage(ctx, actor, account, ""); err != nil {
		return "", err
	}
	settings, err := s.store.Settings(ctx, account)
	return settings.AutoReply, err
}

type autoReply struct {
	Account string `json:"account"`
	Message string `json:"message"`
}

func (autoReply) Kind() jobs.Kind { return "sms.auto_reply" }

func (s *Service) queueAutoReply(ctx context.Context, m Message) error {
	// Without a country the sender is a short code or a name, and so a machine.
	if s.carrier == nil || m.Country == "" || wantsNoReply(m.Body) {
		return nil
	}
	settings, err := s.store.Settings(ctx, m.Account)
	if err != nil || settings.AutoReply == "" {
		return err
	}
	return s.enqueue(ctx, m.Account, autoReply{Account: m.Account, Message: m.ID})
}

// wantsNoReply also heeds a "please stop", which Twilio lets pass.
func wantsNoReply(body string) bool {
	words := strings.FieldsFunc(strings.ToUpper(body), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.Contains(keywords, strings.Join(words, "")) || slices.Contains(words, "STOP") || slices.Contains(words, "UNSUBSCRIBE")
}

// sendAutoReply tries again only while the carrier is unavailable. After a
// refusal, such as for want of funds, the next inbound message tries anew.
func (s *Service) sendAutoReply(ctx context.Context, job autoReply) error {
	m, _, readErr := s.store.Message(ctx, job.Account, job.Message)
	settings, settingsErr := s.store.Settings(ctx, job.Account)
	if err := cmp.Or(s.online(), readErr, settingsErr); err != nil {
		return err
	}
	if settings.AutoReply == "" || s.env.Now().Sub(m.At) > replyWithin {
		return nil
	}
	// A number of any account gets no reply, since it might answer in turn.
	if _, err := s.numbers.Owner(ctx, m.From); !errors.Is(err, numbers.ErrNotFound) {
		return err
	}
	order := Order{Account: m.Account, From: m.To, To: m.From, Body: strings.ReplaceAll(settings.AutoReply, numberPlaceholder, m.To)}
	_, err := s.send(ctx, accounts.Staff("auto-reply"), order, Message{ID: "reply_" + m.SID, AutoReply: true})
	if !refused(err) {
		return err
	}
	if !errors.Is(err, errAnswered) {
		s.env.Log.InfoContext(ctx, "sms: no auto-reply", "account", m.Account, "message", m.ID, "reason", fault.Code(err))
	}
	return nil
}
