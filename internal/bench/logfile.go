package main

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/internal/abort"
)

// logFile is a made-up July, as Twilio's Console exports it, with its plans.
type logFile struct {
	log, plans string
	messages   int
	// stored counts the outbound messages, and sent those of them that are usage.
	stored, sent int64
}

// writeLog writes messages of 1,000 accounts in no order. One row in 50 repeats
// an earlier one, and the quotas cover about half of the messages.
func (r *rig) writeLog(messages int) logFile {
	base, accounts := filepath.Join(r.dir, r.name()), r.sized(1000)
	f := logFile{log: base + ".csv", plans: base + "-plans.csv", messages: messages}
	plans := []byte("account,plan,sms_enabled,sms_quota,start_month\n")
	for account := range accounts {
		plans = fmt.Appendf(plans, "%s,pro,true,%d,2026-01\n", accountSID(account), messages/accounts/2)
	}
	file := abort.Must(os.Create(f.log))
	r.later(func() error { return os.Remove(f.log) })
	log, repeats := bufio.NewWriterSize(file, 1<<20), rand.New(rand.NewPCG(1, 2))
	_, _ = log.WriteString("From,To,Body,Status,SentDate,ApiVersion,NumSegments,ErrorCode,AccountSid,Sid,Direction,Price,PriceUnit\n")
	for n := range messages {
		switch writeMessage(log, n, accounts) {
		case "delivered", "sent":
			f.stored, f.sent = f.stored+1, f.sent+1
		case "undelivered":
			f.stored++
		}
		if n%50 == 49 {
			writeMessage(log, repeats.IntN(n), accounts)
		}
	}
	abort.If(errors.Join(log.Flush(), file.Close(), os.WriteFile(f.plans, plans, 0o600)))
	return f
}

func accountSID(account int) string {
	return fmt.Sprintf("AC%016x%016x", uint64(account+1)*0x9e3779b97f4a7c15, account)
}

var (
	bodies   = []string{"Your order has shipped.", `"Hi, your car is ready."`, "Grazie è stato spedito", "\"Your code:\n\"\"4711\"\"\""}
	statuses = strings.Fields(strings.Repeat("delivered ", 16) + "sent sent undelivered received")
)

// writeMessage writes the same row whenever it is given the same n. Real SIDs
// come in no order, which is the hard case for an index.
func writeMessage(log *bufio.Writer, n, accounts int) (status string) {
	random := rand.New(rand.NewPCG(uint64(n), 0))
	status, direction, price := statuses[random.IntN(len(statuses))], "outbound-api", ""
	if status == "received" {
		direction = "inbound"
	}
	if random.IntN(100) > 0 {
		price = fmt.Sprintf("-0.%05d", 830+70*random.IntN(200))
	}
	at := julyStart.Add(time.Duration(random.IntN(31*24*3600)) * time.Second)
	_, _ = fmt.Fprintf(log, "+12025550100,+120255501%02d,%s,%s,%s,2010-04-01,1,0,%s,SM%016x%016x,%s,%s,USD\n",
		random.IntN(100), bodies[random.IntN(len(bodies))], status, at.UTC().Format("2006-01-02T15:04:05-07:00"),
		accountSID(random.IntN(accounts)), random.Uint64(), random.Uint64(), direction, price)
	return status
}
