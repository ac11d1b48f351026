package cli_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/leanovate/gopter/gen"
	"github.com/leanovate/gopter/prop"

	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
)

// randomMonth returns plans of every kind, and a log of several blocks in which
// copies disagree and many messages share a time or lie at the ends of July.
func randomMonth(random *rand.Rand) (plans, log string) {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	plans = plansHeader
	for account := range 8 {
		for _, start := range []string{"", "2026-07", "2026-08"} {
			if random.IntN(3) > 0 {
				plans += fmt.Sprintf("a%d,%s,%s,%s,%s\n", account, pick("pro", "pro", "pro", "max", "default", ""),
					pick("true", "true", "true", "false"), pick("0", "1", "25", "60", "9000", ""), start)
			}
		}
	}
	july, rows := time.Date(2026, 6, 30, 22, 0, 0, 0, time.UTC), &strings.Builder{}
	rows.WriteString("Sid,AccountSid,Body,Direction,Status,SentDate,Price,PriceUnit\n")
	for range 2500 {
		status := pick("delivered", "delivered", "sent", "sent", "read", "undelivered", "failed", "queued", "scheduled")
		at := july.AddDate(0, 0, []int{0, 9, 31}[random.IntN(3)]).Add(time.Duration(random.IntN(5)-2) * 700 * time.Nanosecond).Format(time.RFC3339Nano)
		if status == "failed" || status == "queued" || status == "scheduled" {
			at = pick(at, "")
		}
		fmt.Fprintf(rows, "%s%x,a%d,\"%s\",%s,%s,%s,%s,%s\n", pick("SM", "SMé"), random.IntN(120), random.IntN(9),
			strings.Repeat(pick("a,b\n", "text "), 60), pick("outbound-api", "outbound-api", "outbound-reply", "inbound"), status, at,
			pick("", "0", "-0.004", "-0.35", "-12345678901.5", fmt.Sprintf("-0.%09d", random.IntN(1e9))), pick("USD", "usd"))
	}
	return plans, rows.String()
}

func (s shell) onCores(cores int, args ...string) result {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	return s.runContext(s.Context(), args...)
}

func TestFilesGiveWhatTheDatabaseGivesOnAnyNumberOfCores(t *testing.T) {
	properties := testenv.Properties(8)
	properties.Property("results, warnings and the first error", prop.ForAll(func(seed uint64) string {
		random, sh, db := rand.New(rand.NewPCG(seed, 0)), shell{T: t}, testdb.SQLite(t).Address
		plans, log := randomMonth(random)
		terms := strings.Fields([]string{"", "--round-total --markup 1.37", "--fallback 0.013 --go-live 2026-07"}[random.IntN(3)])
		good := []string{"--plans", sh.file("plans.csv", plans), sh.file("log.csv", log)}
		cut := random.IntN(len(log) / 2)
		bad := []string{"--plans", good[1], sh.file("bad.csv", log[:cut]+strings.ReplaceAll(log[cut:], ",-0.35,", ",x,"))}

		wantFailure := sh.runContext(t.Context(), append([]string{"import", "--db", db}, bad...)...)
		imported := sh.ok(append([]string{"import", "--db", db}, good...)...)
		want := sh.ok(july(append(terms, "--db", db)...)...)
		want.stderr = imported.stderr + want.stderr
		var diff string
		for _, cores := range []int{1, 2, 16} {
			diff += cmp.Diff(want, sh.onCores(cores, july(append(terms, good...)...)...), cmp.AllowUnexported(result{}))
			diff += cmp.Diff(wantFailure, sh.onCores(cores, july(append(terms, bad...)...)...), cmp.AllowUnexported(result{}))
		}
		if wantFailure.status != 1 {
			return "the bad log was accepted"
		}
		return diff
	}, gen.UInt64()))
	properties.TestingRun(t)
}

// The database fails the first of three batches, while the next ones are being filled.
func TestAFailedBatchEndsTheImportWithItsCause(t *testing.T) {
	sh, db := shell{T: t}, testdb.SQLite(t)
	const refuse = `CREATE TRIGGER refuse BEFORE INSERT ON tariffa_usage WHEN NEW.id = 'SM00007' BEGIN SELECT RAISE(ABORT, 'no room'); END`
	if _, err := db.DB().Exec(refuse); err != nil {
		t.Fatal(err)
	}
	var log strings.Builder
	for n := range 20_000 {
		fmt.Fprintf(&log, "SM%05d,acme,,outbound-api,sent,2026-07-02T14:03:00Z,-0.10,USD\n", n)
	}
	sh.fails(1, "no room", "import", "--db", db.Address, sh.file("log.csv", logHeader+log.String()))
	var stored int
	if err := db.DB().QueryRow(`SELECT count(*) FROM tariffa_usage`).Scan(&stored); err != nil || stored != 0 {
		t.Errorf("%d messages are stored, %v", stored, err)
	}
}

// One account has more messages than memory holds, and more costs than are counted at once.
func TestALargeAccountIsSortedOnDisk(t *testing.T) {
	const messages = 60_000
	var log strings.Builder
	for _, n := range rand.New(rand.NewPCG(1, 0)).Perm(messages + 1000) {
		// Message n is sent at second n, and costs 2 x (n mod 5000) cents.
		n %= messages
		fmt.Fprintf(&log, "SM%032x,acme,,outbound-api,sent,%s,-%d.%02d,USD\n", uint64(n)*0x9e3779b97f4a7c15,
			time.Date(2026, 7, 2, 0, 0, n, 0, time.UTC).Format(time.RFC3339), n%5000/50, n%50*2)
	}
	sh := shell{T: t}
	r := sh.ok(july("--plans", sh.file("plans.csv", plansHeader+"acme,pro,true,50001,\n"), sh.file("log.csv", logHeader+log.String()))...)
	// Two rounds of 1 to 4,999 sum to 24,995,000, and message 55,000 has no cost.
	sh.equal(r.stdout, dueHeader+"acme,2026-07,60000,50001,9999,1,499900.00,749850.50,USD,249950.50\n")
	sh.contains(r.stderr, "1000 duplicate")
}
