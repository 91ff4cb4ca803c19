package logfile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"runtime"
	"slices"

	"zonescope/internal/runner"
)

// input is the bytes of a log, which can be read any number of times.
type input struct {
	io.ReaderAt
	size  int64 // or -1 until a spool has seen its end
	owned []io.Closer
}

func newInput(ctx context.Context, r io.Reader) *input {
	if section := sectionOf(r); section != nil {
		return &input{ReaderAt: section, size: section.Size()}
	}
	s := &spool{source: &cancellable{ctx: ctx, source: r}}
	return &input{ReaderAt: s, size: -1, owned: []io.Closer{s}}
}

// sectionOf is what is left of r if that is a regular file or lies in memory, and else nil.
func sectionOf(r io.Reader) *io.SectionReader {
	seeker, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if f, isFile := r.(*os.File); isFile {
		info, err := f.Stat()
		ok = err == nil && info.Mode().IsRegular() && info.Size() > 0 // the files of /proc claim to be empty
	}
	if !ok {
		return nil
	}
	at, err := seeker.Seek(0, io.SeekCurrent)
	end, endErr := seeker.Seek(0, io.SeekEnd)
	if _, backErr := seeker.Seek(at, io.SeekStart); errors.Join(err, endErr, backErr) != nil {
		return nil
	}
	return io.NewSectionReader(seeker, at, end-at)
}

// detach opens the caller's file once more, since a binary log reads on after
// the caller may have closed it.
func (in *input) detach(r io.Reader) {
	theirs, isFile := r.(*os.File)
	section, isSection := in.ReaderAt.(*io.SectionReader)
	if !isFile || !isSection {
		return
	}
	ours, err := os.Open(theirs.Name())
	if err != nil {
		return
	}
	in.owned = append(in.owned, ours)
	a, errA := theirs.Stat()
	if b, errB := ours.Stat(); errA == nil && errB == nil && os.SameFile(a, b) {
		_, offset, size := section.Outer()
		in.ReaderAt = io.NewSectionReader(ours, offset, size)
	}
}

// fromStart reads the bytes in order.
func (in *input) fromStart() io.Reader { return io.NewSectionReader(in, 0, math.MaxInt64) }

// whole gives access to all the bytes at once.
func (in *input) whole() (*io.SectionReader, error) {
	if in.size < 0 {
		size, err := io.Copy(io.Discard, in.fromStart())
		if err != nil {
			return nil, err
		}
		in.size = size
	}
	return io.NewSectionReader(in.ReaderAt, 0, in.size), nil
}

// replace makes a spool the input's bytes.
func (in *input) replace(s *spool) {
	in.ReaderAt, in.size, in.owned = s, -1, append(in.owned, s)
}

func (in *input) close() {
	for _, c := range in.owned {
		c.Close()
	}
	in.owned = nil
}

// spoolInMemory is how many bytes a spool holds before it takes to a temporary file.
const spoolInMemory = 4 << 20

// spool keeps what it is given, or has read from its source, to be read again.
type spool struct {
	source io.Reader // nil at its end
	memory []byte
	file   *os.File
	size   int64
}

func (s *spool) Write(p []byte) (int, error) {
	if s.file == nil && len(s.memory)+len(p) > spoolInMemory {
		if err := s.moveToFile(); err != nil {
			return 0, err
		}
	}
	s.size += int64(len(p))
	if s.file != nil {
		return s.file.Write(p)
	}
	if len(s.memory)+len(p) > spoolInMemory/16 { // growing by steps would leave several times as much garbage
		s.memory = slices.Grow(s.memory, spoolInMemory-len(s.memory))
	}
	s.memory = append(s.memory, p...)
	return len(p), nil
}

func (s *spool) moveToFile() (err error) {
	if s.file, err = os.CreateTemp("", "zonescope-*.log"); err != nil {
		return err
	}
	if os.Remove(s.file.Name()) != nil { // Windows keeps the name of an open file
		runtime.AddCleanup(s, discard, s.file)
	}
	_, err = s.file.Write(s.memory)
	s.memory = nil
	return err
}

func discard(f *os.File) {
	f.Close()
	if runtime.GOOS == "windows" {
		os.Remove(f.Name())
	}
}

func (s *spool) ReadAt(p []byte, offset int64) (int, error) {
	if lacking := offset + int64(len(p)) - s.size; s.source != nil && lacking > 0 {
		if _, err := io.CopyN(s, s.source, lacking); errors.Is(err, io.EOF) {
			s.source = nil
		} else if err != nil {
			return 0, err
		}
	}
	if s.file != nil {
		return s.file.ReadAt(p, offset)
	}
	return bytes.NewReader(s.memory).ReadAt(p, offset)
}

func (s *spool) Close() error {
	if s.file != nil {
		discard(s.file)
	}
	return nil
}

// cancellable gives up a read that blocks, such as one of a silent pipe, when its context ends.
type cancellable struct {
	ctx    context.Context
	source io.Reader
	buffer []byte // its own, since an abandoned read may still write to it
}

func (c *cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	if c.ctx.Done() == nil {
		return c.source.Read(p)
	}
	if len(c.buffer) < len(p) {
		c.buffer = make([]byte, len(p))
	}
	var n int
	done := runner.Start("reading a pipe", func() (err error) {
		n, err = c.source.Read(c.buffer[:len(p)])
		return err
	})
	select {
	case err := <-done:
		return copy(p, c.buffer[:n]), err
	case <-c.ctx.Done():
		return 0, c.ctx.Err()
	}
}
