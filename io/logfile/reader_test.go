package logfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"zonescope/engine/signal"
	"zonescope/internal/store"
)

// textOf is a header and some rows.
func textOf(header string, rows int, row func(i int) string) string {
	var b strings.Builder
	b.WriteString(header + "\n")
	for i := range rows {
		b.WriteString(row(i) + "\n")
	}
	return b.String()
}

func seriesOf(t *testing.T, log *signal.Log, channel int) signal.Series {
	t.Helper()
	series, err := log.Series(t.Context(), channel)
	if err != nil {
		t.Fatal(err)
	}
	return series
}

func TestALivePipeGivesGrowingSnapshotsAndForgetsOldRows(t *testing.T) {
	const rows = 20 * store.ChunkRows
	for _, flags := range []string{"", "--time end"} {
		text := textOf("time [s],v,w", rows, func(i int) string { return fmt.Sprintf("%d,%d,0", i+1, i) })
		o := parseFlags(t, flags)
		o.Expect = func(signal.Header) []int { return []int{0} }
		r := NewReader(t.Context(), "log", pipe{strings.NewReader(text)}, o, Live)
		seen, from := 0, signal.Always.From
		file, err := r.Next()
		for ; err == nil; file, err = r.Next() {
			if file.Grown != (seen > 0) || file.Complete && file.Final != file.Log.Span.To {
				t.Fatalf("%s: after %d rows, grown is %v and complete %v", flags, seen, file.Grown, file.Complete)
			}
			fresh, err := file.Log.Rows(t.Context(), []int{0}, signal.Span{From: from, To: file.Final})
			if err != nil {
				t.Fatal(err)
			}
			for row := fresh.Next(); row != nil; row = fresh.Next() {
				if row.Values[0] != float64(seen) {
					t.Fatalf("%s: row %d has %v", flags, seen, row.Values[0])
				}
				seen++
			}
			if column, _ := file.Log.Column(t.Context(), 0); len(column.Chunks) > 4 {
				t.Fatalf("%s: %d chunks are kept", flags, len(column.Chunks))
			}
			if _, err := file.Log.Column(t.Context(), 1); err == nil || !strings.Contains(err.Error(), "cannot be read again") {
				t.Fatalf("%s: a channel that was not expected gives %v", flags, err)
			}
			from = file.Final
			r.Drop(from)
		}
		if !errors.Is(err, io.EOF) || seen != rows {
			t.Errorf("%s: %d rows, and then %v", flags, seen, err)
		}
	}
}

func TestAnEndStampThatComesAgainOnAPipeChangesNoRow(t *testing.T) {
	stream, err := NewStream(t.Context(), "log", &drip{lines: []string{"1 5", "2 6", "2 7", "3 8"}}, Options{Time: "end"})
	if err != nil {
		t.Fatal(err)
	}
	defer stream.Close()
	stream.Select([]int{0})
	got := spell(stream.Header(), func() *signal.Row { row, _ := stream.Next(); return row })
	if got != "x0 | 0: 5 | 1: 6 | 2: 8 | 3" || !strings.Contains(fmt.Sprint(stream.Warnings()), "already matched") {
		t.Errorf("got %s with %q", got, stream.Warnings())
	}
}

func TestDraftsAreTheStartOfTheWholeLog(t *testing.T) {
	type record struct {
		Time int64   `parquet:"time [s]"`
		V    float64 `parquet:"v"`
	}
	const rows = 60_000
	records := make([]record, rows)
	for i := range records {
		records[i] = record{int64(i), float64(i % 1000)}
	}
	for format, data := range map[string]string{
		"text":    textOf("time [s],v", rows, func(i int) string { return fmt.Sprint(i, ",", i%1000) }),
		"Parquet": parquetOf(t, records),
	} {
		r := NewReader(t.Context(), "log", strings.NewReader(data), Options{}, Progressive)
		r.driver.nextDraft = time.Unix(1, 0) // the first is due at once
		var files []*File
		for len(files) == 0 || !files[len(files)-1].Complete {
			file, err := r.Next()
			if err != nil {
				t.Fatal(err)
			}
			files = append(files, file)
		}
		if last := files[len(files)-1]; len(files) < 2 || last.Rows != rows || last.Grown != (format == "text") {
			t.Fatalf("%s: %d snapshots, the last with %d rows and grown %v", format, len(files), last.Rows, last.Grown)
		}
		for _, file := range files {
			s := seriesOf(t, file.Log, 0)
			if last := file.Rows - 1; len(s.Values) != file.Rows || s.Values[last] != float64(last%1000) || s.Stamps[last] != file.LastStamp {
				t.Errorf("%s: a snapshot of %d rows has %d samples", format, file.Rows, len(s.Values))
			}
		}
	}
}

func TestAClosedReaderLetsGoOfASilentPipe(t *testing.T) {
	in, out := io.Pipe()
	defer out.Close()
	go func() { _, _ = io.WriteString(out, "t,v\n0,1\n1,2\n") }() // a failure shows as a log that never comes
	r := NewReader(t.Context(), "log", in, Options{}, Progressive)
	file, err := r.Next()
	if err != nil {
		t.Fatal(err)
	}
	r.Close()
	if _, err := r.Next(); !errors.Is(err, io.EOF) || spellLog(t, file.Log) != "v | 0: 1 | 1: 2 | 2" {
		t.Errorf("after closing: %v, and the log is %s", err, spellLog(t, file.Log))
	}
}

// byNames expects some channels once the header has them all, as a pattern does.
func byNames(names ...string) func(signal.Header) []int {
	return func(header signal.Header) (channels []int) {
		for _, name := range names {
			channels = append(channels, slices.IndexFunc(header.Channels, func(c signal.Channel) bool { return c.Name == name }))
		}
		return pick(slices.Contains(channels, -1), nil, channels)
	}
}

func TestExpectedChannelsOfALongLogCostOneReading(t *testing.T) {
	const rows = 40_000
	text := textOf("time [s],name,value", rows, func(i int) string {
		return fmt.Sprint(i, ",", pick(i > rows-9, "late", []string{"a", "b", "c"}[i%3]), ",", i)
	})
	want := read(t, text, Options{}).Log
	for _, c := range []struct {
		expect            func(signal.Header) []int
		opening, afterAll int // readings
	}{
		{byNames("a"), 1, 2},
		{byNames("a", "late"), 1, 2},
		{func(h signal.Header) []int { return append(byNames("a")(h), byNames("b", "late")(h)...) }, 2, 3},
	} {
		readings := 0
		file := read(t, text, Options{Expect: c.expect, Progress: func(done, total int64) { readings += pick(done == total, 1, 0) }})
		for _, channels := range [][]int{c.expect(want.Header), allChannels(want.Header)} {
			for _, i := range channels {
				if !slices.Equal(seriesOf(t, file.Log, i).Values, seriesOf(t, want, i).Values) {
					t.Errorf("%s differs", want.Channels[i].Name)
				}
			}
			if wanted := pick(len(channels) < len(want.Channels), c.opening, c.afterAll); readings != wanted {
				t.Errorf("the channels %v took %d readings, want %d", channels, readings, wanted)
			}
		}
	}
}

func TestAFileThatChangesIsNotMixedWithItsOldRows(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log.csv")
	write := func(text string) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write(longLog("t,a,b", func(i int) string { return elapsed(i) + ",1,2" }))
	file, err := Load(t.Context(), path, Options{Expect: byNames("a")})
	if err != nil {
		t.Fatal(err)
	}
	write("t,a,b\n0,1,2\n1,3,4\n")
	if _, err := file.Log.Column(t.Context(), 1); err == nil || !strings.Contains(err.Error(), "has changed") {
		t.Errorf("got %v", err)
	}
}

func TestWithoutATemporaryFolderOnlyALogThatIsKeptFails(t *testing.T) {
	if os.Getenv("ZONESCOPE_TEST_CHILD") == "" { // a process keeps its temporary file once it has one
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		absent := filepath.Join(t.TempDir(), "absent")
		child.Env = append(os.Environ(), "ZONESCOPE_TEST_CHILD=1", "TMPDIR="+absent, "TMP="+absent)
		if output, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		return
	}
	read(t, "t,v\n0,1\n1,2\n", Options{})
	store.SetBudget(1 << 20)
	varying := func(i int) string { return fmt.Sprint(i, ",", i%7) } // a chunk of one value needs no room
	long := textOf("t,v", 40*store.ChunkRows, varying)
	stream, err := NewStream(t.Context(), "log", pipe{strings.NewReader(long)}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	stream.Select([]int{0})
	for err == nil {
		_, err = stream.Next()
	}
	if !errors.Is(err, io.EOF) {
		t.Errorf("a pipe whose rows are dropped: got %v", err)
	}

	store.SetBudget(0)
	const rows = 5 * store.ChunkRows
	text := textOf("t,v", rows, varying)
	frames := textOf("", rows, func(i int) string { return fmt.Sprintf("(%d.000000) can0 100#01", i) })
	for name, in := range map[string]io.Reader{
		"a file": strings.NewReader(text), "a pipe": pipe{strings.NewReader(gzipped(text + strings.Repeat("\n", 1<<22)))},
		"CAN": strings.NewReader(frames), "gzipped CAN": strings.NewReader(gzipped(frames)),
	} {
		if _, err := Read(t.Context(), "log", in, Options{}); !errors.Is(err, store.ErrTemporary) || !strings.HasPrefix(err.Error(), "log: the temporary folder") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
