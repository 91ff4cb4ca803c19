// Package logpath leads from a path to the bytes of a log. It finds the logs in folders, undoes
// compression, and treats a zip file as a folder, so that runs.zip/cold.csv is a path like any other.
package logpath

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"zonescope/internal/store"
)

// StandardInput is the path of the log that comes from standard input.
const StandardInput = "-"

// OnDisk is the path of the file that holds a log: the zip file that a path leads through, or else the path itself.
func OnDisk(path string) string {
	for above := path; above != filepath.Dir(above); above = filepath.Dir(above) {
		info, err := os.Stat(above)
		if err != nil {
			continue
		}
		if above != path && info.Mode().IsRegular() && startsAsZip(above) {
			return above
		}
		break
	}
	return path
}

func startsAsZip(path string) bool {
	head := make([]byte, 4)
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	_, err = io.ReadFull(file, head)
	return err == nil && IsZip(head)
}

// withZip calls use with the files in a zip file.
func withZip(path string, use func(*Zip) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	z, err := ReadZip(file, info.Size())
	if err != nil {
		return err
	}
	if z == nil {
		return errors.New("this is a document, not a folder of logs")
	}
	return use(z)
}

// exists reports whether a path leads to a file. Unlike [Open], it unpacks nothing.
func exists(path string) (found bool) {
	outer := OnDisk(path)
	if outer == path {
		_, err := os.Stat(path)
		return err == nil
	}
	err := withZip(outer, func(z *Zip) error {
		found = z.members[Within(path)] != nil
		return nil
	})
	return found && err == nil
}

// Within is the name that a path has in the zip file that it leads through, or else ".".
func Within(path string) string {
	name, _ := filepath.Rel(OnDisk(path), path) // one leads to the other
	return filepath.ToSlash(name)
}

// Opener opens files by name.
type Opener func(ctx context.Context, name string) (io.ReadCloser, error)

// Open is an [Opener] that gives an [*os.File] or, for a path through a zip file, a [*Member].
func Open(ctx context.Context, path string) (file io.ReadCloser, err error) {
	outer := OnDisk(path)
	if outer == path {
		return os.Open(path)
	}
	err = withZip(outer, func(z *Zip) error {
		file, err = z.Open(ctx, Within(path))
		return err
	})
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return file, nil
}

// keep copies what is left of r into the store.
func keep(ctx context.Context, r io.Reader) (*io.SectionReader, error) {
	kept := &store.Spool{}
	for ctx.Err() == nil {
		if _, err := io.CopyN(kept, r, 4<<20); errors.Is(err, io.EOF) {
			return kept.Section(), nil
		} else if err != nil {
			return nil, err
		}
	}
	return nil, ctx.Err()
}
