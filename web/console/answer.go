package console

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"unicode"

	"github.com/tariffa-go/tariffa/web/internal/guard"
)

// handler does what a request asks. Its answer is sent only if its error is nil.
type handler func(*visit) (answer, error)

// answer is a screen, a dialog or one of those below.
type answer interface{ send(*visit) error }

type answerFunc func(*visit) error

func (f answerFunc) send(v *visit) error { return f(v) }

type redirect string

func (address redirect) send(v *visit) error {
	http.Redirect(v.w, v.r, string(address), http.StatusSeeOther)
	return nil
}

// leave sends the browser to the payment provider, unless there is an error.
// Browsers hold a form's redirects to the policy's form-action, but not a page
// that refreshes, so the policy need not know the provider's hosts.
func leave(address string, err error) (answer, error) {
	return answerFunc(func(v *visit) error {
		v.w.Header().Set("Refresh", "0; url="+address)
		return screen{Template: "leaving", Title: "Taking you to the payment provider", Bare: true, Page: address}.send(v)
	}), err
}

// download is a file. Its name may hold users' text, of which only letters and digits are kept.
func download(name, extension, mediaType string, write func(io.Writer) error) answer {
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	file := guard.File{Name: fmt.Sprintf("%.60s.%s", strings.Join(words, "-"), extension), MediaType: mediaType, Write: write}
	return answerFunc(func(v *visit) error {
		return file.Send(v.w, func(err error) { v.config.Logger.WarnContext(v.ctx, "console: export cut short", "cause", err) })
	})
}

func pdf(name string, document []byte) answer {
	return download(name, "pdf", "application/pdf", guard.Content(document))
}
