package layout

import "zonescope/engine/signal"

// Piece is some samples of a plain log, in the order of time.
type Piece struct {
	Stamps []signal.Time
	Values [][]float64 // for each selected channel
}

// Cursor makes rows of the samples of a plain log, a piece at a time, so that the builder can forget them.
type Cursor struct {
	// Piece is the one in hand.
	Piece
	// Late counts rows that came with the stamp of a row already handed out.
	Late int

	builder  *Builder
	track    *track
	channels []*channel
	next     int // in the piece

	row signal.Row
	// pending is the last sample, which a later one with its stamp may yet override.
	pending []float64
	stamp   signal.Time
	held    bool
}

// Select has a builder that [IsPlain] keep only some channels from now on, and gives their cursor.
func (b *Builder) Select(channels []int) *Cursor {
	c := &Cursor{builder: b, track: b.tracks[0][0], pending: make([]float64, len(channels))}
	c.row = signal.Row{Values: make([]float64, len(channels)), Words: make([][]string, len(channels))}
	c.Values = make([][]float64, len(channels))
	for _, channel := range b.channels {
		channel.keep = false
	}
	for _, i := range channels {
		c.channels, b.channels[i].keep = append(c.channels, b.channels[i]), true
	}
	return c
}

// Drain makes the piece of the samples that the builder has got since the last call.
func (c *Cursor) Drain() {
	for i, channel := range c.channels {
		channel.arrange(nil, c.builder.hold)
		c.Values[i] = channel.values
	}
	for _, channel := range c.builder.channels {
		channel.values, channel.filled = channel.values[:0], 0
	}
	c.Stamps, c.builder.values = c.track.Drain(), 0
}

// Next is the next row whose end is known. If it is nil, the piece is used up, and is left empty.
func (c *Cursor) Next() *signal.Row {
	ends := c.track.EndsRows()
	for ; c.next < len(c.Stamps); c.next++ {
		t := c.Stamps[c.next]
		if c.held && t > c.stamp {
			end := t
			if ends {
				end = c.stamp
			}
			if row := c.Release(end); row != nil {
				return row
			}
		}
		if !c.held && !ends {
			c.row.To = t
		}
		if ends && t == c.row.To && t > 0 {
			c.Late++
		}
		for i, values := range c.Values {
			c.pending[i] = values[c.next]
		}
		c.stamp, c.held = t, true
	}
	c.next, c.Stamps = 0, c.Stamps[:0]
	return nil
}

// Release makes the pending sample a row that lasts until end, if that is any time.
func (c *Cursor) Release(end signal.Time) *signal.Row {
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
	if end, stated := c.track.StatedEnd(); stated {
		return c.Release(end)
	}
	return nil
}
