package api

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"time"

	"github.com/tariffa-go/tariffa/web/internal/guard"
)

const (
	bodyTimeout = 30 * time.Second
	// maxValues bounds the memory of validating a body, which is about a
	// kilobyte for each of its values, however short they are.
	maxValues = 10_000
)

var (
	errBodyTimeout = guard.Refusal(http.StatusRequestTimeout, "body_timeout", "the body did not arrive in time")
	errBodyCut     = guard.Refusal(http.StatusBadRequest, "malformed_body", "the body did not arrive whole")
)

func (r *Router) maxBytes(route Route) int64 {
	if route.upload {
		return r.config.MaxUploadBytes
	}
	return r.config.MaxBodyBytes
}

// readBody refuses a JSON body with too many values, before anything decodes it. It leaves
// the body to be read again, and to be refused then if it has too many bytes.
func (r *Router) readBody(w http.ResponseWriter, request *http.Request, route Route) ([]byte, error) {
	if route.method == http.MethodGet || request.Body == nil {
		return nil, nil
	}
	deadline := http.NewResponseController(w).SetReadDeadline
	_ = deadline(time.Now().Add(bodyTimeout)) // A host's own writer may have none.
	body, err := io.ReadAll(io.LimitReader(request.Body, r.maxBytes(route)))
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil, errBodyTimeout
	} else if err != nil {
		return nil, errBodyCut
	}
	_ = deadline(time.Time{})
	request.Body = io.NopCloser(io.MultiReader(bytes.NewReader(body), request.Body))
	if most := maxValues + route.moreValues; !route.upload && countValues(body) > most {
		return nil, guard.Refusal(http.StatusRequestEntityTooLarge, "body_too_large", fmt.Sprintf("the body has more than %d values", most))
	}
	return body, nil
}

// countValues counts at least the members and items of JSON, at any depth.
func countValues(body []byte) (n int) {
	for i, quoted := 0, false; i < len(body); i++ {
		switch b := body[i]; {
		case b == '"':
			quoted = !quoted
		case b == '\\':
			i++
		case !quoted && (b == ',' || b == '[' || b == '{'):
			n++
		}
	}
	return n
}
