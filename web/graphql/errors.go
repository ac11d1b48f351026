package graphql

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	gql "github.com/graph-gophers/graphql-go"
	gqlerrors "github.com/graph-gophers/graphql-go/errors"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/web/internal/guard"
)

const codeTooComplex = "query_too_complex"

var (
	errMethod    = refusal{http.StatusMethodNotAllowed, "method_not_allowed", "send the request by POST"}
	errMediaType = refusal{http.StatusUnsupportedMediaType, "unsupported_media_type", "send the request as application/json"}
	errMalformed = refusal{http.StatusBadRequest, "malformed_request", "the body must be one JSON object: a query, and optionally an operationName and variables"}
	errBodySize  = refusal{http.StatusRequestEntityTooLarge, "request_too_large", fmt.Sprintf("the body is longer than %d bytes", maxBodyBytes)}
	errQuerySize = refusal{http.StatusRequestEntityTooLarge, "request_too_large", fmt.Sprintf("the query is longer than %d bytes", maxQueryBytes)}

	errCalls = fault.New(fault.BadInput, codeTooComplex, fmt.Sprintf("a request may hold at most %d queries or mutations", maxCalls))
	errCount = fault.New(fault.Conflict, "count_out_of_range", "the count is not a whole number that fits an Int")
)

// refusal is a request that HTTP has a status of its own for.
type refusal guard.Problem

func (r refusal) Error() string { return r.Message }

type reply struct {
	Errors []replyError    `json:"errors,omitempty"`
	Data   json.RawMessage `json:"data,omitempty"`
}

type replyError struct {
	Message   string               `json:"message"`
	Locations []gqlerrors.Location `json:"locations,omitempty"`
	// Path mixes field names and list indexes.
	Path       []any `json:"path,omitempty"`
	Extensions struct {
		Code string `json:"code"`
	} `json:"extensions"`
}

func newReplyError(problem guard.Problem) replyError {
	e := replyError{Message: problem.Message}
	e.Extensions.Code = problem.Code
	return e
}

func (h *handler) replyOf(ctx context.Context, response *gql.Response) reply {
	result := reply{Data: response.Data}
	for _, e := range response.Errors {
		described := newReplyError(h.problemOfQuery(ctx, e))
		described.Locations, described.Path = e.Locations, e.Path
		result.Errors = append(result.Errors, described)
	}
	return result
}

func (h *handler) problemOfQuery(ctx context.Context, e *gqlerrors.QueryError) guard.Problem {
	switch {
	case e.ResolverError != nil:
		return h.problemOf(ctx, e.ResolverError)
	case errors.Is(e, context.Canceled), errors.Is(e, context.DeadlineExceeded):
		return h.problemOf(ctx, e)
	case errors.Is(e, gql.ErrTooManySelections), e.Rule == "MaxDepthExceeded", e.Rule == "OverlapValidationLimitExceeded":
		return guard.Problem{Code: codeTooComplex, Message: e.Message}
	}
	return guard.Problem{Code: "invalid_query", Message: e.Message}
}

// arguments gives the schema's name for each field of the desk's requests.
var arguments = map[string]string{
	"Account": "companyId", "Month": "period", "Status": "status", "Reason": "reason", "Reference": "paymentRef",
}

func (h *handler) problemOf(ctx context.Context, err error) guard.Problem {
	if r, ok := errors.AsType[refusal](err); ok {
		return guard.Problem(r)
	}
	if field, ok := errors.AsType[*fault.FieldError](err); ok && arguments[field.Field] != "" {
		err = &fault.FieldError{Field: arguments[field.Field], Problem: field.Problem}
	}
	problem := guard.ProblemOf(err)
	if problem.Status == http.StatusInternalServerError {
		h.log.ErrorContext(ctx, "graphql: request failed", "error", err)
	}
	return problem
}

// panicAsError keeps the value of a panic, which may show internals, from the client.
type panicAsError struct{}

func (panicAsError) MakePanicError(_ context.Context, value any) *gqlerrors.QueryError {
	return &gqlerrors.QueryError{ResolverError: fmt.Errorf("panic: %v", value)}
}
