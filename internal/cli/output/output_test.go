package output_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tariffa-go/tariffa/internal/cli/output"
)

type debt struct {
	Name   string `json:"name"`
	Amount string `json:"amount"`
}

var columns = []output.Column[debt]{
	{Name: "name", Value: func(d *debt) string { return d.Name }},
	{Name: "amount_due", Value: func(d *debt) string { return d.Amount }, Numeric: true},
}

func list(t *testing.T, format output.Format, rows ...debt) string {
	t.Helper()
	var out strings.Builder
	if err := output.List(&out, format, columns, rows); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestUsersTextStaysText(t *testing.T) {
	rows := []debt{{"=1+1", "-0.52"}, {"東京", "15.88"}, {"\x1b[2J\u009b\u202e\n", "1"}}
	for format, want := range map[output.Format]string{
		output.Table: "NAME                   AMOUNT DUE\n=1+1                        -0.52\n" +
			"東京                        15.88\n\\x1b[2J\\u009b\\u202e\\n           1\n",
		output.CSV: "name,amount_due\n'=1+1,-0.52\n東京,15.88\n\"\\x1b[2J\\u009b\\u202e\n\",1\n",
	} {
		if diff := cmp.Diff(want, list(t, format, rows...)); diff != "" {
			t.Errorf("%s: %s", format, diff)
		}
	}
	encoded := list(t, output.JSON, rows...)
	var decoded []debt
	if err := json.Unmarshal([]byte(encoded), &decoded); err != nil || !cmp.Equal(rows, decoded) {
		t.Errorf("JSON gives back %q, %v", decoded, err)
	}
	if strings.ContainsAny(encoded, "\x1b\u009b\u202e") {
		t.Errorf("JSON holds a control character: %q", encoded)
	}
}

func TestColumnsAreTheTaggedFields(t *testing.T) {
	type party struct {
		Name string `json:"name" column:"text"`
	}
	type row struct {
		party
		Secret string `json:"secret"`
		Count  int64  `json:"count,omitzero" column:"numeric"`
	}
	var out strings.Builder
	err := output.One(&out, output.Table, output.Columns[row](), row{party{"a"}, "hidden", 12})
	if want := "NAME  COUNT\na        12\n"; err != nil || out.String() != want {
		t.Errorf("got %q, %v", out.String(), err)
	}
}

func TestNoRows(t *testing.T) {
	for format, want := range map[output.Format]string{
		output.Table: "NAME  AMOUNT DUE\n", output.CSV: "name,amount_due\n", output.JSON: "[]\n",
	} {
		if got := list(t, format); got != want {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
	}
}

func TestALongTableKeepsEveryRow(t *testing.T) {
	if got := strings.Count(list(t, output.Table, make([]debt, 2500)...), "\n"); got != 2501 {
		t.Errorf("got %d lines, want 2501", got)
	}
}

func TestOneIsAnObject(t *testing.T) {
	var out strings.Builder
	err := output.One(&out, output.JSON, columns, debt{"acme", "1.00"})
	if want := "{\n  \"name\": \"acme\",\n  \"amount\": \"1.00\"\n}\n"; err != nil || out.String() != want {
		t.Errorf("got %q, %v", out.String(), err)
	}
}

func TestFormatFlag(t *testing.T) {
	var format output.Format
	if err := format.Set("JSON"); err != nil || format != output.JSON {
		t.Errorf("got %q, %v", format, err)
	}
	if format.Set("xml") == nil {
		t.Error("xml was accepted")
	}
}
