package providertest

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/providers"
)

// CarrierRig is a carrier's adapter with the means to play the network behind it. A
// function that causes webhooks returns once the adapter's handler has taken them.
type CarrierRig struct {
	Carrier providers.Carrier
	// Now is the carrier's clock.
	Now func() time.Time
	// Own is a number that the host has at the carrier, Other is someone's phone, and
	// Refused is one to which the carrier rejects messages. The carrier sells
	// numbers in Country.
	Own, Other, Refused, Country string

	// Deliver delivers the message with the carrier's ID, and rates it at cost.
	Deliver func(id string, cost decimal.Decimal) error
	// Receive has a message arrive.
	Receive func(from, to, body string) error
	// LoseAnswer lets the next send or purchase take effect, and loses its answer.
	LoseAnswer func()
	// Throttle has the carrier turn every request away unread, or stop doing so.
	Throttle func(on bool)
	// Talk, for a providers.CallCarrier, has the dialer with a token call a number,
	// and lets the parties talk until the time limit.
	Talk func(token, to string) error
}

// RunCarrier checks the contract of a carrier. open returns a rig on a new, empty
// carrier that lasts until t ends, and whose webhooks go to the given receivers.
func RunCarrier(t *testing.T, open func(t *testing.T, to providers.CarrierReceivers) CarrierRig) {
	for name, rule := range map[string]func(*line){
		"AMessageIsFollowedToItsCost": (*line).followedMessage,
		"AnInboundMessageIsLogged":    (*line).inboundMessage,
		"ALostSendIsMadeOnceAndFound": (*line).lostSend,
		"ARefusedSendLeavesNothing":   (*line).refusedSends,
		"ALostPurchaseIsFoundByTag":   (*line).lostPurchase,
		"OnlyOurNumbersAreAttached":   (*line).attaching,
		"ACallKeepsToItsTimeLimit":    (*line).limitedCall,
	} {
		t.Run(name, func(t *testing.T) {
			l := &line{t: t, ctx: providers.WithCarrierAccount(t.Context(), carrierTag.Account)}
			l.CarrierRig = open(t, providers.CarrierReceivers{Messages: l, Calls: l})
			rule(l)
		})
	}
}

// carrierTag has every kind of character that a URL or XML could mangle.
var carrierTag = providers.CarrierTag{Account: `Ünï & <co> v1.2 #_"`, ID: "a+b/c=d%2F"}

// line is a rig under test, and the receiver of its webhooks.
type line struct {
	CarrierRig
	t   *testing.T
	ctx context.Context

	mu       sync.Mutex
	updates  []providers.MessageUpdate
	received []providers.Message
	dialled  []providers.OutboundCall
	ends     []providers.CallEnd
}

func hear[T any](l *line, heard *[]T, webhook T) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	*heard = append(*heard, webhook)
	return nil
}

func (l *line) MessageUpdated(_ context.Context, update providers.MessageUpdate) error {
	return hear(l, &l.updates, update)
}

func (l *line) MessageReceived(_ context.Context, message providers.Message) error {
	return hear(l, &l.received, message)
}

func (l *line) AdmitOutboundCall(_ context.Context, call providers.OutboundCall) (providers.CallAnswer, error) {
	connect := &providers.CallConnection{Tag: carrierTag, Number: call.To, CallerID: l.Own, TimeLimit: 2 * time.Minute}
	return providers.CallAnswer{Connect: connect}, hear(l, &l.dialled, call)
}

func (*line) AdmitInboundCall(context.Context, providers.InboundCall) (providers.CallAnswer, error) {
	return providers.CallAnswer{}, nil
}

func (l *line) CallEnded(_ context.Context, end providers.CallEnd) error {
	return hear(l, &l.ends, end)
}

// outcome wants an error of a kind, or none.
func (l *line) outcome(err, want error) {
	l.t.Helper()
	if !errors.Is(err, want) {
		l.t.Fatalf("got error %v, want %v", err, want)
	}
}

func (l *line) require(holds bool, rule string) {
	l.t.Helper()
	if !holds {
		l.t.Fatalf("the carrier breaks this rule: %s", rule)
	}
}
