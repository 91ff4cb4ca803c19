package mdf

import (
	"testing"
	"time"

	"zonescope/io/logfile/internal/source/sourcetest"
)

var time3 = channel3{name: "t", master: 1, bits: 64, dataType: 3}

func version3() []sample {
	var samples []sample
	add := func(name string, build func(w *writer3) []byte, channels ...string) {
		samples = append(samples,
			sample{name: name, data: build(newWriter3(false)), channels: channels},
			sample{name: name + ", big-endian", data: build(newWriter3(true)), channels: channels})
	}
	add("types", func(w *writer3) []byte {
		records := w.pack(uint32(10), int16(-3), be(uint16(258)), "on\x00\x00", uint32(30), int16(4), be(uint16(1)), "off\x00")
		return w.finish(0, records, w.group(0, 12, 2,
			channel3{name: "t", master: 1, bits: 32, conversion: w.conversion("ms", 0, 2, 0.0, 10.0)},
			channel3{name: `engine_speed_of_the_second_rig_to_the_left\ETK:1`, firstBit: 32, bits: 16, dataType: 1, conversion: w.conversion("\xb0C", 65535, 0)},
			channel3{name: "motorola", firstBit: 48, bits: 16, dataType: 9},
			channel3{name: "state", firstBit: 64, bits: 32, dataType: 7}))
	}, "engine_speed_of_the_second_rig_to_the_left [°C] 0.1:-3 0.3:4", "motorola 0.1:258 0.3:1", "state 0.1:'on' 0.3:'off'")
	add("unsorted", func(w *writer3) []byte {
		x := channel3{name: `x\A`, firstBit: 64, bits: 8}
		return w.finish(2, w.pack(uint8(1), 0.0, uint8(5), uint8(1), []uint8{2, 7, 2, 2, 8, 2}, uint8(1), 1.0, uint8(6), uint8(1)),
			w.group(1, 9, 2, time3, x), w.group(2, 1, 2, channel3{name: "t", master: 1, interval: 0.25}, channel3{name: `x\B`, bits: 8}))
	}, "A/x 0:5 1:6", "B/x 0:7 0.25:8")
	add("conversions", func(w *writer3) []byte {
		x := func(name string, kind, count uint16, parameters ...any) channel3 {
			return channel3{name: name, firstBit: 64, bits: 8, conversion: w.conversion("", kind, count, parameters...)}
		}
		return w.finish(0, w.pack(0.0, uint8(1), 1.0, uint8(4)), w.group(0, 9, 2, time3,
			x("interpolated", 1, 2, 0.0, 0.0, 5.0, 10.0),
			x("stepped", 2, 2, 0.0, 0.0, 5.0, 10.0),
			x("polynomial", 6, 6, []float64{-1, 10, 1, 0, 0, 0}),
			x("formula", 10, 1, padded("X1/2", 256)),
			x("words", 11, 2, 1.0, padded("one", 32), 2.0, padded("two", 32)),
			x("ranges", 12, 2, 0.0, 0.0, w.text("high"), 0.0, 1.0, w.text("low")),
			x("braces", 12, 1, 0.0, 0.0, w.text(`{LINEAR_CONV "0.5*{X}-30"}`)),
			x("status", 12, 2, 0.0, 0.0, w.text("{X}*3"), 4.0, 4.0, w.text("fault"))))
	}, "interpolated 0:2 1:8", "stepped 0:0 1:0", "polynomial 0:5 1:2", "formula 0:0.5 1:2", "words 0:1='one' 1:4", "ranges 0:1='low' 1:4='high'",
		"braces 0:-29.5 1:-28", "status 0:3 1:12='fault'")
	return samples
}

func TestVersion3(t *testing.T) {
	check(t, version3())
	origin := sourcetest.Open(t, Format{}, version3()[0].data, sourcetest.Options{}).Log.Origin
	if want := time.Date(2023, 12, 24, 18, 30, 0, 0, time.UTC); !origin.Equal(want) {
		t.Errorf("the start is %v, want %v", origin, want)
	}
}
