package source

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/semaphore"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// maxCandidates bounds the columns of a table that are tried as its time.
const maxCandidates = 6

// time lists the channels that have a clock, and those clocks, settled.
func (r *Recording) time(ctx context.Context, o Settings) (channels []channel, clocks []*clock, err error) {
	chosen, err := r.chooseClocks(ctx, o)
	if err != nil {
		return nil, nil, err
	}
	var untimed []string
	settled := map[*clock]bool{}
	for i, table := range r.Tables {
		c, before := chosen[i], len(channels)
		for _, column := range table.Columns {
			switch {
			case table.Rows == 0:
				r.Omit(column.Name, "some channels have no samples")
			case c == nil:
				untimed = append(untimed, column.Name)
			case c.grid != nil || c.column != column.ID:
				channels = append(channels, channel{Column: column, table: table.Name, clock: c, lock: semaphore.NewWeighted(1)})
			}
		}
		if len(channels) == before || settled[c] {
			continue
		}
		if dropped := c.rows - c.len(); dropped > 0 {
			r.Warn("%d of %d rows have no time in %s, and are left out", dropped, c.rows, c.label)
		}
		if err := c.settle(o); err != nil {
			return nil, nil, err
		}
		clocks, settled[c] = append(clocks, c), true
	}
	if len(clocks) == 0 && len(untimed) > 0 {
		const cause = "no channel looks like the time (if there is none, --rate gives the rows a second)"
		return nil, nil, &AmbiguousError{cause, guess.TimeColumn, untimed[:min(len(untimed), 20)]}
	}
	for _, name := range untimed {
		r.Omit(name, "channels without a time need --rate or --time-column")
	}
	return channels, clocks, nil
}

// chooseClocks gives each table its clock, or nil.
func (r *Recording) chooseClocks(ctx context.Context, o Settings) ([]*clock, error) {
	candidates, err := r.candidates(o)
	if err != nil {
		return nil, err
	}
	read, err := r.readClocks(ctx, candidates, o)
	if err != nil {
		return nil, err
	}
	chosen := make([]*clock, len(r.Tables))
	lenders := map[int64][]*clock{} // by their number of rows
	for i, table := range r.Tables {
		chosen[i] = best(candidates[i], read)
		if table.Grid != nil && o.TimeColumn == "" && chosen[i] != nil && chosen[i].isMeasurement() {
			chosen[i] = nil
		}
		if chosen[i] != nil && table.Time == nil {
			lenders[table.Rows] = append(lenders[table.Rows], chosen[i])
		}
	}
	for i, table := range r.Tables {
		if chosen[i] == nil && table.Rows > 0 {
			if chosen[i], err = r.otherClock(&table, lenders[table.Rows], o); err != nil {
				return nil, err
			}
		}
	}
	return chosen, nil
}

// candidates lists, for each table, the columns that may be its time.
func (r *Recording) candidates(o Settings) ([][]Column, error) {
	candidates := make([][]Column, len(r.Tables))
	found := o.TimeColumn == ""
	for i, table := range r.Tables {
		index := table.find(o.TimeColumn)
		found = found || index >= 0 || table.Time != nil && strings.EqualFold(table.Time.Name, o.TimeColumn)
		switch {
		case table.Rows == 0:
		case index >= 0:
			candidates[i] = table.Columns[index : index+1]
		case table.Time != nil:
			candidates[i] = []Column{*table.Time}
		case o.Rate == "" && o.TimeColumn == "" && (table.Grid == nil || table.Grid.Doubtful):
			for _, column := range table.Columns {
				if len(candidates[i]) < maxCandidates && (column.Dated || naming.TimeRank(column.Name, column.Unit) != naming.NotTime) {
					candidates[i] = append(candidates[i], column)
				}
			}
		}
	}
	if !found {
		return nil, fmt.Errorf("--time-column: the file has no channel %q", o.TimeColumn)
	}
	return candidates, nil
}

// find is the index of the column with a name or a number, or -1.
func (t *Table) find(name string) int {
	if name == "" {
		return -1
	}
	index := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name })
	if index < 0 {
		index = slices.IndexFunc(t.Columns, func(c Column) bool {
			return slices.ContainsFunc([]string{c.Name, t.Name + "/" + c.Name, c.Name + " [" + c.Unit + "]"}, func(spelling string) bool {
				return strings.EqualFold(spelling, name)
			})
		})
	}
	if number, err := strconv.Atoi(name); index < 0 && err == nil && 1 <= number && number <= len(t.Columns) {
		return number - 1
	}
	return index
}

// readClocks decodes all candidates in one pass over the file. The result has them by ID.
func (r *Recording) readClocks(ctx context.Context, candidates [][]Column, o Settings) (map[int]*clock, error) {
	var done, total int64
	counted := func() {
		if done += progressStep; o.Progress != nil {
			o.Progress(int64(float64(r.Size)*min(float64(done)/float64(total), 1)), r.Size)
		}
	}
	sinks, stamps := map[int]Sink{}, map[int]*stampSink{}
	for i, columns := range candidates {
		for _, column := range columns {
			if rows := r.Tables[i].Rows; stamps[column.ID] == nil {
				stamps[column.ID] = &stampSink{single: column.Single, moments: make([]stamp.Instant, 0, rows), counted: counted}
				sinks[column.ID] = stamps[column.ID]
				total += rows
			}
		}
	}
	if err := r.Decode(ctx, sinks); err != nil {
		return nil, err
	}
	clocks := map[int]*clock{}
	for i, columns := range candidates {
		for _, column := range columns {
			table, sink := &r.Tables[i], stamps[column.ID]
			c := clocks[column.ID]
			if c == nil {
				c = newClock(column, sink, o)
				c.zero, clocks[column.ID] = table.Zero, c
			}
			if int64(c.rows) != table.Rows {
				return nil, Damaged("%s has %d values for %d rows", column.Name, c.rows, table.Rows)
			}
		}
	}
	return clocks, nil
}

// otherClock is the clock of a table without a time column, or nil if there is none.
func (r *Recording) otherClock(table *Table, lenders []*clock, o Settings) (*clock, error) {
	switch {
	case table.Grid != nil && !table.Grid.Doubtful:
	case o.Rate != "":
		step, ok := stamp.Rate(o.Rate)
		if !ok {
			return nil, fmt.Errorf("--rate: %q is not a number of rows a second", o.Rate)
		}
		return gridClock("none", Grid{Step: step}, table)
	case len(lenders) == 1:
		r.Warn("%s has no time of its own, and takes that of %s, which has as many rows", cmp.Or(table.Name, "a group"), lenders[0].label)
		return lenders[0], nil
	case table.Grid == nil:
		return nil, nil
	}
	return gridClock(fmt.Sprintf("every %v", table.Grid.Step), *table.Grid, table)
}
