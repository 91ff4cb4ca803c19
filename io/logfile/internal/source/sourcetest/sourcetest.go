// Package sourcetest helps the tests of the binary formats.
package sourcetest

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/pipeline"
	"zonescope/io/logfile/internal/source"
)

// Pack lays out values of fixed sizes, slices of them and strings, one after another.
func Pack(order binary.ByteOrder, values ...any) (packed []byte) {
	for _, value := range values {
		if text, ok := value.(string); ok {
			value = []byte(text)
		}
		var err error
		packed, err = binary.Append(packed, order, value)
		if err != nil {
			panic(err)
		}
	}
	return packed
}

// Gunzip reads a test file that is kept compressed.
func Gunzip(t testing.TB, path string) []byte {
	t.Helper()
	packed, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	data, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func open(t testing.TB, format source.Format, data []byte, o Options) (*File, error) {
	recording, err := format.Open(t.Context(), io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), source.Options{DBC: o.DBC, Encoding: o.Encoding, Beside: o.beside})
	if err != nil {
		return nil, err
	}
	tables, err := recording.Source(nil)
	if err != nil {
		return nil, err
	}
	p, err := pipeline.New(t.Context(), tables, guess.Given{
		guess.TimeColumn: o.TimeColumn, guess.TimeUnit: o.TimeUnit, guess.Rate: o.Rate, guess.Time: o.Time,
		guess.DateOrder: o.DateOrder, guess.TimeJumps: o.TimeJumps, guess.Empty: o.Empty,
	})
	if err == nil {
		err = p.ReadAll(t.Context(), nil)
	}
	if err != nil {
		return nil, err
	}
	result, err := p.Result()
	if err != nil {
		return nil, err
	}
	log, err := p.Log(result)
	return &File{result, log, p.Builder}, err
}

// Options are some settings of an import.
type Options struct {
	TimeColumn, TimeUnit, Rate, Time, DateOrder, TimeJumps, Empty, Encoding string
	DBC                                                                     []string
	// Beside is the content of the file beside the log, or nil.
	Beside []byte
}

func (o Options) beside(string) (*io.SectionReader, error) {
	if o.Beside == nil {
		return nil, fs.ErrNotExist
	}
	return io.NewSectionReader(bytes.NewReader(o.Beside), 0, int64(len(o.Beside))), nil
}

// File is a log that has been read.
type File struct {
	*pipeline.Result
	Log     *signal.Log
	builder *layout.Builder
}

// Ranges gives the range of every channel.
func (f *File) Ranges(ctx context.Context) ([]layout.Range, error) {
	err := f.builder.Scan(ctx)
	return f.builder.Ranges(), err
}

// Open opens a file that must be readable.
func Open(t testing.TB, format source.Format, data []byte, o Options) *File {
	t.Helper()
	if !format.Recognize(data[:min(len(data), source.HeadSize)]) {
		t.Fatalf("not recognised as %s", format.Name())
	}
	file, err := open(t, format, data, o)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// Want checks all channels of a file. Each is written as its name, its unit in
// brackets if it has one, and its samples: "speed [km/h] 0:10 0.5:NaN".
func Want(t testing.TB, file *File, channels ...string) {
	t.Helper()
	if got := Describe(t, file); !slices.Equal(got, channels) {
		t.Errorf("got\n\t%s\nwant\n\t%s", strings.Join(got, "\n\t"), strings.Join(channels, "\n\t"))
	}
}

// Describe writes all channels of a file as [Want] takes them.
func Describe(t testing.TB, file *File) (channels []string) {
	t.Helper()
	for i, channel := range file.Log.Channels {
		series, err := file.Log.Series(t.Context(), i)
		if err != nil {
			t.Fatal(err)
		}
		channels = append(channels, describe(channel, series, file.Log.Tick))
	}
	return channels
}

func describe(channel signal.Channel, series signal.Series, tick signal.Tick) string {
	text := []byte(channel.Name)
	if channel.Unit != "" {
		text = fmt.Appendf(text, " [%s]", channel.Unit)
	}
	for i, value := range series.Values {
		shown := fmt.Sprint(value)
		if channel.Kind == signal.Text && !math.IsNaN(value) {
			shown = "'" + series.Words[int(value)] + "'"
		} else if word := channel.Names.Of(value).Word; word != "" {
			shown += "='" + word + "'"
		}
		text = fmt.Appendf(text, " %s:%s", tick.Format(series.Stamps[i]), shown)
	}
	return string(text)
}

// WantWarnings checks that a file has one warning with each of the phrases.
func WantWarnings(t testing.TB, file *File, phrases ...string) {
	t.Helper()
	if !slices.EqualFunc(file.Warnings, phrases, strings.Contains) {
		t.Errorf("got the warnings %q, want %q", file.Warnings, phrases)
	}
}

// WantRefusal checks that reading a file fails with a phrase, and without much memory.
func WantRefusal(t testing.TB, format source.Format, data []byte, phrase string) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := ReadAll(t, format, data, Options{})
	runtime.ReadMemStats(&after)
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got %v, want an error with %q", err, phrase)
	}
	if used := after.TotalAlloc - before.TotalAlloc; used > 64<<20 {
		t.Errorf("a file of %d bytes took %d MiB", len(data), used>>20)
	}
}

// ReadAll reads every channel of a file that may be hostile. What it can read
// must keep the promises of a [signal.Log], and agree with its ranges.
func ReadAll(t testing.TB, format source.Format, data []byte, o Options) error {
	t.Helper()
	file, err := open(t, format, data, o)
	if err != nil {
		return err
	}
	if file.Rows*len(file.Log.Channels) > 1<<22 {
		return nil // a fuzzer should not spend its time on these
	}
	ranges, err := file.Ranges(t.Context())
	if err != nil {
		return err
	}
	names := map[string]bool{}
	for i, channel := range file.Log.Channels {
		series, err := file.Log.Series(t.Context(), i)
		if err != nil {
			return err
		}
		if channel.Name == "" || names[channel.Name] {
			t.Errorf("the name %q is not unique", channel.Name)
		}
		names[channel.Name] = true
		checkSeries(t, channel, series, file.Log.Span, ranges[i])
	}
	return nil
}

func checkSeries(t testing.TB, channel signal.Channel, series signal.Series, span signal.Span, extent layout.Range) {
	t.Helper()
	if len(series.Stamps) != len(series.Values) || !slices.IsSorted(series.Stamps) || span.Length() <= 0 {
		t.Fatalf("%s: bad stamps for %d values in %v", channel.Name, len(series.Values), span)
	}
	for i, value := range series.Values {
		switch at := series.Stamps[i]; {
		case at < span.From || at > span.To:
			t.Fatalf("%s: the stamp %d is outside %v", channel.Name, at, span)
		case math.IsNaN(value):
		case channel.Kind == signal.Text && !(0 <= value && value < float64(len(series.Words))):
			t.Fatalf("%s: %v is not the index of a word", channel.Name, value)
		case channel.Kind != signal.Text && !(extent.Min <= value && value <= extent.Max):
			t.Fatalf("%s: %v is outside %v", channel.Name, value, extent)
		}
	}
}

// Fuzz runs [ReadAll] on the seeds and, with -fuzz, on what becomes of them.
func Fuzz(f *testing.F, format source.Format, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed, uint8(0))
	}
	options := []Options{{}, {Rate: "3", TimeJumps: "join"}, {TimeJumps: "sort", Time: "end"}, {Time: "duration", TimeUnit: "h"}}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		_ = ReadAll(t, format, data, options[int(choice)%len(options)]) // any error will do
	})
}
