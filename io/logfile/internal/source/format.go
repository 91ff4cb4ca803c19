package source

import (
	"context"
	"io"
)

// HeadSize is the most bytes of a file that [Format.Recognize] is shown.
const HeadSize = 4096

// Format reads one kind of file that is not read line by line.
type Format interface {
	// Name is what users call the format.
	Name() string
	// Recognize tells from the first bytes of a file whether it is of this format.
	Recognize(head []byte) bool
	// Open reads the file's structure. Columns are decoded when they are first asked
	// for, so data must stay readable while the recording lives. Errors do not name the file.
	Open(ctx context.Context, data *io.SectionReader, o Options) (*Recording, error)
}

// Options is all that a format is told beside the bytes of its file.
type Options struct {
	// DBC has the paths of the databases that describe CAN frames. Each may end in @ and a bus.
	DBC []string
	// Beside opens the file that differs from this one only in its extension.
	Beside func(extension string) (*io.SectionReader, error)
	// Encoding is the character set that the user gives for the names, or "".
	Encoding string
	// Progress, if not nil, is told how far Open has come, in bytes.
	Progress func(done, total int64)
}

// Tell passes on how far Open has come.
func (o *Options) Tell(done, total int64) {
	if o.Progress != nil {
		o.Progress(done, total)
	}
}
