package rating

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// field describes one member of a JSON object. The same table drives reading,
// writing and validation, so that the three cannot disagree.
type field struct {
	name     string
	value    any // points into the struct
	set      bool
	required bool
	models   []Model // nil for a field of every model
}

var (
	withFee        = []Model{ModelFlat, ModelPackage}
	withTiers      = []Model{ModelGraduated, ModelVolume}
	onlyPerUnit    = []Model{ModelPerUnit}
	onlyPackage    = []Model{ModelPackage}
	onlyPercentage = []Model{ModelPercentage}
	onlyCostPlus   = []Model{ModelCostPlus}
)

func (p *Price) fields() []field {
	const required, optional = true, false
	return []field{
		{"model", &p.Model, true, required, nil},
		{"size", &p.Size, !p.Size.IsZero(), required, onlyPackage},
		{"price", &p.Fee, !p.Fee.IsZero(), required, withFee},
		{"unit", &p.Unit, !p.Unit.IsZero(), required, onlyPerUnit},
		{"tiers", &p.Tiers, len(p.Tiers) > 0, required, withTiers},
		{"percent", &p.Percent, !p.Percent.IsZero(), required, onlyPercentage},
		{"fixed_per_event", &p.FixedPerEvent, !p.FixedPerEvent.IsZero(), optional, onlyPercentage},
		{"per_event_min", &p.PerEventMin, p.PerEventMin.Valid, optional, onlyPercentage},
		{"per_event_max", &p.PerEventMax, p.PerEventMax.Valid, optional, onlyPercentage},
		{"markup", &p.Markup, !p.Markup.IsZero(), required, onlyCostPlus},
		{"fallback", &p.Fallback, !p.Fallback.IsZero(), required, onlyCostPlus},
		{"round_total", &p.RoundTotal, p.RoundTotal, optional, onlyCostPlus},
		{"included", &p.Included, !p.Included.IsZero(), optional, nil},
		{"minimum", &p.Minimum, p.Minimum.Valid, optional, nil},
		{"maximum", &p.Maximum, p.Maximum.Valid, optional, nil},
		{"rounding", &p.Rounding, p.Rounding != "", optional, nil},
		{"places", &p.Places, p.Rounding != "", optional, nil},
		{"matches", &p.Matches, len(p.Matches) > 0, optional, nil},
	}
}

func (f field) belongsTo(model Model) bool {
	return f.models == nil || slices.Contains(f.models, model)
}

func (f field) validate(model Model) error {
	if f.set && !f.belongsTo(model) {
		return fault.Invalid(f.name, "is not a field of the %s model", model)
	}
	switch value := f.value.(type) {
	case *decimal.Decimal:
		return check.NotNegative(f.name, *value)
	case *decimal.NullDecimal:
		return check.NotNegative(f.name, value.Decimal)
	}
	return nil
}

// MarshalJSON writes the fields of the model, with numbers as strings. It
// writes null for the zero Price and refuses any other that is not valid.
func (p Price) MarshalJSON() ([]byte, error) {
	if p.Model == "" {
		return []byte("null"), nil
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	var members []string
	for _, f := range p.fields() {
		if f.set || f.required && f.belongsTo(p.Model) {
			value, err := json.Marshal(f.value)
			if err != nil {
				return nil, err
			}
			members = append(members, fmt.Sprintf("%q:%s", f.name, value))
		}
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// UnmarshalJSON reads and validates a price. Numbers may be strings or JSON
// numbers, and are exact either way. A field that is unknown, repeated, missing
// or of another model is an error that names it.
func (p *Price) UnmarshalJSON(data []byte) error {
	if isNull(data) {
		return nil
	}
	members, err := readMembers(data)
	if err != nil {
		return fmt.Errorf("price: %w", err)
	}
	var read Price
	if raw, ok := members["model"]; !ok || json.Unmarshal(raw, &read.Model) != nil {
		return fault.Invalid("model", "is required, as a string")
	}
	if err := read.Model.validate(); err != nil {
		return err
	}
	fields := slices.DeleteFunc(read.fields(), func(f field) bool { return !f.belongsTo(read.Model) })
	if err := readFields(members, fields); err != nil {
		return err
	}
	if read.Rounding != "" && isNull(members["places"]) {
		return fault.Invalid("places", "is required with rounding")
	}
	if err := read.Validate(); err != nil {
		return err
	}
	*p = read
	return nil
}

// isNull is true of JSON's null and of a member that is absent.
func isNull(raw []byte) bool { return len(raw) == 0 || string(raw) == "null" }

// readMembers splits an object. Unlike decoding into a map, it notices a
// repeated name, of which one value would be lost silently.
func readMembers(data []byte) (map[string]json.RawMessage, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	if token, err := decoder.Token(); err != nil || token != json.Delim('{') {
		return nil, fmt.Errorf("must be a JSON object: %w", fault.ErrInvalid)
	}
	members := map[string]json.RawMessage{}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		name, _ := token.(string)
		if _, repeated := members[name]; repeated {
			return nil, fault.Invalid(name, "is given twice")
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		members[name] = value
	}
	return members, nil
}

func readFields(members map[string]json.RawMessage, fields []field) error {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.name
	}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		if !slices.Contains(names, name) {
			return fault.Invalid(name, "is not a field here: use %s", strings.Join(names, ", "))
		}
	}
	for _, f := range fields {
		raw := members[f.name]
		if isNull(raw) {
			if f.required {
				return fault.Invalid(f.name, "is required")
			}
		} else if err := f.read(raw); err != nil {
			return err
		}
	}
	return nil
}

func (f field) read(raw json.RawMessage) (err error) {
	switch value := f.value.(type) {
	case *[]Tier:
		*value, err = readList(f.name, raw, MaxTiers, (*Tier).read)
		return err
	case *[]Match:
		*value, err = readList(f.name, raw, MaxMatches, (*Match).read)
		return err
	case *Price:
		err = value.UnmarshalJSON(raw)
	case *decimal.Decimal:
		*value, err = readNumber(raw)
	case *decimal.NullDecimal:
		value.Valid = true
		value.Decimal, err = readNumber(raw)
	default:
		if json.Unmarshal(raw, value) != nil {
			err = fmt.Errorf("cannot be %.40s", raw)
		}
	}
	return fault.InField(f.name, err)
}

func readNumber(raw json.RawMessage) (decimal.Decimal, error) {
	var text string
	if json.Unmarshal(raw, &text) != nil {
		text = string(raw)
	}
	return ParseAmount(text)
}

func readList[T Tier | Match](name string, raw json.RawMessage, most int, read func(*T, json.RawMessage) error) ([]T, error) {
	var objects []json.RawMessage
	if json.Unmarshal(raw, &objects) != nil || len(objects) > most {
		return nil, fault.Invalid(name, "must be an array of at most %d %s", most, name)
	}
	list := make([]T, len(objects))
	for i, object := range objects {
		if err := read(&list[i], object); err != nil {
			return nil, fault.InField(fmt.Sprintf("%s[%d]", name, i), err)
		}
	}
	return list, nil
}

func (m *Match) read(object json.RawMessage) error {
	members, err := readMembers(object)
	if err != nil {
		return err
	}
	// Reading on into nested matches would take time by the square of their depth.
	if inner, _ := readMembers(members["price"]); !isNull(inner["matches"]) {
		return errNestedMatches
	}
	return readFields(members, []field{{name: "where", value: &m.Where, required: true}, {name: "price", value: &m.Price, required: true}})
}

func (t *Tier) read(object json.RawMessage) error {
	members, err := readMembers(object)
	if err != nil {
		return err
	}
	err = readFields(members, []field{{name: "up_to", value: &t.UpTo}, {name: "unit", value: &t.Unit}, {name: "flat", value: &t.Flat}})
	if err == nil && isNull(members["unit"]) && isNull(members["flat"]) {
		return errors.New("needs a unit price or a flat fee")
	}
	return err
}
