package layout

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
	"zonescope/io/logfile/internal/timing"
)

// build gives the channels of a table whose rows are a second apart in pairs. Its
// columns are written as "name: cell cell", with _ for an empty cell.
func build(t *testing.T, given guess.Given, columns ...string) (spelled string, warnings []string) {
	t.Helper()
	rows := &table.Table{Named: true, Place: "row"}
	batch := &table.Batch{Stamps: make([][]stamp.Instant, 1)}
	for _, text := range append([]string{"time [s]: 0 0 1 1"}, columns...) {
		title, cells, _ := strings.Cut(text, ": ")
		c, values, tally := table.Column{Title: title, Sample: strings.Fields(cells), Numbers: cell.Numbers{Mark: '.'}}, table.Cells{}, cell.Tally{}
		for _, text := range c.Sample {
			value, isNumber := c.Numbers.Float(text)
			if text == "_" {
				value = table.EmptyCell()
			} else {
				tally.Add(cell.Classify(text), text)
				if !isNumber {
					value = values.AddWord(text, cell.Classify(text))
				}
			}
			values.Values = append(values.Values, value)
		}
		c.Name, c.Unit = naming.Split(title)
		c.Kind = tally.Kind()
		c.Examine(func(row int) table.Shape { return table.ShapeOf(c.Sample[row]) })
		rows.Columns, rows.Sampled, batch.Columns = append(rows.Columns, c), len(c.Sample), append(batch.Columns, values)
	}
	for row := range rows.Sampled {
		batch.Places, batch.Stamps[0] = append(batch.Places, row+1), append(batch.Stamps[0], stamp.Instant{Sec: int64(row / 2)})
	}
	times, err := timing.Choose([]*table.Table{rows}, given, nil)
	if err != nil {
		t.Fatal(err)
	}
	plans, err := Choose(times, given, nil)
	if err != nil {
		t.Fatal(err)
	}
	line := timing.NewTimeline(times, given, nil)
	b := NewBuilder(plans, line, Reading{})
	err = errors.Join(line.Advance(batch), b.Add(batch))
	if _, _, spanErr := line.Span(); err != nil || spanErr != nil {
		t.Fatal(err, spanErr)
	}
	var account guess.Account
	b.Report(&account, b.Channels())
	stored, err := b.Columns()
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range b.Channels() {
		column, _ := stored[i](t.Context()) // it is in memory
		series, _ := column.Series(t.Context(), signal.Always)
		spelled += fmt.Sprintf("%s[%s] %v%v ", c.Name, c.Unit, series.Values, series.Words)
	}
	return strings.TrimSpace(strings.ReplaceAll(spelled, "[]", "")), account.Warnings
}

func TestChannels(t *testing.T) {
	const names, values = "name: a b a b", "value: 1 2 3 4"
	for _, c := range []struct {
		given   guess.Given
		columns []string
		want    string
	}{
		{nil, []string{"v: 1 _ 3 _", "on: yes no no yes"}, "v [1 3] on [1 0 0 1]"},
		{guess.Given{guess.Empty: "missing"}, []string{"v: 1 _ 3 _"}, "v [1 NaN 3 NaN]"},
		{guess.Given{guess.Missing: "3,x"}, []string{"v: 1 x 3 _"}, "v [1 NaN NaN]"},
		{nil, []string{"q (Ah): 1 1 1 1", "q (mAh): 2 2 2 2", ": 3 3 3 3"}, "q (Ah)[Ah] [1 1 1 1] q (mAh)[mAh] [2 2 2 2] x2 [3 3 3 3]"},
		{nil, []string{names, values, "unit: V A V A"}, "a[V] [1 3] b[A] [2 4]"},
		{nil, []string{"sensor: s s s s", names, values}, "a [1 3] b [2 4]"},
		{guess.Given{guess.Layout: "wide"}, []string{names, values}, "name [0 1 0 1][a b] value [1 2 3 4]"},
		{guess.Given{guess.NameColumn: "k"}, []string{"k: 7 8 7 8", "p: 1 2 3 4", "q: 5 6 7 8"}, "7.p [1 3] 7.q [5 7] 8.p [2 4] 8.q [6 8]"},
	} {
		if got, _ := build(t, c.given, c.columns...); got != c.want {
			t.Errorf("%v\n got %s\nwant %s", c.columns, got, c.want)
		}
	}
}

func TestAPlaceholderIsNamedOnceForAllItsChannels(t *testing.T) {
	_, warnings := build(t, nil, "a: 1 -9999 2 3", "b: -9999 5 5 5", "count: 9997 9998 9999 9999")
	if len(warnings) != 1 || !strings.HasPrefix(warnings[0], `-9999 in "a", "b" looks like a placeholder`) {
		t.Errorf("got %q", warnings)
	}
}
