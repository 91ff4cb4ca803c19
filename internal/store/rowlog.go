package store

import (
	"math"

	"zonescope/engine/signal"
)

// RowLog makes a growing log of rows that come one at a time.
type RowLog struct {
	header   signal.Header
	channels []int // of the header, in the order of a row's values
	writer   *RowWriter
	unread   int

	// A caller may number the texts of a channel anew in each row, so they get numbers of
	// their own here. Row has those, and numbers has a map for each place of a text.
	row     signal.Row
	numbers map[int]map[string]float64
}

// NewRowLog is for rows with the values of some of a header's channels.
func NewRowLog(header signal.Header, channels []int) *RowLog {
	l := &RowLog{header: header, channels: channels, writer: NewRowWriter(len(channels)), numbers: map[int]map[string]float64{}}
	l.row.Words = make([][]string, len(channels))
	for place, channel := range channels {
		if header.Channels[channel].Kind == signal.Text {
			l.numbers[place] = map[string]float64{}
		}
	}
	return l
}

// Add takes the next row, which begins where the last one ended.
func (l *RowLog) Add(row *signal.Row) error {
	own := &l.row
	own.Span, own.Values, own.Held, own.Residuals = row.Span, append(own.Values[:0], row.Values...), row.Held, row.Residuals
	for place, numbers := range l.numbers {
		if math.IsNaN(row.Values[place]) {
			continue
		}
		text := row.Words[place][int(row.Values[place])]
		if _, known := numbers[text]; !known {
			numbers[text], own.Words[place] = float64(len(numbers)), append(own.Words[place], text)
		}
		own.Values[place] = numbers[text]
	}
	l.unread++
	return l.writer.Append(own)
}

// Unread is how many rows have been added since the last [RowLog.Take].
func (l *RowLog) Unread() int { return l.unread }

// Drop is [RowWriter.Drop].
func (l *RowLog) Drop(t signal.Time) { l.writer.Drop(t) }

// Take is the rows so far.
func (l *RowLog) Take() (*signal.Log, error) {
	l.unread = 0
	written, err := l.writer.Columns()
	columns := make([]signal.Column, len(l.header.Channels))
	for place, channel := range l.channels {
		columns[channel] = written[place]
	}
	return NewLog(l.header, l.writer.Span(), columns), err
}
