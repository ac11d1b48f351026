package console

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/table"
	"github.com/tariffa-go/tariffa/web/internal/guard"
)

// refusal is an error as a page shows it.
type refusal struct {
	guard.Problem
	// field names the input at fault, if one is.
	field string
}

func (v *visit) refusalOf(err error) *refusal {
	// The log gets the pattern, since a path can hold an invitation's token.
	r := &refusal{Problem: guard.ProblemOf(v.ctx, v.config.Logger, "console: "+v.r.Pattern, err)}
	if invalid, ok := errors.AsType[*fault.FieldError](err); ok {
		r.field, r.Message = invalid.Field, invalid.Field+" "+invalid.Problem
	}
	// A file's name, with which its errors begin, keeps its case.
	if _, inFile := errors.AsType[*table.Error](err); !inFile {
		r.Message = sentence(r.Message)
	}
	return r
}

// refuse has the page say why it is shown again.
func (v *visit) refuse(err error) {
	v.Refusal = v.refusalOf(err)
	v.status = v.Refusal.Status
}

// unlessMistyped keeps a page whose filters are at fault, so that they can be put right.
func (v *visit) unlessMistyped(err error) error {
	if class, _ := fault.Classify(err); class != fault.BadInput {
		return err
	}
	v.refuse(err)
	return nil
}

type problemView struct {
	Message string
	Code    string
	Way     action
}

var problemTitles = map[int]string{
	http.StatusUnauthorized:        "Sign in to continue",
	http.StatusForbidden:           "You do not have access to this",
	http.StatusNotFound:            "Nothing is here",
	http.StatusInternalServerError: "Something went wrong",
	http.StatusServiceUnavailable:  "This is not available right now",
}

// fail answers with the page of an error.
func (v *visit) fail(err error) {
	r := v.refusalOf(err)
	view := problemView{Message: r.Message, Code: r.Code, Way: action{Label: "Back to the start", URL: v.URL()}}
	switch {
	case r.Status == http.StatusUnauthorized:
		view = problemView{Message: "You are not signed in, or your session has ended.", Way: v.signIn()}
	case errors.Is(err, accounts.ErrNotMember) && v.Account.ID == "":
		view.Message = "This account does not exist, or you are not a member of it."
	case v.Account.ID != "":
		view.Way = action{Label: "Back to the overview", URL: v.Here()}
	}
	v.Refusal, v.status = nil, r.Status
	problem := screen{Template: "problem", Title: cmp.Or(problemTitles[r.Status], "That could not be done"), Bare: true, Page: view}
	if err := problem.send(v); err != nil {
		v.config.Logger.ErrorContext(v.ctx, "console: error page failed", "cause", err)
		http.Error(v.w, r.Message, r.Status)
	}
}

func (v *visit) signIn() action {
	address, err := url.Parse(v.config.SignInURL)
	if v.config.SignInURL == "" || err != nil {
		return action{}
	}
	query := address.Query()
	query.Set("return_to", v.URL())
	if v.r.Method == http.MethodGet {
		query.Set("return_to", v.r.URL.RequestURI())
	}
	address.RawQuery = query.Encode()
	return action{Label: "Sign in", URL: address.String(), Style: primary}
}
