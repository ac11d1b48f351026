package spool

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// head is the next record of a run.
type head struct {
	prefix
	record []byte
	run    *bufio.Reader
}

// advance returns io.EOF at the end of the run.
func (h *head) advance() error {
	length, err := h.run.Peek(lengthBytes)
	if err != nil {
		return err
	}
	stored, err := h.run.Peek(lengthBytes + int(binary.BigEndian.Uint16(length)))
	if err != nil {
		return errors.New(err.Error()) // Even io.EOF is a failure within a record.
	}
	// The bytes stay in the buffer until the next Peek.
	h.record, h.prefix = stored[lengthBytes:], prefixOf(stored[lengthBytes:])
	_, err = h.run.Discard(len(stored))
	return err
}

func (h *head) before(other *head) bool {
	if order := h.compare(other.prefix); order != 0 {
		return order < 0
	}
	return bytes.Compare(h.record, other.record) < 0
}

// merge visits the records of sorted runs in order. Its heap starts with an empty
// head for each run, which sorts first and is skipped.
func merge(ctx context.Context, runs []io.Reader, visit func(record []byte) error) error {
	heap := make([]*head, len(runs))
	for i, run := range runs {
		heap[i] = &head{run: bufio.NewReaderSize(run, bufferBytes)}
	}
	for count := 0; len(heap) > 0; count++ {
		if count%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if count >= len(runs) {
			if err := visit(heap[0].record); err != nil {
				return err
			}
		}
		switch err := heap[0].advance(); {
		case err == nil:
		case errors.Is(err, io.EOF):
			heap[0], heap = heap[len(heap)-1], heap[:len(heap)-1]
		default:
			return fmt.Errorf("read a temporary file: %w", err)
		}
		sink(heap)
	}
	return nil
}

// sink moves the first of a heap down to its place.
func sink(heap []*head) {
	for i, child := 0, 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(heap[i]) {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}
