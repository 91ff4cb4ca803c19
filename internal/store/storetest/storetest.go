// Package storetest cuts logs into small chunks, so that a test on a few rows meets every
// boundary that a long log has.
package storetest

import (
	"context"
	"sync"

	"zonescope/engine/signal"
)

// Column is s in chunks of at most size samples.
func Column(s signal.Series, size int) signal.Column {
	column := signal.Column{Words: s.Words}
	for from := 0; from < len(s.Stamps); from += size {
		chunk := s.Slice(from, min(from+size, len(s.Stamps))).Column().Chunks[0]
		chunk.Offset = from
		column.Chunks = append(column.Chunks, chunk)
	}
	return column
}

// Log is log in chunks of at most size samples.
func Log(log *signal.Log, size int) *signal.Log {
	columns := make([]func() (signal.Column, error), len(log.Channels))
	for channel := range columns {
		columns[channel] = sync.OnceValues(func() (signal.Column, error) {
			series, err := log.Series(context.Background(), channel)
			return Column(series, size), err
		})
	}
	return signal.NewChunkedLog(log.Header, log.Span, func(_ context.Context, channel int) (signal.Column, error) {
		return columns[channel]()
	})
}
