package logfile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"sync"
)

// errStale ends a reading of a followed log that has to start again.
var errStale = errors.New("the log has to be read again")

// feed is the bytes of a log that is still being written.
type feed interface {
	// ReadAt reads what has been written so far.
	io.ReaderAt
	// size is how much that is.
	size() int64
	// await waits for a change since the last call. It returns nil if bytes were added,
	// errStale if those before have changed, and io.EOF if no more will come.
	await(ctx context.Context) error
}

// fileFeed is a file that a bench writes to.
type fileFeed struct {
	*os.File
	seen os.FileInfo
	// ends are the first and the last bytes of what was seen. If they change, the file
	// has been written anew, whatever its size.
	ends []byte
}

func openFileFeed(path string) (*fileFeed, error) {
	file, err := openShared(path)
	if err != nil {
		return nil, err
	}
	f := &fileFeed{File: file}
	if f.seen, err = file.Stat(); err != nil {
		file.Close()
		return nil, err
	}
	f.ends = f.readEnds()
	return f, nil
}

func (f *fileFeed) size() int64 { return f.seen.Size() }

func (f *fileFeed) readEnds() []byte {
	const remembered = 4096
	n := min(f.size(), remembered)
	ends := make([]byte, 2*n)
	_, _ = f.ReadAt(ends[:n], 0) // what cannot be read stays zero, and so differs
	_, _ = f.ReadAt(ends[n:], f.size()-n)
	return ends
}

// await lets go of the file while it waits, since Windows cannot replace a file that is open.
func (f *fileFeed) await(ctx context.Context) error {
	_ = f.Close() // it was only read
	if _, err := awaitChange(ctx, f.Name(), f.seen); err != nil {
		return err
	}
	file, err := openShared(f.Name())
	if err != nil {
		return errStale // reading anew says why
	}
	f.File = file
	now, err := file.Stat()
	if err != nil || !os.SameFile(f.seen, now) || now.Size() <= f.size() || !bytes.Equal(f.ends, f.readEnds()) {
		return errStale
	}
	f.seen = now
	f.ends = f.readEnds()
	return nil
}

// pipeFeed keeps what comes from a pipe, so that it can be read again where later
// rows show that the first were misjudged.
type pipeFeed struct {
	lock sync.Mutex
	kept spool
	err  error // that ended the pipe
	seen int64
}

// fill reads r to its end.
func (p *pipeFeed) fill(r io.Reader) {
	buffer := make([]byte, 64<<10)
	for ended := false; !ended; {
		n, err := r.Read(buffer)
		p.lock.Lock()
		if _, p.err = p.kept.Write(buffer[:n]); p.err == nil {
			p.err = err
		}
		ended = p.err != nil
		p.lock.Unlock()
	}
}

func (p *pipeFeed) ReadAt(b []byte, offset int64) (int, error) {
	p.lock.Lock()
	defer p.lock.Unlock()
	return p.kept.ReadAt(b, offset)
}

func (p *pipeFeed) size() int64 { return p.seen }

// await polls, so that a fast pipe causes no more updates than a file does.
func (p *pipeFeed) await(ctx context.Context) error {
	for {
		if err := sleep(ctx); err != nil {
			return err
		}
		p.lock.Lock()
		size, err := p.kept.size, p.err
		p.lock.Unlock()
		if size > p.seen {
			p.seen = size
			return nil
		}
		if err != nil {
			return err
		}
	}
}
