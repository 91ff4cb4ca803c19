package tdms

import (
	"encoding/binary"
	"maps"
	"slices"
	"testing"
	"time"

	"zonescope/io/logfile/internal/source/sourcetest"
)

// sample is a small file with one feature, and how it reads.
type sample struct {
	name     string
	data     []byte
	channels []string
	warnings []string
}

const a, b, c = "/'g'/'a'", "/'g'/'b'", "/'g'/'c'"

var (
	noon    = time.Date(2024, 5, 1, 12, 0, 0, 0, time.UTC)
	tenHz   = properties{"wf_increment": 0.1}
	writers = []writer{{binary.LittleEndian}, {binary.BigEndian}}
)

func linear(input int, slope, intercept float64) properties {
	return properties{"NI_Number_Of_Scales": 2, "NI_Scale[1]_Scale_Type": "Linear",
		"NI_Scale[1]_Linear_Input_Source": input, "NI_Scale[1]_Linear_Slope": slope, "NI_Scale[1]_Linear_Y_Intercept": intercept}
}

func layouts(w writer) []sample {
	two := objects(w.object(a, w.values(int16Type, 2), tenHz), w.object(b, w.values(singleType, 2), tenHz))
	want := []string{"a 0:1 0.1:-2 0.2:3", "b 0:0.5 0.1:1.5 0.2:2.5"}
	unclosed := w.segment(hasNewList|interleaved, two, int16(1), float32(0.5), int16(-2), float32(1.5), int16(3), float32(2.5), int16(4))
	copy(unclosed[12:], w.pack(int64(-1)))
	first := w.segment(hasNewList, two, []int16{1, -2}, []float32{0.5, 1.5})
	cut := slices.Concat(first, w.segment(0, nil, []int16{3, 4}, []float32{2.5, 3.5}))
	cut = cut[:len(cut)-1]
	late := slices.Concat(w.segment(hasNewList, objects(w.object(a, w.values(uint8Type, 2)), w.object(b, w.values(uint8Type, 2))), []uint8{1, 2, 3, 4}),
		w.segment(0, objects(w.object(a, w.none(), tenHz), w.object(b, w.none(), tenHz))))
	return []sample{
		{"a short last chunk", w.segment(hasNewList, two, []int16{1, -2}, []float32{0.5, 1.5}, int16(3), float32(2.5)), want, nil},
		{"interleaved", w.segment(hasNewList|interleaved, two, int16(1), float32(0.5), int16(-2), float32(1.5), int16(3), float32(2.5)), want, nil},
		{"unclosed", unclosed, want, []string{"not closed"}},
		{"a last segment cut short", cut, []string{"a 0:1 0.1:-2 0.2:3 0.3:4", "b 0:0.5 0.1:1.5 0.2:2.5"}, []string{"cut short"}},
		{"a last segment cut in the timing of its channels", late[:len(late)-5], []string{"a 0:1 0.1:2", "b 0:3 0.1:4"}, []string{"cut short"}},
		{"a last segment cut in its lead-in", cut[:len(first)+9], []string{"a 0:1 0.1:-2", "b 0:0.5 0.1:1.5"}, []string{"cut short"}},
		{"metadata that change", slices.Concat(
			w.segment(hasNewList, objects(w.object("/", w.none()), w.object(a, w.values(uint8Type, 1), tenHz)), []uint8{1, 2}),
			w.segment(0, nil, uint8(3)),
			w.segment(0, objects(w.object(b, w.values(uint8Type, 2), tenHz)), []uint8{4, 11, 12}),
			w.segment(0, objects(w.object(a, w.none(), properties{"unit_string": "V"})), []uint8{13, 14}),
			w.segment(hasNewList, objects(w.object(b, w.same()), w.object(a, w.same())), []uint8{15, 16, 5}),
		), []string{"a [V] 0:1 0.1:2 0.2:3 0.3:4 0.4:5", "b 0:11 0.1:12 0.2:13 0.3:14 0.4:15 0.5:16"}, nil},
		{"DAQmx", w.segment(hasNewList|interleaved, objects(
			w.object(a, w.daqmx(2, 0, 2, 4, 1), tenHz, linear(0, 0.5, 1)), w.object(b, w.daqmx(2, 0, 0, 4, 1), tenHz), w.object(c, w.line(2, 1, 2, 4, 1), tenHz),
		), []int16{7, -4, 8, 6}, []uint8{4, 3}), []string{"a 0:-1 0.1:4", "b 0:7 0.1:8", "c 0:1 0.1:0"}, nil},
		{"types", w.segment(hasNewList, objects(
			w.object("/'g'/'it''s'", w.strings(2, 13), tenHz), w.object(b, w.values(complexType, 2), tenHz), w.object(c, w.values(booleanType, 2), tenHz),
		), []uint32{2, 5}, "onoff", [4]float32{}, []uint8{0, 255}), []string{"it's 0:'on' 0.1:'off'", "c 0:0 0.1:1"}, []string{"complex numbers are not read: left out b"}},
	}
}

func timings(w writer) []sample {
	bytes := w.values(uint8Type, 2)
	return []sample{
		{"waveforms that start apart", w.segment(hasNewList, objects(
			w.object(a, bytes, properties{"wf_increment": 1.9999999999999998e-05, "wf_start_time": noon.Add(1500 * time.Millisecond)}),
			w.object("/'h'/'a'", bytes, properties{"wf_increment": 2.0, "wf_start_offset": 250.0, "wf_xunit_string": "ms", "wf_start_time": noon}),
		), []uint8{1, 2, 3, 4}), []string{"g/a 1.5:1 1.50002:2", "h/a 0.25:3 0.252:4"}, nil},
		{"an oscilloscope", w.segment(hasNewList, objects(w.object(a, bytes, properties{"wf_increment": 4e-10, "wf_start_offset": -1e-9})), []uint8{1, 2}),
			[]string{"a -0.000000001:1 -0.0000000006:2"}, nil},
		{"a channel of dates beside the default increment", w.segment(hasNewList, objects(
			w.object(a, bytes, properties{"wf_increment": 1.0}), w.object(b, w.values(timestampType, 2), properties{"wf_increment": 1.0}),
		), []uint8{1, 2}, w.timestamp(noon), w.timestamp(noon.Add(100*time.Millisecond))), []string{"a 0:1 0.1:2"}, nil},
		{"a measured time beside the default increment", w.segment(hasNewList, objects(
			w.object("/'g'/'rise time'", w.values(uint8Type, 3), properties{"wf_increment": 1.0}),
		), []uint8{5, 7, 6}), []string{"rise time 0:5 1:7 2:6"}, nil},
		{"the time in a group of its own", w.segment(hasNewList, objects(
			w.object("/'clock'/'Zeit (ms)'", bytes), w.object(a, bytes), w.object(b, w.values(uint8Type, 1)),
		), []uint8{10, 30, 1, 2, 9}), []string{"a 0.01:1 0.03:2"}, []string{"takes that of Zeit", "need --rate or --time-column: left out b"}},
	}
}

func scales(w writer) []sample {
	scaled := func(name string, group, own properties, want string) sample {
		return sample{name, w.segment(hasNewList, objects(w.object("/'g'", w.none(), group), w.object(a, w.values(uint8Type, 2), tenHz, own)), []uint8{1, 2}), []string{want}, nil}
	}
	joined := func(kind string) properties {
		p := linear(rawInput, 10, -1)
		maps.Copy(p, scaleOf(2, kind, properties{"Left_Operand_Input_Source": rawInput, "Right_Operand_Input_Source": 1}))
		return p
	}
	chained := linear(0, 2, 0)
	chained["NI_Scale[0]_Scale_Type"] = "Polynomial"
	chained["NI_Scale[0]_Polynomial_Coefficients[0]"], chained["NI_Scale[0]_Polynomial_Coefficients[1]"], chained["NI_Scale[0]_Polynomial_Coefficients[2]"] = 1.0, 0.0, 3.0
	return []sample{
		scaled("linear", nil, linear(rawInput, 10, -1), "a 0:9 0.1:19"),
		scaled("a group's scale", linear(rawInput, 10, -1), nil, "a 0:9 0.1:19"),
		scaled("already scaled", linear(rawInput, 10, -1), properties{"NI_Scaling_Status": "scaled"}, "a 0:1 0.1:2"),
		scaled("a chain", nil, chained, "a 0:8 0.1:26"),
		scaled("a sum", nil, joined("Add"), "a 0:10 0.1:21"),
		scaled("a difference", nil, joined("Subtract"), "a 0:8 0.1:17"),
		scaled("a table", nil, properties{"NI_Scale[0]_Scale_Type": "Table",
			"NI_Scale[0]_Table_Pre_Scaled_Values[0]": 4.0, "NI_Scale[0]_Table_Pre_Scaled_Values[1]": 0.0,
			"NI_Scale[0]_Table_Scaled_Values[0]": 0.0, "NI_Scale[0]_Table_Scaled_Values[1]": 100.0}, "a 0:75 0.1:50"),
		{"scales that are not read", w.segment(hasNewList, objects(
			w.object(a, w.values(uint8Type, 2), tenHz),
			w.object(b, w.values(uint8Type, 2), tenHz, properties{"NI_Scale[0]_Scale_Type": "Thermocouple"}),
			w.object(c, w.values(uint8Type, 2), tenHz, linear(1, 1, 1)),
		), []uint8{1, 2, 3, 4, 5, 6}), []string{"a 0:1 0.1:2"}, []string{"Thermocouple", "circle"}},
	}
}

func samples(w writer) []sample { return slices.Concat(layouts(w), timings(w), scales(w)) }

func TestSamples(t *testing.T) {
	for _, w := range writers {
		for _, s := range samples(w) {
			t.Run(w.order.String()+"/"+s.name, func(t *testing.T) {
				file := sourcetest.Open(t, Format{}, s.data, sourcetest.Options{})
				sourcetest.Want(t, file, s.channels...)
				sourcetest.WantWarnings(t, file, s.warnings...)
			})
		}
	}
}

func TestOriginIsTheEarliestStart(t *testing.T) {
	for _, i := range []int{0, 2} {
		if origin := sourcetest.Open(t, Format{}, timings(writers[0])[i].data, sourcetest.Options{}).Log.Origin; !origin.Equal(noon) {
			t.Errorf("got %v, want %v", origin, noon)
		}
	}
}

func TestExtendedPrecision(t *testing.T) {
	raw := writers[0].pack(uint64(0xC8)<<56, uint16(0xC004))
	for _, bigEndian := range []bool{false, true} {
		if got := number(new(dataType(11).field(0, bigEndian)), raw); got != -50 {
			t.Errorf("got %v, want -50", got)
		}
		slices.Reverse(raw)
	}
}

func TestRefusals(t *testing.T) {
	w := writers[0]
	one := func(index []byte, data ...any) []byte {
		return w.segment(hasNewList, objects(w.object(a, index, tenHz)), data...)
	}
	patched := func(at int, value any) []byte {
		data := one(w.values(uint8Type, 2), []uint8{1, 2})
		copy(data[at:], w.pack(value))
		return data
	}
	for _, c := range []struct {
		name, phrase string
		data         []byte
	}{
		{"an index file", "open the .tdms file", patched(0, indexMark)},
		{"a huge segment before another", "others follow it", append(patched(12, int64(1<<60)), w.segment(0, nil, []uint8{3, 4})...)},
		{"a segment that leads back to itself", "cut short", patched(12, int64(-leadInSize))},
		{"huge metadata", "longer than", patched(20, int64(1<<60))},
		{"endless objects", "longer than", patched(28, ^uint32(0))},
		{"a huge name", "longer than", patched(32, ^uint32(0))},
		{"a huge chunk", "claims", one(w.values(doubleType, 1<<61), 1.0)},
		{"data of no channel", "no channel", one(w.none(), 1.0)},
		{"an unknown type", "0x77", one(w.values(0x77, 1), 1.0)},
		{"a string beyond its chunk", "outside its chunk", one(w.strings(2, 9), []uint32{0, 99}, "x")},
		{"a sample beyond its buffer", "outside the DAQmx", one(w.daqmx(1, 0, 3, 4), uint32(0))},
		{"rubbish after a segment", "no segment", append(one(w.values(uint8Type, 2), []uint8{1, 2}), make([]byte, 40)...)},
		{"no time", "--rate", w.segment(hasNewList, objects(w.object(a, w.values(uint8Type, 2))), []uint8{1, 2})},
	} {
		t.Run(c.name, func(t *testing.T) { sourcetest.WantRefusal(t, Format{}, c.data, c.phrase) })
	}
}

func TestNoTruncationPassesInSilence(t *testing.T) {
	whole := layouts(writers[0])[0].data
	for size := range len(whole) {
		if sourcetest.ReadAll(t, Format{}, whole[:size], sourcetest.Options{}) == nil {
			warnings := sourcetest.Open(t, Format{}, whole[:size], sourcetest.Options{}).Warnings
			if !slices.Contains(warnings, unclosedWarning) {
				t.Errorf("%d of %d bytes gave the warnings %q", size, len(whole), warnings)
			}
		}
	}
}

func FuzzTDMS(f *testing.F) {
	var seeds [][]byte
	for _, w := range writers {
		for _, s := range samples(w) {
			seeds = append(seeds, s.data)
		}
		seeds = append(seeds, compensated(w))
	}
	sourcetest.Fuzz(f, Format{}, seeds...)
}
