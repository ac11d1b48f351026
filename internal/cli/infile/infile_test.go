package infile_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/cli/infile"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

const (
	logHeader   = "Sid,AccountSid,To,Direction,Status,SentDate,Price,PriceUnit\n"
	plansHeader = "account,plan,sms_enabled,sms_quota,start_month\n"
)

func readLog(file string) (messages []infile.Message, warnings []string, err error) {
	config := infile.LogConfig{AccountColumn: infile.DefaultAccountColumn, Currency: "USD", Zone: period.DefaultZone()}
	warnings, err = infile.ReadLog("log.csv", strings.NewReader(file), config, func(message infile.Message) error {
		messages = append(messages, message)
		return nil
	})
	return messages, warnings, err
}

func TestLogRowsBecomeEvents(t *testing.T) {
	got, warnings, err := readLog(logHeader + `SM1,acme,+12025550101,outbound-api,delivered,2026-07-02T14:03:00Z,-0.35,usd
SM2,acme,,Outgoing API,Partially Delivered,2026-07-02 16:03:00,-0.004,
SM3,,,outbound-reply,Cancelled,,,
SM4,acme,,inbound,received,2026-07-02T14:03:00Z,-0.0075,USD
`)
	at := time.Date(2026, 7, 2, 14, 3, 0, 0, time.UTC)
	want := []infile.Message{
		{Account: "acme", ID: "SM1", At: at, Cost: decimals.Fixed{Billionths: 350_000_000}, Currency: "USD", Status: "delivered", To: "+12025550101"},
		{Account: "acme", ID: "SM2", At: at, Cost: decimals.Fixed{Billionths: 4_000_000}, Status: "partially_delivered"},
		{ID: "SM3", Status: "canceled"},
		{Other: "inbound"},
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
	if diff := cmp.Diff([]string{
		"log.csv, line 3, column SentDate: a time without an offset was read in Europe/Rome",
		"log.csv: prices without a PriceUnit were read as USD (1)",
	}, warnings); diff != "" {
		t.Error(diff)
	}
}

func TestABadValueInALogIsNamed(t *testing.T) {
	const good = "SM1,acme,+12025550101,outbound-api,delivered,2026-07-02T14:03:00Z,-0.35,USD\n"
	for _, c := range []struct{ old, bad, want string }{
		{"SM1", "", "Sid: the value is required"},
		{"acme", "", "AccountSid: the value is required"},
		{"acme", strings.Repeat("a", 256), "AccountSid: the value is longer than 255 bytes"},
		{"acme", "1.20256E+10", `AccountSid: "1.20256E+10" is a number that a spreadsheet has rounded`},
		{"+12025550101", "+1\x1b2", "To: the value contains a control character"},
		{"outbound-api", "sideways", `Direction: "sideways" is neither inbound nor outbound`},
		{"delivered", "completed", `Status: "completed" is not the status of an outbound message`},
		{"2026-07-02T14:03:00Z", "", `SentDate: "" is not a time`},
		{"2026-07-02T14:03:00Z", "0026-07-02T14:03:00Z", "SentDate: the value must lie in the years 1900 to 9999"},
		{"2026-07-02T14:03:00Z", "02/07/2026 14:03", `SentDate: "02/07/2026 14:03" may be day/month or month/day`},
		{"-0.35", "0.35", `Price: "0.35" is above zero`},
		{"-0.35", "#N/A", `Price: "#N/A" is not a number`},
		{"USD", "EUR", `PriceUnit: "EUR" is not the billing currency, USD`},
	} {
		_, _, err := readLog(logHeader + good + strings.Replace(good, c.old, c.bad, 1))
		if want := "log.csv, line 3, column " + c.want; !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestPlansWithAHistory(t *testing.T) {
	got, warnings, err := infile.ReadPlans("plans.csv", strings.NewReader(plansHeader+`acme,pro,true,"1,800"
acme,max,TRUE,0,2026-07-01
acme,max,yes,0.0,2026-07
acme,,,,2026-09
free,Default,,,
off,pro,false,,
`))
	plan := func(name string, sms quota.Feature) quota.Plan {
		return quota.Plan{Name: name, Features: []quota.Feature{sms}}
	}
	off := quota.Feature{Name: "sms", Kind: quota.SoftLimit, Off: true}
	want := []plans.Assignment{
		{Account: "acme", Plan: plan("pro", quota.Soft("sms", 1800))},
		{Account: "acme", Month: period.NewMonth(2026, 7), Plan: plan("max", quota.Soft("sms", 0))},
		{Account: "acme", Month: period.NewMonth(2026, 9)},
		{Account: "free", Plan: plan("default", off)},
		{Account: "off", Plan: plan("pro", off)},
	}
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(period.Month{})); err != nil || diff != "" || warnings != nil {
		t.Error(err, diff, warnings)
	}
}

func TestABadPlanIsNamed(t *testing.T) {
	for row, want := range map[string]string{
		",pro,true,5,":            "account: the value is required",
		"b,pro,,5,":               `sms_enabled: "" is neither true nor false`,
		"b,pro,true,-5,":          `sms_quota: "-5" must not be negative`,
		"b,pro,true,2.5,":         `sms_quota: "2.5" is not a whole number`,
		"b,pro,true,5,2026-13":    `start_month: invalid month "2026-13"`,
		"b,pro,true,5,2026-07-15": `start_month: invalid month "2026-07-15"`,
		"a,pro,true,6,2026-01":    `start_month: line 2 gives account "a" another plan from the same month`,
	} {
		_, _, err := infile.ReadPlans("plans.csv", strings.NewReader(plansHeader+"a,pro,true,5,2026-01\n"+row))
		if want := "plans.csv, line 3, column " + want; !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRowsThatEndAPlanMustAgreeToo(t *testing.T) {
	_, _, err := infile.ReadPlans("plans.csv", strings.NewReader(plansHeader+"a,,,5,2026-01\na,,,6,2026-01\n"))
	if want := `line 2 gives account "a" another plan`; !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

// What the readers accept, the library must accept too: its errors cannot name
// a line.
func FuzzAcceptedRowsAreValid(f *testing.F) {
	f.Add("SM1,acme,+12025550101,outbound-api,sent,2026-07-02 14:03:00 UTC,\"-0,35\",USD")
	f.Add("acme,pro,true,5,2026-01")
	f.Fuzz(func(t *testing.T, rows string) {
		messages, _, _ := readLog(logHeader + rows)
		for _, message := range messages {
			if event := message.Event(); event.Account != "" && !event.At.IsZero() && event.Validate() != nil {
				t.Error(event.Validate())
			}
		}
		assignments, _, _ := infile.ReadPlans("plans.csv", strings.NewReader(plansHeader+rows))
		for _, row := range assignments {
			if !row.Plan.IsZero() && row.Plan.Validate() != nil {
				t.Error(row.Plan.Validate())
			}
		}
	})
}
