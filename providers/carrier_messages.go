package providers

import (
	"context"
	"iter"
	"time"
)

// CarrierTag is Tariffa's own name for a message, call, purchase or caller-ID
// check. It comes back in callbacks, so that one can be matched even before
// the carrier's ID has been stored. Both fields are required.
type CarrierTag struct {
	Account string `json:"account"`
	ID      string `json:"id"`
}

// MessageSender sends text messages.
type MessageSender interface {
	// SendMessage hands a message to the carrier, at most once. After
	// ErrCarrierOutcomeUnknown, wait for a MessageUpdate with the order's
	// tag, or use FindMessages. After any other error nothing was sent.
	SendMessage(ctx context.Context, order MessageOrder) (Message, error)
	// FindMessages returns, oldest first, the messages that an attempt to
	// send order at the given time may have created. A carrier cannot be
	// searched by tag, so equal messages sent since then are among them:
	// the caller drops those whose IDs it knows. A message may take a
	// moment to appear, so an empty answer is proof only some minutes later.
	FindMessages(ctx context.Context, order MessageOrder, attempted time.Time) ([]Message, error)
}

// MessageReader reads the carrier's log of messages.
type MessageReader interface {
	// Message returns the message with the carrier's ID, or ErrCarrierNotFound.
	Message(ctx context.Context, id string) (Message, error)
	// Messages yields the messages of both directions that were sent from
	// since up to but not including until, in no promised order. It fetches
	// a page at a time, as the caller reads, and stops after an error. An
	// inbound message that the carrier withheld has the status MessageFailed.
	//
	// A carrier that keeps some accounts' logs apart goes on after a
	// *SubaccountError. Under WithCarrierAccount, it may read only that account's.
	Messages(ctx context.Context, since, until time.Time) iter.Seq2[Message, error]
}

// MessageReceiver takes a carrier's verified webhooks about messages. They may
// come twice, in any order, or never. An error asks for another delivery.
type MessageReceiver interface {
	// MessageUpdated may be called before SendMessage has returned.
	MessageUpdated(ctx context.Context, update MessageUpdate) error
	// MessageReceived is given an inbound message. Its Cost is zero, and its
	// times are those of the webhook's arrival.
	MessageReceived(ctx context.Context, message Message) error
}

// MessageOrder is a message to send.
type MessageOrder struct {
	Tag CarrierTag
	// From is a number in E.164 form, a short code or a sender name.
	From string
	// To is a number in E.164 form, such as "+12025550123".
	To string
	// Body has at most 1,600 characters.
	Body string
}

// Message is a message as the carrier has it.
type Message struct {
	ID      string `json:"id"`
	Inbound bool   `json:"inbound"`
	From    string `json:"from"`
	To      string `json:"to"`
	// Body is valid UTF-8 without NUL, and up to 6,400 bytes long.
	Body   string        `json:"body"`
	Status MessageStatus `json:"status"`
	// ErrorCode is the carrier's reason for a failure.
	ErrorCode string `json:"error_code"`
	// Reason is what ErrorCode means, if Tariffa tells it apart.
	Reason CarrierReason `json:"reason,omitempty"`
	// Media counts the pictures and other files of an MMS, whose Body may be empty.
	Media int `json:"media,omitzero"`
	// Segments is zero while the carrier has not counted them.
	Segments  int       `json:"segments"`
	Cost      Cost      `json:"cost"`
	CreatedAt time.Time `json:"created_at"`
	// SentAt is zero until the message has left the carrier's queue.
	SentAt time.Time `json:"sent_at"`
}

// MessageUpdate reports that an outbound message reached a status. It has no
// time and no price.
type MessageUpdate struct {
	// Tag is zero if the message was not sent through SendMessage.
	Tag       CarrierTag    `json:"tag"`
	ID        string        `json:"id"`
	Status    MessageStatus `json:"status"`
	ErrorCode string        `json:"error_code"`
	Reason    CarrierReason `json:"reason,omitempty"`
}

// MessageStatus is how far a message has come.
type MessageStatus string

// The statuses of a message. One that Tariffa does not know is reported as
// MessageQueued, which says no more than that the carrier has the message.
const (
	MessageScheduled   MessageStatus = "scheduled"
	MessageQueued      MessageStatus = "queued"
	MessageSent        MessageStatus = "sent" // the last word from networks that give no receipts
	MessageDelivered   MessageStatus = "delivered"
	MessageUndelivered MessageStatus = "undelivered" // sent, and charged for by the carrier
	MessageFailed      MessageStatus = "failed"      // not sent; the carrier may charge a small fee
	MessageCanceled    MessageStatus = "canceled"
	MessageReceived    MessageStatus = "received"
)
