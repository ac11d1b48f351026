package api

import (
	"io"
	"regexp"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/tariffa-go/tariffa/web/internal/guard"
)

// download is a result that is sent as a file.
type download interface{ file() guard.File }

// PDF is a document. Its Name has no extension.
type PDF struct {
	Name    string
	Content []byte
}

func (p PDF) file() guard.File {
	return guard.File{Name: p.Name + ".pdf", MediaType: "application/pdf", Write: guard.Content(p.Content)}
}

// CSV is a table that is sent while it is written. Its Name has no extension.
type CSV struct {
	Name  string
	Write func(io.Writer) error
}

func (c CSV) file() guard.File {
	return guard.File{Name: c.Name + ".csv", MediaType: "text/csv", Write: c.Write}
}

var unsafeInName = regexp.MustCompile(`[^\w.-]+`)

func (r *Router) send(ctx huma.Context, file guard.File) {
	request, w := humago.Unwrap(ctx)
	operation := ctx.Operation().OperationID
	file.Name = unsafeInName.ReplaceAllString(file.Name, "-")
	if err := file.Send(w, func(err error) { _ = r.problemOf(ctx.Context(), operation, err) }); err != nil {
		r.Refuse(w, request, operation, err)
	}
}
