package rating_test

import (
	"encoding/json"
	"fmt"
	"math/rand"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tariffa-go/tariffa/rating"
)

// properties reads names and values, as in "model large region eu".
func properties(text string) rating.Properties {
	values, words := map[string]string{}, strings.Fields(text)
	for i := 0; i < len(words); i += 2 {
		values[words[i]] = words[i+1]
	}
	return rating.PropertiesOf(values)
}

// matching costs 100 a unit by default, and 1, 2 and so on under its matches.
func matching(wheres ...string) rating.Price {
	price := rating.Price{Model: rating.ModelPerUnit, Unit: dec("100")}
	for i, where := range wheres {
		price.Matches = append(price.Matches, rating.Match{Where: properties(where), Price: rating.Price{Model: rating.ModelPerUnit, Unit: dec(fmt.Sprint(i + 1))}})
	}
	return price
}

func TestTheMostSpecificMatchWins(t *testing.T) {
	written, err := json.Marshal(matching("model large direction output", "model large", "model a&b=c"))
	var price rating.Price
	if err != nil || json.Unmarshal(written, &price) != nil {
		t.Fatalf("%s does not read back: %v", written, err)
	}
	for event, want := range map[string]string{
		"model large direction output": "1", "model large direction output region eu": "1", "model large direction input": "2",
		"model large": "2", "model a&b=c": "3", "model a b c": "100", "model Large": "100", "model larger": "100",
		"submodel large": "100", "direction output": "100", "": "100",
	} {
		wantAmount(t, event, price.For(properties(event)).Price.Unit, want)
	}
}

func TestAPriceIsRefusedJustIfSomeEventWouldTie(t *testing.T) {
	var sets []string
	for n := range 27 {
		var set string
		for i, value := range []int{n % 3, n / 3 % 3, n / 9} {
			if value > 0 {
				set += fmt.Sprintf(" %c %c%d", 'a'+i, 'a'+i, value)
			}
		}
		sets = append(sets, set)
	}
	forAll(t, func(r *rand.Rand) string {
		var wheres []string
		for _, i := range r.Perm(26)[:1+r.Intn(5)] {
			wheres = append(wheres, sets[i+1])
		}
		ties := false
		for _, event := range sets {
			most, best := 0, 0
			for _, where := range wheres {
				fits := true
				for word := range strings.FieldsSeq(where) {
					fits = fits && strings.Contains(event, word)
				}
				if fits && len(where) > most {
					most, best = len(where), 1
				} else if fits && len(where) == most {
					best++
				}
			}
			ties = ties || best > 1
		}
		if err := matching(wheres...).Validate(); (err != nil) != ties {
			return fmt.Sprintf("%q gave %v", wheres, err)
		}
		return ""
	})
}

func TestBadMatchesNameTheirField(t *testing.T) {
	changed := func(change func(*rating.Price)) rating.Price {
		price := matching("model large")
		change(&price.Matches[0].Price)
		return price
	}
	many := make([]string, rating.MaxMatches+1)
	for i := range many {
		many[i] = fmt.Sprint("n ", i)
	}
	wantField(t, rating.Price{Model: rating.ModelPerUnit, Matches: matching("model large").Matches}.Validate(), "unit")
	wantField(t, matching(many...).Validate(), "matches")
	wantField(t, matching("model large", "region eu").Validate(), "matches")
	wantField(t, matching("model large", "model large").Validate(), "matches[1].where")
	wantField(t, matching("").Validate(), "matches[0].where")
	wantField(t, matching("model "+strings.Repeat("x", 101)).Validate(), "matches[0].where")
	wantField(t, changed(func(p *rating.Price) { p.Unit = dec("-1") }).Validate(), "matches[0].price.unit")
	wantField(t, changed(func(p *rating.Price) { p.Included = dec("1") }).Validate(), "matches[0].price.included")
	wantField(t, changed(func(p *rating.Price) { *p = matching("a b") }).Validate(), "matches[0].price.matches")
	wantField(t, json.Unmarshal([]byte(`{"matches": [{"where": {"a": "b"}, "price": {"model": "flat", "price": "0"}}]}`), new(rating.Price)), "model")
}

func TestTheBoundsOfProperties(t *testing.T) {
	const eight = "a 1 b 1 c 1 d 1 e 1 f 1 g 1 h 1"
	one := func(name, value string) rating.Properties { return rating.PropertiesOf(map[string]string{name: value}) }
	for p, valid := range map[rating.Properties]bool{
		"": true, properties(eight): true, one(strings.Repeat("n", 40), strings.Repeat("é", 50)): true,
		properties(eight + " i 1"): false, one(strings.Repeat("n", 41), "v"): false, one("n", strings.Repeat("é", 51)): false,
		one("", "v"): false, one("n", " "): false, one("n", "a\nb"): false, one("n", "\xff"): false, "b=1&a=1": false,
	} {
		if err := p.Validate(); (err == nil) != valid {
			t.Errorf("%q gave %v", string(p), err)
		}
	}
	if diff := cmp.Diff(map[string]string{"a=b": "c&d %"}, one("a=b", "c&d %").Map()); diff != "" {
		t.Error(diff)
	}
	wantField(t, json.Unmarshal([]byte(`{"n": 1}`), new(rating.Properties)), "properties")
}

func TestAnExactZeroPaysNoFeeAndNoCost(t *testing.T) {
	for _, price := range []rating.Price{
		{Model: rating.ModelPercentage, Percent: dec("1"), FixedPerEvent: dec("0.30")},
		{Model: rating.ModelCostPlus, Markup: dec("2"), Fallback: dec("1")},
	} {
		for exact, want := range map[bool]string{true: "0", false: "0.30"} {
			quote, err := price.RateEvents(rating.Event{Exact: exact, Cost: dec("0.15")})
			if err != nil {
				t.Fatal(err)
			}
			wantAmount(t, string(price.Model), quote.Amount, want)
		}
	}
}
