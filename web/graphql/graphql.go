// Package graphql serves the overage desk to staff as a GraphQL API.
//
// A host mounts the handler at any path, behind its own login. The schema is in
// schema.graphql, and can be read by introspection.
package graphql

import (
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"mime"
	"net/http"
	"runtime/debug"

	gql "github.com/graph-gophers/graphql-go"
	gqllog "github.com/graph-gophers/graphql-go/log"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/web"
	"github.com/tariffa-go/tariffa/web/internal/guard"
)

//go:embed schema.graphql
var schemaText string

// The limits on a request. The introspection query of common tools is within them.
const (
	maxBodyBytes  = 64 << 10
	maxQueryBytes = 16 << 10
	maxDepth      = 15
	// maxSelections counts fields and fragments once fragments are expanded.
	maxSelections = 500
	// maxFieldPairs bounds validation, which compares the fields of one name pairwise.
	maxFieldPairs = 10_000
	// maxCalls counts the queries or mutations, each alias anew.
	maxCalls = 10
	// parallelCalls leaves database connections for other requests.
	parallelCalls = 2
)

// Config holds the settings of the handler. Only Authenticate is required.
type Config struct {
	// Authenticate tells who made a request. Only staff are served.
	Authenticate web.Authenticator
	// Logger gets the faults behind an "internal" error. The default is slog.Default.
	Logger *slog.Logger
}

type handler struct {
	schema       *gql.Schema
	authenticate web.Authenticator
	log          *slog.Logger
}

// New returns the GraphQL endpoint of a client. It answers at whatever path it is mounted.
func New(client *billing.Client, config Config) (http.Handler, error) {
	if err := guard.CheckMount(client, config.Authenticate, ""); err != nil {
		return nil, err
	}
	h := &handler{authenticate: config.Authenticate, log: cmp.Or(config.Logger, slog.Default())}
	var err error
	h.schema, err = gql.ParseSchema(schemaText, &resolver{desk: client.Overage},
		gql.UseStringDescriptions(), gql.UseFieldResolvers(),
		gql.MaxDepth(maxDepth), gql.MaxSelections(maxSelections),
		gql.OverlapValidationLimit(maxFieldPairs), gql.MaxParallelism(parallelCalls),
		gql.PanicHandler(panicAsError{}),
		gql.Logger(gqllog.LoggerFunc(func(ctx context.Context, _ any) {
			h.log.ErrorContext(ctx, "graphql: panic", "stack", string(debug.Stack()))
		})),
	)
	if err != nil {
		return nil, fmt.Errorf("graphql: %w", err)
	}
	return h, nil
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	status := http.StatusOK
	response, err := h.answer(w, r)
	if err != nil {
		response = failed(err)
		status = h.report(r.Context(), response.Errors[0])
	}
	header := w.Header()
	header.Set("Content-Type", "application/json")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-store")
	if status == http.StatusMethodNotAllowed {
		header.Set("Allow", http.MethodPost)
	}
	w.WriteHeader(status)
	// It fails only if the client has gone.
	_ = json.NewEncoder(w).Encode(response)
}

// answer returns an error for a request that is refused before GraphQL sees it.
func (h *handler) answer(w http.ResponseWriter, r *http.Request) (*gql.Response, error) {
	actor, err := guard.Identify(h.authenticate, r)
	if err != nil {
		return nil, err
	}
	if !actor.Staff {
		return nil, guard.ErrStaffOnly
	}
	request, err := read(w, r)
	if err != nil {
		return nil, err
	}
	response := h.execute(r.Context(), actor.ID, request)
	for _, e := range response.Errors {
		h.report(r.Context(), e)
	}
	return response, nil
}

type request struct {
	Query         string `json:"query"`
	OperationName string `json:"operationName"`
	// Variables get their types from the query.
	Variables map[string]any `json:"variables"`
}

// read accepts only a POST of JSON. No link, image or form can send that, and a
// script of another site can only if the host allows it by CORS.
func read(w http.ResponseWriter, r *http.Request) (parsed request, err error) {
	if r.Method != http.MethodPost {
		return parsed, errMethod
	}
	if mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType != "application/json" {
		return parsed, errMediaType
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return parsed, errBodySize
	}
	if err != nil || json.Unmarshal(body, &parsed) != nil || parsed.Query == "" {
		return parsed, errMalformed
	}
	if len(parsed.Query) > maxQueryBytes {
		return parsed, errQuerySize
	}
	return parsed, nil
}
