package table_test

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/table"
)

var (
	name   = table.Column{Name: "FullName", Aliases: []string{"Customer"}}
	value  = table.Column{Name: "Value"}
	remark = table.Column{Name: "Remark", Optional: true}
	list   = table.Layout{Name: "a list", Columns: []table.Column{name, value, remark}}
)

// readAll returns the name and the raw value of each row.
func readAll(source io.Reader, layout table.Layout) ([][2]string, error) {
	reader, err := table.Open("in.csv", source, layout)
	if err != nil {
		return nil, err
	}
	var rows [][2]string
	err = reader.Each(func(row table.Row) error {
		rows = append(rows, [2]string{row.Text(name), row.Raw(value)})
		return nil
	})
	if err != nil {
		return nil, err
	}
	return rows, nil
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "FullName,Value\nZoë,\"a, \"\"b\"\"\r\nc\"\nAl,5 €\n"
	const quoted = "\"a, \"\"b\"\"\r\nc\""
	encode := func(e encoding.Encoding) string {
		encoded, err := e.NewEncoder().String(clean)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	want := [][2]string{{"Zoë", "a, \"b\"\r\nc"}, {"Al", "5 €"}}
	for variant, file := range map[string]string{
		"clean":             clean,
		"BOM":               "\ufeff\"FullName\"" + clean[len("FullName"):],
		"UTF-16LE":          encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":          encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16 unmarked":   encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-32":            encode(utf32.UTF32(utf32.BigEndian, utf32.UseBOM)),
		"Windows-1252":      encode(charmap.Windows1252),
		"split accents":     strings.Replace(clean, "ë", "e\u0308", 1),
		"CRLF":              "FullName,Value\r\nZoë," + quoted + "\r\nAl,5 €\r\n",
		"CR, no last break": "FullName,Value\rZoë," + quoted + "\rAl,5 €",
		"semicolons":        "sep=;\nFullName;Value\nZoë;" + quoted + "\nAl;5 €\n",
		"tabs":              "FullName\t\tValue\nZoë\t\t" + quoted + "\nAl\t\t5 €\n",
		"padded":            "FullName, Value\nZoë, " + quoted + " \nAl, 5 €\n",
		"title":             "\"Our list, 2026\nValue,of it\n\n" + clean,
		"Markdown":          "```csv\n" + clean + "```\n",
		"other header":      "x,VALUE ,full_name,\n1," + quoted + ", Zoë\n2,5 €,Al,\n",
		"alias":             strings.Replace(clean, "FullName", "customer", 1),
		"blank rows":        strings.Replace(clean, "Al", "\n  \n,\nAl", 1) + ",,,\n\n",
		"joined files":      strings.Replace(clean, "Al", "\ufeff\"FullName\",\"Value\"\nAl", 1),
	} {
		got, err := readAll(iotest.OneByteReader(strings.NewReader(file)), list)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v %s", variant, err, diff)
		}
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	const header = "FullName,Value\n"
	for file, want := range map[string]string{
		" \n":                             "in.csv: the file is empty",
		"PK\x03\x04":                      "save the sheet as CSV",
		"\x1f\x8b\x08":                    "compressed with gzip",
		"a,b\n":                           "the header of a list (FullName, Value)",
		"Title\nValue,x\n":                "in.csv, line 2: not a list: the header has no column FullName",
		"FullName,Value,VALUE\n":          "line 1, column Value: the header has this column twice",
		header + "\"a\nb\",1\nc,\"d\n":    "line 4, column Value: the quote that opens this field is never closed",
		header + "\"a\"b,1\n":             "line 2, column FullName: text follows the closing quote",
		header + "a,1,5\n":                "line 2: the row has 3 fields and the header 2",
		header + "\r\n\ra":                "line 4, column Value: the row ends after 1 of 2 fields",
		strings.Repeat("\n", 51) + header: "none of the first 51 lines",
	} {
		_, err := readAll(strings.NewReader(file), list)
		if !errors.Is(err, fault.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

// endless repeats its text for ever.
type endless string

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e[i%len(e)]
	}
	return len(p), nil
}

func TestLimitsStopEndlessInput(t *testing.T) {
	small := list
	small.MaxBytes = 8 << 20
	for want, rest := range map[string]io.Reader{
		"column FullName: the field is longer than the limit of 1 MiB": endless("a"),
		"or its quote is never closed":                                 io.MultiReader(strings.NewReader(`"`), endless("\n")),
		"more than the limit of 1024 fields":                           endless(","),
		"the row is longer than the limit of 4 MiB":                    endless(strings.Repeat("a", 8191) + ","),
		"the file is larger than the limit of 8 MiB":                   endless(strings.Repeat(" ", 1023) + "\n"),
	} {
		_, err := readAll(io.MultiReader(strings.NewReader("FullName,Value\n"), rest), small)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	oversized := strings.NewReader("FullName,Value\n" + strings.Repeat("\n", 8<<20))
	if _, err := table.Open("in.csv", oversized, small); err == nil {
		t.Error("a file of known size was not refused on opening")
	}
}

func TestAFailedReadIsNotTheEndOfTheFile(t *testing.T) {
	broken := errors.New("disk failed")
	rows := strings.NewReader("FullName,Value\n" + strings.Repeat("a,1\n", 20000))
	if _, err := readAll(io.MultiReader(rows, iotest.ErrReader(broken)), list); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func TestTheHeaderChoosesTheLayout(t *testing.T) {
	names := table.Layout{Name: "names", Columns: []table.Column{name}}
	for file, want := range map[string]string{"Value;Customer\n": "a list", "Customer;Remark\n": "names"} {
		reader, err := table.Open("in.csv", strings.NewReader(file), names, list)
		if err != nil || reader.Layout().Name != want || reader.Has(remark) {
			t.Errorf("%q: got %+v, %v", file, reader, err)
		}
	}
}

func TestShortRowsOfATypedFile(t *testing.T) {
	typed := list
	typed.ShortRows = true
	got, err := readAll(strings.NewReader("FullName,Value\nAl\n"), typed)
	if err != nil || !cmp.Equal(got, [][2]string{{"Al", ""}}) {
		t.Errorf("got %q, %v", got, err)
	}
}

func FuzzAnyBytes(f *testing.F) {
	f.Add("FullName;Value\na;1.250\nb;\"02/07/2026 2:03 PM +02\"\n\xe9;(1 234,5)")
	f.Add("\xff\xfeV\x00")
	f.Add(`[{"FullName":"a\n","Value":-1.5,"x":{"y":[null]}}]`)
	f.Fuzz(func(t *testing.T, file string) {
		reader, err := table.Open("in.csv", strings.NewReader(file), list)
		if err != nil {
			return
		}
		_ = reader.Each(func(row table.Row) error {
			if !utf8.ValidString(row.Raw(value)) {
				t.Errorf("%q is not UTF-8", row.Raw(value))
			}
			_, asDecimal := row.Money(value, "USD")
			_, asInt := row.Int(value)
			_, asTime := row.Time(value, time.UTC)
			for _, err := range []error{asDecimal, asInt, asTime} {
				if at, ok := errors.AsType[*table.Error](err); err != nil && (!ok || at.Line != row.Line()) {
					t.Errorf("%v does not name line %d", err, row.Line())
				}
			}
			return nil
		})
	})
}

func FuzzReadsWhatEncodingCSVWrites(f *testing.F) {
	f.Add(" a,\"b\"\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			t.Skip()
		}
		var file strings.Builder
		if err := csv.NewWriter(&file).WriteAll([][]string{{"FullName", "Value"}, {"a", text}}); err != nil {
			t.Fatal(err)
		}
		got, err := readAll(strings.NewReader(file.String()), list)
		if err != nil || !cmp.Equal(got, [][2]string{{"a", text}}) {
			t.Errorf("got %q, %v", got, err)
		}
	})
}
