package export

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"pgregory.net/rapid"

	"zonescope/engine/signal"
	"zonescope/io/logfile"
)

func read(t rapid.TB, content []byte) *signal.Log {
	t.Helper()
	file, err := logfile.Read(context.Background(), "log", bytes.NewReader(content), logfile.Options{})
	if err != nil {
		t.Fatalf("%v in %q", err, content)
	}
	return file.Log
}

func tableOf(t rapid.TB, log *signal.Log) Table {
	table := Table{Log: log}
	for i := range log.Channels {
		column, err := Recorded(context.Background(), log, i)
		if err != nil {
			t.Fatal(err)
		}
		table.Columns = append(table.Columns, column)
	}
	return table
}

func written(t rapid.TB, table Table, format Format) []byte {
	var out bytes.Buffer
	if err := table.Write(context.Background(), &out, format); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// samples spells out a log, whatever numbers its texts have.
func samples(t rapid.TB, log *signal.Log) (lines []string) {
	for i, channel := range log.Channels {
		series, err := log.Series(context.Background(), i)
		if err != nil {
			t.Fatal(err)
		}
		for k, stamp := range series.Stamps {
			value := fmt.Sprint(series.Values[k], series.Residual(k))
			if channel.Kind == signal.Text {
				value = series.Words[int(series.Values[k])]
			}
			lines = append(lines, fmt.Sprint(channel, stamp, " ", value))
		}
	}
	return lines
}

func TestBothFormatsReadBackAsTheSameSamples(t *testing.T) {
	cells := [][]string{
		{"0.1", "-2.5e-300", "1e22", "0.30000000000000004", "NaN"},
		{"idle", `"=cmd|' /C calc'!A0"`, `"say ""a, b"""`, "-x", "é"},
		{"true", "false"},
		{"18446744073709551615", "9007199254740993", "0"},
		{"-9223372036854775807", "9007199254740993", "0"},
	}
	rapid.Check(t, func(t *rapid.T) {
		text, stamp := "time [s],speed [km/h],mode,on,big,signed\n", signal.Time(0)
		for row := range rapid.IntRange(4, 30).Draw(t, "rows") {
			text += signal.Nanosecond.Format(stamp)
			for i, choices := range cells {
				text += ","
				if row < 2 {
					text += choices[row]
				} else if i == row%len(cells) || rapid.Bool().Draw(t, "has") {
					text += rapid.SampledFrom(choices).Draw(t, "cell")
				}
			}
			text, stamp = text+"\n", stamp+signal.Time(rapid.Int64Range(1, 1e10).Draw(t, "step"))
		}
		log := read(t, []byte(text))
		for _, format := range []Format{CSV, Parquet} {
			if got, want := samples(t, read(t, written(t, tableOf(t, log), format))), samples(t, log); !slices.Equal(got, want) {
				t.Fatalf("%s reads back as\n%s\nwant\n%s", format, strings.Join(got, "\n"), strings.Join(want, "\n"))
			}
		}
	})
}

func TestNoChannelIsTakenForTheTimeOfAnExport(t *testing.T) {
	for _, name := range []string{"Time", "time", "Total time"} {
		for _, origin := range []time.Time{{}, time.Date(2024, 3, 1, 8, 0, 0, 0, time.UTC)} {
			var level, clock signal.Series
			for i := range 50 {
				stamp := signal.Time(i) * 1e9
				level.Stamps, level.Values = append(level.Stamps, stamp), append(level.Values, float64(i%7))
				clock.Stamps, clock.Values = level.Stamps, append(clock.Values, float64(i))
			}
			header := signal.Header{Origin: origin, Channels: []signal.Channel{{Name: "level"}, {Name: name, Unit: "s"}, {Name: "u"}}}
			log := signal.NewLog(header, signal.Span{To: 50e9}, []signal.Series{level, clock, level})
			table := tableOf(t, log)
			table.Dates = !origin.IsZero()
			for _, format := range []Format{CSV, Parquet} {
				if back := read(t, written(t, table, format)); !slices.Equal(samples(t, back), samples(t, log)) {
					t.Errorf("%s with %s, from %v, reads back with the channels %v", format, name, origin, back.Channels)
				}
			}
		}
	}
}

func longLog(rows int) *signal.Log {
	var x, half signal.Series
	for i := range rows {
		x.Stamps, x.Values = append(x.Stamps, signal.Time(i)), append(x.Values, math.Sqrt(float64(i)))
		if i%2 == 0 {
			half.Stamps, half.Values = append(half.Stamps, signal.Time(i)), append(half.Values, float64(i/2%2))
		}
	}
	half.Words = []string{"a", "bb"}
	header := signal.Header{Channels: []signal.Channel{{Name: "x", Unit: "V"}, {Name: "time", Kind: signal.Text}}}
	return signal.NewLog(header, signal.Span{To: signal.Time(rows)}, []signal.Series{x, half})
}

func TestAnotherReaderAgreesOnSeveralRowGroups(t *testing.T) {
	type row struct {
		Time *int64   `parquet:"log time [ns]"`
		X    *float64 `parquet:"x [V]"`
		Word *string  `parquet:"time"`
	}
	const count = maxGroupRows + 11
	content := written(t, tableOf(t, longLog(count)), Parquet)
	rows, err := parquet.Read[row](bytes.NewReader(content), int64(len(content)))
	if err != nil || len(rows) != count {
		t.Fatalf("%d rows: %v", len(rows), err)
	}
	for i, r := range rows {
		if *r.Time != int64(i) || *r.X != math.Sqrt(float64(i)) || (r.Word == nil) != (i%2 == 1) || r.Word != nil && len(*r.Word) != 1+i/2%2 {
			t.Fatalf("row %d is %v, %v, %v", i, *r.Time, *r.X, r.Word)
		}
	}
}

func TestALargeWholeNumberKeepsItsDigits(t *testing.T) {
	if got := AppendCell(nil, signal.Number, &signal.Row{Values: []float64{1 << 60}}, 0); string(got) != "1152921504606846976" {
		t.Errorf("got %s", got)
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	words := signal.Series{Stamps: []signal.Time{0, 1, 2, 3}, Values: []float64{0, 1, 2, 3}, Words: []string{"=a", "+a", "-a", "@a"}}
	log := signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "=sum", Kind: signal.Text}}}, signal.Span{To: 4}, []signal.Series{words})
	for line := range strings.Lines(string(written(t, tableOf(t, log), CSV))) {
		if _, cell, _ := strings.Cut(line, ","); !strings.HasPrefix(cell, `"'`) {
			t.Errorf("a spreadsheet would run %s", cell)
		}
	}
}

func TestWritingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	table, reached := tableOf(t, longLog(10*rowsBetweenChecks)), 0.0
	table.Progress = func(share float64) {
		reached = share
		cancel()
	}
	if err := table.Write(ctx, io.Discard, CSV); !errors.Is(err, context.Canceled) || reached > 0.5 {
		t.Errorf("got to %v: %v", reached, err)
	}
}
