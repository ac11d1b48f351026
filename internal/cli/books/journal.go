package books

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode"

	"github.com/tariffa-go/tariffa/ledger"
)

// journalAccounts puts each bucket under a name from which hledger infers its
// type, so that its balance sheet and income statement work.
var journalAccounts = map[ledger.Bucket]string{
	ledger.Cash:       "assets:cash",
	ledger.Receivable: "assets:receivable",
	ledger.Wallet:     "liabilities:wallet",
	ledger.Grants:     "liabilities:grants",
	ledger.Tax:        "liabilities:tax",
	ledger.Revenue:    "revenues:usage",
	ledger.Promotions: "expenses:promotions",
}

// WriteJournal writes an hledger journal, with dates in zone. Every posting
// asserts the ledger's balance, so hledger refuses the file if it sums to
// anything else. Entries that move no money are left out.
func WriteJournal(w io.Writer, entries Entries, zone *time.Location) error {
	out := bufio.NewWriter(w)
	_, _ = out.WriteString("decimal-mark .\n") // It only fills the buffer.
	var latest time.Time
	for entry, err := range entries {
		if err != nil {
			return err
		}
		// hledger checks assertions by date, but the clocks of two processes can
		// disagree: no entry is dated before the one that it follows.
		if entry.Seq == 1 || entry.At.After(latest) {
			latest = entry.At
		}
		if len(entry.Legs) == 0 {
			continue
		}
		if _, err := out.WriteString(transaction(&entry, latest.In(zone))); err != nil {
			return err
		}
	}
	return out.Flush()
}

func transaction(entry *ledger.Entry, at time.Time) string {
	var text strings.Builder
	account, currency := encode(entry.Book.Account, ":"), entry.Book.Currency
	fmt.Fprintf(&text, "\n%s (%d) %s | %s\n", at.Format(time.DateOnly), entry.Seq, account,
		encode(strings.TrimSpace(string(entry.Kind)+" "+entry.Memo), ""))
	for _, tag := range [][2]string{{"source", entry.Key.Source}, {"reference", entry.Key.Reference}, {"actor", entry.Actor}} {
		if tag[1] != "" {
			fmt.Fprintf(&text, "    ; %s: %s\n", tag[0], encode(tag[1], ",["))
		}
	}
	for _, m := range movements(entry) {
		fmt.Fprintf(&text, "    %s:%s  %s %s = %s %s\n",
			journalAccounts[m.Bucket], account, m.money(m.Amount), currency, m.money(m.balance), currency)
	}
	return text.String()
}

// encode percent-encodes what has a meaning in a journal, and the characters
// in also. Different texts stay different, so no two accounts merge. Only a
// single space between words is kept: two would end an account's name.
func encode(text, also string) string {
	var encoded strings.Builder
	for i, r := range text {
		looseSpace := r == ' ' && (i == 0 || i == len(text)-1 || text[i-1] == ' ')
		if unicode.IsPrint(r) && !looseSpace && !strings.ContainsRune("%;|"+also, r) {
			encoded.WriteRune(r)
			continue
		}
		for _, b := range []byte(string(r)) {
			fmt.Fprintf(&encoded, "%%%02X", b)
		}
	}
	return encoded.String()
}
