package infile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"time"

	"github.com/shopspring/decimal"
	"github.com/xuri/excelize/v2"

	"github.com/tariffa-go/tariffa/internal/table"
)

// sheetDigits is the precision of a spreadsheet. It stores further digits, which
// are the noise of binary fractions: 0.0083 as 8.3000000000000001E-3.
const sheetDigits = 15

var (
	errNoWorkbook = errors.New("this is an archive, or a workbook that is damaged or not .xlsx: unpack it, or save the sheet as CSV")
	// storedNumber matches a number with noise, a whole one with ".0", or one with
	// an exponent. It does not match 3.93E+11, which is text that has lost digits.
	storedNumber = regexp.MustCompile(`^-?(\d{1,15}\.0|\d{1,15}\.\d{9,32}|\d\.\d{1,32}[eE]\d\d?|\d(\.\d{1,32})?[eE]-\d\d?)$`)
)

// workbook makes a file a table.Workbook.
type workbook struct {
	ctx  context.Context
	book *excelize.File
	open []*excelize.Rows
}

// Sheets implements table.Workbook.
func (w *workbook) Sheets(content io.Reader, limit int64) ([]table.Sheet, error) {
	packed, err := io.ReadAll(content)
	if err != nil {
		return nil, err
	}
	if err := checkArchive(packed, limit); err != nil {
		return nil, err
	}
	if w.book, err = excelize.OpenReader(bytes.NewReader(packed), excelize.Options{RawCellValue: true}); err != nil {
		return nil, errNoWorkbook
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if props, err := w.book.GetWorkbookProps(); err == nil && props.Date1904 != nil && *props.Date1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	var sheets []table.Sheet
	for _, name := range w.book.GetSheetList() {
		if visible, _ := w.book.GetSheetVisible(name); visible {
			sheets = append(sheets, table.Sheet{Name: name, Epoch: epoch, CSV: func() io.Reader { return w.csv(name) }})
		}
	}
	if len(sheets) == 0 {
		return nil, errNoWorkbook
	}
	return sheets, nil
}

// checkArchive can trust the stated sizes: package zip fails beyond them. It reads
// every part for its checksum, as excelize would take damage for a sheet's end.
func checkArchive(packed []byte, limit int64) error {
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return errNoWorkbook
	}
	left := uint64(limit)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return fmt.Errorf("the workbook unpacks to more than the limit of %d MiB: save the sheet as CSV", limit>>20)
		}
		left -= part.UncompressedSize64
	}
	for _, part := range archive.File {
		content, err := part.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, content)
		}
		if err != nil {
			return errNoWorkbook
		}
	}
	return nil
}

// close removes the temporary files to which large sheets are unpacked.
func (w *workbook) close() {
	for _, rows := range w.open {
		_ = rows.Close() // It was only read.
	}
	if w.book != nil {
		_ = w.book.Close()
	}
}

func (w *workbook) csv(sheet string) io.Reader {
	rows, err := w.book.Rows(sheet)
	if err == nil {
		w.open = append(w.open, rows)
	}
	s := &sheetCSV{ctx: w.ctx, rows: rows, err: err}
	s.writer = csv.NewWriter(&s.text)
	return s
}

// sheetCSV writes the rows of a sheet as they are asked for.
type sheetCSV struct {
	ctx    context.Context
	rows   *excelize.Rows
	text   bytes.Buffer
	writer *csv.Writer
	err    error
}

func (s *sheetCSV) Read(p []byte) (int, error) {
	if s.text.Len() == 0 && s.err == nil {
		s.err = s.writeRow()
	}
	if s.text.Len() == 0 {
		return 0, s.err
	}
	return s.text.Read(p)
}

func (s *sheetCSV) writeRow() error {
	if !s.rows.Next() {
		return cmp.Or(s.rows.Error(), io.EOF)
	}
	cells, err := s.rows.Columns()
	if err := cmp.Or(err, s.ctx.Err()); err != nil {
		return err
	}
	for i, cell := range cells {
		cells[i] = asShown(cell)
	}
	return s.writer.WriteAll([][]string{cells})
}

// asShown writes a stored number as a spreadsheet shows it at full width.
func asShown(cell string) string {
	if !storedNumber.MatchString(cell) {
		return cell
	}
	number, err := decimal.NewFromString(cell)
	if err != nil {
		return cell
	}
	wholeDigits := number.NumDigits() + int(number.Exponent())
	return number.Round(int32(sheetDigits - wholeDigits)).String()
}
