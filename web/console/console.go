// Package console serves the billing pages of staff and customers. They are
// rendered on the server, run no script and load nothing from elsewhere.
//
// A host mounts the handler under any prefix, behind its own login.
package console

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/web"
	"github.com/tariffa-go/tariffa/web/internal/guard"
)

// Config holds the settings of the console. Only Authenticate is required.
type Config struct {
	// Authenticate tells who made a request.
	Authenticate web.Authenticator
	// Prefix is the path at which browsers reach the console, such as "/billing".
	// The host's router may strip it or leave it. The default is the root.
	Prefix string
	// Origin is the site's public address, such as "https://app.example.com", to
	// which the payment provider sends customers back. The default is that of the
	// request, so set it behind a proxy.
	Origin string
	// Product is the name on every page. The default is "Billing".
	Product string
	// DefaultProcessor is what pages call the default payment processor where there
	// are several, such as "Stripe". It defaults to "Default".
	DefaultProcessor string
	// SignInURL is offered to a visitor without credentials, with the page that
	// they wanted in the parameter return_to. SignOutURL is linked from every
	// page. Either is left out if empty.
	SignInURL, SignOutURL string
	// Now is the clock, which should be the client's. The default is time.Now.
	Now func() time.Time
	// Logger gets the faults behind an error page. The default is slog.Default.
	Logger *slog.Logger
}

func (c Config) withDefaults() (Config, error) {
	c.Prefix, c.Origin = strings.TrimSuffix(c.Prefix, "/"), strings.TrimSuffix(c.Origin, "/")
	c.Product, c.Logger = cmp.Or(c.Product, "Billing"), cmp.Or(c.Logger, slog.Default())
	if c.Now == nil {
		c.Now = time.Now
	}
	return c, cmp.Or(check.ID("Product", c.Product), checkLink("SignInURL", c.SignInURL), checkLink("SignOutURL", c.SignOutURL))
}

func checkLink(field, link string) error {
	parsed, err := url.Parse(link)
	if link == "" || err == nil && (parsed.Scheme == "https" || parsed.Scheme == "http" || strings.HasPrefix(link, "/")) {
		return nil
	}
	return fault.Invalid(field, "must be a path that starts with a slash, or an http or https address")
}

type console struct {
	client *billing.Client
	config Config
	// base is the Prefix as it is written in an address.
	base      string
	mux       *http.ServeMux
	crossSite *http.CrossOriginProtection
}

// New returns the console of a client.
func New(client *billing.Client, config Config) (http.Handler, error) {
	config, err := config.withDefaults()
	if err := cmp.Or(guard.CheckMount(client, config.Authenticate, config.Prefix), err); err != nil {
		return nil, err
	}
	c := &console{
		client: client, config: config, base: (&url.URL{Path: config.Prefix}).EscapedPath(),
		mux: http.NewServeMux(), crossSite: http.NewCrossOriginProtection(),
	}
	if config.Origin != "" && c.crossSite.AddTrustedOrigin(config.Origin) != nil {
		return nil, fault.Invalid("Origin", "must be a scheme and a host, such as https://app.example.com")
	}
	for _, route := range routes() {
		c.mux.Handle(fmt.Sprintf("%s %s%s", route.method, c.base, route.path), c.serve(route))
	}
	c.mux.Handle(c.base+"/", c.serve(route{access: signedIn, handle: func(*visit) (answer, error) { return nil, errNoPage }}))
	return c, nil
}

// contentPolicy allows no script at all. Forms post only to the console: see
// leave for how a customer gets to the payment provider.
const contentPolicy = "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

func (c *console) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")
	c.mux.ServeHTTP(w, c.withPrefix(r))
}

// withPrefix puts back a prefix that a router or proxy has stripped, so that
// every address, those of the mux's own redirects too, is the browser's.
func (c *console) withPrefix(r *http.Request) *http.Request {
	sent, err := url.ParseRequestURI(r.RequestURI)
	stripped := err == nil && sent.Path != r.URL.Path && strings.HasSuffix(sent.Path, c.config.Prefix+r.URL.Path)
	if !stripped && strings.HasPrefix(r.URL.Path+"/", c.config.Prefix+"/") {
		return r
	}
	whole := r.Clone(r.Context())
	whole.URL.RawPath = c.base + "/" + strings.TrimPrefix(r.URL.EscapedPath(), "/")
	whole.URL.Path = c.config.Prefix + "/" + strings.TrimPrefix(r.URL.Path, "/")
	return whole
}
