package api

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"log/slog"
	"net/http"
	"path"
	"regexp"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/requests"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/web"
	"github.com/tariffa-go/tariffa/web/internal/guard"
)

// Root begins the path of every route.
const Root = "/api/v1"

const keyHeader = "Idempotency-Key"

var (
	errCrossSite = fault.New(fault.Forbidden, "cross_site_request", "the request comes from a site that is not trusted")
	errNoRoute   = fault.New(fault.NotFound, "route_not_found", "there is no such route")
	errNoKey     = guard.Refusal(http.StatusBadRequest, "idempotency_key_required", "this operation needs an "+keyHeader+" header")
	errMethod    = guard.Refusal(http.StatusMethodNotAllowed, "method_not_allowed", "the route does not take this method")
)

// Config holds the settings of a Router. All are required.
type Config struct {
	Accounts                     *accounts.Service
	Requests                     *requests.Log
	Authenticate                 web.Authenticator
	CrossSite                    *http.CrossOriginProtection
	MaxBodyBytes, MaxUploadBytes int64
	Log                          *slog.Logger
}

// Router serves routes to those who may call them, and refuses everything else.
type Router struct {
	config  Config
	mux     *http.ServeMux
	api     huma.API
	schemas huma.Registry
}

// NewRouter returns a router without routes.
func NewRouter(config Config) *Router {
	r := &Router{config: config, mux: http.NewServeMux(), schemas: newRegistry()}
	r.api = humago.New(r.mux, huma.Config{
		OpenAPI:                      &huma.OpenAPI{Components: &huma.Components{Schemas: r.schemas}},
		Formats:                      map[string]huma.Format{"application/json": jsonFormat, "json": jsonFormat},
		Transformers:                 []huma.Transformer{asProblem},
		RejectUnknownQueryParameters: true,
	})
	return r
}

// Add serves routes, under one heading of the OpenAPI document.
func (r *Router) Add(heading string, routes []Route) {
	for _, route := range routes {
		op := r.describe(route)
		op.Tags = []string{heading}
		op.MaxBodyBytes, op.BodyReadTimeout = r.maxBytes(route), bodyTimeout
		// A middleware runs before huma reads the query or the body.
		op.Middlewares = huma.Middlewares{func(ctx huma.Context, next func(huma.Context)) {
			request, w := humago.Unwrap(ctx)
			err := r.serve(w, request, route, func(w http.ResponseWriter, call Call) {
				next(huma.WithValue(humago.NewContext(ctx.Operation(), request, w), callKey{}, call))
			})
			if err != nil {
				r.Refuse(w, request, route.id, err)
			}
		}}
		route.register(r, op)
	}
}

func (r *Router) serve(w http.ResponseWriter, request *http.Request, route Route, handle func(http.ResponseWriter, Call)) error {
	call, err := r.admit(request, route)
	if err != nil {
		return err
	}
	body, err := r.readBody(w, request, route)
	if err != nil {
		return err
	}
	if call.Key != "" && !route.keyed {
		return r.serveOnce(w, request, call, body, func(w http.ResponseWriter) { handle(w, call) })
	}
	handle(w, call)
	return nil
}

// callKey holds the Call of a request: first with only its actor, and then as admitted.
type callKey struct{}

func (r *Router) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	actor, err := guard.Identify(r.config.Authenticate, request)
	switch {
	case err != nil:
	case r.config.CrossSite.Check(request) != nil:
		err = errCrossSite
	case !r.serves(request, request.Method):
		err = r.miss(w, request)
	default:
		r.mux.ServeHTTP(w, request.WithContext(context.WithValue(request.Context(), callKey{}, Call{Actor: actor})))
		return
	}
	r.Refuse(w, request, "authenticate", err)
}

// serves is false for a path that is not clean, which the mux would redirect to
// an address without the host's prefix.
func (r *Router) serves(request *http.Request, method string) bool {
	_, pattern := r.mux.Handler(&http.Request{Method: method, URL: request.URL})
	return pattern != "" && path.Clean(request.URL.EscapedPath()) == request.URL.EscapedPath()
}

func (r *Router) miss(w http.ResponseWriter, request *http.Request) error {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete} {
		if r.serves(request, method) {
			allowed = append(allowed, method)
		}
	}
	if allowed == nil {
		return errNoRoute
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	return errMethod
}

// admit decides access first, so that a refusal says nothing of what was asked.
func (r *Router) admit(request *http.Request, route Route) (call Call, err error) {
	call, _ = request.Context().Value(callKey{}).(Call)
	call.Context, call.Accounts, call.path = request.Context(), r.config.Accounts, map[string]string{}
	names := pathParams(route.path)
	for _, name := range names {
		call.path[name] = request.PathValue(name)
	}
	call.Account = call.Param("account")
	if err := route.access.Check(call); err != nil {
		return call, err
	}
	for _, name := range names {
		if err := check.ID(name, call.Param(name)); err != nil {
			return call, err
		}
	}
	if month := call.Param("month"); month != "" {
		if call.Month, err = period.ParseMonth(month); err != nil {
			return call, fault.InField("month", err)
		}
	}
	if key := request.Header.Get(keyHeader); route.keyed || key != "" && route.method != http.MethodGet {
		call.Key, err = keyOf(call.Actor, key)
	}
	return call, err
}

// keyOf gives each customer a space of keys of their own, from which they can
// neither take nor test another's. Staff act for the host, and share its keys.
func keyOf(actor accounts.Actor, key string) (string, error) {
	if key == "" {
		return "", errNoKey
	}
	if err := check.ID(keyHeader, key); err != nil || actor.Staff {
		return key, err
	}
	digest := sha256.Sum256([]byte(actor.ID + "\n" + key))
	return hex.EncodeToString(digest[:16]), nil
}

var pathParam = regexp.MustCompile(`\{(\w+)\}`)

func pathParams(path string) (names []string) {
	for _, match := range pathParam.FindAllStringSubmatch(path, -1) {
		names = append(names, match[1])
	}
	return names
}
