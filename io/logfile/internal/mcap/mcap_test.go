package mcap

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"zonescope/io/logfile/internal/source/sourcetest"
)

func le(values ...any) []byte { return sourcetest.Pack(binary.LittleEndian, values...) }

func str(text string) []byte { return le(uint32(len(text)), text) }

func record(kind byte, values ...any) []byte {
	body := le(values...)
	return le(kind, uint64(len(body)), body)
}

// channel defines the schema and the channel with one number.
func channel(id uint16, topic, encoding, schemaEncoding, definition string) []byte {
	return le(record(schemaRecord, id, str("arm/msg/State"), str(schemaEncoding), str(definition)), record(channelRecord, id, id, str(topic), str(encoding), uint32(0)))
}

func message(id uint16, second uint64, data ...any) []byte {
	return record(messageRecord, id, uint32(0), second*1e9, uint64(0), le(data...))
}

func chunk(compression string, records []byte) []byte {
	packed := records
	switch compression {
	case "zstd":
		packed = zstd.EncodeTo(nil, records)
	case "lz4":
		var out bytes.Buffer
		w := lz4.NewWriter(&out)
		_, _ = w.Write(records)
		_ = w.Close()
		packed = out.Bytes()
	}
	return record(chunkRecord, []uint64{0, 0, uint64(len(records))}, crc32.ChecksumIEEE(records), str(compression), uint64(len(packed)), packed)
}

func fileOf(records ...[]byte) []byte {
	return le(magic, record(1, str("ros2"), str("")), slices.Concat(records...), record(dataEndRecord, uint32(0)))
}

const (
	separator = "================================================================================\n"
	stateMsg  = "uint8 IDLE = 0 # a constant\nbool on true\nJoint[<=4] joints\nstring<=9 mode \"a=b\"\nint16[2] pair\n" + separator + "MSG: arm/Joint\nfloat64 angle\n"
	stateIDL  = separator + "IDL: arm/msg/State\n#include \"arm/msg/Joint.idl\"\nmodule arm { module msg { typedef short short__2[2];\n" +
		"module State_Constants { const uint8 IDLE = 0; };\n@verbatim (language=\"comment\", text=\"a ) struct\" \"\\n\")\n" +
		"struct State { @default (value=TRUE) boolean on; // remark\n sequence<arm::msg::Joint, 4> joints; string<9> mode; short__2 pair; }; }; };\n" +
		separator + "IDL: arm/msg/Joint\nmodule arm { module msg { struct Joint { double angle; }; }; };\n"
)

// states are two messages in CDR, out of order. The first is big-endian.
var states = le(
	message(1, 2, sourcetest.Pack(binary.BigEndian, "\x00\x00\x00\x00", false, "...", uint32(1), 3.5, uint32(1), "\x00.", []int16{3, 4})),
	message(1, 1, "\x00\x01\x00\x00", true, "...", uint32(2), 1.5, 2.5, str("run\x00"), []int16{-1, 2}),
)

var samples = map[string][]byte{
	"plain": fileOf(channel(1, "/arm/state", "cdr", "ros2msg", stateMsg), states),
	"IDL":   fileOf(chunk("", le(channel(1, "/arm/state", "cdr", "ros2idl", stateIDL), states))),
	"zstd":  fileOf(chunk("zstd", channel(1, "/arm/state", "cdr", "ros2msg", stateMsg)), chunk("zstd", states)),
	"lz4":   fileOf(chunk("lz4", le(channel(1, "/arm/state", "cdr", "ros2msg", stateMsg), states))),
	"ROS 1": fileOf(channel(1, "/arm/state", "ros1", "ros1msg", stateMsg),
		message(1, 2, false, uint32(1), 3.5, str(""), []int16{3, 4}), message(1, 1, true, uint32(2), 1.5, 2.5, str("run"), []int16{-1, 2})),
}

func TestROS(t *testing.T) {
	for name, data := range samples {
		t.Run(name, func(t *testing.T) {
			file := sourcetest.Open(t, Format{}, data, sourcetest.Options{})
			sourcetest.Want(t, file, "arm.state.on 1:1 2:0", "arm.state.joints[0].angle 1:1.5 2:3.5", "arm.state.mode 1:'run' 2:NaN",
				"arm.state.pair[0] 1:-1 2:3", "arm.state.pair[1] 1:2 2:4", "arm.state.joints[1].angle 1:2.5 2:NaN")
			sourcetest.WantWarnings(t, file)
		})
	}
}

// Messages of one size may differ in their layout, and a topic may have more layouts than it lists.
func TestLayoutsRepeatAndChange(t *testing.T) {
	random, records := rand.New(rand.NewPCG(1, 2)), channel(1, "a", "ros1", "ros1msg", "string left\nint16 n\nstring right")
	lefts, numbers, rights, size := []byte("a.left"), []byte("a.n"), []byte("a.right"), 1
	for i := range 2000 {
		if random.IntN(2) == 0 {
			size = 1 + random.IntN(399)
		}
		letter := string(rune('a' + random.IntN(26)))
		left, right := strings.Repeat(letter, size), strings.Repeat(letter, 400-size)
		data, cells := le(str(left), int16(-i), str(right)), []string{"'" + left + "'", fmt.Sprint(-i), "'" + right + "'"}
		if i%100 == 50 {
			data, cells = []byte("?"), []string{"NaN", "NaN", "NaN"}
		}
		records = append(records, message(1, uint64(i), data)...)
		lefts, numbers, rights = fmt.Appendf(lefts, " %d:%s", i, cells[0]), fmt.Appendf(numbers, " %d:%s", i, cells[1]), fmt.Appendf(rights, " %d:%s", i, cells[2])
	}
	sourcetest.Want(t, sourcetest.Open(t, Format{}, fileOf(records), sourcetest.Options{}), string(lefts), string(numbers), string(rights))
}

func TestAHeaderIsListedLast(t *testing.T) {
	data := fileOf(channel(1, "a", "json", "jsonschema", "{}"), message(1, 0, `{"header": {"seq": 1}, "x": 2}`), message(1, 1, `{"x": 3}`))
	sourcetest.Want(t, sourcetest.Open(t, Format{}, data, sourcetest.Options{}), "a.x 0:2 1:3", "a.header.seq 0:1")
}

var mixed = fileOf(
	channel(1, "cell", "json", "jsonschema", "{}"), channel(2, "/camera", "cdr", "ros2msg", "uint8[] data\nuint8 gain"), channel(3, "/pose", "protobuf", "protobuf", "?"),
	message(1, 0, `{"u": 3.5, "at": {"ok": true, "t": [20, null]}, "state": "idle"}`), message(1, 1, `{"u": NaN}`), message(1, 2, `{"u": 4, "state": "on"}`),
	message(2, 0, "\x00\x01\x00\x00", str(strings.Repeat(".", 300)), uint8(7)), message(2, 1, "\x00\x01\x00\x00", uint32(5)), message(3, 0, "any"),
)

func TestJSONAndWhatIsLeftOut(t *testing.T) {
	file := sourcetest.Open(t, Format{}, mixed[:len(mixed)-5], sourcetest.Options{})
	sourcetest.Want(t, file, "cell.u 0:3.5 1:NaN 2:4", "cell.at.ok 0:1", "cell.at.t[0] 0:20", "cell.at.t[1] 0:NaN", "cell.state 0:'idle' 2:'on'", "camera.gain 0:7 1:NaN")
	sourcetest.WantWarnings(t, file, `"protobuf" are not read: left out /pose`, "256 elements are not read: left out camera.data", "not closed properly", "1 of camera")
}

func TestRefusals(t *testing.T) {
	flipped := slices.Clone(samples["IDL"])
	flipped[len(flipped)-20]++
	for phrase, data := range map[string][]byte{
		"checksum":           flipped,
		"no channel":         fileOf(states),
		`"brotli"`:           fileOf(chunk("brotli", states)),
		"limit of 256 MiB":   fileOf(record(chunkRecord, []uint64{0, 0, 1 << 40}, uint32(0), str("zstd"), uint64(0))),
		"events of services": fileOf(channel(1, "a", "cdr", "ros2msg", "int8 a\n---\nint8 b"), states),
		"2 of short":         fileOf(channel(1, "short", "cdr", "ros2msg", "bool on"), states),
		"not defined":        fileOf(channel(1, "a", "cdr", "ros2msg", "Other x"), states),
		"2 of a":             fileOf(channel(1, "a", "cdr", "ros2msg", "State[999999] again"), states),
	} {
		t.Run(phrase, func(t *testing.T) { sourcetest.WantRefusal(t, Format{}, data, phrase) })
	}
}

func FuzzMCAP(f *testing.F) {
	seeds := [][]byte{mixed, fileOf(channel(1, "a", "cdr", "ros2idl", stateIDL), states)}
	for _, data := range samples {
		seeds = append(seeds, data)
	}
	sourcetest.Fuzz(f, Format{}, seeds...)
}
