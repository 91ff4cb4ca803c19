package logfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"zonescope/engine/signal"
)

// drip gives one line a read, and counts them.
type drip struct {
	lines []string
	given int
}

func (d *drip) Read(p []byte) (int, error) {
	if d.given == len(d.lines) {
		return 0, io.EOF
	}
	d.given++
	return copy(p, d.lines[d.given-1]+"\n"), nil
}

func TestPipeGivesEachRowAsSoonAsItsEndIsKnown(t *testing.T) {
	for _, c := range []struct {
		flags, text string
		ahead       int // the lines that must have come for the first row
	}{
		{"", "time,v¶0,1¶1,2¶2,3¶3,4¶4,5", 3},
		{"", "0 1¶1 2¶2 3¶3 4¶4 5", 2},
		{"", "# bench¶t;v¶0;1¶1;2,5¶2;3¶3;4¶4;5", 4},
		{"--time end", "1 1¶2 2¶3 3¶4 4", 1},
		{"--time duration", "1 1¶1 2¶1 3¶1 4", 1},
	} {
		source := &drip{lines: strings.Split(c.text, "¶")}
		stream, err := NewStream(t.Context(), "log", source, parseFlags(t, c.flags))
		if err != nil {
			t.Fatal(err)
		}
		waits := 0
		stream.OnWait(func() { waits++ })
		stream.Select([]int{0})
		for row := range 4 {
			if _, err := stream.Next(); err != nil || source.given != c.ahead+row || waits != row {
				t.Errorf("%s: row %d came after %d lines and %d waits: %v", c.text, row, source.given, waits, err)
			}
		}
	}
}

func TestPipeStopsWhereTimeGoesBack(t *testing.T) {
	got, err := spellStream(t, &drip{lines: []string{"t,v", "0,1", "1,2", "0.5,3"}}, Options{})
	if _, asks := errors.AsType[*AmbiguousError](err); !asks || got != "v | 0: 1 | 1" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestSilentPipeCanBeCancelled(t *testing.T) {
	r, w := io.Pipe()
	defer w.Close()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = io.WriteString(w, "t,v\n") // returns once it has been read
		cancel()
	}()
	if _, err := NewStream(ctx, "log", r, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestStreamForgetsItsRows(t *testing.T) {
	const rows = 500_000
	text := noisyLog(rows, elapsed)
	heap := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	for _, r := range []io.Reader{strings.NewReader(string(text)), pipe{strings.NewReader(string(text))}} {
		before := heap()
		stream, err := NewStream(t.Context(), "log", r, Options{})
		if err != nil {
			t.Fatal(err)
		}
		stream.Select([]int{1, 0})
		for range rows {
			if _, err := stream.Next(); err != nil {
				t.Fatal(err)
			}
		}
		if held := heap() - before; held > 8*rows {
			t.Errorf("the stream holds %d bytes", held)
		}
		runtime.KeepAlive(stream)
		runtime.KeepAlive(text)
	}
}

// TestRandomTables writes random signals in random dialects, and reads them back in pieces of any size.
func TestRandomTables(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		separator := rapid.SampledFrom([]string{",", ";", "\t", "|", ", "}).Draw(r, "separator")
		end := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(r, "line end")
		quoted := rapid.Bool().Draw(r, "quoted")
		commas := (quoted || separator[0] != ',') && rapid.Bool().Draw(r, "decimal commas")
		text := rapid.SampledFrom([]string{"", "Bench 7" + end + end, "# a, b; c" + end, "Gain" + separator + "3" + end}).Draw(r, "title")
		line := func(cells ...string) {
			for i, cell := range cells {
				if commas {
					cell = strings.ReplaceAll(cell, ".", ",")
				}
				cells[i] = cell
				if quoted {
					cells[i] = `"` + cell + `"`
				}
			}
			text += strings.Join(cells, separator) + end
		}
		line("time", "a", "b")
		want, held, at := "a b ", [2]float64{math.NaN(), math.NaN()}, 25
		for range rapid.IntRange(2, 30).Draw(r, "rows") {
			cells := []string{fmt.Sprintf("%d.%02d", at/100, at%100), "", ""}
			for i := range held {
				if rapid.IntRange(0, 4).Draw(r, "filled") > 0 {
					held[i] = rapid.Float64Range(-1e6, 1e6).Draw(r, "value")
					cells[i+1] = fmt.Sprint(held[i])
				}
			}
			if at == 25 || cells[1]+cells[2] != "" { // empty cells are no samples, and start no row
				want += strings.ReplaceAll(fmt.Sprintf("| %v: %v %v ", float64(at)/100, held[0], held[1]), "NaN", "-")
			}
			line(cells...)
			at += rapid.IntRange(1, 500).Draw(r, "gap")
		}
		want = want[:len(want)-1]
		got := spellLog(t, read(t, text, Options{}).Log)
		if !strings.HasPrefix(got, want) {
			r.Fatalf("%q\n got %s\nwant %s", text, got, want)
		}
		if piped, err := spellStream(t, iotest.OneByteReader(strings.NewReader(text)), Options{}); err != nil || piped != got {
			r.Fatalf("%q byte by byte: %v\n got %s\nwant %s", text, err, piped, got)
		}
	})
}

func TestStreamParsesAFileOnceForTheExpectedChannels(t *testing.T) {
	// The words come late, so that the first reading is revised; the rows outgrow the memory of a spool.
	var b strings.Builder
	b.WriteString("time [s],a,mode,b\n")
	for i := range 300_000 {
		fmt.Fprintf(&b, "%s,%d,%s,%s\n", elapsed(i/2*2), i, pick(i > 5000, pick(i%3 == 0, "run", "stop"), ""), pick(i%7 == 0, fmt.Sprint(i), ""))
	}
	want := spellLog(t, read(t, b.String(), Options{}).Log)
	for _, c := range []struct {
		expect   []int
		readings int
	}{{[]int{0, 1, 2}, 2}, {[]int{1}, 3}} {
		readings := 0
		o := Options{Expect: func(signal.Header) []int { return c.expect }, Progress: func(done, total int64) {
			if done == total {
				readings++
			}
		}}
		if got, err := spellStream(t, strings.NewReader(b.String()), o); err != nil || got != want || readings != c.readings {
			t.Errorf("expecting %v: %d readings, the same rows: %v, %v", c.expect, readings, got == want, err)
		}
	}
}
