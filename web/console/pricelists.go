package console

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"io"
	"net/url"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

const (
	maxPriceList = 16 << 20
	// maxPriceListForm leaves room for the file in base64, as the preview sends it back.
	maxPriceListForm = maxPriceList*4/3 + maxForm
	// changesShown bounds a preview: a new voice list has a change for every prefix.
	changesShown = 500
)

var priceListNames = map[pricelists.Kind]string{
	pricelists.SMS: "SMS", pricelists.OutboundCalls: "Outbound calls", pricelists.InboundCalls: "Inbound calls",
	pricelists.Numbers: "Numbers",
}

type priceListsView struct {
	Kind     pricelists.Kind
	InForce  pricelists.Version
	Versions page.Of[pricelists.Version]
	// Currency and Effective fill the upload form.
	Currency  string
	Effective string
}

func (v *visit) priceListKind() pricelists.Kind {
	return cmp.Or(pricelists.Kind(v.Query("kind")), pricelists.SMS)
}

func showPriceLists(v *visit) (answer, error) {
	s, shown := screen{Template: "price_lists", Title: "Price lists", Lead: "The carrier's prices, from which retail prices are made."}, v.priceListKind()
	for _, kind := range []pricelists.Kind{pricelists.SMS, pricelists.OutboundCalls, pricelists.InboundCalls, pricelists.Numbers} {
		s.Tabs = append(s.Tabs, menuItem{priceListNames[kind], v.With("kind", string(kind)), kind == shown})
	}
	versions, err := v.client.PriceLists.Versions(v.ctx, v.Actor, shown, v.pageRequest())
	inForce, inForceErr := v.client.PriceLists.InForce(v.ctx, shown, v.config.Now())
	if !errors.Is(inForceErr, deck.ErrNoList) {
		err = cmp.Or(err, inForceErr)
	}
	currency := cmp.Or(v.field("currency"), string(inForce.Currency), string(rating.USD))
	s.Page = priceListsView{Kind: shown, InForce: inForce, Versions: versions, Currency: currency, Effective: v.field("effective")}
	return s, err
}

type priceChangesView struct {
	pricelists.Result
	Added, Removed, Altered int
	Shown                   []deck.Change
	// Fields send the same file again, so that nothing is kept between the two steps.
	Fields url.Values
}

// submitPriceList shows what an uploaded file would change, and imports one that
// comes back confirmed.
func submitPriceList(v *visit) (answer, error) {
	file, content, err := v.priceListFile()
	if err != nil {
		return nil, err
	}
	back := withQuery(v.URL("staff", "price-lists"), url.Values{"kind": {string(file.Kind)}})
	if v.field("confirmed") != "" {
		_, err := v.client.PriceLists.Import(v.ctx, v.Actor, file)
		return noticeImported.at(back), err
	}
	result, err := v.client.PriceLists.Preview(v.ctx, v.Actor, file)
	changes := result.Difference.Changes
	view := priceChangesView{Result: result, Shown: changes[:min(len(changes), changesShown)], Fields: url.Values{
		"key": {v.Key}, "name": {file.Name}, "currency": {string(file.Currency)}, "effective": {v.field("effective")},
		"confirmed": {base64.RawURLEncoding.EncodeToString(content)},
	}}
	for _, change := range changes {
		switch {
		case change.Old == nil:
			view.Added++
		case change.New == nil:
			view.Removed++
		default:
			view.Altered++
		}
	}
	return screen{
		Template: "price_changes", Title: "What " + file.Name + " changes", Lead: priceListNames[file.Kind] + ". Nothing is stored until you import it.",
		Back: action{Label: "Price lists", URL: back}, Page: view,
	}, err
}

func (v *visit) priceListFile() (file pricelists.File, content []byte, err error) {
	file = pricelists.File{Kind: v.priceListKind(), Name: v.field("name")}
	var effective period.Day
	if err := effective.UnmarshalText([]byte(v.field("effective"))); err != nil {
		return file, nil, err
	}
	if file.Currency, err = rating.ParseCurrency(v.field("currency")); err != nil {
		return file, nil, fault.InField("Currency", err)
	}
	if confirmed := v.field("confirmed"); confirmed == "" {
		file.Name, content, err = v.upload()
	} else if content, err = base64.RawURLEncoding.DecodeString(confirmed); err != nil {
		err = errMalformed
	}
	file.Effective, file.Content = effective.Start(v.Zone()), bytes.NewReader(content)
	return file, content, err
}

func (v *visit) upload() (name string, content []byte, err error) {
	upload, header, err := v.r.FormFile("file")
	if err != nil {
		return "", nil, fault.Invalid("File", "is required")
	}
	defer func() { _ = upload.Close() }()
	if header.Size > maxPriceList {
		return "", nil, tooLarge(maxPriceList)
	}
	content, err = io.ReadAll(upload)
	return header.Filename, content, err
}
