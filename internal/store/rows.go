package store

import (
	"context"

	"zonescope/engine/signal"
)

// bufferRows is how many rows a [RowWriter] gathers before it passes them on, since a
// writer takes many values at once far more quickly than one at a time.
const bufferRows = 256

// RowWriter takes rows and keeps them as columns that share their stamps. One goroutine
// at a time may use it.
type RowWriter struct {
	stamps  Stamps
	writers []*Writer
	span    signal.Span

	bufferedStamps []signal.Time
	buffered       [][]float64 // for each writer
}

// NewRowWriter makes a writer for rows of so many values.
func NewRowWriter(width int) *RowWriter {
	w := &RowWriter{buffered: make([][]float64, width)}
	for range width {
		w.writers = append(w.writers, w.stamps.NewWriter())
	}
	return w
}

// Rows is the number of rows that the writer has taken.
func (w *RowWriter) Rows() int { return w.stamps.Len() + len(w.bufferedStamps) }

// Span runs from the start of the first row to the end of the last.
func (w *RowWriter) Span() signal.Span { return w.span }

// Append takes the next row. After the first row, a value that is held is no sample.
// The words of a row must begin with those of the rows before it.
func (w *RowWriter) Append(row *signal.Row) error {
	first := w.Rows() == 0
	if first {
		w.span.From = row.From
	}
	// A writer takes a residual only for its next value, so the buffer has to be empty.
	if len(w.bufferedStamps) == bufferRows || row.Residuals != nil {
		if err := w.flush(); err != nil {
			return err
		}
	}
	w.span.To, w.bufferedStamps = row.To, append(w.bufferedStamps, row.From)
	for i, writer := range w.writers {
		value := row.Values[i]
		if row.Held != nil && row.Held[i] && !first {
			value = NoSample()
		} else if row.Residuals != nil {
			writer.SetResidual(row.Residuals[i])
		}
		if i < len(row.Words) && len(row.Words[i]) > len(writer.Words) {
			writer.Words = row.Words[i]
		}
		w.buffered[i] = append(w.buffered[i], value)
	}
	return nil
}

func (w *RowWriter) flush() error {
	if err := w.stamps.Append(w.bufferedStamps...); err != nil {
		return err
	}
	w.bufferedStamps = w.bufferedStamps[:0]
	for i, writer := range w.writers {
		if err := writer.Append(w.buffered[i]...); err != nil {
			return err
		}
		w.buffered[i] = w.buffered[i][:0]
	}
	return nil
}

// Columns is the samples so far, a column for each value of a row.
func (w *RowWriter) Columns() ([]signal.Column, error) {
	columns := make([]signal.Column, len(w.writers))
	err := w.flush()
	for i := 0; i < len(columns) && err == nil; i++ {
		columns[i], err = w.writers[i].Column()
	}
	return columns, err
}

// Drop is [Writer.Drop] for every column.
func (w *RowWriter) Drop(t signal.Time) {
	for _, writer := range w.writers {
		writer.Drop(t)
	}
	w.stamps.drop(t) // rows of no values have stamps too
}

// NewLog makes a log of columns, one for each of the header's channels.
func NewLog(header signal.Header, span signal.Span, columns []signal.Column) *signal.Log {
	return signal.NewChunkedLog(header, span, func(_ context.Context, channel int) (signal.Column, error) {
		return columns[channel], nil
	})
}
