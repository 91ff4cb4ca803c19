package source

import (
	"errors"
	"fmt"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

const (
	// maxSeconds bounds every moment, at 30,000 years, so that sums cannot overflow.
	maxSeconds = 1e12
	// maxStep does the same for a grid's step, which is multiplied by a row's number.
	maxStep = 1e9
)

// clock is the times of a table's rows, before the tick is chosen.
type clock struct {
	label   string          // what the times came from
	column  int             // the ID of the time column, if there is one
	unit    string          // of that column
	rows    int             // in the file
	grid    *Grid           // either this
	moments []stamp.Instant // or these, in the order of time
	order   []int32         // the file's row of each moment; nil where that is its index
	end     *stamp.Instant  // of the last row, where the file gives it
	zero    stamp.Instant   // as [Table.Zero]
	dated   bool            // the file's stamps count from the Unix epoch
	rank    naming.Rank     // of the time column's name
	err     error           // what is wrong with the stamps; it matters only if this clock is chosen
}

func gridClock(label string, grid Grid, table *Table) (*clock, error) {
	if !within(grid.Start, maxSeconds) || !within(grid.Step, maxStep) || compare(grid.Step, stamp.Instant{}) <= 0 {
		return nil, fmt.Errorf("rows cannot start at %v and be %v apart", grid.Start, grid.Step)
	}
	return &clock{label: label, rows: int(table.Rows), grid: &grid, zero: table.Zero}, nil
}

func (c *clock) len() int {
	if c.grid != nil {
		return c.rows
	}
	return len(c.moments)
}

// at is the start of a row. A grid also knows the one after its last.
func (c *clock) at(i int) stamp.Instant {
	if c.grid != nil {
		return c.grid.Start.Add(c.grid.Step.Times(int64(i)))
	}
	return c.moments[i]
}

// row is the place in the file of the i-th moment.
func (c *clock) row(i int) int {
	if c.order != nil {
		return int(c.order[i])
	}
	return i
}

// rearrange keeps the moments at the given indices, in that order.
func (c *clock) rearrange(indices []int32) {
	c.moments = pick(c.moments, indices)
	if c.order != nil {
		indices = pick(c.order, indices)
	}
	c.order = indices
}

func pick[T any](all []T, indices []int32) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = all[index]
	}
	return picked
}

func (c *clock) indices() []int32 {
	indices := make([]int32, len(c.moments))
	for i := range indices {
		indices[i] = int32(i)
	}
	return indices
}

func (c *clock) dropUnstamped() {
	if slices.Contains(c.moments, unstamped) {
		c.rearrange(slices.DeleteFunc(c.indices(), func(i int32) bool { return c.moments[i] == unstamped }))
	}
}

// steps counts how often the time rises and falls from one row to the next.
func (c *clock) steps() (rises, falls int) {
	for i := 1; i < len(c.moments); i++ {
		switch compare(c.moments[i], c.moments[i-1]) {
		case +1:
			rises++
		case -1:
			falls++
		}
	}
	return rises, falls
}

// settle turns the file's stamps into the rising starts of the rows.
func (c *clock) settle(o Settings) error {
	if c.err != nil || len(c.moments) == 0 {
		return c.err
	}
	if o.Time == "duration" {
		return c.addUp()
	}
	if err := c.putInOrder(o.TimeJumps); err != nil {
		return err
	}
	if c.dated {
		c.zero = c.moments[0]
		for i := range c.moments {
			c.moments[i] = c.moments[i].Sub(c.zero)
		}
	}
	if o.Time == "end" {
		if c.moments[0].Sec < 0 {
			return errors.New("with --time end the first row starts at 0, so its stamp cannot be negative")
		}
		c.end = new(c.moments[len(c.moments)-1])
		copy(c.moments[1:], c.moments)
		c.moments[0] = stamp.Instant{}
	}
	return nil
}

func (c *clock) addUp() error {
	c.end = &stamp.Instant{}
	for i, length := range c.moments {
		if length.Sec < 0 || !within(*c.end, maxSeconds) {
			return fmt.Errorf("row %d cannot last %v", c.row(i)+1, length)
		}
		c.moments[i], *c.end = *c.end, c.end.Add(length)
	}
	return nil
}

func (c *clock) putInOrder(cure string) error {
	rises, falls := c.steps()
	switch {
	case falls == 0:
	case cure == "join":
		return c.join()
	case cure == "sort":
		indices := c.indices()
		slices.SortStableFunc(indices, func(a, b int32) int { return compare(c.moments[a], c.moments[b]) })
		c.rearrange(indices)
	case rises == 0: // newest first
		indices := c.indices()
		slices.Reverse(indices)
		c.rearrange(indices)
	default:
		jump := 1
		for !c.moments[jump].Before(c.moments[jump-1]) {
			jump++
		}
		return &AmbiguousError{
			Cause:   fmt.Sprintf("in row %d, %s jumps back from %v to %v", c.row(jump)+1, c.label, c.moments[jump-1], c.moments[jump]),
			Setting: guess.TimeJumps, Choices: []string{"sort", "join"},
		}
	}
	return nil
}

// join starts each part that jumps back where the last row before it ends.
func (c *clock) join() error {
	var shift, gap stamp.Instant
	for i := 1; i < len(c.moments); i++ {
		before, now := c.moments[i-1], c.moments[i].Add(shift)
		switch compare(now, before) {
		case -1:
			now = before.Add(gap)
			shift = now.Sub(c.moments[i])
		case +1:
			gap = now.Sub(before)
		}
		if c.moments[i] = now; !within(now, maxSeconds) {
			return signal.ErrTimeRange
		}
	}
	return nil
}

// dense reports whether some stamps lie under a microsecond apart.
func (c *clock) dense() bool {
	rows := c.len()
	if c.grid != nil {
		rows = min(rows, 2)
	}
	for i := 1; i < rows; i++ {
		if gap := c.at(i).Sub(c.at(i - 1)); gap.Sec == 0 && 0 < gap.Atto && gap.Atto < 1e12 {
			return true
		}
	}
	return false
}

// finish is where the last row ends. Unless the file says otherwise, that row
// lasts as long as the gap between the last two distinct stamps.
func (c *clock) finish() stamp.Instant {
	switch {
	case c.end != nil:
		return *c.end
	case c.grid != nil:
		return c.at(c.rows)
	}
	last := c.at(c.len() - 1)
	for _, before := range slices.Backward(c.moments) {
		if before != last {
			return last.Add(last.Sub(before))
		}
	}
	return last
}
