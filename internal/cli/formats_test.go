package cli_test

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
)

func zipped(text string) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, _ = writer.Write([]byte(text)) // A buffer does not fail.
	_ = writer.Close()
	return packed.String()
}

// workbook returns an .xlsx file whose numbers are shown with two decimals.
func (s shell) workbook(from1904 bool, sheets map[string][][]any) string {
	s.Helper()
	check := func(err error) {
		if err != nil {
			s.Fatal(err)
		}
	}
	book := excelize.NewFile()
	check(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	cents, err := book.NewStyle(&excelize.Style{NumFmt: 2})
	check(err)
	for name, rows := range sheets {
		_, err := book.NewSheet(name)
		check(err)
		check(book.SetColStyle(name, "A:Z", cents))
		for i, row := range rows {
			cell, _ := excelize.CoordinatesToCellName(1, i+1)
			check(book.SetSheetRow(name, cell, &row))
		}
	}
	content, err := book.WriteToBuffer()
	check(err)
	return s.file("book.xlsx", content.String())
}

// Each log has three messages of acme in July: two at 0.35, and the last without a price.
func TestLogsAsTwiliosToolsWriteThem(t *testing.T) {
	sh := shell{T: t}
	bulk := []string{
		`{"sid":"SM1","account_sid":"acme","direction":"outbound-api","status":"sent","date_sent":"2026-07-01T10:00:00Z","price":"-0.35"}`,
		`{"sid":"SM2","account_sid":"acme","direction":"outbound-api","status":"sent","date_sent":"2026-07-02T10:00:00Z","price":-0.35}`,
		`{"sid":"SM3","account_sid":"acme","direction":"outbound-api","status":"sent","date_sent":"2026-07-03T10:00:00Z","to":null}`,
	}
	folder := t.TempDir()
	for path, content := range map[string]string{
		"2026-07-01.json.gz": zipped(bulk[0] + "\n" + bulk[1]), "later/2026-07-03.json.gz": zipped(bulk[2]),
		".DS_Store": "\x00", "plans.csv": acmePlans,
	} {
		path = filepath.Join(folder, path)
		if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte(content), 0o600) != nil {
			t.Fatal(path)
		}
	}
	plans := filepath.Join(folder, "plans.csv")
	for _, log := range []string{
		folder,
		sh.file("cli.json", "[\n  "+strings.NewReplacer("_s", "S", "Z", ".000Z").Replace(strings.Join(bulk, ",\n  "))+"\n]\n"),
		sh.file("cli.tsv", strings.ReplaceAll(`sid|accountSid|direction|status|dateSent|price|priceUnit
SM1|acme|outbound-api|sent|Jul 01 2026 00:30:00 GMT+0200|-0.35000|USD
SM2|acme|outbound-api|sent|Jul 02 2026 16:03:00 GMT+0200|-0.35000|USD
SM3|acme|outbound-api|sent|Jul 31 2026 14:59:59 GMT-0700|null|null
SM4|acme|outbound-api|queued|null|null|null
`, "|", "\t")),
		sh.file("sheet.csv", `SMS Message SID,Account SID,To Number,Direction,Status,Date Sent (UTC),Price (USD)
SM1,acme,="+12025550101",outbound-api,sent,2026-06-30 22:30,-$0.35
SM2,"=""acme""",="+12025550101",outbound-api,sent,2026-07-02 14:03,($0.35)
SM3,acme,="+12025550101",outbound-api,sent,2026-07-31 21:59,$ -
Total,,,,,,-$0.70
`),
	} {
		sh.equal(sh.ok(july("--plans", plans, log)...).stdout, acmeDue)
		db := testdb.SQLite(t).Address
		sh.ok("import", "--db", db, "--plans", plans, log)
		sh.equal(sh.ok(july("--db", db)...).stdout, acmeDue)
	}
	sh.contains(sh.ok(july("--plans", plans, filepath.Join(folder, "later"))...).stderr, "2026-07-03.json.gz: no message has a price")
	sh.fails(1, "plans.csv: none of the first 51 lines", july("--plans", sh.file("plans.csv", acmePlans), folder)...)
}

func TestEmptyFilesInAFolderArePassedOver(t *testing.T) {
	sh, folder := shell{T: t}, t.TempDir()
	add := func(name, content string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	add("a.csv", "")
	add("c.csv", "\ufeff\r\n")
	add("d.json.gz", zipped(""))
	plans := sh.file("plans.csv", plansHeader+"acme,pro,true,0,\n")
	sh.fails(1, "holds no log", july("--plans", plans, folder)...)
	sh.fails(1, "a.csv: the file is empty", july("--plans", plans, filepath.Join(folder, "a.csv"))...)

	add("b.csv", "Sid,AccountSid,To,Direction,Status,SentDate,Price,Body\nSM1,acme,+393331234567,outbound-api,sent,2026-07-02T14:03:00Z,-0.10,hi\n")
	sh.equal(sh.ok(july("--plans", plans, folder)...).stdout, dueHeader+"acme,2026-07,1,0,1,0,0.10,0.15,USD,0.05\n")
	sh.contains(sh.ok("import", "--db", testdb.SQLite(t).Address, folder).stderr, "Read 1 row of messages.")
	deck := sh.file("sms.csv", "ISO,Country,Description,Price / msg\nIT,Italy,ITALY Outbound SMS - Other,0.05\n")
	sh.contains(sh.ok("rate", "sms", "--deck", deck, "--format", "csv", folder).stdout, ",IT,gsm7,1,0.1,0.1,")

	// An empty sheet does not make the rest of its workbook empty.
	book := sh.workbook(false, map[string][][]any{"Notes": {{"no log"}}})
	sh.fails(1, "sheet Notes: none of the first 51 lines", july("--plans", plans, filepath.Dir(book))...)
}

func TestWorkbooks(t *testing.T) {
	sh := shell{T: t}
	at := func(day, hour, minute, second int) time.Time {
		return time.Date(2026, 7, day, hour, minute, second, 0, time.UTC)
	}
	messages := [][]any{
		{"July"}, {},
		{"Sid", "AccountSid", "Body", "Direction", "Status", "SentDate", "Price"},
		{"SM1", 12025550100, "two\nlines", "outbound-api", "sent", at(1, 0, 0, 0), -0.0083},
		{"SM2", 12025550100, nil, "outbound-api", "sent", "2026-07-02T10:00:00Z", "-8.3000000000000001E-3"},
		{"SM3", 12025550100, nil, "outbound-api", "sent", at(31, 23, 59, 59)},
		{"SM4", 12025550100, nil, "outbound-api", "sent", at(32, 0, 0, 0)},
		{nil, nil, nil, nil, nil, nil, -0.0166},
	}
	plans := [][]any{{"account", "plan", "sms_enabled", "sms_quota", "start_month"}, {"12025550100", "pro", true, 0, at(1, 0, 0, 0)}}
	for _, from1904 := range []bool{false, true} {
		book := sh.workbook(from1904, map[string][][]any{"Log": messages, "Plans": plans})
		sh.equal(sh.ok(july("--plans", book, book)...).stdout, dueHeader+"12025550100,2026-07,3,0,3,1,0.0166,0.52,USD,0.5034\n")
	}
	fails := func(why, log string) { sh.fails(1, why, july("--plans", sh.file("plans.csv", acmePlans), log)...) }
	fails("are both a Twilio message log", sh.workbook(false, map[string][][]any{"A": messages, "B": messages}))
	fails("book.xlsx, sheet Plans, line 1: not a Twilio message log", sh.workbook(false, map[string][][]any{"Plans": {{"Sid"}}}))
	messages[4][4] = "lost"
	fails(`book.xlsx, sheet Log, line 5, column Status: "lost"`, sh.workbook(false, map[string][][]any{"Log": messages}))

	whole, err := os.ReadFile(sh.workbook(false, map[string][][]any{"Log": messages[:4]}))
	if err != nil {
		t.Fatal(err)
	}
	fails("a workbook that is damaged", sh.file("cut.xlsx", string(whole[:len(whole)/2])))
	// The directory at the end states a part's size 22 bytes before its name.
	size := bytes.LastIndex(whole, []byte("xl/worksheets/sheet2.xml")) - 22
	whole[size]--
	fails("a workbook that is damaged", sh.file("short.xlsx", string(whole)))
	whole[size+3] = 0x7f
	fails("unpacks to more than the limit of 1024 MiB", sh.file("large.xlsx", string(whole)))
}

func TestOtherChannelsAreSkippedUnlessNamed(t *testing.T) {
	sh := shell{T: t}
	files := []string{"--plans", sh.file("plans.csv", plansHeader+"acme,pro,true,0,\n"), sh.file("log.csv", logHeader+
		`SM1,acme,+12025550100,outbound-api,sent,2026-07-02T14:03:00Z,-0.10,USD
SM2,acme,whatsapp:+12025550100,outbound-api,read,2026-07-02T14:03:00Z,-0.20,USD
SM3,acme,rcs:acme_agent,outbound-api,read,2026-07-02T14:03:00Z,-0.40,USD
`)}
	r := sh.ok(july(files...)...)
	sh.equal(r.stdout, dueHeader+"acme,2026-07,1,0,1,0,0.10,0.15,USD,0.05\n")
	sh.contains(r.stderr, "skipped 2: 1 rcs, 1 whatsapp.")
	sh.equal(sh.ok(july(append(files, "--channels", "WhatsApp")...)...).stdout, dueHeader+"acme,2026-07,2,0,2,0,0.30,0.45,USD,0.15\n")
	sh.equal(sh.ok(july(append(files, "--channels", "all")...)...).stdout, dueHeader+"acme,2026-07,3,0,3,0,0.70,1.05,USD,0.35\n")
	sh.fails(2, "want names with commas", july(append(files, "--channels", "rcs;whatsapp")...)...)
}

func TestTheSharedSamplesOfTwiliosTools(t *testing.T) {
	sh, plans := shell{T: t}, testenv.SharedData(t, "logs/plans.csv")
	for log, due := range map[string]string{"cli-null.tsv": "0.51", "bulk-export.json": "0.01", "console-whatsapp.csv": "0.01"} {
		sh.contains(sh.ok(july("--plans", plans, testenv.SharedData(t, "logs/"+log))...).stdout, ","+due+",USD,")
	}
}
