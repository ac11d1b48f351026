// Package spool sorts any number of short records by their bytes, in little
// memory. What does not fit waits in a temporary file, in sorted runs.
package spool

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"

	"golang.org/x/sync/errgroup"
)

const (
	// MaxRecord is the length of the longest record.
	MaxRecord = 4096
	// A record is stored after its length.
	lengthBytes = 2
	// writers is how many runs are sorted and written while the next one fills.
	writers = 2
	// bufferBytes is the memory that reading or writing one run takes.
	bufferBytes = 16 << 10
)

// Spool holds records until they are drained. It is not safe for concurrent use.
type Spool struct {
	runBytes int
	filling  *run
	count    int

	file    *os.File
	size    int64
	spilled []io.Reader // the runs in the file
	writing errgroup.Group
	spare   chan *run
}

// New returns a spool that starts a new run after runBytes of records. It takes
// up to ten times that in memory.
func New(runBytes int) *Spool {
	s := &Spool{runBytes: runBytes, filling: &run{}, spare: make(chan *run, writers+1)}
	for range writers {
		s.spare <- &run{}
	}
	return s
}

// Add copies a record of 1 to MaxRecord bytes.
func (s *Spool) Add(record []byte) error {
	s.count++
	if s.filling.add(record); len(s.filling.data) < s.runBytes {
		return nil
	}
	return s.spill()
}

// Len returns the number of records.
func (s *Spool) Len() int { return s.count }

// spill has the current run written in the background. Drain reports a failure.
func (s *Spool) spill() (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "tariffa-"); err != nil {
			return fmt.Errorf("make a temporary file: %w", err)
		}
		// Where an open file can be removed, not even a kill leaves it behind.
		_ = os.Remove(s.file.Name())
	}
	full, start, length := s.filling, s.size, int64(len(s.filling.data))
	s.size, s.spilled = start+length, append(s.spilled, io.NewSectionReader(s.file, start, length))
	s.writing.Go(func() error {
		defer func() { s.spare <- full }()
		return full.write(io.NewOffsetWriter(s.file, start))
	})
	s.filling = <-s.spare
	s.filling.reset()
	return nil
}

// Drain shows visit each record in order, until it fails, and empties the spool.
// A record is valid only during its call.
func (s *Spool) Drain(ctx context.Context, visit func(record []byte) error) error {
	defer s.Reset()
	if len(s.spilled) == 0 {
		return s.filling.each(visit)
	}
	spillErr := s.spill()
	if err := cmp.Or(s.writing.Wait(), spillErr); err != nil {
		return fmt.Errorf("write a temporary file: %w", err)
	}
	return merge(ctx, s.spilled, visit)
}

// Reset empties the spool, and removes its file.
func (s *Spool) Reset() {
	_ = s.writing.Wait() // The records are not wanted.
	if s.file != nil {
		_, _ = s.file.Close(), os.Remove(s.file.Name())
	}
	s.filling.reset()
	s.count, s.file, s.size, s.spilled = 0, nil, 0, nil
}
