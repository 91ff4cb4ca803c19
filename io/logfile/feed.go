package logfile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"time"

	"zonescope/internal/runner"
	"zonescope/internal/store"
)

// errStale ends a reading of a growing log that has to start again.
var errStale = errors.New("the log has to be read again")

// feed is the bytes of a log. A file, a pipe and a followed log differ only in their feeds.
type feed interface {
	// ReadAt reads what has come so far.
	io.ReaderAt
	// Size is how much that is.
	Size() int64
	// await waits for more. It returns nil if bytes were added, errStale if those
	// before have changed, and io.EOF if no more will come.
	await(ctx context.Context) error
}

// tail reads a feed in order. At the end of what is there it calls wait, and ends with its error.
type tail struct {
	feed
	wait   func() error
	offset int64
}

func (t *tail) Read(p []byte) (int, error) {
	for t.offset >= t.Size() {
		if err := t.wait(); err != nil {
			return 0, err
		}
	}
	n, err := t.ReadAt(p[:min(int64(len(p)), t.Size()-t.offset)], t.offset)
	t.offset += int64(n)
	if n > 0 {
		return n, nil
	}
	if _, followed := t.feed.(*followedFeed); followed && errors.Is(err, io.EOF) {
		return 0, errStale // it has shrunk
	}
	return 0, err
}

// fixedFeed is bytes that are all there.
type fixedFeed struct{ *io.SectionReader }

func (fixedFeed) await(context.Context) error { return io.EOF }

// newFeed reads what is left of r.
func newFeed(r io.Reader) feed {
	seeker, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if f, isFile := r.(*os.File); isFile {
		info, err := f.Stat()
		ok = err == nil && info.Mode().IsRegular() && info.Size() > 0 // the files of /proc claim to be empty
	}
	if ok {
		at, err := seeker.Seek(0, io.SeekCurrent)
		end, endErr := seeker.Seek(0, io.SeekEnd)
		if _, backErr := seeker.Seek(at, io.SeekStart); errors.Join(err, endErr, backErr) == nil {
			return fixedFeed{io.NewSectionReader(seeker, at, end-at)}
		}
	}
	return &pipeFeed{source: r}
}

// reopen opens the caller's file once more, at the same place, since a log may read on
// after the caller has closed it. It gives nil if r is no regular file, or that fails.
func reopen(r io.Reader) *os.File {
	theirs, isFile := r.(*os.File)
	if !isFile {
		return nil
	}
	info, err := theirs.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	ours, err := openShared(theirs.Name())
	if err != nil {
		return nil
	}
	same, statErr := ours.Stat()
	at, seekErr := theirs.Seek(0, io.SeekCurrent)
	if errors.Join(statErr, seekErr) == nil && os.SameFile(info, same) {
		if _, err := ours.Seek(at, io.SeekStart); err == nil {
			return ours
		}
	}
	ours.Close()
	return nil
}

// followedFeed is a file that a bench writes to.
type followedFeed struct {
	*os.File
	seen os.FileInfo
	read checksums
}

func openFollowed(path string) (*followedFeed, error) {
	file, err := openShared(path)
	if err != nil {
		return nil, err
	}
	f := &followedFeed{File: file}
	f.seen, err = file.Stat()
	if err != nil {
		file.Close()
		return nil, err
	}
	return f, nil
}

func (f *followedFeed) Size() int64 { return f.seen.Size() }

func (f *followedFeed) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.File.ReadAt(p, offset)
	f.read.add(p[:n], offset)
	return n, err
}

// await lets go of the file while it waits, since Windows cannot replace a file that is open.
func (f *followedFeed) await(ctx context.Context) error {
	for {
		_ = f.Close() // it was only read
		err := sleep(ctx)
		if now, _ := os.Stat(f.Name()); err == nil && f.read.due == 0 && (now == nil || isUnchanged(f.seen, now)) {
			continue
		} else if err != nil {
			return err
		}
		file, err := openShared(f.Name())
		if err != nil {
			return errStale // reading anew says why
		}
		f.File = file
		now, err := f.Stat()
		changed := !isUnchanged(f.seen, now)
		if changed {
			f.read.due = len(f.read.sums)
		}
		if err != nil || changed && (!os.SameFile(f.seen, now) || now.Size() <= f.Size()) || !f.read.hold(f.File) {
			return errStale
		}
		if changed {
			f.seen = now
			return nil
		}
	}
}

// pipeFeed keeps what comes from a pipe, so that it can be read again where later
// rows show that the first were misjudged.
type pipeFeed struct {
	source io.Reader
	// gather is how long await goes on reading after the first new bytes, so that a
	// fast pipe causes no more snapshots than a followed file does.
	gather time.Duration
	// forgets says that the pipe will not be read again, so that only its latest bytes are kept.
	forgets bool

	kept   store.Spool
	latest []byte // the bytes before size, where they are not in kept
	size   int64
	err    error // that ended the pipe

	// A read that blocks cannot be cancelled, so it has a goroutine, and may outlast an await.
	reading <-chan error
	buffer  []byte
}

func (p *pipeFeed) Size() int64 { return p.size }

func (p *pipeFeed) ReadAt(b []byte, offset int64) (int, error) {
	if offset < p.kept.Size() {
		return p.kept.ReadAt(b, offset)
	}
	return bytes.NewReader(p.latest).ReadAt(b, offset-p.size+int64(len(p.latest)))
}

func (p *pipeFeed) await(ctx context.Context) error {
	before := p.size
	var enough <-chan time.Time
	for p.err == nil && (p.size == before || p.gather > 0) {
		if p.size > before && enough == nil {
			enough = time.After(p.gather)
		}
		if p.reading == nil && ctx.Err() == nil {
			p.reading = runner.Start("reading a pipe", p.read)
		}
		select {
		case err := <-p.reading:
			p.reading, p.err = nil, err
			if err := p.keep(); err != nil {
				p.err = err
				return err
			}
		case <-enough:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	if p.size > before {
		return nil
	}
	return p.err
}

func (p *pipeFeed) read() error {
	p.buffer = slices.Grow(p.buffer[:0], 64<<10)
	n, err := p.source.Read(p.buffer[:cap(p.buffer)])
	p.buffer = p.buffer[:n]
	return err
}

// keep takes the bytes that have just been read.
func (p *pipeFeed) keep() error {
	if p.forgets {
		p.kept, p.latest = store.Spool{}, p.buffer // its one reader has taken all before
	} else if _, err := p.kept.Write(p.buffer); err != nil {
		return err
	}
	p.size += int64(len(p.buffer))
	return nil
}
