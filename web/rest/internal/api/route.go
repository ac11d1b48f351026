// Package api turns a table of routes into an HTTP API and its OpenAPI document.
// It knows nothing of billing but who is asking and which account they name.
package api

import (
	"context"
	"net/http"
	"reflect"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/period"
)

// Call is a request that has been admitted, and its context.
type Call struct {
	context.Context
	Actor accounts.Actor
	// Account and Month are those of the path, if it has them.
	Account string
	Month   period.Month
	// Key is always set on a Keyed route, and is safe to give to a workflow.
	Key string
	// Accounts is for an Access to ask.
	Accounts *accounts.Service

	path map[string]string
}

// Param returns a part of the path by its name.
func (c Call) Param(name string) string { return c.path[name] }

// Access says who may call a route.
type Access struct {
	// Who describes them in the OpenAPI document.
	Who string
	// Check runs before any of the request is validated. Month and Key are unset.
	Check func(Call) error
}

// None is the input of a route that takes nothing, and the result of one that
// answers 204.
type None struct{}

// Route is one operation.
type Route struct {
	method, path  string
	access        Access
	id, summary   string
	keyed, upload bool
	moreValues    int
	register      func(*Router, huma.Operation)
}

// Keyed returns the route with the Idempotency-Key header required.
func (r Route) Keyed() Route {
	r.keyed = true
	return r
}

// Values returns the route with room for more values in its body than any route has.
func (r Route) Values(more int) Route {
	r.moreValues = more
	return r
}

// Op declares a route such as "GET /plans/{plan}". The input is the query of a
// GET or DELETE, and otherwise the JSON body; one with a RawBody field is an
// upload and its query. The result is JSON, unless it is None, a PDF or a CSV.
func Op[I, O any](pattern string, access Access, id, summary string, handle func(Call, I) (O, error)) Route {
	method, path, _ := strings.Cut(pattern, " ")
	input := reflect.TypeFor[I]()
	_, upload := input.FieldByName("RawBody")
	return Route{method: method, path: path, access: access, id: id, summary: summary, upload: upload, register: func(r *Router, op huma.Operation) {
		if upload || method == http.MethodGet || method == http.MethodDelete || input == reflect.TypeFor[None]() {
			register(r, op, func(c Call, in *I) (O, error) { return handle(c, *in) })
			return
		}
		// A body with no required field can be left out.
		op.RequestBody = &huma.RequestBody{Required: len(r.schemas.Schema(input, false, "").Required) > 0}
		register(r, op, func(c Call, in *struct{ Body *I }) (O, error) {
			if in.Body == nil {
				in.Body = new(I)
			}
			return handle(c, *in.Body)
		})
	}}
}

// List is Op for a page, whose items are never null.
func List[I, T any](pattern string, access Access, id, summary string, handle func(Call, I) (page.Of[T], error)) Route {
	return Op(pattern, access, id, summary, func(c Call, in I) (page.Of[T], error) {
		found, err := handle(c, in)
		if found.Items == nil {
			found.Items = []T{}
		}
		return found, err
	})
}

func register[I, O any](r *Router, op huma.Operation, handle func(Call, *I) (O, error)) {
	run := func(ctx context.Context, in *I) (O, error) {
		call, _ := ctx.Value(callKey{}).(Call)
		result, err := handle(call, in)
		if err != nil {
			return result, r.problemOf(ctx, op.OperationID, err)
		}
		return result, nil
	}
	switch kind := any(*new(O)).(type) {
	case None:
		huma.Register(r.api, op, func(ctx context.Context, in *I) (*None, error) {
			_, err := run(ctx, in)
			return nil, err
		})
	case download:
		op.Responses["200"] = &huma.Response{Content: map[string]*huma.MediaType{kind.file().MediaType: {}}}
		huma.Register(r.api, op, func(ctx context.Context, in *I) (*huma.StreamResponse, error) {
			result, err := run(ctx, in)
			return &huma.StreamResponse{Body: func(out huma.Context) { r.send(out, any(result).(download).file()) }}, err
		})
	default:
		huma.Register(r.api, op, func(ctx context.Context, in *I) (*struct{ Body O }, error) {
			result, err := run(ctx, in)
			return &struct{ Body O }{result}, err
		})
	}
}
