package table_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/leanovate/gopter/gen"
	"github.com/leanovate/gopter/prop"

	"github.com/tariffa-go/tariffa/internal/table"
	"github.com/tariffa-go/tariffa/internal/testenv"
)

// longFile returns about a megabyte that is hard to cut, and its rows' names.
// Its quoted cells hold what looks like rows, and its dates settle late.
func longFile(random *rand.Rand, asJSON bool) (file string, names []string) {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	ending, text := pick("\n", "\r\n", "\r"), &strings.Builder{}
	text.WriteString(map[bool]string{false: "FullName,Remark,Value", true: "["}[asJSON] + ending)
	for settled := random.IntN(2000); text.Len() < 1<<20; settled-- {
		names = append(names, fmt.Sprint("n", len(names)))
		date := pick("2026-07-02T14:03:00Z", "2026-07-02 16:03")
		if settled < 0 {
			date = pick(date, "02/07/2026", "13/07/2026")
		}
		filler := strings.Repeat(pick("x,y,2026-07-02"+ending, "{é ", "z"), random.IntN(60))
		if asJSON {
			fmt.Fprintf(text, `{"FullName":%q,%s"Remark":%q,"x":[{},{}],"Value":%q},%[2]s`, names[len(names)-1], ending, filler, date)
		} else {
			fmt.Fprintf(text, "%s,%s,%s%s", names[len(names)-1], pick(`"`+filler+`"`, `"`+filler+`"""`, `5" disk`), date, ending)
		}
	}
	if asJSON {
		text.WriteString("]")
	}
	return text.String(), names
}

func nameAndTime(row table.Row) (string, error) {
	at, err := row.Time(value, time.UTC)
	return row.Text(name) + " " + at.Format(time.DateTime), err
}

func inOneLoop(reader *table.Reader, visit func(string) error) error {
	return reader.Each(func(row table.Row) error {
		converted, err := nameAndTime(row)
		if err != nil {
			return err
		}
		return visit(converted)
	})
}

func onAllCores(reader *table.Reader, visit func(string) error) error {
	return table.Map(reader, nameAndTime, visit)
}

type outcome struct {
	Names, Times, Warnings []string
	Err                    string
}

func outcomeOf(file string, read func(*table.Reader, func(string) error) error) (o outcome) {
	reader, err := table.Open("in", strings.NewReader(file), list)
	if err != nil {
		return outcome{Err: err.Error()}
	}
	err = read(reader, func(converted string) error {
		name, at, _ := strings.Cut(converted, " ")
		o.Names, o.Times = append(o.Names, name), append(o.Times, at)
		return nil
	})
	if err != nil {
		o.Err = err.Error()
	}
	o.Warnings = reader.Warnings()
	return o
}

func TestMapGivesWhatALoopGives(t *testing.T) {
	properties := testenv.Properties(6)
	properties.Property("on a sound file, and on one with a byte changed", prop.ForAll(func(seed uint64) string {
		random := rand.New(rand.NewPCG(seed, 0))
		file, names := longFile(random, seed%3 == 0)
		got := outcomeOf(file, onAllCores)
		if !cmp.Equal(got.Names, names) || got.Err != "" {
			return fmt.Sprintf("read %d of %d rows: %s", len(got.Names), len(names), got.Err)
		}
		at := strings.LastIndex(file[:len(file)/2+random.IntN(len(file)/2)], "/2026")
		if at < 0 {
			at = strings.LastIndex(file, "2026")
		}
		damaged := file[:at] + []string{`"`, "x", ",", "\n"}[random.IntN(4)] + file[at+1:]
		return cmp.Diff(outcomeOf(file, inOneLoop), got) + cmp.Diff(outcomeOf(damaged, inOneLoop), outcomeOf(damaged, onAllCores))
	}, gen.UInt64()))
	properties.TestingRun(t)
}

func TestLinesAreCountedAcrossBlocks(t *testing.T) {
	for _, ending := range []string{"\n", "\r\n", "\r"} {
		for file, want := range map[string]string{
			"FullName,Value\n" + strings.Repeat("\"a\nb\",2026-07-02T14:03:00Z\n", 30_000) + "c,x":                      "in, line 60002, column Value",
			"[" + strings.Repeat(`{"FullName":"a",`+"\n"+`"Value":"2026-07-02T14:03:00Z"},`, 15_000) + `{"Value":"x"}]`: "in, line 15001, object 15001, column Value",
		} {
			if got := outcomeOf(strings.ReplaceAll(file, "\n", ending), onAllCores).Err; !strings.HasPrefix(got, want) {
				t.Errorf("%q: got %q, want %q", ending, got, want)
			}
		}
	}
}
