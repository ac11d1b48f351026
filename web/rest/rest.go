// Package rest serves a billing client as a JSON API under /api/v1, with its
// OpenAPI document at /openapi.json and the providers' webhooks beside them.
//
// Access is decided before a request is read: no credentials is 401, no right is
// 403, and an account of which the caller is no member is 404.
package rest

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/web"
	"github.com/tariffa-go/tariffa/web/internal/guard"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

// Config holds the settings of the API. Only Authenticate is required.
type Config struct {
	// Authenticate tells who made a request.
	Authenticate web.Authenticator
	// Prefix is the path at which the handler is mounted, such as "/billing".
	// It is needed only if the host's router does not strip it.
	Prefix string
	// StripeWebhook and TwilioWebhook are the handlers of packages providers/stripe
	// and providers/twilio. They check signatures, and are served without login.
	StripeWebhook, TwilioWebhook http.Handler
	// TrustedOrigins, such as "https://app.example.com", are the other sites from
	// whose pages a browser may make changes.
	TrustedOrigins []string

	// MaxBodyBytes limits a JSON body. The default is 1 MiB.
	MaxBodyBytes int64
	// MaxUploadBytes limits a price list. The default is 16 MiB.
	MaxUploadBytes int64
	// MaxBatch limits the events of a batch: 1,000 by default, and at most 10,000.
	MaxBatch int
	// Logger gets the faults behind a 500, and the providers' own words. The default is slog.Default.
	Logger *slog.Logger
}

func (c Config) withDefaults() (Config, error) {
	c.Prefix, c.Logger = strings.TrimSuffix(c.Prefix, "/"), cmp.Or(c.Logger, slog.Default())
	c.MaxBodyBytes, c.MaxUploadBytes, c.MaxBatch = cmp.Or(c.MaxBodyBytes, 1<<20), cmp.Or(c.MaxUploadBytes, 16<<20), cmp.Or(c.MaxBatch, 1000)
	switch {
	case c.MaxBodyBytes < 0:
		return c, fault.Invalid("MaxBodyBytes", "must not be negative")
	case c.MaxUploadBytes < 0:
		return c, fault.Invalid("MaxUploadBytes", "must not be negative")
	case c.MaxBatch < 0 || c.MaxBatch > metering.MaxBatch:
		return c, fault.Invalid("MaxBatch", "must lie between 1 and %d", metering.MaxBatch)
	}
	return c, nil
}

// The names that every table of routes and every handler uses.
type (
	route = api.Route
	call  = api.Call
	none  = api.None
)

type server struct {
	*billing.Client
	maxBatch int
}

// New returns the handler. It is safe for concurrent use.
func New(client *billing.Client, config Config) (http.Handler, error) {
	config, err := config.withDefaults()
	if err := cmp.Or(guard.CheckMount(client, config.Authenticate, config.Prefix), err); err != nil {
		return nil, err
	}
	crossSite := http.NewCrossOriginProtection()
	for _, origin := range config.TrustedOrigins {
		if err := crossSite.AddTrustedOrigin(origin); err != nil {
			return nil, fault.InField("TrustedOrigins", err)
		}
	}
	router := api.NewRouter(api.Config{
		Accounts: client.Accounts, Requests: client.Requests(seal.Own{}), Authenticate: config.Authenticate, CrossSite: crossSite, Log: config.Logger,
		MaxBodyBytes: config.MaxBodyBytes, MaxUploadBytes: config.MaxUploadBytes,
	})
	(&server{Client: client, maxBatch: config.MaxBatch}).addRoutes(router)
	limits := fmt.Sprintf("A JSON body has at most %d bytes, a price list %d bytes, and a batch %d events.",
		config.MaxBodyBytes, config.MaxUploadBytes, config.MaxBatch)
	info := huma.Info{Title: "Tariffa", Version: "1", Description: "Credentials are those of the host's own login. " + limits}
	// "." is where the document was fetched from, which is right under a stripped prefix.
	return &front{config: config, router: router, document: router.Document(info, cmp.Or(config.Prefix, "."))}, nil
}

func (s *server) addRoutes(router *api.Router) {
	router.Add("Accounts", s.accountRoutes())
	router.Add("Members", s.memberRoutes())
	router.Add("Plans", slices.Concat(s.planRoutes(), s.subscriptionRoutes()))
	router.Add("Usage", s.usageRoutes())
	router.Add("Wallets", s.walletRoutes())
	router.Add("Funding", s.fundingRoutes())
	router.Add("Invoices", slices.Concat(s.invoiceRoutes(), s.settlementRoutes()))
	router.Add("Ledger", s.ledgerRoutes())
	router.Add("Messages", s.messageRoutes())
	router.Add("Calls", s.callRoutes())
	router.Add("Numbers", s.numberRoutes())
	router.Add("Overage", s.overageRoutes())
	router.Add("Operations", s.operationRoutes())
}

const documentPath = "/openapi.json"

// front serves the few paths that need no login, and gives the rest to the router.
type front struct {
	config           Config
	router, document http.Handler
}

func (h *front) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// What follows the prefix decides, since a stripped path can begin like it too.
	rest, found := strings.CutPrefix(r.URL.Path, h.config.Prefix)
	if found && (rest == documentPath || strings.HasPrefix(rest, api.Root+"/") || strings.HasPrefix(rest, "/webhooks/")) {
		http.StripPrefix(h.config.Prefix, http.HandlerFunc(h.serve)).ServeHTTP(w, r)
		return
	}
	h.serve(w, r)
}

func (h *front) serve(w http.ResponseWriter, r *http.Request) {
	switch at := r.URL.Path; {
	case at == documentPath && (r.Method == http.MethodGet || r.Method == http.MethodHead):
		h.document.ServeHTTP(w, r)
	case at == "/webhooks/stripe" && h.config.StripeWebhook != nil:
		h.config.StripeWebhook.ServeHTTP(w, r)
	case strings.HasPrefix(at, "/webhooks/twilio/") && h.config.TwilioWebhook != nil:
		h.config.TwilioWebhook.ServeHTTP(w, r)
	default:
		h.router.ServeHTTP(w, r)
	}
}
