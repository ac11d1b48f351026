package infile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/internal/table"
)

// file is an open input, in any format that package table reads.
type file struct {
	opened  *os.File
	advance func(bytes int)
	workbook
}

// Read shows its bytes as progress.
func (f *file) Read(p []byte) (int, error) {
	n, err := f.opened.Read(p)
	f.advance(n)
	return n, err
}

// ReadAt lets the table reader look ahead.
func (f *file) ReadAt(p []byte, offset int64) (int, error) { return f.opened.ReadAt(p, offset) }

// with calls read on a file. An interrupt closes the file, which also ends a wait on a pipe.
func with(ctx context.Context, path string, advance func(bytes int), read func(name string, source io.Reader) error) error {
	opened, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = opened.Close() }()
	defer context.AfterFunc(ctx, func() { _ = opened.Close() })()
	if info, err := opened.Stat(); err == nil && info.IsDir() {
		return fmt.Errorf("%s is a folder: name a file in it", path)
	}
	f := &file{opened: opened, advance: advance, workbook: workbook{ctx: ctx}}
	defer f.close()
	return read(path, f)
}

// Read returns what read makes of a whole file, which it knows by its path.
func Read[T any](ctx context.Context, path string, read func(name string, source io.Reader) (T, error)) (content T, err error) {
	err = with(ctx, path, func(int) {}, func(name string, source io.Reader) (err error) {
		content, err = read(name, source)
		return err
	})
	return content, err
}

// EachLog gives read the files at some paths in turn, and progress their bytes, whose total is
// -1 if one is a pipe. A missing file is found before any work is done. In a folder it passes
// over the files that read finds empty, as an export may leave them for a day without traffic.
func EachLog(ctx context.Context, paths, others []string, progress func(done, total int), read func(name string, source io.Reader) error) error {
	files, done, total := make([][]string, len(paths)), 0, 0
	for i, given := range paths {
		err := find(given, others, func(path string, info fs.FileInfo) {
			if files[i] = append(files[i], path); total >= 0 && info.Mode().IsRegular() {
				total += int(info.Size())
			} else {
				total = -1
			}
		})
		if err != nil {
			return err
		}
	}
	advance := func(bytes int) {
		done += bytes
		progress(done, total)
	}
	for i, given := range paths {
		found := false
		for _, path := range files[i] {
			err := with(ctx, path, advance, read)
			if err != nil && (path == given || !errors.Is(err, table.ErrEmpty)) {
				return err
			}
			found = found || err == nil
		}
		if !found {
			return fmt.Errorf("the folder %s holds no log", given)
		}
	}
	return nil
}

// find gives add a file, or those in and below a folder in order of name. There it leaves
// out hidden files, and the others that the command was given, such as the plans.
func find(given string, others []string, add func(string, fs.FileInfo)) error {
	info, err := os.Stat(given)
	if err != nil {
		return err
	}
	if !info.IsDir() {
		add(given, info)
		return nil
	}
	// With the separator, a folder that is a link is followed.
	root := filepath.Clean(given) + string(filepath.Separator)
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil, path == root:
			return err
		case hidden(entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case hidden(entry.Name()), entry.IsDir():
			return nil
		}
		info, err := os.Stat(path)
		if err == nil && !slices.ContainsFunc(others, func(other string) bool { return isFile(other, info) }) {
			add(path, info)
		}
		return err
	})
}

// hidden covers what macOS, Windows and an open workbook leave in a folder.
func hidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") ||
		slices.Contains([]string{"__macosx", "desktop.ini", "thumbs.db"}, strings.ToLower(name))
}

func isFile(path string, info fs.FileInfo) bool {
	other, err := os.Stat(path)
	return err == nil && os.SameFile(other, info)
}
