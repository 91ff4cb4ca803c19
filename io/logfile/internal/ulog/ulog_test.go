package ulog

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/source/sourcetest"
)

func le(values ...any) []byte { return sourcetest.Pack(binary.LittleEndian, values...) }

func message(kind byte, values ...any) []byte {
	body := le(values...)
	return le(uint16(len(body)), kind, body)
}

// logOf starts at 100 s, with two instances of the topic m.
func logOf(messages ...[]byte) []byte {
	return le("ULog\x01\x12\x35\x01", uint64(100e6), message('B', make([]byte, 40)), message('F', "m:uint64_t timestamp;uint8_t v;uint8_t[7] _padding0;"),
		message('A', uint8(0), uint16(0), "m"), message('A', uint8(1), uint16(1), "m"), slices.Concat(messages...))
}

func data(id uint16, seconds float64, v uint8) []byte {
	return message('D', id, uint64(seconds*1e6), v)
}

var nested = logOf(
	message('F', "esc:uint64_t timestamp;motor[2] motors;char[4] name;bool armed;"), message('F', "motor:int16_t rpm;uint8_t[2] _padding0;float amps;"),
	message('A', uint8(0), uint16(2), "esc"), message('P', uint8(7), "float X", float32(1)),
	data(0, 100, 1), data(1, 100.5, 2), message('D', uint16(2), uint64(101e6), []int16{-3, 0}, float32(0.5), []int16{4, 0}, float32(1.5), "ab\x00c", true), data(0, 102, 3),
)

func TestTopics(t *testing.T) {
	file := sourcetest.Open(t, Format{}, nested, sourcetest.Options{})
	sourcetest.Want(t, file, "m.v 100:1 102:3", "m_1.v 100.5:2", "esc.motors[0].rpm 101:-3", "esc.motors[0].amps 101:0.5",
		"esc.motors[1].rpm 101:4", "esc.motors[1].amps 101:1.5", "esc.name 101:'ab'", "esc.armed 101:1")
	sourcetest.WantWarnings(t, file)
}

func TestStrayStamps(t *testing.T) {
	// The first instance has a message each second, with a true pause of an hour in the middle.
	strays := map[int][]byte{0: data(1, 7, 1), 20: data(1, 9999, 2), 150: data(1, 0, 3), 390: data(1, 120, 4), 399: data(1, 1e6, 5)}
	var messages [][]byte
	for i := range 400 {
		messages = append(messages, data(0, float64(100+i+i/200*3600), 0), strays[i])
	}
	file := sourcetest.Open(t, Format{}, logOf(messages...), sourcetest.Options{})
	sourcetest.WantWarnings(t, file, "where they were logged, in m_1")
	series, err := file.Log.Series(t.Context(), 1)
	if want := []signal.Time{100e9, 120e9, 250e9, 4090e9, 4099e9}; err != nil || !slices.Equal(series.Stamps, want) {
		t.Errorf("got the stamps %v, %v", series.Stamps, err)
	}
}

var lossy = logOf(data(0, 100, 1), message('O', uint16(500)), data(0, 100.25, 5), data(0, 101, 2), []byte("\x01\x02\x03 rubbish"), data(0, 102, 9),
	[]byte(syncMessage), data(0, 103, 3), data(0, 104, 4)[:7])

func TestLosses(t *testing.T) {
	file := sourcetest.Open(t, Format{}, lossy, sourcetest.Options{})
	sourcetest.Want(t, file, "m.v 100:1 100.25:5 101:2 102:9 103:3")
	sourcetest.WantWarnings(t, file, "500 ms at 100 s", "are damaged, its last message is cut short")
	if want := []signal.Span{{From: 100e9, To: 100.5e9}, {From: 101e9, To: 102e9}, {From: 103e9, To: 104e9}}; !slices.Equal(file.Gaps, want) {
		t.Errorf("got the gaps %v", file.Gaps)
	}
}

func TestReadingGoesOnWithoutASyncMessage(t *testing.T) {
	log := logOf(data(0, 100, 1), data(7, 100.5, 9), data(0, 101, 2), data(0, 102, 3), data(0, 103, 4))
	file := sourcetest.Open(t, Format{}, log, sourcetest.Options{})
	sourcetest.Want(t, file, "m.v 100:1 101:2 102:3 103:4")
	sourcetest.WantWarnings(t, file, "are damaged")
}

func TestAppendedData(t *testing.T) {
	log := logOf(data(0, 100, 1), data(0, 101, 9)[:8])
	copy(log[headerSize+messageHeaderSize+8:], le(uint64(1), uint64(len(log))))
	sourcetest.Want(t, sourcetest.Open(t, Format{}, le(log, data(0, 102, 2)), sourcetest.Options{}), "m.v 100:1 102:2")
}

func TestRefusals(t *testing.T) {
	subscribed := func(definition string) []byte {
		return logOf(message('F', definition), message('A', uint8(0), uint16(2), "a"))
	}
	for phrase, data := range map[string][]byte{
		"cut short":           nested[:10],
		"later version":       logOf(message('B', uint64(0), uint64(4), make([]byte, 24))),
		"nested too deep":     subscribed("a:uint64_t timestamp;a again;"),
		"no whole definition": subscribed("a:uint64_t timestamp;b other;"),
		"500000 channels":     logOf(message('F', "none:"), subscribed("a:" + strings.Repeat("none[60000] n;", 99))[headerSize:]),
	} {
		t.Run(phrase, func(t *testing.T) { sourcetest.WantRefusal(t, Format{}, data, phrase) })
	}
}

func FuzzULog(f *testing.F) { sourcetest.Fuzz(f, Format{}, nested, lossy) }
