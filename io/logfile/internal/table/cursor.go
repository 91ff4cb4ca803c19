package table

import (
	"zonescope/engine/signal"
)

// Cursor hands out the rows of a table with one axis as they come, and lets the
// table forget them.
type Cursor struct {
	table    *Table
	track    *track
	channels []*channel
	next     int // in the track's samples

	row signal.Row
	// pending is the last sample, which a later one with its stamp may yet override.
	pending []float64
	stamp   signal.Time
	held    bool
	// Late counts rows that came with the stamp of a row already handed out.
	Late int
}

// Cursor starts at the first row. Rows have the values of these channels.
func (t *Table) Cursor(channels []int) *Cursor {
	c := &Cursor{table: t, track: t.tracks[0], pending: make([]float64, len(channels))}
	c.row = signal.Row{Values: make([]float64, len(channels)), Words: make([][]string, len(channels))}
	for _, channel := range c.track.channels {
		channel.keep = false
	}
	for _, i := range channels {
		c.channels = append(c.channels, c.track.channels[i])
		c.track.channels[i].keep = true
	}
	return c
}

// Next is the next row whose end is known. If it is nil, the table needs more rows.
func (c *Cursor) Next() *signal.Row {
	ends := c.table.endStamps()
	if c.next == 0 {
		for _, channel := range c.channels {
			channel.fill(c.table.holds())
		}
	}
	for ; c.next < len(c.track.stamps); c.next++ {
		t := c.track.stamps[c.next]
		if c.held && t > c.stamp {
			if ends {
				t = c.stamp
			}
			if row := c.release(t); row != nil {
				return row
			}
			t = c.track.stamps[c.next]
		}
		if !c.held && !ends {
			c.row.To = t
		}
		if ends && t == c.row.To && t > 0 {
			c.Late++
		}
		for i, channel := range c.channels {
			c.pending[i] = channel.values[c.next]
		}
		c.stamp, c.held = t, true
	}
	c.next, c.track.stamps, c.table.values = 0, c.track.stamps[:0], 0
	for _, channel := range c.track.channels {
		channel.values, channel.filled = channel.values[:0], 0
	}
	return nil
}

// release makes the pending sample a row that lasts until end, if that is any time.
func (c *Cursor) release(end signal.Time) *signal.Row {
	if !c.held || end <= c.row.To {
		return nil
	}
	c.row.Span, c.held = signal.Span{From: c.row.To, To: end}, false
	c.row.Values, c.pending = c.pending, c.row.Values
	for i, channel := range c.channels {
		if channel.Kind == signal.Text {
			c.row.Words[i] = channel.words
		}
	}
	return &c.row
}

// Ahead is the last row that has come, if its end is known without waiting for another.
func (c *Cursor) Ahead() *signal.Row {
	if !c.table.endStamps() && !c.table.timelines[0].durations {
		return nil
	}
	return c.release(c.table.end(c.track))
}

// Last is the last row of a table that has ended, or nil if it was handed out.
func (c *Cursor) Last() (*signal.Row, error) {
	if _, err := c.table.Result(); err != nil {
		return nil, err
	}
	return c.release(c.table.end(c.track)), nil
}
