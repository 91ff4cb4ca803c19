package survey

import (
	"context"
	"math"

	"zonescope/engine/signal"
	"zonescope/internal/store"
)

// Feed is [Survey.Advance] for a caller that has rows and no log. It takes the next row,
// which has the values of [pattern.Program.Channels] and begins where the last one ended.
// Rows are matched a batch at a time, or when a result is asked for. Without a map,
// feeding implies [Options.Stream], and rows are dropped once no match can reach them.
func (s *Survey) Feed(ctx context.Context, row *signal.Row) error {
	if s.fed == nil {
		s.fed = newFedLog(s.header, s.source.Channels())
		if s.mapper == nil {
			s.beginStream()
		}
	}
	s.fed.reached = row.To
	if s.err != nil || row.From >= s.lastNeeded {
		return s.err
	}
	s.err = s.fed.add(row)
	if s.fed.unread >= batchSize {
		s.readFed(ctx)
	}
	return s.err
}

// readFed advances over the rows that were fed and have not been read.
func (s *Survey) readFed(ctx context.Context) {
	if s.err != nil || s.fed == nil || s.fed.unread == 0 {
		return
	}
	log, err := s.fed.take()
	if err == nil {
		err = s.advance(ctx, log, log.Span.To)
	}
	s.err = err
	s.fed.writer.Drop(s.Needed())
}

// fedLog makes a growing log of the rows that are fed.
type fedLog struct {
	header   signal.Header
	channels []int // of the header, in the order of a row's values
	writer   *store.RowWriter
	unread   int // rows added since the last take
	reached  signal.Time

	// A caller may number the texts of a channel anew in each row, so they get numbers of
	// their own here. Row has those, and numbers has a map for each place of a text.
	row     signal.Row
	numbers map[int]map[string]float64
}

func newFedLog(header signal.Header, channels []int) *fedLog {
	f := &fedLog{header: header, channels: channels, writer: store.NewRowWriter(len(channels)), numbers: map[int]map[string]float64{}}
	f.row.Words = make([][]string, len(channels))
	for place, channel := range channels {
		if header.Channels[channel].Kind == signal.Text {
			f.numbers[place] = map[string]float64{}
		}
	}
	return f
}

func (f *fedLog) add(row *signal.Row) error {
	own := &f.row
	own.Span, own.Values, own.Held, own.Residuals = row.Span, append(own.Values[:0], row.Values...), row.Held, row.Residuals
	for place, numbers := range f.numbers {
		if math.IsNaN(row.Values[place]) {
			continue
		}
		text := row.Words[place][int(row.Values[place])]
		if _, known := numbers[text]; !known {
			numbers[text], own.Words[place] = float64(len(numbers)), append(own.Words[place], text)
		}
		own.Values[place] = numbers[text]
	}
	f.unread++
	return f.writer.Append(own)
}

// take is the rows so far.
func (f *fedLog) take() (*signal.Log, error) {
	f.unread = 0
	written, err := f.writer.Columns()
	columns := make([]signal.Column, len(f.header.Channels))
	for place, channel := range f.channels {
		columns[channel] = written[place]
	}
	return store.NewLog(f.header, f.writer.Span(), columns), err
}
