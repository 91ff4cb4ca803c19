package charts

import (
	"context"
	"flag"
	"image"
	"math/rand/v2"
	"strconv"
	"testing"

	"zonescope/engine/signal"
	"zonescope/internal/picture"
	"zonescope/internal/store"
)

var benchRows = flag.Int("rows", 1_000_000, "the length of the log in BenchmarkPlot")

// storedLog has three channels in the store, at about 1 kHz: noise, noise with wild values, and a counter.
func storedLog(rows int) *signal.Log {
	random, stamps := rand.New(rand.NewPCG(1, 2)), new(store.Stamps)
	writers := []*store.Writer{stamps.NewWriter(), stamps.NewWriter(), stamps.NewWriter()}
	for row := range rows {
		noise, wild := random.Float64(), 0.0
		if row%100_000 == 500 {
			wild = -9999
		}
		must(0, stamps.Append(signal.Time(row)*1e6+signal.Time(1e5*noise)))
		for i, value := range [...]float64{float64(row%5000/100) + noise, noise + wild, float64(row)} {
			must(0, writers[i].Append(value))
		}
	}
	var columns []signal.Column
	for _, w := range writers {
		columns = append(columns, must(w.Column()))
	}
	header := signal.Header{Channels: []signal.Channel{{Name: "a"}, {Name: "b"}, {Name: "c"}}}
	return signal.NewChunkedLog(header, signal.Span{To: signal.Time(rows) * 1e6}, func(_ context.Context, i int) (signal.Column, error) { return columns[i], nil })
}

// BenchmarkPlot summarises a long log, and then pans over it with cursors, with ever more rows in view.
func BenchmarkPlot(b *testing.B) {
	log := storedLog(*benchRows)
	plot := Plot{Time: WholeLog(log), Cursors: &[2]signal.Time{1234567, log.Span.To - 7654321}}
	read := func() {
		plot.Lanes = must(ReadLanes(b.Context(), SourceOf(nil, log), [][]string{{"a"}, {"b"}, {"c"}}, log.Span.To))
	}
	b.Run("summaries", func(b *testing.B) {
		for b.Loop() {
			read()
		}
	})
	if plot.Lanes == nil {
		read()
	}
	for _, rows := range []int{1000, 100_000, 660_000, *benchRows / 10 * 9} {
		b.Run(strconv.Itoa(rows), func(b *testing.B) {
			var screen picture.Screen
			for length := signal.Time(rows) * 1e6; b.Loop(); {
				from := rand.N(log.Span.To - length)
				plot.Time.View = signal.Span{From: from, To: from + length}
				plot.Draw(screen.Begin(image.Pt(1400, 600), 1, picture.Light, picture.Light.Window), Rect{Left: 80, Right: 1390, Bottom: 600})
			}
		})
	}
}
