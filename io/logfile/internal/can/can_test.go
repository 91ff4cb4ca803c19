package can

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"zonescope/io/logfile/internal/source/sourcetest"
)

func withDBC(t testing.TB, texts ...string) (o sourcetest.Options) {
	for _, text := range texts {
		path := filepath.Join(t.TempDir(), "bus.dbc")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		o.DBC = append(o.DBC, path)
	}
	return o
}

func pack(values ...any) []byte { return sourcetest.Pack(binary.LittleEndian, values...) }

func blfObject(kind uint32, nanoseconds int64, values ...any) []byte {
	body := pack(values...)
	return pack(objectMark, []uint16{32, 1}, uint32(32+len(body)), kind, []uint32{2, 0}, nanoseconds, body, make([]byte, len(body)%4))
}

func blfContainer(contents []byte) []byte {
	var packed bytes.Buffer
	z := zlib.NewWriter(&packed)
	_, _ = z.Write(contents)
	_ = z.Close()
	return pack(objectMark, []uint16{16, 1}, []uint32{uint32(32 + packed.Len()), containerObject, 2, 0, uint32(len(contents)), 0},
		packed.Bytes(), make([]byte, packed.Len()%4))
}

func blfFile(objects ...[]byte) []byte {
	body := slices.Concat(objects...)
	return pack(blfMark, uint32(144), uint64(0), uint64(144+len(body)), make([]byte, 120), body)
}

func blfSample() []byte {
	events := slices.Concat(
		blfObject(classicObject, 5e8, uint16(1), []uint8{0, 2}, uint32(0x123), [8]byte{0x10, 0x27}),
		blfObject(classicObject, 55e7, uint16(1), []uint8{0x80, 2}, uint32(0x123), [8]byte{}),
		blfObject(65, 56e7, "a text"),
		blfObject(flexibleObject64, 6e8, []uint8{1, 9, 12, 0}, uint32(extendedBit|0x456), [32]byte{}, [12]byte{11: 0xAB}),
		blfObject(flexibleObject, 7e8, uint16(1), []uint8{0, 2}, uint32(0x123), [12]byte{6: 2}, [64]byte{0x20, 0x4E}))
	return blfFile(blfContainer(events[:70]), blfContainer(events[70:]))
}

const (
	eleven   = "00 00 00 00 00 00 00 00 00 00 00 "
	database = `BO_ 291 Engine: 2 A
 SG_ speed : 0|16@1+ (0.01,0) [0|0] "km/h" B
BO_ 2147484758 Cells: 12 A
 SG_ last : 88|8@1+ (1,0) [0|0] "" B`
)

// logs all have two classic frames, a remote one, and an extended frame of CAN FD.
var logs = []struct {
	name   string
	format Format
	data   string
}{
	{"candump's log", Candump, "(0.500000) can0 123#1027\n(0.55) can0 123#R\n(0.6) can0 00000456##10000000000000000000000AB\n" +
		"(0.65) can0 20000004#0004000000000000\n(0.7) can0 123#204E T\n"},
	{"candump's screen", Candump, " (000.500000)  can0  123   [2]  10 27\r\n (000.550000)  can0  123   [2]  remote request\r\n" +
		" (000.600000)  can0  00000456  [12]  " + eleven + "AB\r\n (000.700000)  can0  RX - -  123   [2]  20 4E   ' N'\r\n"},
	{"ASC", ASC, "date Mo Mär 17 10:20:57.000 2025\nbase hex  timestamps absolute\nBegin Triggerblock\n 0.000000 Start of measurement\n" +
		" 0.5 1  123  Rx   d 2 10 27  Length = 0 BitCount = 0\n 0.55 1  123  Rx   r\n 0.56 1  ErrorFrame\n" +
		" 0.6 CANFD   1 Rx  456x  Cells  1 0 9 12 " + eleven + "AB 0 0 3000\n 0.7 1  Engine  Tx   d 2 20 4E  Length = 0 BitCount = 0 ID = 291\nEnd TriggerBlock\n"},
	{"ASC in decimal, with relative stamps", ASC, "\xef\xbb\xbfbase dec  timestamps relative\n 0.5 1  291  Rx   d 2 16 39\n 0.05 1  291  Rx   r\n" +
		" 0.05 CANFD   1 Rx  1110x  1 0 9 12 " + eleven + "171\n 0.1 1  291  Rx   d 2 32 78\n"},
	{"TRC 2.1", TRC, ";$FILEVERSION=2.1\n;$COLUMNS=N,O,T,B,I,d,R,L,D\n 1 500.000 DT 1 0123 Rx - 2 10 27\n 2 550.000 RR 1 0123 Rx - 2\n" +
		" 3 600.000 FB 1 00000456 Rx - 9 " + eleven + "AB\n 4 700.000 DT 1 0123 Tx - 2 20 4E\n"},
	{"TRC 2.0 without its list of columns", TRC, "; cut\n 1 500.000 DT 0123 Rx 2 10 27\n 2 550.000 ST Rx 00 00 00 04\n" +
		" 3 600.000 FD 00000456 Rx 12 " + eleven + "AB\n 4 700.000 DT 0123 Tx 2 20 4E\n"},
	{"BLF", BLF, string(blfSample())},
}

func TestFormats(t *testing.T) {
	for _, l := range logs {
		t.Run(l.name, func(t *testing.T) {
			file := sourcetest.Open(t, l.format, []byte(l.data), withDBC(t, database))
			sourcetest.Want(t, file, "speed [km/h] 0.5:100 0.7:200", "last 0.6:171")
			sourcetest.WantWarnings(t, file)
		})
	}
}

func TestTextsAsWindowsAndEditorsSaveThem(t *testing.T) {
	for _, l := range logs[:3] {
		wide := pack(utf16.Encode([]rune("\ufeff" + l.data)))
		for _, data := range [][]byte{wide, []byte(strings.NewReplacer("\r\n", "\r", "\n", "\r").Replace(l.data))} {
			sourcetest.Want(t, sourcetest.Open(t, l.format, data, withDBC(t, database)), "speed [km/h] 0.5:100 0.7:200", "last 0.6:171")
		}
	}
}

func TestBytesWithoutADatabase(t *testing.T) {
	const trace = ";$FILEVERSION=1.1\n 1) 0.0 Rx 0102 1 07\n 2) 5.5 Warng FFFFFFFF 4 00 00 00 08 BUSHEAVY\n 3) 10.0 Rx 0102 2 08 FF\n"
	file := sourcetest.Open(t, TRC, []byte(trace), sourcetest.Options{})
	sourcetest.Want(t, file, "0x102.byte0 0:7 0.01:8", "0x102.byte1 0.01:255")
	sourcetest.WantWarnings(t, file, "--dbc")
}

func TestNames(t *testing.T) {
	message := func(id int, name string, signals ...string) string {
		text := fmt.Sprintf("BO_ %d %s: 1 A\n", id, name)
		for _, signal := range signals {
			text += " SG_ " + signal + " : 0|8@1+ (1,0)\n"
		}
		return text
	}
	file := sourcetest.Open(t, Candump, []byte("(0) can0 001#01\n(1) can0 002#02\n(2) can0 003#03\n(3) can1 003#04\n(4) can0 004#05\n"),
		withDBC(t, message(1, "Front", "count", "steer"), message(1, "Front", "count", "steer")+message(2, "Rear", "count")+message(3, "Both", "x")))
	sourcetest.Want(t, file, "Front.count 0:1", "steer 0:1", "Rear.count 1:2", "can0.Both.x 2:3", "can1.Both.x 3:4")
	sourcetest.WantWarnings(t, file, "each of the buses can0, can1", "0x4")
}

func TestMultiplexedSignalsHold(t *testing.T) {
	const pages = "BO_ 1 M: 2 A\n SG_ page M : 0|8@1+ (1,0)\n SG_ a m0 : 8|8@1+ (1,0)\n SG_ b m1 : 8|8@1+ (1,0)\n SG_ never m2 : 8|8@1+ (1,0)"
	file := sourcetest.Open(t, Candump, []byte("(0) can0 001#0005\n(1) can0 001#0106\n(2) can0 001#0007\n"), withDBC(t, pages))
	sourcetest.Want(t, file, "page 0:0 1:1 2:0", "a 0:5 2:7", "b 1:6")
}

const (
	j1939Database = `BO_ 2364540158 EEC1: 8 A
 SG_ rpm : 24|16@1+ (0.125,0) [0|8031.875] "" B
BO_ 2566841342 Long: 9 A
 SG_ ninth : 64|8@1+ (1,0) [0|0] "" B
BA_ "ProtocolType" "J1939";`
	// The engine changes its priority, and then broadcasts group 0xFEE3 in two packets.
	j1939Log = "(0) can0 0CF00400#FFFFFF401FFFFFFF\n(1) can0 18F00400#FFFFFF803EFFFFFF\n" +
		"(2) can0 1CECFF00#20090002FFE3FE00\n(3) can0 1CEBFF00#0100000000000000\n(4) can0 1CEBFF00#02002AFFFFFFFFFF\n"
)

func TestJ1939(t *testing.T) {
	file := sourcetest.Open(t, Candump, []byte(j1939Log), withDBC(t, j1939Database))
	sourcetest.Want(t, file, "rpm 0:1000 1:2000", "ninth 4:42")
	sourcetest.WantWarnings(t, file)
}

func TestOnlyTheDatabaseMakesAMessageJ1939(t *testing.T) {
	const plain = "BO_ 2147484158 M: 1 A\n SG_ x : 0|8@1+ (1,0) [0|250] \"\" B\n"
	for _, attribute := range []string{"", `BA_ "ProtocolType" "CAN";`} {
		file := sourcetest.Open(t, Candump, []byte("(0) can0 000001FE#FC\n(1) can0 00000305#07\n(2) can0 000001FE#01\n"), withDBC(t, plain+attribute))
		sourcetest.Want(t, file, "x 0:252 2:1")
		sourcetest.WantWarnings(t, file, "0x305")
	}
}

func TestADatabaseThatHasLostItsAttributes(t *testing.T) {
	bare, _, _ := strings.Cut(j1939Database, "BA_")
	if err := sourcetest.ReadAll(t, Candump, []byte(j1939Log), withDBC(t, bare)); err == nil || !strings.Contains(err.Error(), `add the line BA_ "ProtocolType"`) {
		t.Errorf("got %v", err)
	}
}

func TestADatabaseForOneBus(t *testing.T) {
	const front, rear = "BO_ 1 Front: 1 A\n SG_ a : 0|8@1+ (1,0)", "BO_ 1 Rear: 1 A\n SG_ b : 0|8@1+ (2,0)"
	const dump = "(0) vcan1 001#01\n(1) body 001#02\n(2) vcan11 001#03\n"
	const vector = "base hex\n0 1 1 Rx d 1 01\n1 2 1 Rx d 1 02\n2 11 1 Rx d 1 03\n"
	for _, c := range []struct {
		format                   Format
		log, front, rear, unused string
	}{{Candump, dump, "vcan1", "body", "vcan11"}, {Candump, dump, "1", "BODY", "vcan11"}, {ASC, vector, "1", "can2", "CAN11"}} {
		o := withDBC(t, front, rear, rear)
		o.DBC = []string{o.DBC[0] + "@" + c.front, o.DBC[1] + "@" + c.rear, o.DBC[2] + "@7"}
		file := sourcetest.Open(t, c.format, []byte(c.log), o)
		sourcetest.Want(t, file, "a 0:1", "b 1:4")
		sourcetest.WantWarnings(t, file, "is for the bus 7", "0x1 on "+c.unused)
	}
}

func TestWhatTheStampsOfASCCountFrom(t *testing.T) {
	// A word with a dash is the date of a block, on the 17th or the 18th. Any other is the stamp of a frame.
	for _, c := range []struct{ name, date, lines, start, times string }{
		{"the block", "10:00:00", "17-10:05:00 0.5 1.5", "17 10:05:00", "0.5 1.5"},
		{"the block, with no other date", "", "17-10:05:00 0.5 1.5", "17 10:05:00", "0.5 1.5"},
		{"the measurement", "10:00:00", "17-10:05:00 298 301 17-10:10:00 599 602", "17 10:00:00", "298 301 599 602"},
		{"each block", "10:00:00", "17-10:00:00 0 2 17-10:01:00 0.5 1 17-11:00:00 30", "17 10:00:00", "0 2 60.5 61 3630"},
		{"a repeated date", "10:00:00", "17-10:00:00 60 61 17-10:00:00 120", "17 10:00:00", "60 61 120"},
		{"midnight, in seconds", "10:00:00", "36001.5 36002", "17 10:00:00", "1.5 2"},
		{"midnight, as a clock", "23:59:58", "23:59:59.5 00:00:00,25 0:00:01:5000", "17 23:59:58", "1.5 2.25 3.5"},
		{"the next midnight", "23:59:58", "00:00:01 18-15:00:00 15:00:02", "17 23:59:58", "3 54004"},
	} {
		t.Run(c.name, func(t *testing.T) {
			text, want := "date Mon Mar 17 "+c.date+" 2025\nbase hex  timestamps absolute\n", "0x1.byte0"
			for word := range strings.FieldsSeq(c.lines) {
				if day, clock, isDate := strings.Cut(word, "-"); isDate {
					text += "Begin Triggerblock Mon Mar " + day + " " + clock + " 2025\n 0.000000 Start of measurement\n"
				} else {
					text += word + " 1 1 Rx d 1 07\n"
				}
			}
			for time := range strings.FieldsSeq(c.times) {
				want += " " + time + ":7"
			}
			file := sourcetest.Open(t, ASC, []byte(text), sourcetest.Options{})
			sourcetest.Want(t, file, want)
			if got := file.Log.Origin.Format("2 15:04:05"); got != c.start {
				t.Errorf("time 0 is %s, want %s", got, c.start)
			}
		})
	}
}

func TestACutLineIsSkippedWithAWarning(t *testing.T) {
	for _, last := range []string{"(2) can0 123#307", "(2) can0 123 [2] 30 7", "(2) ca"} {
		file := sourcetest.Open(t, Candump, []byte("(0) can0 123#1027\n(1) can0 123#204E\n"+last), withDBC(t, database))
		sourcetest.Want(t, file, "speed [km/h] 0:100 1:200")
		sourcetest.WantWarnings(t, file, "line 3")
	}
}

func TestRefusals(t *testing.T) {
	rotten := blfSample()
	rotten[190]++
	for _, c := range []struct {
		phrase string
		format Format
		data   []byte
	}{
		{"candump -l", Candump, []byte("  can0  123   [1]  10\n  can0  123   [1]  11\n")},
		{"line 2 is not a whole frame", Candump, []byte("(0) can0 123#10\n" + strings.Repeat("rubbish\n", 20))},
		{"longer than", ASC, []byte("base hex\n" + strings.Repeat("1", 5<<20))},
		{"no CAN data frames", ASC, []byte("base hex\n 0.1 1 ErrorFrame\n")},
		{"cut short", BLF, blfSample()[:200]},
		{"cannot be unpacked", BLF, rotten},
		{"other than objects", BLF, blfFile(blfContainer(make([]byte, 99)))},
		{"longer than the object", BLF, blfFile(blfObject(classicObject, 0, uint32(1)))},
		{"claims to have", BLF, blfFile(pack(objectMark, []uint32{0, 1 << 31, 1}))},
	} {
		t.Run(c.phrase, func(t *testing.T) { sourcetest.WantRefusal(t, c.format, c.data, c.phrase) })
	}
	err := sourcetest.ReadAll(t, Candump, []byte(j1939Log), withDBC(t, database))
	if err == nil || !strings.Contains(err.Error(), "no DBC file describes any") {
		t.Errorf("got %v with the database of another bus", err)
	}
}

func TestTablesAreNotTakenForFrames(t *testing.T) {
	for _, text := range []string{"date,base,hex\n1,2,3\n", "; note\n1 0.5 10 2 11 12\n2 0.6 10 2 11 13\n", "(s) (V)\n0 1\n", "LOGGER 7\nt,v\n"} {
		for _, format := range []Format{Candump, ASC, TRC, BLF} {
			if format.Recognize([]byte(text)) {
				t.Errorf("%q is taken for %s", text, format.name)
			}
		}
	}
}

func FuzzCAN(f *testing.F) {
	for _, l := range logs {
		f.Add([]byte(l.data), true)
	}
	f.Add([]byte(j1939Log), true)
	f.Add(blfFile(blfObject(classicObject, 1, [16]byte{3: 8}), blfObject(flexibleObject64, 2, [44]byte{2: 4})), false)
	decoded := withDBC(f, database, j1939Database)
	f.Fuzz(func(t *testing.T, data []byte, hasDatabase bool) {
		for _, format := range []Format{Candump, ASC, TRC, BLF} {
			o := sourcetest.Options{TimeJumps: "sort"}
			if hasDatabase {
				o = decoded
			}
			if format.Recognize(data) {
				_ = sourcetest.ReadAll(t, format, data, o) // any error will do
			}
		}
	})
}
