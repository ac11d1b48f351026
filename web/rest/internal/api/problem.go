package api

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"regexp"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/web/internal/guard"
)

const (
	problemType = "application/problem+json"
	// maxFieldErrors keeps the answer to a large, wrong batch short.
	maxFieldErrors = 20
)

// problem is the body of every error, as RFC 9457 has it.
type problem struct {
	Title  string       `json:"title"`
	Status int          `json:"status"`
	Code   string       `json:"code" doc:"Says what went wrong, and never changes."`
	Detail string       `json:"detail" doc:"For people to read. Its wording may change."`
	Errors []fieldError `json:"errors,omitempty"`
}

type fieldError struct {
	Field   string `json:"field"`
	Message string `json:"message"`
}

func newProblem(status int, code, detail string) *problem {
	return &problem{Title: http.StatusText(status), Status: status, Code: code, Detail: detail}
}

func (p *problem) Error() string { return p.Detail }

// GetStatus implements huma.StatusError.
func (p *problem) GetStatus() int { return p.Status }

// Refuse answers a request with an error. operation names it in the log.
func (r *Router) Refuse(w http.ResponseWriter, request *http.Request, operation string, err error) {
	p := r.problemOf(request.Context(), operation, err)
	w.Header().Set("Content-Type", problemType)
	w.WriteHeader(p.Status)
	_ = json.NewEncoder(w).Encode(p) // It fails only if the client has gone.
}

func (r *Router) problemOf(ctx context.Context, operation string, err error) *problem {
	seen := guard.ProblemOf(ctx, r.config.Log, "rest: "+operation, err)
	p := newProblem(seen.Status, seen.Code, seen.Message)
	if field, ok := errors.AsType[*fault.FieldError](err); ok {
		p.Errors = []fieldError{{Field: wireName(field.Field), Message: field.Problem}}
	}
	return p
}

var (
	wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])`)
	// goName finds the names in a path, and not the keys in its brackets, which are the caller's own.
	goName = regexp.MustCompile(`^[^\[]+|\]\.[^\[]+`)
	mapKey = regexp.MustCompile(`\[(\d*[^\d\]][^\]]*)\]`)
)

// wireName spells the path of a Go field as JSON does.
func wireName(field string) string {
	field = goName.ReplaceAllStringFunc(field, func(name string) string { return strings.ToLower(wordStart.ReplaceAllString(name, "${1}_${2}")) })
	return mapKey.ReplaceAllString(field, ".$1")
}

var codes = map[int]string{
	http.StatusBadRequest:            "malformed_body",
	http.StatusRequestTimeout:        "body_timeout",
	http.StatusRequestEntityTooLarge: "body_too_large",
	http.StatusUnsupportedMediaType:  "unsupported_media_type",
	http.StatusUnprocessableEntity:   "invalid",
}

// asProblem rewrites huma's own refusals on their way out. Replacing
// huma.NewError would do it too, but for the host's APIs as well.
func asProblem(ctx huma.Context, _ string, body any) (any, error) {
	refusal, ok := body.(huma.StatusError)
	if !ok {
		return body, nil
	}
	ctx.SetHeader("Content-Type", problemType)
	if p, ok := refusal.(*problem); ok {
		return p, nil
	}
	p := newProblem(refusal.GetStatus(), cmp.Or(codes[refusal.GetStatus()], "internal"), refusal.Error())
	if model, ok := refusal.(*huma.ErrorModel); ok && p.Status < http.StatusInternalServerError {
		for _, e := range model.Errors[:min(len(model.Errors), maxFieldErrors)] {
			if path, message, found := strings.Cut(e.Message, ": "); found && strings.HasPrefix(path, "body.") { // from refusedPrice
				e.Location, e.Message = path, message
			}
			_, field, _ := strings.Cut(e.Location, ".")
			p.Errors = append(p.Errors, fieldError{Field: cmp.Or(field, e.Location), Message: e.Message})
		}
	}
	if len(p.Errors) > 0 {
		p.Detail = p.Errors[0].Field + ": " + p.Errors[0].Message
	}
	return p, nil
}
