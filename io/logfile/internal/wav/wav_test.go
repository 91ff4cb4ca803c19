package wav

import (
	"encoding/binary"
	"slices"
	"testing"

	"zonescope/io/logfile/internal/source/sourcetest"
)

func le(values ...any) []byte { return sourcetest.Pack(binary.LittleEndian, values...) }

func chunk(name string, values ...any) []byte {
	body := le(values...)
	return le(name, uint32(len(body)), body, make([]byte, len(body)%2))
}

// format describes samples at 4 Hz.
func format(code, channels, bits uint16, more ...any) []byte {
	frame := channels * ((bits + 7) / 8)
	return chunk("fmt ", code, channels, uint32(4), uint32(4*frame), frame, bits, le(more...))
}

func riff(chunks ...[]byte) []byte { return chunk("RIFF", "WAVE", slices.Concat(chunks...)) }

var (
	mono16, twoSamples = format(integerSamples, 1, 16), []int16{-32768, 16384}

	samples = []struct {
		name     string
		data     []byte
		warnings []string
	}{
		{"8 bits", riff(format(integerSamples, 1, 8), chunk("data", []uint8{0, 192})), nil},
		{"16 bits between other chunks", riff(chunk("LIST", "odd"), mono16, chunk("data", twoSamples), chunk("cue ", "more")), nil},
		{"20 bits", riff(format(integerSamples, 1, 20), chunk("data", []uint8{0, 0, 0x80, 0, 0, 0x40})), nil},
		{"32 bits", riff(format(integerSamples, 1, 32), chunk("data", []int32{-1 << 31, 1 << 30})), nil},
		{"doubles", riff(format(floatSamples, 1, 64), chunk("data", -1.0, 0.5)), nil},
		{"extensible", riff(format(extensible, 1, 32, []uint16{22, 32}, []uint32{0, floatSamples, 0, 0, 0}), chunk("data", []float32{-1, 0.5})), nil},
		{"big-endian", sourcetest.Pack(binary.BigEndian, "RIFX", uint32(40), "WAVEfmt ", uint32(16), []uint16{1, 1}, []uint32{4, 8}, []uint16{2, 16},
			"data", uint32(4), twoSamples), nil},
		{"RF64", le("RF64", int32(-1), "WAVE", chunk("ds64", []int64{0, 4, 2}), mono16, "data", int32(-1), twoSamples, chunk("LIST")), nil},
		{"not closed", riff(mono16, le("data", uint32(0), twoSamples)), []string{"not closed"}},
	}
)

func TestSamples(t *testing.T) {
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			file := sourcetest.Open(t, Format{}, s.data, sourcetest.Options{})
			sourcetest.Want(t, file, "ch1 0:-1 0.25:0.5")
			sourcetest.WantWarnings(t, file, s.warnings...)
		})
	}
}

func TestChannels(t *testing.T) {
	file := sourcetest.Open(t, Format{}, riff(format(floatSamples, 3, 32), chunk("data", []float32{1, 2, 3, 4, 5, 6})), sourcetest.Options{})
	sourcetest.Want(t, file, "ch1 0:1 0.25:4", "ch2 0:2 0.25:5", "ch3 0:3 0.25:6")
}

func TestRefusals(t *testing.T) {
	for phrase, data := range map[string][]byte{
		"convert it to PCM":   riff(format(0x55, 1, 16), chunk("data", twoSamples)),
		"claims 0 channels":   riff(format(integerSamples, 0, 16), chunk("data", twoSamples)),
		"24 bits":             riff(format(floatSamples, 1, 24), chunk("data", twoSamples)),
		"before their format": riff(chunk("data", twoSamples), mono16),
		"4 of its 9000 bytes": riff(mono16, le("data", uint32(9000), twoSamples)),
		"cut short":           riff(mono16),
	} {
		t.Run(phrase, func(t *testing.T) { sourcetest.WantRefusal(t, Format{}, data, phrase) })
	}
}

func FuzzWAV(f *testing.F) {
	var seeds [][]byte
	for _, s := range samples {
		seeds = append(seeds, s.data)
	}
	sourcetest.Fuzz(f, Format{}, seeds...)
}
