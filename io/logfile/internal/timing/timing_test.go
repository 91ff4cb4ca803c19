package timing

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"testing"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// tableOf makes a table of columns written as "name: cell cell cell", with no format behind it.
func tableOf(columns ...string) *table.Table {
	t := &table.Table{Named: true, Place: "row", First: 1}
	for _, text := range columns {
		title, cells, _ := strings.Cut(text, ": ")
		c := table.Column{Title: title, Sample: strings.Fields(cells), Numbers: cell.Numbers{Mark: '.'}}
		c.Name, c.Unit = naming.Split(title)
		c.Examine(func(row int) table.Shape { return table.ShapeOf(c.Sample[row]) })
		t.Columns, t.Sampled, t.Rows = append(t.Columns, c), len(c.Sample), len(c.Sample)
	}
	return t
}

// settle gives each axis as "name: start start", and then the log's end. Each row is a batch of its own.
func settle(given guess.Given, tables ...*table.Table) (string, error) {
	plans, err := Choose(tables, given, nil)
	if err != nil {
		return "", err
	}
	line := NewTimeline(plans, given, nil)
	stamps := map[*Track][]signal.Time{}
	for index, p := range plans {
		var tracks []*Track
		for axis := range p.Axes {
			tracks = append(tracks, line.NewTrack(index, axis))
		}
		for at := range p.Sampled {
			row, batch := table.StampCells{}, table.Batch{Request: index, Places: []int{at + 1}}
			for _, c := range p.Columns {
				row.Text = append(row.Text, c.Cell(at))
			}
			for i := range p.Axes {
				batch.Stamps = append(batch.Stamps, []stamp.Instant{p.Axes[i].Group().NewStamper(slices.Repeat([]cell.Numbers{{Mark: '.'}}, len(p.Columns)))(&row)})
			}
			if err := line.Advance(&batch); err != nil {
				return "", err
			}
			for i, k := range tracks {
				stamps[k] = append(stamps[k], k.Add(batch.Stamps[i], batch.Places, []int{0})...)
			}
		}
	}
	span, _, err := line.Span()
	if err = cmp.Or(line.Report(&guess.Account{}), err); err != nil {
		return "", err
	}
	spelled := ""
	for _, k := range line.tracks {
		spelled += k.clock.Name + ":"
		place := k.Placement()
		start := place.Start
		for _, at := range slices.Sorted(slices.Values(stamps[k])) {
			if !place.Ends {
				start = at + place.Shift
			}
			spelled += " " + line.Tick().Format(start)
			start = at + place.Shift
		}
		spelled += " | "
	}
	return spelled + line.Tick().Format(span.To), nil
}

func TestOneTable(t *testing.T) {
	const v = "v: 7 5 6"
	for _, c := range []struct {
		given   guess.Given
		columns []string
		want    string
	}{
		{nil, []string{v, "t [ms]: 0 5 20"}, "t [ms]: 0 0.005 0.02 | 0.035"},
		{nil, []string{"date: 2024-03-25 2024-03-25 2024-03-26", "time: 23:59:58 23:59:59 00:00:01", v}, "date+time: 0 1 3 | 5"},
		{nil, []string{"step time: 0 1 0", "test time: 0 1 2", v}, "test time: 0 1 2 | 3"},
		{nil, []string{"time: 2 1 0", v}, "time: 0 1 2 | 3"},
		{nil, []string{"time: 0 1 2", v, "time: 0 2 4", v}, "time: 0 1 2 | time: 0 2 4 | 5"},
		{guess.Given{guess.Rate: "4"}, []string{v}, "none: 0 0.25 0.5 | 0.75"},
		{guess.Given{guess.Time: "end"}, []string{"t: 1 3 4", v}, "t: 0 1 3 | 4"},
		{guess.Given{guess.Time: "duration"}, []string{"t: 1 3 4", v}, "t: 0 1 4 | 8"},
		{guess.Given{guess.TimeJumps: "join"}, []string{"t: 1 3 0", v}, "t: 1 3 5 | 7"},
	} {
		if got, err := settle(c.given, tableOf(c.columns...)); err != nil || got != c.want {
			t.Errorf("%v: got %s, %v, want %s", c.columns, got, err, c.want)
		}
	}
}

func TestTablesShareOneTimeline(t *testing.T) {
	early, late := tableOf("t: 0 1 2", "a: 1 1 1"), tableOf("t: 0 100", "b: 1 1")
	early.Zero, late.Zero = stamp.Instant{Sec: 1e9}, stamp.Instant{Sec: 1e9 + 10}
	// The rare channel's last gap does not prolong the log.
	if got, err := settle(nil, late, early); err != nil || got != "t: 10 110 | t: 0 1 2 | 111" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestRateIsRefusedWhereNoTableLacksATime(t *testing.T) {
	a, b := tableOf("a: 5 5", "t: 0 1"), tableOf("b: 5 5", "t: 0 2")
	a.Timed, b.Timed = true, true
	if _, err := settle(guess.Given{guess.Rate: "5"}, a, b); err == nil || !strings.Contains(err.Error(), "--rate does not apply") {
		t.Errorf("got %v", err)
	}
}

func TestQuestions(t *testing.T) {
	for setting, time := range map[string]string{guess.TimeJumps: "t: 0 2 1 3", guess.TimeColumn: "rpm: 3 1 2 0", guess.TimeUnit: "t: 10:30 10:31 10:32 10:33"} {
		_, err := settle(nil, tableOf(time, "v: 7 5 6 1"))
		if q, ok := errors.AsType[*guess.Question](err); !ok || q.Setting != setting {
			t.Errorf("%s: got %v, want a question about %s", time, err, setting)
		}
	}
}
