package can

import (
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// Format is one of the formats that hold nothing but frames. It implements [source.Format].
type Format struct {
	name      string
	recognize func(head []byte) bool
	read      func(ctx context.Context, l *log) error
}

// The formats. MDF holds frames among other channels, and uses a [Traffic] itself.
var (
	Candump = Format{"candump", isCandump, readCandump}
	ASC     = Format{"Vector ASC", isASC, readASC}
	BLF     = Format{"Vector BLF", isBLF, readBLF}
	TRC     = Format{"PEAK TRC", isTRC, readTRC}
)

// Name implements [source.Format].
func (f Format) Name() string { return f.name }

// Recognize implements [source.Format].
func (f Format) Recognize(head []byte) bool { return f.recognize(head) }

// log is a file while its frames are read.
type log struct {
	*Traffic
	data      *io.SectionReader
	head      []byte
	recording *source.Recording
	progress  func(done, total int64)
	start     time.Time // when the stamps were 0, if the file says so
}

// Open implements [source.Format].
func (f Format) Open(ctx context.Context, data *io.SectionReader, o source.Options) (*source.Recording, error) {
	l := &log{data: data, recording: &source.Recording{Format: f.name, Size: data.Size()}, progress: o.Progress}
	var err error
	l.Traffic, err = NewTraffic(o.DBC)
	if err != nil {
		return nil, err
	}
	l.head, err = source.NewReader(ctx, data).Bytes(0, min(data.Size(), source.HeadSize))
	if err != nil {
		return nil, err
	}
	if err := f.read(ctx, l); err != nil {
		return nil, err
	}
	if l.Empty() {
		return nil, errors.New(strings.Join(append([]string{"the log has no CAN data frames"}, l.recording.Warnings...), "; "))
	}
	var zero stamp.Instant
	if !l.start.IsZero() {
		zero = source.Decimal(l.start.UnixMilli(), 3)
	}
	return l.recording, l.AddTo(ctx, l.recording, zero, 0)
}

// reached reports progress, and fails if the work is cancelled.
func (l *log) reached(ctx context.Context, at int64) error {
	if l.progress != nil {
		l.progress(at, l.data.Size())
	}
	return ctx.Err()
}
