package logfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"zonescope/io/logfile/internal/lines"
)

// bench writes a file that is being followed.
type bench struct {
	*testing.T
	path    string
	updates chan *File
	errors  chan error
}

func follow(t *testing.T, start string, o Options) *bench {
	t.Parallel()
	b := &bench{t, filepath.Join(t.TempDir(), "log.csv"), make(chan *File, 100), make(chan error, 100)}
	b.write(os.O_TRUNC, start)
	inBackground(t, func(ctx context.Context) {
		Follow(ctx, b.path, o, func(file *File, err error) {
			if err != nil {
				b.errors <- err
			} else {
				b.updates <- file
			}
		})
	})
	return b
}

func inBackground(t *testing.T, work func(context.Context)) {
	var running sync.WaitGroup
	running.Go(func() { work(t.Context()) })
	t.Cleanup(running.Wait)
}

func (b *bench) write(mode int, text string) {
	f, err := os.OpenFile(b.path, os.O_WRONLY|os.O_CREATE|mode, 0o600)
	if err != nil {
		b.Fatal(err)
	}
	defer f.Close()
	if _, err := f.WriteString(text); err != nil {
		b.Fatal(err)
	}
}

// await waits for a log that ends so.
func (b *bench) await(ending string) *File {
	b.Helper()
	last := "nothing"
	for deadline := time.After(time.Minute); ; {
		select {
		case file := <-b.updates:
			last = spellLog(b, file.Log)
			if strings.HasSuffix(last, ending) {
				return file
			}
		case <-deadline:
			b.Fatalf("got …%s, want …%s", last[max(0, len(last)-80):], ending)
		}
	}
}

func TestFollowFromNothing(t *testing.T) {
	b := follow(t, "", Options{})
	if err := <-b.errors; !strings.Contains(err.Error(), "empty") {
		t.Error(err)
	}
	b.write(os.O_APPEND, "t,v\n0,1\n1,2\n2,3")
	b.await("v | 0: 1 | 1: 2 | 2")
	b.write(os.O_APPEND, "5\n")
	b.await("v | 0: 1 | 1: 2 | 2: 35 | 3")
}

func TestFollowReadsOnlyWhatIsNew(t *testing.T) {
	text := longLog("t,v", elapsedRow)
	starts := make(chan struct{}, 100)
	b := follow(t, text+"300,", Options{Progress: func(done, _ int64) {
		if done <= lines.BlockSize {
			starts <- struct{}{}
		}
	}})
	first := b.await("| 299.99: 1 | 300")
	b.write(os.O_APPEND, "7\n")
	b.await("| 300: 7 | 300.01")
	b.write(os.O_APPEND, "301,\n")
	b.await("| 300: 7 | 302")
	if len(starts) != 1 {
		t.Errorf("the file was read %d times", len(starts))
	}
	series, _ := first.Log.Series(t.Context(), 0)
	if len(series.Values) != 30_000 {
		t.Errorf("the earlier log now has %d rows", len(series.Values))
	}
}

func TestFollowTruncationAndReplacement(t *testing.T) {
	long := longLog("t,v", elapsedRow)
	b := follow(t, long, Options{})
	b.await("| 300")
	b.write(0, strings.ReplaceAll(long, ",1\n", ",2\n")+"300,2\n")
	if got := spellLog(t, b.await("| 300: 2 | 300.01").Log); !strings.HasPrefix(got, "v | 0: 2") {
		t.Errorf("a file that was written over still starts %.20s", got)
	}
	b.write(os.O_TRUNC, "t,w\n0,5\n1,6\n")
	b.await("w | 0: 5 | 1: 6 | 2")
	if err := os.Rename(b.path, b.path+".old"); err != nil {
		t.Skip("this system cannot move an open file")
	}
	b.write(os.O_TRUNC, gzipped("t,u\n0,7\n1,8\n"))
	b.await("u | 0: 7 | 1: 8 | 2")
}

func TestFollowRevisesAColumn(t *testing.T) {
	b := follow(t, longLog("t,note", func(i int) string { return elapsed(i) + "," }), Options{})
	b.await("| 300")
	b.write(os.O_APPEND, "300,alarm\n")
	b.await("| 300: 'alarm' | 300.01")
}

func TestWatch(t *testing.T) {
	t.Parallel()
	b := &bench{T: t, path: filepath.Join(t.TempDir(), "log.csv")}
	b.write(0, "a")
	changes := make(chan struct{}, 100)
	inBackground(t, func(ctx context.Context) { Watch(ctx, b.path, func() { changes <- struct{}{} }) })
	select {
	case <-changes:
		t.Fatal("a change was reported where there was none")
	case <-time.After(4 * pollEvery):
	}
	for deadline := time.After(time.Minute); ; {
		b.write(os.O_APPEND, "b")
		select {
		case <-changes:
			return
		case <-deadline:
			t.Fatal("no change was reported")
		case <-time.After(4 * pollEvery):
		}
	}
}

func TestFollowTellsGrowthFromReadingAnew(t *testing.T) {
	b := follow(t, "t,v\n0,1\n1,2\n", Options{})
	if file := b.await("| 1: 2 | 2"); file.Grown || file.Final != 1e9 {
		t.Errorf("at first: grown %v, final up to %v", file.Grown, file.Final)
	}
	b.write(os.O_APPEND, "1,3\n5,4\n")
	if file := b.await("| 1: 3 | 5: 4 | 9"); !file.Grown || file.Final != 5e9 {
		t.Errorf("with more rows: grown %v, final up to %v", file.Grown, file.Final)
	}
	b.write(0, "t,v\n0,7\n1,2\n1,3\n5,4\n6,5\n")
	if b.await("| 6: 5 | 7").Grown {
		t.Error("a log with another first row counts as grown")
	}
}

func TestFollowReader(t *testing.T) {
	t.Parallel()
	r, w := io.Pipe()
	b := &bench{T: t, updates: make(chan *File, 1000)}
	inBackground(t, func(ctx context.Context) {
		FollowReader(ctx, "pipe", r, Options{}, func(file *File, err error) {
			if err == nil {
				b.updates <- file
			}
		})
	})
	send := func(text string) { _, _ = io.WriteString(w, text) } // a failure shows as a log that never comes
	send(longLog("t,v", elapsedRow))
	b.await("| 299.99: 1 | 300")
	send("300,2\n301,3")
	if file := b.await("| 300: 2 | 300.01"); !file.Grown || file.Final != 300e9 {
		t.Errorf("grown %v, final up to %v", file.Grown, file.Final)
	}
	w.Close()
	if file := b.await("| 301: 3 | 302"); !file.Grown || file.Final != file.Log.Span.To {
		t.Errorf("at the end: grown %v, final up to %v", file.Grown, file.Final)
	}
}

// scriptedFeed grows by some rows whenever it is waited for, without any waiting.
type scriptedFeed struct {
	text []byte
	rows int
	row  func(i int) string
	more func() bool
}

func (s *scriptedFeed) ReadAt(p []byte, offset int64) (int, error) {
	return bytes.NewReader(s.text).ReadAt(p, offset)
}

func (s *scriptedFeed) Size() int64 { return int64(len(s.text)) }

func (s *scriptedFeed) add(rows int) {
	for range rows {
		s.text, s.rows = append(s.text, s.row(s.rows)+"\n"...), s.rows+1
	}
}

func (s *scriptedFeed) await(context.Context) error {
	if !s.more() {
		return io.EOF
	}
	s.add(10)
	return nil
}

var followedLogs = []struct {
	name, flags, header string
	row                 func(i int) string
}{
	{"wide", "", "t,v", elapsedRow},
	{"end stamps", "--time end", "t,v", func(i int) string { return elapsedRow(i + 1) }},
	{"long", "", "t,name,value", func(i int) string { return fmt.Sprint(1700000000+i/2, pick(i%2 == 0, ",a,1", ",b,2")) }},
	{"long, one channel late", "", "t,name,value", func(i int) string { return pick(i%2 == 0, fmt.Sprint(i+7, ",a,1"), fmt.Sprint(i, ",b,2")) }},
	{"JSON Lines", "", "", func(i int) string { return fmt.Sprintf(`{"t":%d,"v":1}`, i) }},
}

func followScript(tb testing.TB, index, rows int, more func() bool, update func(*File)) {
	c := followedLogs[index]
	source := &scriptedFeed{text: []byte(c.header + "\n"), row: c.row, more: more}
	source.add(rows)
	f := newFollower(tb.Context(), "log", parseFlags(tb, c.flags), func(file *File, err error) {
		if err != nil {
			tb.Fatal(err)
		}
		update(file)
	})
	if err := f.readGrowing(source); !errors.Is(err, io.EOF) {
		tb.Fatal(err)
	}
}

// Work on the earlier rows would show as a copy of them, or as a log that does not count as grown.
func TestAnUpdateLeavesTheEarlierRowsAlone(t *testing.T) {
	const rows, updates = 100_000, 21
	for index, c := range followedLogs {
		var allocated []int
		var stats runtime.MemStats
		grown := 0
		followScript(t, index, rows, func() bool { return len(allocated) < updates }, func(file *File) {
			before := stats.TotalAlloc
			runtime.ReadMemStats(&stats)
			allocated, grown = append(allocated, int(stats.TotalAlloc-before)), grown+pick(file.Grown, 1, 0)
		})
		slices.Sort(allocated)
		if allocated[updates/2] > 2*rows || grown < updates-2 {
			t.Errorf("%s: an update allocates %d bytes, and %d of %d count as grown", c.name, allocated[updates/2], grown, updates)
		}
	}
}

// BenchmarkFollow times an update of ten rows.
func BenchmarkFollow(b *testing.B) {
	for index, c := range followedLogs {
		for _, rows := range []int{10_000, 2_000_000} {
			b.Run(fmt.Sprint(c.name, "/", rows), func(b *testing.B) { followScript(b, index, rows, b.Loop, func(*File) {}) })
		}
	}
}
