package graphql

import (
	"context"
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
	errMethod    = guard.Refusal(http.StatusMethodNotAllowed, "method_not_allowed", "send the request by POST")
	errMediaType = guard.Refusal(http.StatusUnsupportedMediaType, "unsupported_media_type", "send the request as application/json")
	errMalformed = guard.Refusal(http.StatusBadRequest, "malformed_request", "the body must be one JSON object: a query, and optionally an operationName and variables")
	errBodySize  = guard.Refusal(http.StatusRequestEntityTooLarge, "request_too_large", fmt.Sprintf("the body is longer than %d bytes", maxBodyBytes))
	errQuerySize = guard.Refusal(http.StatusRequestEntityTooLarge, "request_too_large", fmt.Sprintf("the query is longer than %d bytes", maxQueryBytes))

	errCalls = fault.New(fault.BadInput, codeTooComplex, fmt.Sprintf("a request may hold at most %d queries or mutations", maxCalls))
	errCount = fault.New(fault.Conflict, "count_out_of_range", "the count is not a whole number that fits an Int")
)

// report leaves an error only what a client may see, with its code.
func (h *handler) report(ctx context.Context, e *gqlerrors.QueryError) (status int) {
	problem := h.problemOfQuery(ctx, e)
	e.Message, e.Extensions = problem.Message, map[string]any{"code": problem.Code}
	return problem.Status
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
	if field, ok := errors.AsType[*fault.FieldError](err); ok && arguments[field.Field] != "" {
		err = &fault.FieldError{Field: arguments[field.Field], Problem: field.Problem}
	}
	return guard.ProblemOf(ctx, h.log, "graphql", err)
}

// panicAsError keeps the value of a panic, which may show internals, from the client.
type panicAsError struct{}

func (panicAsError) MakePanicError(_ context.Context, value any) *gqlerrors.QueryError {
	return &gqlerrors.QueryError{ResolverError: fmt.Errorf("panic: %v", value)}
}
