package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/internal/demo"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

const demoLinkLifetime = 7 * 24 * time.Hour

// runDemo serves invented data from a temporary database. Its providers are
// stand-ins on loopback, and the only variable it reads is TARIFFA_STAFF_TOKEN.
func runDemo(ctx context.Context, addr string, log *slog.Logger) (err error) {
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return fmt.Errorf("%w; -addr chooses another address", err)
	}
	defer func() { _ = listener.Close() }()

	fmt.Println("Making a few months of data...")
	store, err := sqlite.Open(ctx, ":memory:")
	if err != nil {
		return unlessStopped(ctx, err)
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	world, err := demo.Start(ctx, store, demo.Config{Logger: log})
	if err != nil {
		return unlessStopped(ctx, err)
	}
	defer world.Close()

	givenToken := strings.TrimSpace(os.Getenv("TARIFFA_STAFF_TOKEN"))
	s := site{
		product: demo.Product, url: localURL(listener), db: store.DB(), client: world.Client,
		stripeWebhook: world.StripeWebhook, twilioWebhook: world.TwilioWebhook, mailer: terminalMailer{}, log: log,
		sessions: sessions{secret: rand.Text() + rand.Text(), staffToken: cmp.Or(givenToken, rand.Text())},
	}
	for _, person := range demo.People() {
		if person.Actor.Staff {
			s.sessions.staff = append(s.sessions.staff, person.Actor.ID)
		}
	}
	handler, err := s.wire()
	if err != nil {
		return err
	}
	if err := welcome(s, givenToken == ""); err != nil {
		return err
	}
	return serve(ctx, listener, handler, world.Run, log)
}

func unlessStopped(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	return err
}

func localURL(listener net.Listener) string {
	address := *listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + address.String()
}

// welcome prints the ways in. They go to the terminal, and never to the log.
func welcome(s site, showToken bool) error {
	text := fmt.Sprintf("\n%s is at %s. Open a link to sign in:\n", s.product, s.url)
	for _, person := range demo.People() {
		link, err := s.signInLink(ticket{User: person.Actor.ID}, demoLinkLifetime)
		if err != nil {
			return err
		}
		text += fmt.Sprintf("\n%s, %s\n  %s\n", person.Actor.ID, person.Description, link)
	}
	token := "$TARIFFA_STAFF_TOKEN"
	if showToken {
		token = s.sessions.staffToken
	}
	fmt.Printf("%s\nREST and GraphQL take the staff token:\n  curl -H \"Authorization: Bearer %s\" %s/api/v1/accounts\n\n"+
		"No card is charged and no message is sent; mail is printed here. Ctrl-C stops the server and removes its data.\n\n", text, token, s.url)
	return nil
}

type terminalMailer struct{}

func (terminalMailer) Send(_ context.Context, mail providers.Mail) error {
	_, err := fmt.Printf("--- Mail to %s: %s\n%s---\n", mail.To, mail.Subject, mail.Text)
	return err
}
