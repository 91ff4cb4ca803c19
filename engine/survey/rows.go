package survey

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// rowBuffer keeps rows as a log, with the values of the pattern's terms, since an
// event is scored, and a map refined, by reading its rows again.
type rowBuffer struct {
	terms   *pattern.Terms
	header  signal.Header
	stamps  []signal.Time
	end     signal.Time
	columns []bufferedChannel
	unread  int // rows added since the last take
	kept    int // rows left by the last drop
}

// bufferedChannel is the values of one channel.
type bufferedChannel struct {
	channel int
	values  []float64
	// A stream may number the texts of a channel anew, so the buffer numbers them itself.
	words   []string
	numbers map[string]float64
}

func newRowBuffer(terms *pattern.Terms, channels []int, header signal.Header) *rowBuffer {
	b := &rowBuffer{terms: terms, header: header}
	for _, channel := range channels {
		c := bufferedChannel{channel: channel}
		if header.Channels[channel].Kind == signal.Text {
			c.numbers = map[string]float64{}
		}
		b.columns = append(b.columns, c)
	}
	return b
}

// add passes a row through the terms, and keeps what comes out if it meets wanted.
func (b *rowBuffer) add(row *signal.Row, wanted signal.Span) {
	b.terms.Feed(row, func(row *signal.Row) bool {
		if row.To > wanted.From && row.From < wanted.To {
			b.keep(row)
		}
		return true
	})
}

// rowsBetweenChecks is how often a long copy looks whether it is cancelled.
const rowsBetweenChecks = 1024

// addFrom adds the rows of some channels of a log that lie within span.
func (b *rowBuffer) addFrom(ctx context.Context, log *signal.Log, channels []int, span, wanted signal.Span) error {
	rows, err := log.Rows(ctx, channels, span)
	for n := 1; err == nil; n++ {
		row := rows.Next()
		if row == nil {
			break
		}
		if b.add(row, wanted); n%rowsBetweenChecks == 0 {
			err = ctx.Err()
		}
	}
	return err
}

// reserve makes room for a number of rows in all. Append alone would grow a long
// buffer by a quarter at a time, and leave several times its size as garbage.
func (b *rowBuffer) reserve(rows int) {
	more := rows - len(b.stamps)
	b.stamps = slices.Grow(b.stamps, more)
	for i := range b.columns {
		b.columns[i].values = slices.Grow(b.columns[i].values, more)
	}
}

func (b *rowBuffer) keep(row *signal.Row) {
	if len(b.stamps) == cap(b.stamps) {
		b.reserve(2*len(b.stamps) + 1)
	}
	b.stamps, b.end = append(b.stamps, row.From), row.To
	b.unread++
	for i := range b.columns {
		c, value := &b.columns[i], row.Values[i]
		if c.numbers != nil && !math.IsNaN(value) {
			value = c.number(row.Words[i][int(value)])
		}
		c.values = append(c.values, value)
	}
}

func (c *bufferedChannel) number(text string) float64 {
	number, known := c.numbers[text]
	if !known {
		number = float64(len(c.words))
		c.numbers[text], c.words = number, append(c.words, text)
	}
	return number
}

// full reports whether a batch has gathered. It is no smaller than the rows that
// are kept from before, so that going over those again costs no more than it does.
func (b *rowBuffer) full() bool { return len(b.stamps)-b.kept >= max(batchSize, b.kept) }

// take is the rows so far. The log stays true as rows are added, but not once some are dropped.
func (b *rowBuffer) take() *signal.Log {
	b.unread = 0
	series := make([]signal.Series, len(b.header.Channels))
	for _, c := range b.columns {
		series[c.channel] = signal.Series{Stamps: b.stamps, Values: c.values, Words: c.words}
	}
	return signal.NewLog(b.header, signal.Span{From: b.stamps[0], To: b.end}, series)
}

// dropBefore drops the rows that end before t. The last row always stays.
func (b *rowBuffer) dropBefore(t signal.Time) {
	first := max(signal.Series{Stamps: b.stamps}.Index(t-1), 0)
	b.stamps = slices.Delete(b.stamps, 0, first)
	for i := range b.columns {
		b.columns[i].values = slices.Delete(b.columns[i].values, 0, first)
	}
	b.kept = len(b.stamps)
}
