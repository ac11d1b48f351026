package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
)

func TestFromALogToPaidInvoices(t *testing.T) {
	testdb.Each(t, func(t *testing.T, database testdb.DB) {
		sh, db := shell{T: t, terminal: true}, database.Address
		const header = "number,account,net,tax,total,due,credited,refundable,currency,status,due_date\n"
		all := []string{"bill", "--db", db, "--period", "2026-07", "--all", "--invoice", "--actor", "ada", "--format", "csv"}
		sh.ok("settings", "--db", db, sh.file("settings.json", `{"issuer": {"name": "Seller"}, "tax": {"rates": [{"name": "VAT", "percent": "22"}]}}`))
		sh.ok("import", "--db", db, "--accounts", sh.file("accounts.csv", "account,name\nacme,Acme\ncora,Cora\n"),
			"--plans", sh.file("plans.csv", plansHeader+"acme,pro,true,0,\nbolt,pro,true,0,\ncora,pro,true,0,\n"),
			sh.file("log.csv", logHeader+`SM1,acme,,outbound-api,sent,2026-07-02T14:03:00Z,-100,USD
SM2,bolt,,outbound-api,sent,2026-07-02T14:03:00Z,-2,USD
SM3,cora,,outbound-api,sent,2026-07-02T14:03:00Z,,USD
`))
		sh.fails(1, "from 153.00 to 153.50 USD", append(all, "--confirm", "153")...)
		first := sh.runContext(t.Context(), append(all, "--confirm", "153.50", "--hold-fallback")...)
		sh.contains(first.stdout, "acme,2026-07,1,0,1,0,100.00,150.00,USD,50.00,1,unpaid,ada,2026-08-03T09:00:00Z,INV-2026-0001\n")
		sh.contains(first.stderr, "\rBilling", "cora is held back with 0.50 USD", "account bolt failed", "Billed 150.00 USD to 1 account")
		if first.status != 1 {
			t.Errorf("a run with a failure exits with %d", first.status)
		}
		sh.ok("import", "--db", db, "--accounts", sh.file("accounts.csv", "account,name\nbolt,Bolt\n"))
		sh.contains(sh.ok(all...).stderr, "Billed 3.50 USD to 2 accounts")
		sh.contains(sh.ok(all...).stderr, "Billed 0.00 USD to 0 accounts")

		sh.ok(onAcme("paid", db, "bo", "--ref", "wire 7")...)
		sh.ok("import", "--db", db, sh.file("late.csv", logHeader+"SM4,acme,,outbound-api,sent,2026-07-20T10:00:00Z,-10,USD\n"))
		sh.equal(sh.ok(onAcme("correct", db, "bo", "--confirm", "15")...).stdout, "account,period,amount,currency,invoice\nacme,2026-07,15.00,USD,INV-2026-0004\n")
		sh.fails(1, "nothing has changed", onAcme("correct", db, "bo")...)

		folder := filepath.Join(t.TempDir(), "july")
		sh.equal(sh.ok("invoices", "--db", db, "--period", "2026-07", "--out", folder, "--as", "pdf", "--format", "csv").stdout, header+
			`INV-2026-0001,acme,150.00,33.00,183.00,0.00,,,USD,paid,2026-09-02
INV-2026-0002,bolt,3.00,0.66,3.66,3.66,,,USD,finalized,2026-09-02
INV-2026-0003,cora,0.50,0.11,0.61,0.61,,,USD,finalized,2026-09-02
INV-2026-0004,acme,15.00,3.30,18.30,18.30,,,USD,finalized,2026-09-02
`)
		if file, err := os.ReadFile(filepath.Join(folder, "INV-2026-0004.pdf")); err != nil || !strings.HasPrefix(string(file), "%PDF") {
			t.Errorf("the last invoice has no PDF: %v", err)
		}
		sh.equal(sh.ok("invoices", "--db", db, "--period", "2026-08", "--format", "csv").stdout, header)
		sh.contains(strings.Join(strings.Fields(sh.ok("invoices", "--db", db).stdout), ""),
			`{"number":"INV-2026-0002","account":"bolt","net":"3.00","tax":"0.66","total":"3.66","due":"3.66"}`)
	})
}

func TestMisuseOfBillAndInvoices(t *testing.T) {
	sh := shell{T: t}
	t.Chdir(t.TempDir())
	const bill = "bill --db x --period 2026-07 --actor ada"
	for line, why := range map[string]string{
		bill:                                     "either --account or --all",
		bill + " --all --account a":              "either --account or --all",
		bill + " --account a --hold-fallback":    "only --all",
		bill + " --all --invoice --next-invoice": "either --invoice or --next-invoice",
		"invoices --db x --as pdf":               "--as needs --out",
		"invoices --db x --out y --as doc":       "want pdf",
	} {
		sh.fails(2, why, strings.Fields(line)...)
	}
}

func TestCorrectionsArePaidAndRefunded(t *testing.T) {
	sh, db := shell{T: t}, filepath.Join(t.TempDir(), "billing.db")
	message := func(id, status, price string) string {
		return sh.file("log.csv", logHeader+id+",acme,,outbound-api,"+status+",2026-07-02T14:03:00Z,"+price+",USD\n")
	}
	invoices := func() string {
		listed := sh.ok("invoices", "--db", db, "--format", "csv")
		sh.equal(listed.stderr, "")
		return listed.stdout
	}
	sh.ok("import", "--db", db, "--accounts", sh.file("accounts.csv", "account,name\nacme,Acme\n"),
		"--plans", sh.file("plans.csv", plansHeader+"acme,pro,true,0,\n"), message("SM1", "sent", "-100"))
	sh.ok(onAcme("bill", db, "ada", "--invoice")...)
	sh.ok(onAcme("paid", db, "bo", "--ref", "wire 1")...)
	sh.ok("import", "--db", db, message("SM2", "sent", "-20"))
	sh.ok(onAcme("correct", db, "bo")...)
	sh.fails(1, "it is paid", onAcme("paid", db, "bo", "--ref", "wire 1")...)
	sh.ok(onAcme("paid", db, "bo", "--ref", "wire 2")...)
	sh.fails(1, "it is paid", onAcme("paid", db, "bo", "--ref", "wire 3")...)
	sh.contains(invoices(), "INV-2026-0002,acme,30.00,0.00,30.00,0.00,,,USD,paid")

	sh.ok("import", "--db", db, message("SM2", "failed", ""))
	sh.ok(onAcme("correct", db, "bo")...)
	sh.contains(invoices(), "INV-2026-0002,acme,30.00,0.00,30.00,0.00,30.00,30.00,USD,paid")
	refund := []string{"refund", "--db", db, "--account", "acme", "--actor", "bo", "--format", "csv", "--number"}
	sh.contains(sh.ok(append(refund, "INV-2026-0002")...).stdout, "INV-2026-0002,acme,30.00,0.00,30.00,0.00,30.00,,USD,paid")
	sh.fails(1, "0.00 is left to refund", append(refund, "INV-2026-0002")...)
	sh.fails(1, "acme has no INV-7", append(refund, "INV-7")...)

	step := func(name string, more ...string) []string {
		return append([]string{name, "--db", db, "--account", "acme", "--actor", "bo", "--number", "INV-2026-0001", "--reason", "Bounced", "--format", "csv"}, more...)
	}
	sh.fails(1, "cannot write off a paid invoice", step("write-off")...)
	sh.fails(1, "is no payment that staff recorded", step("reverse-payment", "--ref", "wire 2")...)
	for range 2 {
		sh.contains(sh.ok(step("reverse-payment")...).stdout, "150.00,150.00,,,USD,finalized")
	}
	sh.contains(sh.ok(step("write-off")...).stdout, "150.00,150.00,,,USD,written_off")
	sh.contains(sh.ok("invoices", "--db", db, "--from", "2026-01-01").stdout, `"written_off": true`)
	for _, filter := range []string{"--to=2025-12-31", "--overdue", "--below-minimum"} {
		sh.equal(sh.ok("invoices", "--db", db, filter).stdout, "[]\n")
	}
	sh.fails(2, "--to lies before --from", "invoices", "--db", db, "--from", "2026-02-01", "--to", "2026-01-31")
}
