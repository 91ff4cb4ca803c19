package store

import (
	"errors"
	"fmt"
	"io/fs"
	"math/bits"
	"os"
)

// ErrTemporary is in every error of a temporary file.
var ErrTemporary = errors.New("the temporary folder cannot be used")

// TempError words an error that a temporary file gave, with the folder and the cure.
func TempError(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err // the file's name would mean nothing to the user
	}
	return fmt.Errorf("%w: %s: %w; a long log needs room there, so make some, or set %s to another folder",
		ErrTemporary, os.TempDir(), err, tempVariable)
}

// TempFile makes a file in the temporary folder that goes when it is closed, and also
// when the process is killed.
func TempFile() (*os.File, error) {
	file, err := createTemp(os.TempDir())
	if err != nil {
		return nil, TempError(err)
	}
	return file, nil
}

// slot is the room for one page in a file. Its size is a power of two, so that another
// page of about that size can have it later.
type slot struct {
	file   *os.File
	offset int64
	size   int
}

func (s slot) read(data []byte) error {
	if _, err := s.file.ReadAt(data, s.offset); err != nil {
		return TempError(err)
	}
	return nil
}

// pageFile hands out the slots of a temporary file, which is made when the first is needed.
type pageFile struct {
	file *os.File
	end  int64
	free map[int][]slot // by their size
}

func (f *pageFile) write(data []byte) (slot, error) {
	if f.file == nil {
		file, err := TempFile()
		if err != nil {
			return slot{}, err
		}
		f.file, f.free = file, map[int][]slot{}
	}
	s := f.allocate(1 << bits.Len(uint(len(data)-1)))
	if _, err := f.file.WriteAt(data, s.offset); err != nil {
		f.release(s)
		return slot{}, TempError(err)
	}
	return s, nil
}

func (f *pageFile) allocate(size int) slot {
	if free := f.free[size]; len(free) > 0 {
		f.free[size] = free[:len(free)-1]
		return free[len(free)-1]
	}
	f.end += int64(size)
	return slot{f.file, f.end - int64(size), size}
}

func (f *pageFile) release(s slot) { f.free[s.size] = append(f.free[s.size], s) }
