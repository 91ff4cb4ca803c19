package mdf

import (
	"fmt"
	"testing"

	"zonescope/io/logfile/internal/source/sourcetest"
)

// BenchmarkWideFile compares opening a file of 2,000 channels with reading one of them, and all.
func BenchmarkWideFile(b *testing.B) {
	const rows, channels, size = 20_000, 2000, 8 + 2*2000
	list, records := []channel4{time4}, make([]byte, rows*size)
	for i := range channels {
		list = append(list, channel4{name: fmt.Sprint("c", i), offset: uint32(8 + 2*i), bits: 16})
	}
	for row := range rows {
		copy(records[row*size:], le(float64(row)/100))
	}
	w := newWriter4()
	data := w.only(w.data(records), group4{rows: rows, size: size}, list...)
	for _, c := range []struct {
		name string
		read func(*sourcetest.File) error
	}{
		{"open", func(*sourcetest.File) error { return nil }},
		{"one", func(f *sourcetest.File) error { _, err := f.Log.Series(b.Context(), 7); return err }},
		{"all", func(f *sourcetest.File) error { _, err := f.Ranges(b.Context()); return err }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if err := c.read(sourcetest.Open(b, Format{}, data, sourcetest.Options{})); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
