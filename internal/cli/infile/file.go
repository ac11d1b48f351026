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
	opened   *os.File
	progress io.Writer
	workbook
}

// Read shows its bytes as progress.
func (f *file) Read(p []byte) (int, error) {
	n, err := f.opened.Read(p)
	_, _ = f.progress.Write(p[:n]) // A bar that cannot be drawn must not fail the import.
	return n, err
}

// ReadAt lets the table reader look ahead.
func (f *file) ReadAt(p []byte, offset int64) (int, error) { return f.opened.ReadAt(p, offset) }

// with calls read on a file. An interrupt closes the file, which also ends a wait on a pipe.
func with(ctx context.Context, path string, progress io.Writer, read func(name string, source io.Reader) error) error {
	opened, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = opened.Close() }()
	defer context.AfterFunc(ctx, func() { _ = opened.Close() })()
	if info, err := opened.Stat(); err == nil && info.IsDir() {
		return fmt.Errorf("%s is a folder: name a file in it", path)
	}
	f := &file{opened: opened, progress: progress, workbook: workbook{ctx: ctx}}
	defer f.close()
	return read(path, f)
}

// Read returns what read makes of a whole file, which it knows by its path.
func Read[T any](ctx context.Context, path string, read func(name string, source io.Reader) (T, error)) (content T, err error) {
	err = with(ctx, path, io.Discard, func(name string, source io.Reader) (err error) {
		content, err = read(name, source)
		return err
	})
	return content, err
}

// Logs are the files that a command was given, by themselves or in folders.
type Logs struct {
	given []argument
	// Size is their bytes in all, or -1 if one is a pipe.
	Size int64
}

// argument is a folder with the files in and below it, or else one file.
type argument struct {
	folder string
	paths  []string
}

// FindLogs finds the files of each folder, in order of name, and a missing file
// before any work is done. In a folder it leaves out hidden files, and the others
// that the command was given, such as the plans.
func FindLogs(paths []string, others ...string) (Logs, error) {
	logs := Logs{given: make([]argument, len(paths))}
	for i, path := range paths {
		add := func(path string, info fs.FileInfo) {
			logs.given[i].paths = append(logs.given[i].paths, path)
			if logs.Size < 0 || !info.Mode().IsRegular() {
				logs.Size = -1
				return
			}
			logs.Size += info.Size()
		}
		info, err := os.Stat(path)
		if err == nil && info.IsDir() {
			logs.given[i].folder, err = path, walk(path, others, add)
		} else if err == nil {
			add(path, info)
		}
		if err != nil {
			return Logs{}, err
		}
	}
	return logs, nil
}

// Each gives read the logs in turn, and progress their bytes. In a folder it passes over
// those that read finds empty, as an export may leave them for a day without traffic.
func (l Logs) Each(ctx context.Context, progress io.Writer, read func(name string, source io.Reader) error) error {
	for _, given := range l.given {
		found := false
		for _, path := range given.paths {
			err := with(ctx, path, progress, read)
			if err != nil && (given.folder == "" || !errors.Is(err, table.ErrEmpty)) {
				return err
			}
			found = found || err == nil
		}
		if !found {
			return fmt.Errorf("the folder %s holds no log", given.folder)
		}
	}
	return nil
}

func walk(folder string, others []string, add func(string, fs.FileInfo)) error {
	// With the separator, a folder that is a link is followed.
	root := filepath.Clean(folder) + string(filepath.Separator)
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
