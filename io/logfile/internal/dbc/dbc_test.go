package dbc

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// decoded lists the signals of the first message that a payload has.
func decoded(d *Database, payload []byte) string {
	var parts []string
	for _, s := range d.Messages[0].Signals {
		if s.Obstacle != "" {
			parts = append(parts, s.Name+"?")
			continue
		}
		raw, sent := s.Raw(payload)
		switch name := s.Names().Of(s.Value(raw)); {
		case !sent:
		case name.Missing:
			parts = append(parts, s.Name+"=NaN"+s.Unit)
		default:
			parts = append(parts, strings.TrimSuffix(fmt.Sprint(s.Name, "=", s.Value(raw), s.Unit, "'", name.Word), "'"))
		}
	}
	return strings.Join(parts, " ")
}

const nested = `BO_ 1 M: 3 A
 SG_ page M : 0|8@1+ (1,0) [0|0] "" B
 SG_ line m1M : 8|8@1+ (1,0) [0|0] "" B
 SG_ deep m2 : 16|8@1+ (1,0) [0|0] "" B
 SG_ other m0 : 16|8@1+ (1,0) [0|0] "" B
SG_MUL_VAL_ 1 line page 1-1;
SG_MUL_VAL_ 1 deep line 2-4, 9-9;
SG_MUL_VAL_ 1 other page 0-0;`

const tables = `VAL_TABLE_ Switch 0 "off" 1 "on";
BO_ 1 M: 3 A
 SG_ gear : 0|4@1- (1,0) [0|0] "" B
 SG_ lamp : 4|1@1+ (1,0) [0|0] "" B
 SG_ level : 8|8@1+ (0.5,0) [0|100] "%" B
VAL_ 1 gear -1 "R" 0 "N";
VAL_ 1 lamp Switch;
VAL_ 1 level 0 "empty" 255 "SNA";`

const j1939 = "\nBA_ \"ProtocolType\" \"J1939\";"

const highCodes = `BO_ 2364540158 M: 6 A
 SG_ plain : 0|8@1+ (1,0) [0|0] "" B
 SG_ wide : 8|16@1+ (1,0) [0|0] "" B
 SG_ whole : 24|8@1+ (1,0) [0|255] "" B
 SG_ switch : 32|2@1+ (1,0) [0|0] "" B
 SG_ list : 34|2@1+ (1,0) [0|0] "" B
 SG_ count : 36|4@1+ (1,0) [0|0] "" B
 SG_ few : 40|4@1+ (1,0) [0|13] "" B
VAL_ 2364540158 list 2 "half" 3 "full";`

const sounds = `BO_ 1 M: 4 A
 SG_ pump : 0|8@1+ (1,0) [0|2] "-" B
 SG_ travel : 8|8@1+ (0.5,0) [0|100] "mm" B
 SG_ faults : 16|8@1+ (1,0) [0|0] "" B
 SG_ speed : 24|8@1+ (1,0) [0|255] "km/h" B
VAL_ 1 pump 0 "Off" 1 "On" 2 "Fault";
VAL_ 1 travel 0 "Initial position";
VAL_ 1 faults 0 "Fehlerfrei";
VAL_ 1 speed 255 "Not available";`

var samples = []struct{ name, text, payload, want string }{
	{"scales", "BO_ 1 M: 4 A\n SG_ a : 0|12@1- (0.1,0) [0|0] \"V\" B\n SG_ b : 23|16@0+ (1E-002,-1) [0|0] \"\" B", "\xfd\x0f\x01\x02", "a=-0.3V b=1.58"},
	{"floats", "BO_ 1 M: 12 A\n SG_ a : 0|32@1- (2,0) [0|0] \"\" B\n SG_ b : 39|64@0- (1,0) [0|0] \"\" B\nSIG_VALTYPE_ 1 a : 1;\nSIG_VALTYPE_ 1 b 2;",
		"\x00\x00\xc0\x3f\xc0\x04\x00\x00\x00\x00\x00\x00", "a=3 b=-2.5"},
	{"a multiplexor", "BO_ 1 M: 2 A\n SG_ a m1 : 8|8@1+ (1,0)\n SG_ b m2 : 8|8@1+ (1,0)\n SG_ page M : 0|8@1+ (1,0)", "\x02\x07", "b=7 page=2"},
	{"nested multiplexors", nested, "\x01\x09\x05", "page=1 line=9 deep=5"},
	{"nested multiplexors, of which the outer is off", nested, "\x00\x03\x05", "page=0 other=5"},
	{"multiplexors in a circle", "BO_ 1 M: 2 A\n SG_ a m0M : 0|8@1+ (1,0)\nSG_MUL_VAL_ 1 a a 0-0;", "\x00", "a?"},
	{"words", tables, "\x1f\x00", "gear=-1'R lamp=1'on level=0%'empty"},
	{"values without a word, and not available", tables, "\x03\xff", "gear=3 lamp=0'off level=NaN%"},
	{"a short frame", tables, "\x00", "gear=0'N lamp=0'off"},
	{"J1939's reserved values", "BO_ 2364540158 EEC1: 8 A\n SG_ rpm : 0|16@1+ (0.125,0) [0|8031.875] \"\" B" + j1939, "\xff\xff", "rpm=NaN"},
	{"the highest codes in J1939", highCodes + j1939, "\xff\xff\xfb\xff\xff\xff", "plain=NaN wide=NaN whole=255 switch=NaN list=3'full count=15 few=NaN"},
	{"the highest values in J1939", highCodes + j1939, "\xfa\xff\xfa\xfe\xe9\x0d", "plain=250 wide=64255 whole=254 switch=1 list=2'half count=14 few=13"},
	{"a sender 254 is no sign of J1939", highCodes + "\nBA_ \"ProtocolType\" \"CAN\";", "\xfc\xff\xff\xff\xff\xff", "plain=252 wide=65535 whole=255 switch=3 list=3'full count=15 few=15"},
	{"no word means no value by itself", sounds, "\x02\x00\x00\xff", "pump=2-'Fault travel=0mm'Initial position faults=0'Fehlerfrei speed=255km/h'Not available"},
	{"a list of states that outruns its range", "BO_ 1 M: 1 A\n SG_ a : 0|2@1+ (1,0) [0|1]\n SG_ b : 2|2@1+ (1,0) [0|1]\n SG_ c : 4|4@1+ (1,0) [0|1]\n" +
		`VAL_ 1 a 0 "x" 1 "in" 2 "out"; VAL_ 1 b 0 "off" 1 "on" 2 "error" 3 "SNA"; VAL_ 1 c 0 "off" 1 "on" 7 "SNA";`, "\x7a", "a=2'out b=NaN c=NaN"},
	{"a signed table that is written without signs", "BO_ 1 M: 1 A\n SG_ a : 0|8@1- (2,1)\nVAL_ 1 a 255 \"back\" 300 \"beyond\";", "\xff", "a=-1'back"},
	{"an untidy file", "\xef\xbb\xbfNS_ :\r\n\tBO_TX_BU_\r\n\tVAL_\r\nCM_ \"two lines\r\nBO_ 9 Not: 1 A\";\r\nBO_ 1 M : 1 A\r\n" +
		"SG_ t: 0|8@1+ ( 1 , -40 ) [-1.8E+308|1.8E+308] \"\xb0C\" B,C\r\nCM_ SG_ 1 t \"C:\\\";\r\nBA_ \"Odd\" what;\r\nVAL_ 7 gone 0 \"x\";\r\n" +
		"BA_ \"SystemSignalLongSymbol\" SG_ 1 t \"oil_temperature\";", "\x32", "oil_temperature=10°C"},
}

func TestSamples(t *testing.T) {
	for _, s := range samples {
		d, err := Parse([]byte(s.text))
		if err != nil {
			t.Fatalf("%s: %v", s.name, err)
		}
		if got := decoded(d, []byte(s.payload)); got != s.want || d.Skipped != nil {
			t.Errorf("%s: got %s, skipping %v; want %s", s.name, got, d.Skipped, s.want)
		}
	}
}

// TestEveryPlace holds the extraction against one that walks from bit to bit.
func TestEveryPlace(t *testing.T) {
	payload := make([]byte, 20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(payload)
	for start := range 80 {
		var little, big uint64
		for bits, at := 1, start; bits <= 64; bits++ {
			little |= uint64(payload[(start+bits-1)/8]>>((start+bits-1)%8)&1) << (bits - 1)
			big = big<<1 | uint64(payload[at/8]>>(at%8)&1)
			at--
			if (at+1)%8 == 0 {
				at += 16
			}
			for bigEndian, want := range map[bool]uint64{false: little, true: big} {
				var s Signal
				s.place(start, bits, bigEndian)
				if got, _ := s.Raw(payload); got != want {
					t.Fatalf("%d|%d, big-endian %v: got %x, want %x", start, bits, bigEndian, got, want)
				}
			}
		}
	}
}

func TestDamage(t *testing.T) {
	d, err := Parse([]byte("BO_ 1 M: 2 A\n SG_ a : 0|8@7+ (1,0)\n SG_ b : 8|8@1+ (1,0)\n SG_ c : 8|"))
	if err != nil || !slices.Equal(d.Skipped, []int{2, 4}) || decoded(d, []byte{1, 2}) != "b=2" {
		t.Errorf("got %+v, %v", d, err)
	}
	if _, err := Parse([]byte("time,speed\n0,1\n")); err == nil || !strings.Contains(err.Error(), "describes no message") {
		t.Errorf("got %v for a table", err)
	}
}

func FuzzDBC(f *testing.F) {
	for _, s := range samples {
		f.Add([]byte(s.text), []byte(s.payload))
	}
	f.Fuzz(func(t *testing.T, text, payload []byte) {
		if d, err := Parse(text); err == nil && decoded(d, payload) != decoded(d, slices.Clip(payload)) {
			t.Error("a signal was read from beyond its payload")
		}
	})
}
