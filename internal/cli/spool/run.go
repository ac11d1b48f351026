package spool

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"math/bits"
	"slices"
)

// run is records in memory.
type run struct {
	data           []byte
	index, scratch []entry
}

// entry stands for a record while sorting, and mostly spares a look at it.
type entry struct {
	prefix
	at uint32
}

// prefix is the first bytes of a record, as numbers.
type prefix struct {
	high uint64
	low  uint32
}

func prefixOf(record []byte) prefix {
	if len(record) < 12 {
		var padded [12]byte
		copy(padded[:], record)
		record = padded[:]
	}
	return prefix{binary.BigEndian.Uint64(record), binary.BigEndian.Uint32(record[8:])}
}

func (p prefix) compare(other prefix) int {
	if p.high != other.high {
		return cmp.Compare(p.high, other.high)
	}
	return cmp.Compare(p.low, other.low)
}

func (r *run) add(record []byte) {
	r.index = append(r.index, entry{prefixOf(record), uint32(len(r.data))})
	r.data = append(binary.BigEndian.AppendUint16(r.data, uint16(len(record))), record...)
}

func (r *run) reset() { r.data, r.index = r.data[:0], r.index[:0] }

func (r *run) record(e entry) []byte {
	return r.data[e.at+lengthBytes:][:binary.BigEndian.Uint16(r.data[e.at:])]
}

func (r *run) each(visit func(record []byte) error) error {
	r.scratch = slices.Grow(r.scratch[:0], len(r.index))
	r.sort(r.index)
	for _, e := range r.index {
		if err := visit(r.record(e)); err != nil {
			return err
		}
	}
	return nil
}

// sort spreads entries over buckets by the highest bits in which they differ,
// which takes no comparisons, and compares only within small ones.
func (r *run) sort(entries []entry) {
	const bucketBits, few = 8, 12
	var differing uint64
	for _, e := range entries {
		differing |= e.high ^ entries[0].high
	}
	if len(entries) <= few || differing == 0 {
		slices.SortFunc(entries, r.compare)
		return
	}
	shift := max(bits.Len64(differing)-bucketBits, 0)
	var ends [1 << bucketBits]int32
	for _, e := range entries {
		ends[byte(e.high>>shift)]++
	}
	var start int32
	for bucket, count := range ends {
		ends[bucket], start = start, start+count
	}
	for _, e := range append(r.scratch[:0], entries...) {
		entries[ends[byte(e.high>>shift)]] = e
		ends[byte(e.high>>shift)]++
	}
	start = 0
	for _, end := range ends {
		if end-start > 1 {
			r.sort(entries[start:end])
		}
		start = end
	}
}

func (r *run) compare(a, b entry) int {
	if order := a.compare(b.prefix); order != 0 {
		return order
	}
	return bytes.Compare(r.record(a), r.record(b))
}

func (r *run) write(file io.Writer) error {
	w := bufio.NewWriterSize(file, bufferBytes)
	_ = r.each(func(record []byte) error { // Flush reports a failure.
		_, err := w.Write(append(binary.BigEndian.AppendUint16(w.AvailableBuffer(), uint16(len(record))), record...))
		return err
	})
	return w.Flush()
}
