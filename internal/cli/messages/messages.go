// Package messages puts the rows of logs in order, in memory that does not grow
// with them, so that the copies of a message meet.
package messages

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/cli/infile"
	"github.com/tariffa-go/tariffa/internal/cli/spool"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/reports"
)

const (
	// runBytes holds about 17,000 of Twilio's messages, and fits a core's cache.
	runBytes = 1 << 20
	// The accounts are dealt out to parts, which can be added up side by side.
	parts = 4
)

// rules are those of a client with the default settings, which the command's is.
var rules = reports.Defaults[metering.Status]()

// Counts reports whether a message in a status is usage.
func Counts(status metering.Status) bool { return rules.Counts(status) }

// Set holds rows of logs as compact records. It can be read once.
type Set struct {
	parts    [parts]*spool.Spool
	numbers  map[string]uint32 // of the accounts
	accounts []string
	record   []byte
}

// NewSet returns an empty set, which must be closed.
func NewSet() *Set {
	s := &Set{numbers: map[string]uint32{}}
	for i := range s.parts {
		s.parts[i] = spool.New(runBytes)
	}
	return s
}

// Close removes the temporary files of a large set.
func (s *Set) Close() {
	for _, part := range s.parts {
		part.Reset()
	}
}

// Len returns the number of rows.
func (s *Set) Len() (rows int) {
	for _, part := range s.parts {
		rows += part.Len()
	}
	return rows
}

// A record is the number of its account, its ID and a zero byte, which together
// are its key; then its status, time and cost; and last its recipient.
const (
	accountBytes = 4
	timeBytes    = 8
	costBytes    = 12
	// uncounted marks a status that does not count, and makes it sort last.
	uncounted = 0x80
)

// Add takes a row that has an account and a time. It returns the account's
// number, which counts from 0 in the order in which they are first added.
func (s *Set) Add(m *infile.Message) (account int, err error) {
	number, known := s.numbers[m.Account]
	if !known {
		name := strings.Clone(m.Account)
		number = uint32(len(s.accounts))
		s.numbers[name], s.accounts = number, append(s.accounts, name)
	}
	code := byte(slices.Index(infile.Statuses, m.Status))
	if !Counts(m.Status) {
		code |= uncounted
	}
	record := append(binary.BigEndian.AppendUint32(s.record[:0], number), m.ID...)
	record = append(record, 0, code)
	s.record = append(appendCost(appendTime(record, m.At), m.Cost), m.To...)
	return int(number), s.parts[number%parts].Add(s.record)
}

// row is a record that has been taken apart. Its bytes are the record's.
type row struct {
	key, to []byte
	status  metering.Status
	counts  bool
	at      time.Time
	cost    decimals.Fixed
}

func readRow(record []byte) row {
	end := accountBytes + bytes.IndexByte(record[accountBytes:], 0)
	code, rest := record[end+1], record[end+2:]
	return row{
		key: record[:end], status: infile.Statuses[code&^uncounted], counts: code&uncounted == 0,
		at: readTime(rest), cost: readCost(rest[timeBytes:]), to: rest[timeBytes+costBytes:],
	}
}

func (s *Set) account(key []byte) string { return s.accounts[binary.BigEndian.Uint32(key)] }

// Drain shows visit each row: those of an account together, by ID. first is false
// for a further copy of the message before. Copies that count come first.
func (s *Set) Drain(ctx context.Context, visit func(m infile.Message, first bool) error) error {
	var last []byte
	visitRecord := func(record []byte) error {
		r := readRow(record)
		first := !bytes.Equal(r.key, last)
		last = append(last[:0], r.key...)
		return visit(infile.Message{
			Account: s.account(r.key), ID: string(r.key[accountBytes:]), To: string(r.to), At: r.at, Status: r.status, Cost: r.cost,
		}, first)
	}
	for _, part := range s.parts {
		if err := part.Drain(ctx, visitRecord); err != nil {
			return err
		}
	}
	return nil
}

// appendTime keeps microseconds, as the database does. With the sign bit
// flipped, the bytes sort as the times do.
func appendTime(record []byte, at time.Time) []byte {
	return binary.BigEndian.AppendUint64(record, uint64(at.UnixMicro())^1<<63)
}

func readTime(record []byte) time.Time {
	return time.UnixMicro(int64(binary.BigEndian.Uint64(record) ^ 1<<63)).UTC()
}

func appendCost(record []byte, cost decimals.Fixed) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(record, uint64(cost.Whole)), uint32(cost.Billionths))
}

func readCost(record []byte) decimals.Fixed {
	return decimals.Fixed{Whole: int64(binary.BigEndian.Uint64(record)), Billionths: int32(binary.BigEndian.Uint32(record[8:]))}
}
