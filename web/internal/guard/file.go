package guard

import (
	"io"
	"mime"
	"net/http"
)

// File is a download, which is sent while it is written.
type File struct {
	Name, MediaType string
	Write           func(io.Writer) error
}

// Content returns the Write of a file that is at hand.
func Content(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, _ = w.Write(content) // It fails only if the client has gone.
		return nil
	}
}

// Send returns an error that comes before the first byte, so that it can still be
// the answer. A later one goes to cutShort.
func (f File) Send(w http.ResponseWriter, cutShort func(error)) error {
	w.Header().Set("Content-Type", f.MediaType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": f.Name}))
	body := watchedWriter{Writer: w}
	err := f.Write(&body)
	if err != nil && body.begun {
		cutShort(err)
		// This is how net/http breaks a connection, so that half a file does not pass for a whole.
		panic(http.ErrAbortHandler)
	}
	if err != nil {
		w.Header().Del("Content-Disposition")
	}
	return err
}

type watchedWriter struct {
	io.Writer
	begun bool
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	w.begun = true
	return w.Writer.Write(p)
}
