package ratecmd_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tariffa-go/tariffa/internal/cli/ratecmd"
)

const (
	smsList = "ISO,Country,Description,Price / msg\nIT,Italy,ITALY Outbound SMS - Other,0.05\n" +
		"US,United States,UNITED STATES Outbound SMS - Other,0.002\nUS,United States,UNITED STATES Inbound SMS - Other,1\n"
	voiceList = "ISO,Country,Description,Price / min,Origination Prefixes,Destination Prefixes\n" +
		"IT,Italy,Italy,0.1,,39\nIT,Italy,Italy from France,0.006,33,39\n"
	numberList = "ISO,Country,Phone Number Type,Inbound Voice Price / min,Inbound Trunking Price / min,Inbound SMS Price / msg," +
		"Inbound Voice From Landline Price / min,Inbound Voice From Mobile Price / min\n" +
		"US,United States,Local,0.01,0.004,0.007,N/A,N/A\nUS,United States,Toll Free,0.03,0.02,0.008,N/A,N/A\n" +
		"IT,Italy,Toll Free,N/A,N/A,N/A,0.05,0.4\nGB,United Kingdom,Local,0.011,N/A,N/A,N/A,N/A\n"
)

// run executes the command in a folder that holds the lists and the file "in".
func run(t *testing.T, input, args string) (stdout, stderr string, err error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"in": input, "sms.csv": smsList, "voice.csv": voiceList, "numbers.csv": numberList} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var out, errOut strings.Builder
	command := ratecmd.New()
	command.SilenceUsage, command.SilenceErrors = true, true
	command.SetOut(&out)
	command.SetErr(&errOut)
	command.SetArgs(strings.Fields(args))
	err = command.Execute()
	return out.String(), errOut.String(), err
}

type result struct {
	Encoding     string
	Segments     int
	Rate, Amount string
}

func TestPrice(t *testing.T) {
	const calls = `{"model": "per_unit", "unit": "0.001", "included": "50000"}`
	out, _, err := run(t, calls, "price in 50000 5000 --format csv")
	if want := "description,quantity,rate,amount\nincluded,50000,0,0\nunits,5000,0.001,5\ntotal,,,5\n"; err != nil || out != want {
		t.Errorf("got %q, %v", out, err)
	}
	const resale = "\ufeff" + `{"model": "cost_plus", "markup": 1.5, "fallback": 0.5, "rounding": "down", "places": 2, "included": 1}`
	out, _, err = run(t, resale, "price in 0.35 0.35 0 --format json")
	var got result
	if err != nil || json.Unmarshal([]byte(out), &got) != nil || got.Amount != "1.02" {
		t.Errorf("got %s, %v", out, err)
	}
}

func TestLogs(t *testing.T) {
	const calls = "From,To,Duration\n+33 1 23,0039-06-1234,32\n3312,39061234,75\n,+39061234,61\n+331,+39061234,0\n"
	for name, c := range map[string]struct {
		input, args string
		want        []result
	}{
		"bodies": {
			"To,Body\n+39 333 123 4567,hi\n00393331234567," + strings.Repeat("ж", 71) + "\n1-415-555-2671,\n", "sms --deck sms.csv",
			[]result{{"gsm7", 1, "0.1", "0.1"}, {"ucs2", 2, "0.1", "0.2"}, {"gsm7", 1, "0.01", "0.01"}},
		},
		"counts": {"to;num_segments\n393331234567;3\n", "sms --deck sms.csv", []result{{"", 3, "0.1", "0.3"}}},
		"a Twilio log": {
			"From,To,Body,NumSegments,Direction\n+14155552671,+393331234567,hi,2,outbound-api\n+14155552671,+393331234567,hi,0,inbound\n",
			"sms --deck sms.csv", []result{{"gsm7", 2, "0.1", "0.2"}, {"gsm7", 1, "0.005", "0.005"}},
		},
		"SMS flags": {
			"To,NumSegments\n+393331234567,3\n+14155552671,1\n", "sms --deck sms.csv --per-message --markup 3 --floor 0 --override IT=0.02",
			[]result{{"", 3, "0.06", "0.06"}, {"", 1, "0.006", "0.006"}},
		},
		"calls": {
			calls, "calls --deck voice.csv",
			[]result{{"", 0, "0.012", "0.012"}, {"", 0, "0.012", "0.024"}, {"", 0, "0.2", "0.4"}, {"", 0, "0.012", "0"}},
		},
		"call flags": {
			calls, "calls --deck voice.csv --markup 1 --increments 30/6 --connect-fee 1 --rounding half-up --places 3",
			[]result{{"", 0, "0.006", "1.004"}, {"", 0, "0.006", "1.008"}, {"", 0, "0.1", "1.11"}, {"", 0, "0.006", "0"}},
		},
		"no rows": {"From,To,Duration\n", "calls --deck voice.csv", []result{}},
	} {
		t.Run(name, func(t *testing.T) {
			out, _, err := run(t, c.input, c.args+" --format json in")
			var got []result
			if err != nil || json.Unmarshal([]byte(out), &got) != nil {
				t.Fatalf("got %s, %v", out, err)
			}
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

// Each row ends with the amount that it must give, and a part of the explanation.
func TestARealLogIsTakenWhole(t *testing.T) {
	for args, log := range map[string]string{
		"sms --deck sms.csv --numbers numbers.csv": `From,To,NumSegments,Status,Direction,amount,why
+12025550100,22395,,failed,outbound-api,0,its status is failed
+12025550100,+393331234567,1,Canceled,outbound-api,0,its status is canceled
+12025550100,+393331234567,0,scheduled,outbound-api,0,its status is scheduled
+12025550100,+393331234567,2,undelivered,outbound-api,0.2,IT outbound
whatsapp:+12025550100,whatsapp:+393331234567,1,read,outbound-api,0,went by whatsapp
rcs:shop,+393331234567,1,read,outbound-api,0,went by rcs
+393331234567,+12025550100,2,received,inbound,0.028,US local number
22395,+18005550100,1,received,inbound,0.016,US toll free number
+393331234567,22395,1,received,inbound,0,short code`,
		"sms --deck sms.csv": `From,To,NumSegments,Status,Direction,amount,why
+393331234567,22395,1,delivered,outbound-api,0.1,IT outbound
22395,+393331234567,2,received,inbound,0.2,IT inbound
SHOP,+393331234567,2,received,inbound,0.2,IT inbound
,39333,1,delivered,outbound-api,0,short code
39123,+12025550100,1,delivered,outbound-api,0.01,US outbound`,
		"calls --deck voice.csv --numbers numbers.csv": `From,To,Duration,Status,Direction,amount,why
+12025550100,+39061234567,null,busy,outbound-api,0,its status is busy
+12025550100,nowhere,0,No Answer,outbound-api,0,its status is no-answer
+12025550100,+39061234567,,in-progress,outbound-api,0,has no duration
client:ann,,70,completed,inbound,0,dialer
client:ann,+39061234567,70,completed,inbound,0,dialer
+12025550100,client:ann,70,completed,outbound-dial,0,dialer
+12025550100,sip:ann@example.com,70,completed,outbound-dial,0,went by sip
whatsapp:+12025550100,whatsapp:+39061234567,70,completed,outbound-api,0,went by whatsapp
+12025550100,39123,70,completed,outbound-api,0,short code
+12025550100,+39061234567,61,completed,outbound-dial,0.4,to +39
client:ann,+39061234567,61,completed,outbound-dial,0.4,to +39
+39061234567,+12025550100,61,completed,inbound,0.04,US local number
anonymous,+18005550100,61,completed,inbound,0.12,US toll free number
+39061234567,+12025550100,61,completed,trunking-originating,0.016,trunk calls
+390612345678,+39800123456,60,completed,inbound,0.1,IT toll free number
+393331234567,+39800123456,60,completed,inbound,0.8,IT toll free number
anonymous,+39800123456,60,completed,inbound,0.8,IT toll free number
anonymous,+447400123456,60,completed,inbound,0.022,GB local number`,
	} {
		out, _, err := run(t, log, args+" --format json in")
		var got []struct{ Amount, Explanation string }
		rows := strings.Split(log, "\n")[1:]
		if err != nil || json.Unmarshal([]byte(out), &got) != nil || len(got) != len(rows) {
			t.Fatalf("got %s, %v", out, err)
		}
		for i, row := range rows {
			if want := strings.Split(row, ",")[5:]; got[i].Amount != want[0] || !strings.Contains(got[i].Explanation, want[1]) {
				t.Errorf("%s: got %+v", row, got[i])
			}
		}
	}
}

func TestLogsInAFolderAndAsJSON(t *testing.T) {
	out, _, err := run(t, `{"to":"+393331234567","num_segments":2,"body":null}`, "sms --deck sms.csv --format csv in in")
	if err != nil || strings.Count(out, ",2,0.1,0.2,") != 2 {
		t.Errorf("got %q, %v", out, err)
	}
	// The folder also holds the voice list, which is no log, and comes last.
	_, _, err = run(t, "To,Body\n", "sms --deck sms.csv --numbers numbers.csv .")
	if err == nil || !strings.HasPrefix(err.Error(), "voice.csv") {
		t.Errorf("got %v", err)
	}
}

func TestWarningsGoToStderr(t *testing.T) {
	out, warnings, err := run(t, "To,Body\n+393331234567,hi\n", "sms --deck sms.csv in")
	if err != nil || !strings.Contains(warnings, "warning: sms.csv, line 4: skipped") ||
		strings.Count(out, "\n") != 2 || !strings.Contains(out, "the larger of 0.05 x 2 and 0.01") {
		t.Errorf("got %q and %q, %v", out, warnings, err)
	}
}

func TestBadInputNamesTheCauseAndPrintsNoResult(t *testing.T) {
	manyGood := "To,Body\n" + strings.Repeat("+393331234567,hi\n", 200)
	for _, c := range []struct{ input, args, want string }{
		{manyGood + "3.93E+11,hi\n", "sms --deck sms.csv --format csv in", `in, line 202, column To: "3.93E+11" was turned into scientific notation by a spreadsheet`},
		{"To,Body\n+442079460123,hi\n", "sms --deck sms.csv in", "line 2: the price list has no rate for GB"},
		{"To,Note\n+393331234567,hi\n", "sms --deck sms.csv in", "Body or NumSegments"},
		{"To,NumSegments\n+393331234567,\n", "sms --deck sms.csv in", "no Body to count"},
		{"To,NumSegments\n+393331234567,-1\n", "sms --deck sms.csv in", "between 0 and 255"},
		{"To,Body,Direction\n+393331234567,hi,up\n", "sms --deck sms.csv in", "neither inbound nor outbound"},
		{manyGood, "sms in", "--deck is required"},
		{manyGood, "sms --deck voice.csv in", "this is a voice price list"},
		{manyGood, "sms --deck sms.csv --markup 0 in", "must be above zero"},
		{manyGood, "sms --deck sms.csv --override IT in", "--override"},
		{manyGood, "sms --deck sms.csv --override =1 in", "--override"},
		{"From,To,Duration\n3.93E+11,+3906,1\n", "calls --deck voice.csv in", "column From"},
		{"From,To,Duration\n+331,+3906,-1\n", "calls --deck voice.csv in", `column Duration: "-1" must lie between`},
		{"From,To,Duration\n+331,+4420,1\n", "calls --deck voice.csv in", "no rate"},
		{"To,Body\n+8821612345678,hi\n", "sms --deck sms.csv in", "no rate for a number of no country"},
		{"From,To,Duration,Status\n+331,+3906,,completed\n", "calls --deck voice.csv in", `column Duration: "" is not a number`},
		{"From,To,Duration,Direction\n+331,+3906,1,inbound\n", "calls --deck voice.csv in", "line 2: the call is inbound"},
		{"From,To,Duration,Direction\n+331,+390612345678,1,inbound\n", "calls --deck voice.csv --numbers numbers.csv in", "no rate for inbound calls on a local number of IT"},
		{"", "calls --deck numbers.csv in", "this is a list of number prices"},
		{"", "calls --deck voice.csv --increments 0/6 in", "--increments"},
		{"{\n\"model\": flat}", "price in 1", "in, line 2: not valid JSON"},
		{`{"model": "flat", "price": "-1"}`, "price in 1", "in: price: must not be negative"},
		{`{"model": "flat", "price": "1"}`, "price in 1 1e999999999", "quantity 2"},
		{`{"model": "flat", "price": "1"}`, "price in -5", "must not be negative"},
		{"null", "price in 1", "model"},
		{strings.Repeat(" ", 1<<20+1), "price in 1", "limit of 1 MiB"},
		{"", "mms", "unknown command"},
	} {
		t.Run(c.want, func(t *testing.T) {
			if out, _, err := run(t, c.input, c.args); err == nil || !strings.Contains(err.Error(), c.want) || out != "" {
				t.Errorf("got %.80q, %v", out, err)
			}
		})
	}
}
