package api

import (
	"bytes"
	"cmp"
	"fmt"
	"net/http"
)

// heldAnswer keeps an answer back, so that a repeat cannot overtake its record.
type heldAnswer struct {
	http.ResponseWriter
	status int
	body   bytes.Buffer
}

func (h *heldAnswer) WriteHeader(status int)      { h.status = status }
func (h *heldAnswer) Write(p []byte) (int, error) { return h.body.Write(p) }

// serveOnce honours the key of a route whose workflow takes none.
func (r *Router) serveOnce(w http.ResponseWriter, request *http.Request, call Call, body []byte, serve func(http.ResponseWriter)) error {
	held := &heldAnswer{ResponseWriter: w}
	key := fmt.Sprintf("%s %q %t %s", request.Method, request.URL.Path, call.Actor.Staff, call.Key)
	answer, err := r.config.Requests.Once(call, call.Account, key, append([]byte(request.URL.RawQuery+"\n"), body...), func() ([]byte, bool) {
		serve(held)
		return held.body.Bytes(), held.status < http.StatusMultipleChoices
	})
	if err != nil {
		return err
	}
	if len(answer) == 0 {
		held.status = http.StatusNoContent
	} else if held.status == 0 {
		w.Header().Set("Content-Type", "application/json")
	}
	w.WriteHeader(cmp.Or(held.status, http.StatusOK))
	_, _ = w.Write(answer) // It fails only if the client has gone.
	return nil
}
