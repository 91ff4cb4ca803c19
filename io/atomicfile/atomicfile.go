// Package atomicfile writes files so that a failure, or a loss of power, leaves
// either the old content or the new, and never a mixture.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"
)

// maxLinks is how many symbolic links in a row are followed, as on Linux.
const maxLinks = 40

// WriteFile replaces the file at path with data, as [Write] does.
func WriteFile(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Write replaces the file at path with what fill writes to a buffered writer.
// If fill or the disk fails, the old file stays whole.
//
// An existing file keeps its mode, and a read-only one is refused. A symbolic
// link stays, and its target is replaced. A device or a pipe, which cannot be
// replaced, is written in place. So is a file that is named by an open descriptor,
// such as /dev/fd/3: it is appended to.
func Write(path string, fill func(w io.Writer) error) error {
	err := write(path, fill)
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}

// SameTarget reports whether two paths lead to the same file, which need not exist yet.
func SameTarget(a, b string) bool {
	target := func(path string) string {
		if followed, err := followLinks(path); err == nil {
			path = followed
		}
		if runtime.GOOS == "windows" || runtime.GOOS == "darwin" { // their usual file systems ignore case
			path = strings.ToLower(path)
		}
		return path
	}
	a, b = target(a), target(b)
	folderA, _ := os.Stat(filepath.Dir(a))
	folderB, _ := os.Stat(filepath.Dir(b))
	return a == b || filepath.Base(a) == filepath.Base(b) && os.SameFile(folderA, folderB)
}

func write(path string, fill func(io.Writer) error) error {
	old, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return replace(path, nil, fill)
	}
	// A rename would go through even where the file may not be written.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return cause(err)
	}
	defer file.Close()
	if old != nil && old.Mode().IsRegular() {
		if target, _ := followLinks(path); !descriptorPath.MatchString(target) {
			_ = file.Close()
			return replace(path, old, fill)
		}
		if _, err := file.Seek(0, io.SeekEnd); err != nil {
			return cause(err)
		}
	}
	return writeBuffered(file, fill)
}

// replace writes a draft beside the file and renames it. old is nil for a new file.
func replace(path string, old fs.FileInfo, fill func(io.Writer) error) error {
	target, err := followLinks(path)
	if err != nil {
		return cause(err)
	}
	mode := fs.FileMode(0o666) // less the umask
	if old != nil {
		mode = 0o600 // nobody may open the draft who could not open the old file
	}
	folder := filepath.Dir(target)
	draft, err := os.OpenFile(filepath.Join(folder, "."+rand.Text()+".tmp"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return cause(err)
	}
	defer os.Remove(draft.Name()) // finds nothing after the rename
	defer draft.Close()

	if err := writeBuffered(draft, fill); err != nil {
		return err
	}
	if old != nil {
		_ = draft.Chmod(old.Mode().Perm()) // some file systems, such as FAT, have no modes
	}
	if err := errors.Join(draft.Sync(), draft.Close()); err != nil {
		return cause(err)
	}
	if err := rename(draft.Name(), target); err != nil {
		return cause(err)
	}
	syncFolder(folder)
	return nil
}

// rename is patient on Windows, which cannot replace a file that anyone has open. A
// virus scanner, an indexer or our own watcher may have it so for a moment.
func rename(from, to string) error {
	const longestPause = time.Second // about two seconds in all
	err := os.Rename(from, to)
	for pause := time.Millisecond; err != nil && runtime.GOOS == "windows" && pause <= longestPause; pause *= 2 {
		time.Sleep(pause)
		err = os.Rename(from, to)
	}
	return err
}

func writeBuffered(file *os.File, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(causeWriter{file}, 64<<10)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// descriptorPath is the name of a file that a process has open.
var descriptorPath = regexp.MustCompile(`^/(dev|proc/.+)/fd/\d+$`)

// followLinks is the file that path leads to. Unlike filepath.EvalSymlinks, it
// does not need that file to exist, and it stops at an open descriptor.
func followLinks(path string) (string, error) {
	for range maxLinks {
		// The folder is resolved first, since ".." in a link starts from the real one.
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, name)
		info, err := os.Lstat(path)
		if err != nil || info.Mode()&fs.ModeSymlink == 0 || descriptorPath.MatchString(path) {
			return path, nil //nolint:nilerr // the file is yet to be made
		}
		path, err = os.Readlink(path)
		if err != nil {
			return "", err
		}
		if !filepath.IsAbs(path) {
			path = folder + string(filepath.Separator) + path
		}
	}
	return "", errors.New("too many levels of symbolic links")
}

// syncFolder makes a rename last. Windows cannot sync a folder, and either way
// the file is whole, so a failure is no error.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

// cause strips the draft's name, which means nothing to the user, from an error.
func cause(err error) error {
	if inPath, ok := errors.AsType[*fs.PathError](err); ok {
		return inPath.Err
	}
	if inLink, ok := errors.AsType[*os.LinkError](err); ok {
		return inLink.Err
	}
	return err
}

// causeWriter reports only the [cause] of a failed write.
type causeWriter struct{ io.Writer }

func (w causeWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	return n, cause(err)
}
