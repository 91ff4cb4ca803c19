package pipeline_test

import (
	"context"
	"errors"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/source/sourcetest"
)

// column is a name, and cells that are floats, integers, texts or nil.
type column struct {
	name  string
	cells []any
}

func col(name string, cells ...any) column { return column{name, cells} }

// memory is a format whose one table is in memory. It notes what is decoded.
type memory struct {
	columns []column
	lock    sync.Mutex
	decoded []int
}

func (m *memory) Name() string          { return "memory" }
func (m *memory) Recognize([]byte) bool { return true }

func (m *memory) Open(context.Context, *io.SectionReader, source.Options) (*source.Recording, error) {
	only := source.Table{Rows: int64(len(m.columns[0].cells))}
	for id, c := range m.columns {
		only.Columns = append(only.Columns, source.Column{Channel: signal.Channel{Name: c.name}, ID: id})
		if _, isText := c.cells[0].(string); isText {
			only.Columns[id].Kind = signal.Text
		}
	}
	return &source.Recording{Tables: []source.Table{only}, Decode: m.decode}, nil
}

func (m *memory) decode(ctx context.Context, sinks map[int]source.Sink) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	m.lock.Lock()
	defer m.lock.Unlock()
	for _, id := range slices.Sorted(maps.Keys(sinks)) {
		m.decoded = append(m.decoded, id)
		for _, cell := range m.columns[id].cells {
			switch cell := cell.(type) {
			case float64:
				sinks[id].Float(cell)
			case int:
				sinks[id].Int(int64(cell))
			case string:
				sinks[id].Text([]byte(cell))
			default:
				sinks[id].Empty()
			}
		}
	}
	return nil
}

func single(columns ...column) *memory { return &memory{columns: columns} }

var x = col("x", 1, 2, 3)

func TestTime(t *testing.T) {
	for _, c := range []struct {
		name    string
		time    column
		options sourcetest.Options
		want    string
		end     string
	}{
		{"decimal floats", col("time", 0.1, 0.2, math.Nextafter(0.3, 1)), sourcetest.Options{}, "x 0.1:1 0.2:2 0.3:3", "0.4"},
		{"a repeated last stamp", col("time", 0, 2, 2), sourcetest.Options{}, "x 0:1 2:2 2:3", "4"},
		{"a unit in the name", col("time_ms", 5, 10, 20), sourcetest.Options{}, "x 0.005:1 0.01:2 0.02:3", "0.03"},
		{"a given unit", col("time_ms", -0.5, 0, 1), sourcetest.Options{TimeUnit: "min"}, "x -30:1 0:2 60:3", "120"},
		{"epoch seconds", col("time", 1700000000.000001, 1700000000.1, 1700000000.3), sourcetest.Options{}, "x 0:1 0.099999:2 0.299999:3", "0.499999"},
		{"epoch nanoseconds", col("time", 1700000000_000000001, 1700000000_000001002, 1700000001_000000001), sourcetest.Options{}, "x 0:1 0.000001001:2 1:3", "1.999998999"},
		{"spreadsheet dates", col("time", 45000.5, 45000.5+1.0/86400, 45001.5), sourcetest.Options{TimeUnit: "excel"}, "x 0:1 1:2 86400:3", "172799"},
		{"dates as text", col("time", "2024-03-31T01:59:59+01:00", "2024-03-31T03:00:00.5+02:00", "2024-03-31T01:00:01Z"), sourcetest.Options{}, "x 0:1 1.5:2 2:3", "2.5"},
		{"a given order of dates", col("date", "01/02/2024", "01/03/2024", "01/04/2024"), sourcetest.Options{DateOrder: "mdy"}, "x 0:1 86400:2 172800:3", "259200"},
		{"newest first", col("time", 3, 2, 0), sourcetest.Options{}, "x 0:3 2:2 3:1", "4"},
		{"sorted", col("time", 1, 2, 0), sourcetest.Options{TimeJumps: "sort"}, "x 0:3 1:1 2:2", "3"},
		{"joined", col("time", 1, 3, 0), sourcetest.Options{TimeJumps: "join"}, "x 1:1 3:2 5:3", "7"},
		{"ends", col("time", 1, 3, 7), sourcetest.Options{Time: "end"}, "x 0:1 1:2 3:3", "7"},
		{"durations", col("time", 0.2, 0.1, 0.4), sourcetest.Options{Time: "duration"}, "x 0:1 0.2:2 0.3:3", "0.7"},
		{"a row without a time", col("time", 4, nil, 1), sourcetest.Options{}, "x 1:3 4:1", "7"},
		{"a column by its name", col("n", 0, 1, 2), sourcetest.Options{TimeColumn: "N"}, "x 0:1 1:2 2:3", "3"},
		{"a column by its number", col("n", 0, 1, 2), sourcetest.Options{TimeColumn: "2"}, "x 0:1 1:2 2:3", "3"},
	} {
		t.Run(c.name, func(t *testing.T) {
			file := sourcetest.Open(t, single(x, c.time), nil, c.options)
			sourcetest.Want(t, file, c.want)
			if end := file.Log.Tick.Format(file.Log.Span.To); end != c.end {
				t.Errorf("the log ends at %s, want %s", end, c.end)
			}
		})
	}
}

func TestRate(t *testing.T) {
	file := sourcetest.Open(t, single(x), nil, sourcetest.Options{Rate: "3"})
	sourcetest.Want(t, file, "x 0:1 0.333333333:2 0.666666667:3")
	if file.Log.Span.To != 1e9 || file.Rows != 3 || file.LastStamp != 666666667 {
		t.Errorf("%d rows in %v, the last at %d", file.Rows, file.Log.Span, file.LastStamp)
	}
}

func TestTickIsTheFinestThatFits(t *testing.T) {
	for want, stamps := range map[signal.Tick][][]any{
		signal.Nanosecond:  {{0, 1e-6, 1}, {0, 1e-7, 2e6}},
		signal.Picosecond:  {{0, 1e-7, 2000}},
		signal.Femtosecond: {{0, 9.99e-7, 1}},
	} {
		for _, cells := range stamps {
			if got := sourcetest.Open(t, single(x, col("t", cells...)), nil, sourcetest.Options{}).Log.Tick; got != want {
				t.Errorf("%v: got %v, want %v", cells, got, want)
			}
		}
	}
}

func TestPrefersElapsedTimeThatNeverGoesBack(t *testing.T) {
	columns := []column{col("date", "2024-01-01", "2024-01-01", "2024-01-01"), col("step time", 0, 1, 0), col("unix time", 1.7e9, 1.7e9+1, 1.7e9+2), col("test time", 0, 1, 2)}
	for n := 3; n <= len(columns); n++ {
		file := sourcetest.Open(t, single(append(columns[:n:n], x)...), nil, sourcetest.Options{TimeJumps: "join"})
		if want := (guess.Decision{Name: "time-column", Value: columns[n-1].name}); !slices.Contains(file.Decisions, want) {
			t.Errorf("got %v, want %v", file.Decisions, want)
		}
	}
}

func TestQuestions(t *testing.T) {
	for setting, time := range map[string]column{
		"time-jumps":  col("time", 1, 2, 0),
		"time-column": col("n", 0, 1, 2),
		"date-order":  col("date", "01/02/2024", "01/03/2024", "01/04/2024"),
	} {
		err := sourcetest.ReadAll(t, single(x, time), nil, sourcetest.Options{})
		if question, ok := errors.AsType[*guess.Question](err); !ok || question.Setting != setting {
			t.Errorf("got %v, want a question about %s", err, setting)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		phrase  string
		time    column
		options sourcetest.Options
	}{
		{"two rows", col("time", 1, 1, 1), sourcetest.Options{}},
		{"--time-unit", col("time", 0, 1, 1e11), sourcetest.Options{}},
		{"--time-unit", col("time", -1e300, 1, 1e300), sourcetest.Options{}},
		{"row 3: time jumps back", col("time", 1, 2, 0), sourcetest.Options{}},
		{"row 2 has the negative duration", col("time", 1, -2, 1), sourcetest.Options{Time: "duration"}},
		{`no column "clock"`, col("time", 0, 1, 2), sourcetest.Options{TimeColumn: "clock"}},
	} {
		if err := sourcetest.ReadAll(t, single(x, c.time), nil, c.options); err == nil || !strings.Contains(err.Error(), c.phrase) {
			t.Errorf("got %v, want an error with %q", err, c.phrase)
		}
	}
}

func TestEmptyCellsHoldInTheOrderOfTime(t *testing.T) {
	newestFirst := single(col("t", 3, 2, 1, 0), col("x", 9, nil, 5, nil))
	sourcetest.Want(t, sourcetest.Open(t, newestFirst, nil, sourcetest.Options{}), "x 1:5 3:9")
	sourcetest.Want(t, sourcetest.Open(t, newestFirst, nil, sourcetest.Options{Empty: "missing"}), "x 0:NaN 1:5 2:NaN 3:9")
}

func TestNamesAreUnique(t *testing.T) {
	file := sourcetest.Open(t, single(col("t", 0, 1), col("a", 1, 1), col("a_2", 2, 2), col("a", 3, 3), col("", 4, 4)), nil, sourcetest.Options{})
	sourcetest.Want(t, file, "a 0:1 1:1", "a_2 0:2 1:2", "a_3 0:3 1:3", "x3 0:4 1:4")
}

func TestDecodesOnlyWhatIsUsedAndOnlyOnce(t *testing.T) {
	m := single(col("t", 0, 1, 2), x, col("y", 4, 5, 6), col("z", 7, 8, 9))
	log := sourcetest.Open(t, m, nil, sourcetest.Options{}).Log
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := log.Series(cancelled, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after a cancellation", err)
	}
	var readers sync.WaitGroup
	for range 8 {
		readers.Go(func() {
			if series, err := log.Series(t.Context(), 1); err != nil || series.Values[0] != 4 {
				t.Errorf("got %v, %v", series, err)
			}
		})
	}
	readers.Wait()
	if !slices.Equal(m.decoded, []int{0, 0, 2}) { // the time is sampled first
		t.Errorf("decoded the columns %v", m.decoded)
	}
}

func TestRanges(t *testing.T) {
	file := sourcetest.Open(t, single(col("t", 0, 0, 1), col("x", -7, math.Inf(1), 2), col("y", nil, nil, nil)), nil, sourcetest.Options{})
	ranges, err := file.Ranges(t.Context())
	if err != nil || ranges[0] != (layout.Range{Min: -7, Max: 2}) || !math.IsNaN(ranges[1].Min) || !math.IsNaN(ranges[1].Max) {
		t.Errorf("got %v, %v", ranges, err)
	}
}
