package console

import (
	"cmp"
	"errors"
	"net/http"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/web/internal/guard"
)

const (
	maxForm = 64 << 10
	maxKey  = 64
)

var (
	errMalformed = fault.New(fault.BadInput, "malformed_form", "the form is incomplete; open its page again")
	errTooLarge  = fault.New(fault.BadInput, "request_too_large", "what was sent is too large")
)

func tooLarge(limit int64) error {
	return guard.Refusal(http.StatusRequestEntityTooLarge, fault.Code(errTooLarge), errTooLarge.Error()+": the limit is "+count(limit>>10)+" KiB")
}

// readForm parses a posted form, which must carry the key of the page it was on.
func (v *visit) readForm() error {
	limit := cmp.Or(v.route.maxBody, maxForm)
	if v.r.ContentLength > limit {
		return tooLarge(limit)
	}
	v.r.Body = http.MaxBytesReader(v.w, v.r.Body, limit)
	err := v.r.ParseForm()
	if err == nil {
		// With all of the limit in memory, no temporary file is written.
		err = v.r.ParseMultipartForm(limit)
	}
	if _, cut := errors.AsType[*http.MaxBytesError](err); cut {
		return tooLarge(limit)
	}
	if key := v.field("key"); key == "" || len(key) > maxKey || err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return errMalformed
	}
	return nil
}

func (v *visit) field(name string) string { return strings.TrimSpace(v.r.PostForm.Get(name)) }

// sentKey is the same each time that one form is sent.
func (v *visit) sentKey() string { return "console-" + v.field("key") }

// optionalAmount reads a field in which blank means none.
func (v *visit) optionalAmount(name string) (decimal.NullDecimal, error) {
	if v.field(name) == "" {
		return decimal.NullDecimal{}, nil
	}
	amount, err := v.amount(name)
	return decimal.NewNullDecimal(amount), err
}

func (v *visit) amount(name string) (decimal.Decimal, error) {
	text := v.field(name)
	if text == "" {
		return decimal.Zero, fault.Invalid(name, "is required")
	}
	if strings.Contains(text, ",") {
		return decimal.Zero, fault.Invalid(name, "must be written without a comma, as in 1200.50")
	}
	amount, err := rating.ParseAmount(text)
	return amount, fault.InField(name, err)
}

// The amounts that several forms send.
func sentAmount(v *visit) (decimal.Decimal, error)    { return v.amount("amount") }
func sentConfirmed(v *visit) (decimal.Decimal, error) { return v.amount("confirmed") }
func sentCap(v *visit) (decimal.NullDecimal, error)   { return v.optionalAmount("cap") }

func pathMonth(v *visit) (period.Month, error) { return period.ParseMonth(v.param("month")) }

// monthOr reads the month in the address, which defaults to one counted from the present.
func (v *visit) monthOr(fromNow int) (period.Month, error) {
	if text := v.Query("month"); text != "" {
		return period.ParseMonth(text)
	}
	return period.MonthOf(v.config.Now(), v.Zone()).Add(fromNow), nil
}

// days reads the first and the last day in the address. Both are included, and either may be left out.
func (v *visit) days() (period.Window, error) {
	var from, to period.Day
	if err := cmp.Or(from.UnmarshalText([]byte(v.Query("from"))), to.UnmarshalText([]byte(v.Query("to")))); err != nil {
		return period.Window{}, err
	}
	if !to.IsZero() && to.Compare(from) < 0 {
		return period.Window{}, fault.Invalid("The last day", "lies before the first")
	}
	return period.Window{Start: from.Start(v.Zone()), End: to.Add(1).Start(v.Zone())}, nil
}

// orShowAgain answers a refused form with the same form, as it was filled in.
func orShowAgain(submit, show handler) handler {
	return func(v *visit) (answer, error) {
		done, err := submit(v)
		if err == nil {
			return done, nil
		}
		if v.refuse(err); v.status >= http.StatusInternalServerError {
			// It may have taken effect, so another try has to count as the same one.
			v.Key = v.field("key")
		}
		if again, showErr := show(v); showErr == nil {
			return again, nil
		}
		return nil, err
	}
}

type inputKind string

const (
	textInput   inputKind = "text"
	emailInput  inputKind = "email"
	amountInput inputKind = "amount"
	choiceInput inputKind = "choice"
	hiddenInput inputKind = "hidden"
)

// input is a field of a dialog. Its Name is that of the workflow's field in
// lower case, by which a refusal finds it.
type input struct {
	Kind        inputKind
	Name, Label string
	Value, Hint string
	Optional    bool
	// Unit stands beside an amount.
	Unit    rating.Currency
	Choices []choice
	// Problem is set by dialog.send.
	Problem string
}

type choice struct{ Value, Label, Hint string }

func reasonInput(hint string) input {
	return input{Kind: textInput, Name: "reason", Label: "Reason", Hint: hint}
}

// confirmedInput sends back the amount that a form showed.
func confirmedInput(amount decimal.Decimal) input {
	return input{Kind: hiddenInput, Name: "confirmed", Value: amount.String()}
}

// dialog is a page that asks one thing.
type dialog struct {
	Title, Lead string
	// Back is also the way to cancel.
	Back  action
	Facts []fact
	// Total closes the facts.
	Total   fact
	Warning string
	Inputs  []input
	Submit  string
	Style   style
	// Refused is set by dialog.send, for a refusal that concerns no one input.
	Refused string
}

func (d dialog) send(v *visit) error {
	d.Style = cmp.Or(d.Style, primary)
	if v.Refusal != nil {
		d.Refused = v.Refusal.Message
	}
	for i := range d.Inputs {
		if in := &d.Inputs[i]; v.Refusal != nil && in.Kind != hiddenInput {
			if in.Value = v.field(in.Name); strings.EqualFold(in.Name, v.Refusal.field) {
				in.Problem, d.Refused = d.Refused, ""
			}
		}
	}
	return screen{Template: "dialog", Title: d.Title, Lead: d.Lead, Back: d.Back, Page: d}.send(v)
}
