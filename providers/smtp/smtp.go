// Package smtp sends Tariffa's mail through an SMTP server.
package smtp

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	netmail "net/mail"
	"strconv"
	"strings"
	"time"

	"github.com/wneessen/go-mail"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
)

// Security says how the connection is encrypted.
type Security string

// The kinds of security. None falls back on a weaker one.
const (
	StartTLS    Security = "starttls" // upgraded after the greeting; port 587
	ImplicitTLS Security = "tls"      // encrypted from the first byte; port 465
	Unencrypted Security = "none"     // for a relay on the same machine or network; port 25
)

// Config says where mail is handed in. Host and From are required.
type Config struct {
	Host string
	// Port defaults to the usual one for the Security.
	Port int
	// Security is StartTLS by default.
	Security Security
	// RootCAs verify the server. The default is the system's.
	RootCAs *x509.CertPool
	// Username and Password are empty for a server that needs no login. They
	// travel unencrypted only to localhost.
	Username, Password string
	// From is the sender, as in "Acme <billing@acme.example>".
	From string
	// Timeout bounds the sending of one message. The default is 30 seconds.
	Timeout time.Duration
}

func (c Config) withDefaults() (Config, error) {
	c.Security = cmp.Or(c.Security, StartTLS)
	port, known := map[Security]int{StartTLS: 587, ImplicitTLS: 465, Unencrypted: 25}[c.Security]
	switch {
	case !known:
		return c, fault.Invalid("Security", "must be %q, %q or %q", StartTLS, ImplicitTLS, Unencrypted)
	case strings.ContainsAny(c.Host, ":/ ") && net.ParseIP(c.Host) == nil:
		return c, fault.Invalid("Host", "must be a name or an IP address, without scheme or port")
	case (c.Username == "") != (c.Password == ""):
		return c, fault.Invalid("Password", "and Username must be set together")
	}
	err := cmp.Or(check.DefaultBetween("Port", &c.Port, port, 1, 65535), check.Default("Timeout", &c.Timeout, 30*time.Second), check.ID("Host", c.Host))
	return c, err
}

// Mailer is a providers.Mailer. It is safe for concurrent use, and opens a
// connection for each message.
type Mailer struct {
	config Config
	from   *netmail.Address
}

var _ providers.Mailer = (*Mailer)(nil)

// New checks the settings. It does not contact the server.
func New(config Config) (*Mailer, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	from, err := parseAddress("From", config.From)
	if err != nil {
		return nil, err
	}
	return &Mailer{config: config, from: from}, nil
}

// Send hands a message to the server.
func (m *Mailer) Send(ctx context.Context, content providers.Mail) error {
	message, err := m.compose(content)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, m.config.Timeout)
	defer cancel()
	if err := m.transmit(ctx, message); err != nil && !message.IsDelivered() {
		return fmt.Errorf("send mail through %s: %w", m.config.Host, cmp.Or(ctx.Err(), err))
	}
	// What fails after the server has taken the message is no reason to repeat it.
	return nil
}

func (m *Mailer) transmit(ctx context.Context, message *mail.Msg) error {
	encryption := &tls.Config{ServerName: m.config.Host, RootCAs: m.config.RootCAs, MinVersion: tls.VersionTLS12}
	policy := mail.NoTLS
	if m.config.Security == StartTLS {
		policy = mail.TLSMandatory
	}
	options := []mail.Option{
		mail.WithTimeout(m.config.Timeout), mail.WithTLSPolicy(policy), mail.WithTLSConfig(encryption),
		mail.WithDialContextFunc(func(context.Context, string, string) (net.Conn, error) { return m.dial(ctx, encryption) }),
	}
	if m.config.Username != "" {
		options = append(options, mail.WithOpportunisticSMTPAuth(mail.SMTPAuthPlain, mail.SMTPAuthLogin),
			mail.WithUsername(m.config.Username), mail.WithPassword(m.config.Password))
	}
	client, err := mail.NewClient(m.config.Host, options...)
	if err != nil {
		return err
	}
	return client.DialAndSendWithContext(ctx, message)
}

// dial returns a connection that closes with ctx. go-mail heeds a context only
// while it connects, and leaves the connection open after a failed login.
func (m *Mailer) dial(ctx context.Context, encryption *tls.Config) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", net.JoinHostPort(m.config.Host, strconv.Itoa(m.config.Port)))
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	if m.config.Security == ImplicitTLS {
		return tls.Client(conn, encryption), nil
	}
	return conn, nil
}
