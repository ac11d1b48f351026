package table

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
)

// maxGuesses bounds the memory of Map on a machine with many cores.
const maxGuesses = 32

// Map shows visit what convert makes of each row, exactly as Each would:
// the same values in the same order, the same warnings and the same first error.
// But it works on all cores, so convert must be safe for concurrent use, may see
// a row twice or see text that is no row, and must not rely on Row.Line.
//
// Each block is converted ahead of its turn, on the guess that it starts with a
// record and teaches nothing new about a column. When its turn comes, a block
// whose guess was wrong or that met an error is read again from the true place.
func Map[T any](r *Reader, convert func(Row) (T, error), visit func(T) error) error {
	inTurn := func(row Row) error {
		value, err := convert(row)
		if err != nil {
			return err
		}
		return visit(value)
	}
	var ahead []*guess[T]
	defer func() {
		for _, g := range ahead {
			<-g.done
		}
	}()
	var spare []T
	depth := min(4*runtime.GOMAXPROCS(0), maxGuesses)
	err := r.cursor.each(inTurn)
	for err == nil && (len(ahead) > 0 || !r.blocks.done) {
		for ; len(ahead) < depth && !r.blocks.done; spare = nil {
			ahead = append(ahead, startGuess(r.cursor, r.blocks.next(), spare, convert))
		}
		g := ahead[0]
		if <-g.done; g.holdsAt(r.cursor) {
			r.cursor.advance(g.cursor)
			for i := 0; err == nil && i < len(g.values); i++ {
				err = visit(g.values[i])
			}
		} else {
			r.cursor.scanner.load(g.block)
			err = r.cursor.each(inTurn)
		}
		clear(g.values)
		ahead, spare = slices.Delete(ahead, 0, 1), g.values[:0]
	}
	return err
}

// guess is a block that was converted ahead of its turn.
type guess[T any] struct {
	block   block
	shown   []conventions
	inArray bool

	done   chan struct{}
	cursor *cursor // at the end of the block; it counts lines and records from 0
	values []T
	err    error
}

func startGuess[T any](like *cursor, b block, spare []T, convert func(Row) (T, error)) *guess[T] {
	start := scanner{syntax: like.scanner.syntax, inArray: like.scanner.inArray}
	g := &guess[T]{
		block: b, shown: slices.Clone(like.shown), inArray: start.inArray, done: make(chan struct{}), values: spare,
		cursor: &cursor{file: like.file, scanner: start, shown: slices.Clone(like.shown), guessed: true},
	}
	go func() {
		defer close(g.done)
		g.cursor.scanner.load(b)
		g.err = g.cursor.each(func(row Row) error {
			value, err := convert(row)
			g.values = append(g.values, value)
			return err
		})
	}()
	return g
}

func (g *guess[T]) holdsAt(c *cursor) bool {
	return g.err == nil && c.scanner.rest() == "" && c.scanner.inArray == g.inArray &&
		slices.Equal(c.shown, g.shown) && slices.Equal(c.shown, g.cursor.shown)
}

// advance moves c to the end of a block that another cursor has read.
func (c *cursor) advance(over *cursor) {
	line, records := c.scanner.line, c.scanner.records
	for _, n := range over.notes {
		n.line += line
		c.note(n)
	}
	c.scanner = over.scanner
	c.scanner.line += line
	c.scanner.records += records
}

// blockBytes fits a core's cache, and holds the header's window.
const blockBytes = 256 << 10

// block is a piece of a file's text. Cells are parts of it, and so cost nothing.
type block struct {
	text string
	last bool  // the file ends with it
	err  error // why nothing more could be read
}

// blocks cuts text where a record is likely to end. Only a scanner can be sure,
// so it carries an unfinished record over to the next block.
type blocks struct {
	text   io.Reader
	json   bool
	buffer []byte // what was read beyond the last cut
	done   bool
}

func (b *blocks) next() block {
	for len(b.buffer) < blockBytes {
		n, err := b.text.Read(b.buffer[len(b.buffer):blockBytes])
		b.buffer = b.buffer[:len(b.buffer)+n]
		if b.done = err != nil; errors.Is(err, io.EOF) {
			return block{text: string(b.buffer), last: true}
		} else if err != nil {
			return block{text: string(b.buffer), err: err}
		}
	}
	cut := b.likelyEnd()
	if cut < blockBytes/2 {
		cut = blockBytes
	}
	text := string(b.buffer[:cut])
	b.buffer = append(b.buffer[:0], b.buffer[cut:]...)
	return block{text: text}
}

func (b *blocks) likelyEnd() int {
	if !b.json {
		return bytes.LastIndexByte(b.buffer, '\n') + 1
	}
	// An object that is not the value of a member is a record.
	for before := b.buffer; ; {
		opening := max(bytes.LastIndexByte(before, '{'), 0)
		if before = bytes.TrimRight(before[:opening], jsonSpace); !bytes.HasSuffix(before, []byte(":")) {
			return opening
		}
	}
}
