package spool

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"slices"
)

// run is records in memory.
type run struct {
	data  []byte
	index []entry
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
	slices.SortFunc(r.index, r.compare)
	for _, e := range r.index {
		if err := visit(r.record(e)); err != nil {
			return err
		}
	}
	return nil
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
