package batch

import (
	"context"
	"io"
	"os"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/logfile"
)

// StandardInput is the name of the log that comes from standard input.
const StandardInput = "-"

// Input is a log that is read once, from its first row to its last, for any number
// of patterns. Where the format allows, its rows are not kept.
type Input struct {
	// Log has the header, and the span as far as it is known. Its samples are there only if Held is true.
	Log  *signal.Log
	Held bool

	ended  bool // Log.Span is whole
	stream *logfile.Stream
	file   *os.File
	report logfile.Report // of a log that has no stream
}

// OpenInput starts to read the log at path, or stdin. Compile is called with a first
// guess at the header and gives the programs that will run, so that only their
// channels are parsed. Without it, the whole log is held in memory.
func OpenInput(ctx context.Context, path string, stdin io.Reader, o logfile.Options, compile func(signal.Header) []*pattern.Program) (*Input, error) {
	if compile == nil {
		return holdInput(ctx, path, stdin, o)
	}
	in, reader := &Input{}, stdin
	var err error
	if path != StandardInput {
		if in.file, err = os.Open(path); err != nil {
			return nil, err
		}
		reader = in.file
	}
	o.Expect = func(header signal.Header) []int { return channelsOf(compile(header)) }
	if in.stream, err = logfile.NewStream(ctx, LogName(path), reader, o); err != nil {
		in.Close()
		return nil, err
	}
	in.Log = in.stream.Log()
	if in.Held, in.ended = in.Log != nil, true; !in.Held {
		in.Log = &signal.Log{Header: in.stream.Header()}
		in.Log.Span, in.ended = in.stream.Span()
	}
	return in, nil
}

func holdInput(ctx context.Context, path string, stdin io.Reader, o logfile.Options) (_ *Input, err error) {
	var file *logfile.File
	if path == StandardInput {
		file, err = logfile.Read(ctx, LogName(path), stdin, o)
	} else {
		file, err = logfile.Load(ctx, path, o)
	}
	if err != nil {
		return nil, err
	}
	return &Input{Log: file.Log, Held: true, ended: true, report: file.Report}, nil
}

// LogName stands for the log at path in messages.
func LogName(path string) string {
	if path == StandardInput {
		return "standard input"
	}
	return path
}

func channelsOf(programs []*pattern.Program) (channels []int) {
	for _, p := range programs {
		for _, channel := range p.Channels() {
			if !slices.Contains(channels, channel) {
				channels = append(channels, channel)
			}
		}
	}
	return channels
}

// Close frees what the input holds.
func (in *Input) Close() {
	if in.stream != nil {
		_ = in.stream.Close()
	}
	if in.file != nil {
		_ = in.file.Close() // it was only read
	}
}

// Report tells how the rows so far have been read.
func (in *Input) Report() logfile.Report {
	if in.stream != nil {
		return in.stream.Report()
	}
	return in.report
}
