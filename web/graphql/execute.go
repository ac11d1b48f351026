package graphql

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	gql "github.com/graph-gophers/graphql-go"
	gqlerrors "github.com/graph-gophers/graphql-go/errors"
)

// run is one pass over a request.
type run struct {
	actor string
	// rehearsal makes each query and mutation count itself and do nothing.
	rehearsal bool
	calls     atomic.Int32
}

type runKey struct{}

var errRehearsal = errors.New("only rehearsed")

// enter starts a query or mutation, and returns who asked for it.
func enter(ctx context.Context) (actor string, err error) {
	current := ctx.Value(runKey{}).(*run)
	if current.rehearsal {
		current.calls.Add(1)
		return "", errRehearsal
	}
	return current.actor, nil
}

// execute rehearses a request before it runs it. The library shows no parsed
// query, and finds some bad variables only on the way, so this is how a request
// is refused whole and not after half of its mutations.
func (h *handler) execute(ctx context.Context, actor string, r request) *gql.Response {
	pass := func(current *run) *gql.Response {
		return h.schema.Exec(context.WithValue(ctx, runKey{}, current), r.Query, r.OperationName, r.Variables)
	}
	rehearsal := &run{rehearsal: true}
	response := pass(rehearsal)
	problems := slices.DeleteFunc(response.Errors, func(e *gqlerrors.QueryError) bool { return errors.Is(e, errRehearsal) })
	switch calls := rehearsal.calls.Load(); {
	case len(problems) > 0:
		return &gql.Response{Errors: problems}
	case calls > maxCalls:
		return failed(errCalls)
	case calls == 0:
		return response // introspection, which the rehearsal has answered
	}
	return pass(&run{actor: actor})
}

func failed(err error) *gql.Response {
	return &gql.Response{Errors: []*gqlerrors.QueryError{{ResolverError: err}}}
}
