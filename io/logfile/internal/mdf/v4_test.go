package mdf

import (
	"bytes"
	"math"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"zonescope/io/logfile/internal/source/sourcetest"
)

// sample is a small file with one feature, and how it reads.
type sample struct {
	name     string
	data     []byte
	channels []string
	warnings []string
}

func sample4(name string, build func(w *writer4) []byte, channels ...string) sample {
	return sample{name: name, data: build(newWriter4()), channels: channels}
}

func (s sample) warning(phrases ...string) sample {
	s.warnings = phrases
	return s
}

func check(t *testing.T, samples []sample) {
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			file := sourcetest.Open(t, Format{}, s.data, sourcetest.Options{})
			sourcetest.Want(t, file, s.channels...)
			sourcetest.WantWarnings(t, file, s.warnings...)
		})
	}
}

var (
	x4 = channel4{name: "x", dataType: intLE, offset: 8, bits: 16}
	// The third stamp is 0.30000000000000004.
	threeRecords = le(0.1, int16(-1), 0.2, int16(2), math.Nextafter(0.3, 1), int16(300))
	threeRows    = group4{rows: 3, size: 10}
)

const threeSamples = "x 0.1:-1 0.2:2 0.3:300"

// storage has the same records in every way that they can be stored.
func storage() (samples []sample) {
	var framed bytes.Buffer
	frames := lz4.NewWriter(&framed)
	_, _ = frames.Write(threeRecords)
	_ = frames.Close()
	for name, store := range map[string]func(w *writer4) int64{
		"plain":      func(w *writer4) int64 { return w.data(threeRecords) },
		"deflated":   func(w *writer4) int64 { return w.zipped(threeRecords, 0) },
		"transposed": func(w *writer4) int64 { return w.zipped(threeRecords, 10) },
		"lz4":        func(w *writer4) int64 { return w.packed(4, 0, 30, framed.Bytes()) },
		"zstd":       func(w *writer4) int64 { return w.packed(2, 0, 30, zstd.EncodeTo(nil, threeRecords)) },
		"lists that cut records": func(w *writer4) int64 {
			return w.list(w.dataList(w.data(threeRecords[:3]), w.data(), w.data(threeRecords[3:7])), w.dataList(w.data(threeRecords[7:])))
		},
		"a list of transposed blocks with remainders": func(w *writer4) int64 {
			return w.block("HL", []int64{w.dataList(w.zipped(threeRecords[:23], 10), w.zipped(threeRecords[23:], 10))}, uint64(0))
		},
	} {
		samples = append(samples, sample4(name, func(w *writer4) []byte { return w.only(store(w), threeRows, time4, x4) }, threeSamples))
	}
	return samples
}

func channelTypes() []sample {
	return []sample{
		sample4("numbers", func(w *writer4) []byte {
			record := func(t float64, bits uint16, half uint16) []byte {
				return append(le(t, bits, half, uint64(1<<63)), be(bits, float32(t-2))...)
			}
			return w.only(w.data(record(0, 0x0f70, 0x3c00), record(0.5, 0x0080, 0xc100)), group4{rows: 2, size: 26}, time4,
				channel4{name: "signed bits", dataType: intLE, offset: 8, shift: 4, bits: 8},
				channel4{name: "bit", dataType: uintLE, offset: 8, shift: 7, bits: 1},
				channel4{name: "half", dataType: floatLE, offset: 10, bits: 16},
				channel4{name: "large", dataType: uintLE, offset: 12, bits: 64},
				channel4{name: "motorola", dataType: intBE, offset: 20, shift: 4, bits: 8},
				channel4{name: "single", unit: "°C", dataType: floatBE, offset: 22, bits: 32})
		}, "signed bits 0:-9 0.5:8", "bit 0:0 0.5:1", "half 0:1 0.5:-2.5", "large 0:9.223372036854776e+18 0.5:9.223372036854776e+18",
			"motorola 0:-9 0.5:8", "single [°C] 0:-2 0.5:-1.5"),
		sample4("invalidation bits", func(w *writer4) []byte {
			return w.only(w.data(0.0, int16(1), uint16(0), 1.0, int16(2), uint16(1<<9), 2.0, int16(3), uint16(1)), group4{rows: 3, size: 10, invalidationBytes: 2}, time4,
				channel4{name: "a", offset: 8, bits: 16, flags: 2, invalidBit: 9},
				channel4{name: "b", offset: 8, bits: 16, invalidBit: 9},
				channel4{name: "c", offset: 8, bits: 16, flags: 1})
		}, "a 0:1 1:NaN 2:3", "b 0:1 1:2 2:3", "c 0:NaN 1:NaN 2:NaN"),
		sample4("virtual time", func(w *writer4) []byte {
			return w.only(w.data([]uint8{5, 6, 7}), group4{rows: 3, size: 1},
				channel4{name: "t", kind: virtualMasterChannel, sync: 1, conversion: w.conversion(1, nil, -2e-9, 2.5e-10)}, channel4{name: "x", bits: 8})
		}, "x -0.000000002:5 -0.00000000175:6 -0.0000000015:7"),
		sample4("only virtual channels", func(w *writer4) []byte {
			return w.only(0, group4{rows: 2}, channel4{name: "t", kind: virtualMasterChannel}, channel4{name: "n", kind: virtualChannel})
		}, "n 0:0 1:1"),
		sample4("time of 32 bits", func(w *writer4) []byte {
			return w.only(w.data([]float32{0.1, 1, 100.7, 2}), group4{rows: 2, size: 8},
				channel4{name: "time_10ms", kind: masterChannel, sync: 1, dataType: floatLE, bits: 32}, channel4{name: "x", dataType: floatLE, offset: 4, bits: 32})
		}, "x 0.1:1 100.7:2"),
		sample4("strings", func(w *writer4) []byte {
			strings := w.block("SD", nil, uint32(4), "idle", uint32(5), "grün")
			return w.only(w.data(0.0, "\xe4b\x00c", "o\x00n\x00", uint64(8), 1.0, "\x00\x00\x00\x00", "\xe9\x00\x00\x00", uint64(0)), group4{rows: 2, size: 24}, time4,
				channel4{name: "latin", dataType: latin1, offset: 8, bits: 32, conversion: w.conversion(2, nil, 0, 1, 0, 0, 0, 1)},
				channel4{name: "wide", dataType: utf16LE, offset: 12, bits: 32},
				channel4{name: "variable", kind: variableChannel, dataType: utf8Text, offset: 16, bits: 64, data: strings})
		}, "latin 0:'äb' 1:NaN", "wide 0:'on' 1:'é'", "variable 0:'grün' 1:'idle'"),
		sample4("structures and arrays", func(w *writer4) []byte {
			array := w.block("CA", []int64{0}, uint16(0), uint16(2), uint32(0), int32(1), uint32(0), uint64(2), uint64(2))
			return w.only(w.data(0.0, []uint8{1, 2, 3, 4}, 1.0, []uint8{5, 6, 7, 8}), group4{rows: 2, size: 12}, time4,
				channel4{name: "frame", dataType: byteArray, offset: 8, bits: 32, parts: w.channels(channel4{name: "frame.id", offset: 9, bits: 8})},
				channel4{name: "map", offset: 8, bits: 8, parts: array})
		}, "frame.id 0:2 1:6", "map[0][0] 0:1 1:5", "map[0][1] 0:2 1:6", "map[1][0] 0:3 1:7", "map[1][1] 0:4 1:8"),
		sample4("members with the same names", func(w *writer4) []byte {
			wheel := func(name string, offset uint32) channel4 {
				slip := channel4{name: "slip", dataType: byteArray, offset: offset, bits: 8, parts: w.channels(channel4{name: "slip.x", offset: offset, bits: 8})}
				return channel4{name: name, dataType: byteArray, offset: offset, bits: 8, parts: w.channels(channel4{name: "x", offset: offset, bits: 8}, slip)}
			}
			return w.only(w.data(0.0, []uint8{1, 2}, 1.0, []uint8{3, 4}), group4{rows: 2, size: 10}, time4, wheel("left", 8), wheel("right", 9))
		}, "left.x 0:1 1:3", "left.slip.x 0:1 1:3", "right.x 0:2 1:4", "right.slip.x 0:2 1:4"),
		sample4("what is not read", func(w *writer4) []byte {
			odd := w.dataGroup(0, w.packed(77, 0, 1, []byte{0}), w.group(threeRows, channel4{name: "odd", bits: 8}))
			return w.finish(odd, w.dataGroup(0, w.data(threeRecords), w.group(threeRows, time4, x4,
				channel4{name: "blob", dataType: byteArray, bits: 16},
				channel4{name: "z", dataType: 15, bits: 64},
				channel4{name: "new", bits: 8, conversion: w.conversion(42, nil)})))
		}, threeSamples).warning("compression method 77 is not read: left out odd", "byte arrays are not read: left out blob", "complex", "type 42"),
	}
}

func grouping() []sample {
	unsorted := func(w *writer4, rows uint64) (groups []int64) {
		strings := w.group(group4{id: 3, rows: 2, flags: variableGroup})
		return []int64{
			w.group(group4{id: 1, rows: rows, size: 10}, time4, x4),
			w.group(group4{id: 258, rows: rows, size: 16}, time4, channel4{name: "note", kind: variableChannel, dataType: utf8Text, offset: 8, bits: 64, data: strings}),
			strings,
		}
	}
	mixed := le(uint16(1), 0.0, int16(7), uint16(3), uint32(2), "go", uint16(258), 0.25, uint64(0),
		uint16(1), 0.5, int16(8), uint16(258), 0.75, uint64(6), uint16(3), uint32(4), "stop")
	return []sample{
		sample4("several rates", func(w *writer4) []byte {
			return w.finish(
				w.dataGroup(0, w.data(threeRecords), w.group(group4{name: "fast", rows: 3, size: 10}, time4, x4)),
				w.dataGroup(0, w.data(0.15, int16(1), 1.15, int16(2)), w.group(group4{name: "slow", rows: 2, size: 10}, time4, x4)),
				w.dataGroup(0, 0, w.group(group4{size: 10}, time4, x4)))
		}, "fast/"+threeSamples, "slow/x 0.15:1 1.15:2").warning("no samples"),
		sample4("unsorted", func(w *writer4) []byte {
			return w.finish(w.dataGroup(2, w.dataList(w.data(mixed[:13]), w.zipped(mixed[13:], 0)), unsorted(w, 2)...))
		}, "x 0:7 0.5:8", "note 0.25:'go' 0.75:'stop'"),
		sample4("unfinished", func(w *writer4) []byte {
			owner := w.dataGroup(2, 0, unsorted(w, 0)...)
			w.setLink(owner, 2, w.data())
			w.patch(0, unfinishedMark)
			w.patch(60, uint16(staleCounts|staleLastBlock))
			return append(w.finish(owner), le(mixed, uint16(1), "cut")...)
		}, "x 0:7 0.5:8", "note 0.25:'go' 0.75:'stop'").warning("not closed"),
		sample4("columns with a remote master", func(w *writer4) []byte {
			master := w.group(group4{rows: 2, size: 8}, time4)
			values := w.block("LD", []int64{0, w.block("DV", nil, []uint8{4, 5})}, uint32(0), uint32(1), uint64(0))
			return w.finish(w.dataGroup(0, values, w.group(group4{rows: 2, size: 1, master: master}, channel4{name: "x", bits: 8})),
				w.dataGroup(0, w.block("DV", nil, 1.0, 2.0), master))
		}, "x 1:4 2:5"),
	}
}

// converted has the raw values 0, 3, 5 and 9.
func converted(name string, conversion func(w *writer4) int64, want string) sample {
	return sample4(name, func(w *writer4) []byte {
		x := x4
		x.conversion = conversion(w)
		return w.only(w.data(0.0, int16(0), 1.0, int16(3), 2.0, int16(5), 3.0, int16(9)), group4{rows: 4, size: 10}, time4, x)
	}, want)
}

func conversions() []sample {
	numbers := func(kind uint8, values ...float64) func(*writer4) int64 {
		return func(w *writer4) int64 { return w.conversion(kind, nil, values...) }
	}
	return []sample{
		converted("linear", numbers(1, -1, 2.5), "x 0:-1 1:6.5 2:11.5 3:21.5"),
		converted("tenths", numbers(1, -0.2, 0.1), "x 0:-0.2 1:0.1 2:0.3 3:0.7"),
		converted("rational", numbers(2, 1, 0, 45, 0, 1, 0), "x 0:NaN 1:18 2:14 3:14"),
		converted("interpolated", numbers(4, 1, 10, 5, 30, 7, 0), "x 0:10 1:20 2:30 3:0"),
		converted("nearest", numbers(5, 2, 10, 4, 20, 5.5, 30), "x 0:10 1:10 2:30 3:30"),
		converted("ranges", numbers(6, 1, 3, 10, 4, 5, 20, -1), "x 0:-1 1:10 2:20 3:-1"),
		converted("formula with a unit", func(w *writer4) int64 {
			conversion := w.conversion(3, []int64{w.text("X1*X1 - 1")})
			w.setLink(conversion, 1, w.block("MD", nil, "<CCunit><TX>m&amp;m</TX></CCunit>\x00"))
			return conversion
		}, "x [m&m] 0:-1 1:8 2:24 3:80"),
		converted("value to text", func(w *writer4) int64 {
			return w.conversion(7, []int64{w.text("D"), w.text("P"), 0}, 5, 0)
		}, "x 0:0='P' 1:3 2:5='D' 3:9"),
		converted("range to text", func(w *writer4) int64 {
			conversion := w.conversion(8, []int64{w.text("low"), w.text("high"), w.text("other")}, 0, 3, 6, 10)
			w.setLink(conversion, 1, w.text("other")) // as its unit
			return conversion
		}, "x 0:0='low' 1:3='low' 2:5='other' 3:9='high'"),
		converted("words beside an identity", func(w *writer4) int64 {
			return w.conversion(7, []int64{w.text("P"), w.text("D"), w.conversion(1, nil, 0, 1)}, 0, 5)
		}, "x 0:0='P' 1:3 2:5='D' 3:9"),
		converted("words beside an identity that is a formula", func(w *writer4) int64 {
			return w.conversion(7, []int64{w.text("P"), w.conversion(3, []int64{w.text("1.0 * X + 0")})}, 0)
		}, "x 0:0='P' 1:3 2:5 3:9"),
		converted("an unscaled measurement with special values", func(w *writer4) int64 {
			conversion := w.conversion(7, []int64{w.text("empty"), w.text("not available"), w.conversion(0, nil)}, 0, 9)
			w.setLink(conversion, 1, w.text("%"))
			return conversion
		}, "x [%] 0:0='empty' 1:3 2:5 3:9='not available'"),
		converted("a scale with a status", func(w *writer4) int64 {
			return w.conversion(7, []int64{w.text("fault"), w.conversion(1, nil, 0, 2)}, 9)
		}, "x 0:0 1:6 2:10 3:18='fault'"),
		converted("a word beyond the stated range", func(w *writer4) int64 {
			conversion := w.conversion(7, []int64{w.text("Initial position"), w.text("SNA"), w.conversion(1, nil, 1, 2)}, 0, 9)
			const flagsAt, hasRange = 24 + 7*8 + 2, 2
			w.patch(conversion+flagsAt, uint16(hasRange))
			w.patch(conversion+flagsAt+6, 1.0, 15.0)
			return conversion
		}, "x 0:1='Initial position' 1:7 2:11 3:NaN"),
		converted("a word beyond the range of the scale", func(w *writer4) int64 {
			return w.conversion(8, []int64{w.conversion(1, nil, 0, 2), w.text("fault"), 0}, 0, 5, 9, 9)
		}, "x 0:0 1:6 2:10 3:NaN"),
	}
}

func TestStorage(t *testing.T)      { check(t, storage()) }
func TestChannelTypes(t *testing.T) { check(t, channelTypes()) }
func TestGrouping(t *testing.T)     { check(t, grouping()) }
func TestConversions(t *testing.T)  { check(t, conversions()) }

func TestStartTime(t *testing.T) {
	origin := sourcetest.Open(t, Format{}, storage()[0].data, sourcetest.Options{}).Log.Origin
	if got := origin.Format(time.RFC3339Nano); got != "2023-11-15T00:13:20.5+02:00" {
		t.Errorf("got %s", got)
	}
}

func TestARareChannelDoesNotProlongTheLog(t *testing.T) {
	w := newWriter4()
	fast := w.dataGroup(0, 0, w.group(group4{rows: 101}, channel4{kind: virtualMasterChannel}, channel4{name: "n", kind: virtualChannel}))
	rare := w.dataGroup(0, w.data(0.0, int16(1), 100.0, int16(1)), w.group(group4{rows: 2, size: 10}, time4, x4))
	if span := sourcetest.Open(t, Format{}, w.finish(fast, rare), sourcetest.Options{}).Span; span.To != 101e9 {
		t.Errorf("the log ends at %d ns, want 101 s", span.To)
	}
}

// Records of a prime size straddle every chunk and every tile.
func TestManyRecords(t *testing.T) {
	const rows, size = 60_000, 11
	var records []byte
	for i := range rows {
		records = append(records, le(float64(i)*0.001, int16(i), uint8(0))...)
	}
	w := newWriter4()
	data := w.dataList(w.data(records[:300_001]), w.zipped(records[300_001:], size))
	series, err := sourcetest.Open(t, Format{}, w.only(data, group4{rows: rows, size: size}, time4, x4), sourcetest.Options{}).Log.Series(t.Context(), 0)
	if err != nil || len(series.Values) != rows {
		t.Fatalf("%d values, %v", len(series.Values), err)
	}
	for i, value := range series.Values {
		if value != float64(int16(i)) || int(series.Stamps[i]) != i*1e6 {
			t.Fatalf("row %d: %v at %d", i, value, series.Stamps[i])
		}
	}
}

func TestFormulas(t *testing.T) {
	for text, want := range map[string]float64{
		"X": 3, "1 + 2*x - 4": 3, "12/X/2": 2, "-X^2": -9, "2^X**2": 512, "2*-X": -6, "(X+1)*.5e1": 20, "pow(X, 2) + sqrt(abs(-16))": 13,
		"": math.NaN(), "X +": math.NaN(), "(X": math.NaN(), "X 2": math.NaN(), "X & 1": math.NaN(), "erf(X)": math.NaN(),
	} {
		c := formula(text)
		if got := c.apply(3, true); math.IsNaN(want) != (c.obstacle != "") || c.obstacle == "" && got != want {
			t.Errorf("%q gives %v %s, want %v", text, got, c.obstacle, want)
		}
	}
}
