package infile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/tariffa-go/tariffa/billing/settings"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

const maxObjectBytes = 1 << 20

// ReadSettings reads and checks a JSON object of settings.
func ReadSettings(name string, source io.Reader) (settings.Settings, error) {
	return readObject(name, source, `{"currency": "USD"}`, func(s *settings.Settings) *rating.Currency { return &s.Currency })
}

// ReadPlan reads and checks a plan as JSON.
func ReadPlan(name string, source io.Reader) (quota.Plan, error) {
	return readObject(name, source, `{"name": "pro", "base_fee": "29"}`, func(p *quota.Plan) *rating.Currency { return &p.Currency })
}

// ReadPrice reads and checks a price as JSON.
func ReadPrice(name string, source io.Reader) (price rating.Price, err error) {
	text, err := readText(source)
	if err == nil {
		err = json.Unmarshal(text, &price)
	}
	if line := syntaxErrorLine(text, err); line > 0 {
		return price, fmt.Errorf("%s, line %d: not valid JSON: %w", name, line, err)
	}
	if err = cmp.Or(err, price.Validate()); err != nil {
		return price, fmt.Errorf("%s: %w", name, err)
	}
	return price, nil
}

// syntaxErrorLine is zero for any other error.
func syntaxErrorLine(text []byte, err error) int {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return 1 + bytes.Count(text[:syntax.Offset], []byte("\n"))
	}
	return 0
}

// object is what a file of one JSON object can hold.
type object interface {
	settings.Settings | quota.Plan
	Validate() error
}

func readObject[T object](name string, source io.Reader, example string, currencyOf func(*T) *rating.Currency) (T, error) {
	var read, none T
	err := decodeObject(source, example, &read)
	if currency := currencyOf(&read); err == nil && *currency != "" {
		if *currency, err = rating.ParseCurrency(strings.TrimSpace(string(*currency))); err != nil {
			err = fmt.Errorf(`"currency": %w`, err)
		}
	}
	if err == nil {
		err = read.Validate()
	}
	if err != nil {
		return none, fmt.Errorf("%s: %w", name, err)
	}
	return read, nil
}

// decodeObject refuses a name that it does not know: a misspelt markup or fee would
// otherwise be left at its default.
func decodeObject[T object](source io.Reader, example string, into *T) error {
	text, err := readText(source)
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		return errors.New("the file must hold one JSON object, such as " + example)
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(text, &fields); err != nil {
		return fmt.Errorf("line %d is not JSON: %w", syntaxErrorLine(text, err), err)
	}
	// One field at a time, since the error of an amount or a month does not name its field.
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if err := decodeField(name, fields[name], into); err != nil {
			return fmt.Errorf("%.64q: %s", name, strings.TrimPrefix(err.Error(), "json: "))
		}
	}
	return nil
}

func decodeField[T object](name string, value json.RawMessage, into *T) error {
	alone, err := json.Marshal(map[string]json.RawMessage{name: value})
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(alone))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

// readText reads a small file as an editor may have saved it, into composed UTF-8.
func readText(source io.Reader) ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(source, maxObjectBytes+1))
	switch {
	case err != nil:
		return nil, err
	case len(text) > maxObjectBytes:
		return nil, errors.New("the file is larger than the limit of 1 MiB")
	}
	saved := unicode.UTF8BOM
	switch {
	case bytes.HasPrefix(text, []byte("\xfe\xff")), bytes.HasPrefix(text, []byte{0}):
		saved = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case bytes.IndexByte(text, 0) >= 0:
		saved = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case !utf8.Valid(text):
		saved = charmap.Windows1252
	}
	text, err = saved.NewDecoder().Bytes(text)
	return norm.NFC.Bytes(text), err
}
