package console

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"time"
)

var (
	//go:embed templates
	templates embed.FS
	//go:embed assets/console.css
	stylesheet []byte
	//go:embed assets/icon.svg
	icon []byte

	stylesheetVersion = fmt.Sprintf("%.6x", sha256.Sum256(stylesheet))
)

// Stylesheet returns an address that changes with the content, which browsers
// may therefore keep.
func (v *visit) Stylesheet() string {
	return v.URL("assets", "console.css") + "?v=" + stylesheetVersion
}

func asset(name string, content []byte) route {
	serve := answerFunc(func(v *visit) error {
		v.w.Header().Set("Cache-Control", "public, max-age=86400")
		http.ServeContent(v.w, v.r, name, time.Time{}, bytes.NewReader(content))
		return nil
	})
	return route{method: http.MethodGet, path: "/assets/" + name, public: true, handle: func(*visit) (answer, error) { return serve, nil }}
}

// screen is a page. All of it but Page is drawn the same way on each.
type screen struct {
	// Template names a file in templates. Without one the page is a sheet of Facts about
	// one thing, under the Figure that it explains, if there is one.
	Template            string
	Title, Lead         string
	Status              badge
	Back                action
	Tabs                []menuItem
	Figure, Explanation string
	Facts               []fact
	// Actions are the page's buttons, the main one last.
	Actions []action
	// Bare pages show their own title.
	Bare bool
	// Page is what the template shows.
	Page any
}

// offer adds a link to the page's buttons, if what it leads to is possible.
func (s *screen) offer(possible bool, label, address string, look style) {
	if possible {
		s.Actions = append(s.Actions, action{Label: label, URL: address, Style: look})
	}
}

type style string

const (
	primary style = "primary"
	danger  style = "danger"
)

// action is a link or, if it has a Key, a button that posts.
type action struct {
	Label string
	URL   string
	Style style
	Key   string
}

// Post returns a button that acts at once.
func (v *visit) Post(label, address string) action {
	return action{Label: label, URL: address, Key: v.Key}
}

// pages holds each template, together with the layout and the other parts.
var pages = func() map[string]*template.Template {
	parts := template.Must(template.New("layout.html").Funcs(formats).ParseFS(templates, "templates/parts/*.html"))
	files, _ := fs.Glob(templates, "templates/*.html") // The pattern is valid.
	parsed := map[string]*template.Template{}
	for _, file := range files {
		parsed[strings.TrimSuffix(path.Base(file), ".html")] = template.Must(template.Must(parts.Clone()).ParseFS(templates, file))
	}
	return parsed
}()

// send sends nothing unless the whole page could be made.
func (s screen) send(v *visit) error {
	var html bytes.Buffer
	err := pages[cmp.Or(s.Template, "sheet")].Execute(&html, struct {
		*visit
		Heading screen
		Menu    menu
		Page    any
	}{v, s, v.menu(), s.Page})
	if err != nil {
		return err
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(v.status)
	_, _ = html.WriteTo(v.w) // It fails only if the browser has gone.
	return nil
}

// fact is one labelled value. One without a Value is not shown.
type fact struct {
	Label string
	Value string
	// URL leads to the value's explanation.
	URL string
}
