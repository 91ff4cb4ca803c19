package logfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

func TestStampsThatMisleadByTheirDigits(t *testing.T) {
	checkReadings(t, []reading{
		{"hhmmss with uneven steps", "", "time,v¶95957.9,1¶95958.5,1¶95959,1¶95959.6,1¶100000.1,2¶100000.5,2¶100001.1,2¶100001.6,2¶",
			"v | 0: 1 | 0.6: 1 | 1.1: 1 | 1.7: 1 | 2.2: 2 | 2.6: 2 | 3.2: 2 | 3.7: 2 | 4.2", ""},
		{"hhmmss once a minute", "", "time,v¶105800,1¶105900,2¶110000,3¶110100,4¶", "v | 0: 1 | 60: 2 | 120: 3 | 180: 4 | 240", ""},
		{"hhmm beside its date", "", "Date,Time,v¶2024-03-25,2330,1¶2024-03-25,2345,2¶2024-03-26,0,3¶2024-03-26,15,4¶", "v | 0: 1 | 900: 2 | 1800: 3 | 2700: 4 | 3600", ""},
		{"uneven seconds are no hhmmss", "", "time,v¶10000,1¶10100,1¶10300,1¶10400,1¶10700,1¶10800,1¶10900,1¶11100,1¶",
			"v | 10000: 1 | 10100: 1 | 10300: 1 | 10400: 1 | 10700: 1 | 10800: 1 | 10900: 1 | 11100: 1 | 11300", ""},

		{"unpadded milliseconds that never go back", "", "t,v¶10:20:53.7,1¶10:20:54.100,2¶10:20:55.35,3¶", "v | 0: 1 | 1.093: 2 | 2.028: 3 | 2.963", "leading zeros"},
		{"unpadded milliseconds after a colon", "", "t,v¶2025-03-17 10:20:53:972,1¶2025-03-17 10:20:54:4,2¶2025-03-17 10:20:54:36,3¶2025-03-17 10:20:54:168,4¶2025-03-17 10:20:54:200,5¶",
			"v | 0: 1 | 0.032: 2 | 0.064: 3 | 0.196: 4 | 0.228: 5 | 0.26", "leading zeros"},
		{"unpadded microseconds of an epoch time", "", "t,v¶1700000000.900000,1¶1700000001.5000,2¶1700000001.110000,3¶", "v | 0: 1 | 0.105: 2 | 0.21: 3 | 0.315", "leading zeros"},
		{"trimmed fractions", "", "t,v¶10:20:53.875,1¶10:20:54.25,2¶10:20:54.5,3¶", "v | 0: 1 | 0.375: 2 | 0.625: 3 | 0.875", ""},

		{"a fraction by its name", "", "Time,Subseconds,v¶10:00:00,0.5,1¶10:00:01,0.25,2¶", "v | 0: 1 | 0.75: 2 | 1.5", ""},
		{"a fraction by its values", "", "Time,v,k¶10:00:00,1,0¶10:00:00,2,300¶10:00:00,3,600¶10:00:01,4,0¶10:00:01,5,300¶10:00:01,6,600¶",
			"v | 0: 1 | 0.3: 2 | 0.6: 3 | 1: 4 | 1.3: 5 | 1.6: 6 | 1.9", ""},
		{"a small value is no fraction", "", "Time,v¶10:00:00,0.1¶10:00:01,0.2¶10:00:02,0.1¶", "v | 0: 0.1 | 1: 0.2 | 2: 0.1 | 3", ""},

		{"a number that fits the dates in no unit", "", "time,date,v¶0,2024-03-25 10:00:00,1¶7,2024-03-25 10:00:10,2¶14,2024-03-25 10:00:20,3¶",
			"time v | 0: 0 1 | 10: 7 2 | 20: 14 3 | 30", "--time-column"},
		{"seconds that lag the dates", "", "Time (s),date,v¶0,2024-03-25 10:00:00,1¶5,2024-03-25 10:00:10,2¶", "v | 0: 1 | 5: 2 | 10", "--time-column"},
		{"an epoch time that lags the clock", "", "timestamp,time,v¶1700000000,10:00:00,1¶1700000005,10:00:10,2¶", "timestamp v | 0: 1.7e+09 1 | 10: 1.700000005e+09 2 | 20", "--time-column"},
		{"a pause is no disagreement", "", "Time (s),date,v¶0,2024-03-25 10:00:00,1¶5,2024-03-25 10:00:05,2¶10,2024-03-25 10:00:10,3¶15,2024-03-25 11:00:00,4¶", "v | 0: 1 | 5: 2 | 10: 3 | 15: 4 | 20", ""},

		{"seconds of any name beside a coarse clock", "", "Test (Sec),Time,v¶7.9,10:00:00,1¶8.3,10:00:01,2¶8.6,10:00:01,3¶8.9,10:00:01,4¶9.3,10:00:02,5¶9.6,10:00:02,6¶",
			"Time v | 7.9: 36000 1 | 8.3: 36001 2 | 8.6: 36001 3 | 8.9: 36001 4 | 9.3: 36002 5 | 9.6: 36002 6 | 9.9", ""},

		{"own stamps that only have a unit", "", ",a,,b¶s,V,s,A¶0,1,0.5,3¶1,2,1.5,4¶", "a b | 0: 1 - | 0.5: 1 3 | 1: 2 3 | 1.5: 2 4 | 2.5", ""},
		{"own stamps that end early", "", "t,a,t,b¶0,1,0,3¶1,2,1,4¶2,5¶3,6¶", "a b | 0: 1 3 | 1: 2 4 | 2: 5 4 | 3: 6 4 | 4", ""},
	})
}

func TestAFastClockShowsAsHhmmssLongAfterItsFirstRows(t *testing.T) {
	text := longLog("time,v", func(i int) string { return fmt.Sprintf("1415%02d.%03d,1", i/1000+40, i%1000) })
	text = strings.NewReplacer("\n14156", "\n14160").Replace(text)
	if s := summarize(t, text, Options{}); s.Span.Length() != 30e9 || len(s.Warnings) > 0 {
		t.Errorf("the log lasts %d ns, with the warnings %q", s.Span.Length(), s.Warnings)
	}
	if _, err := spellStream(t, pipe{strings.NewReader(text)}, Options{}); err == nil || !strings.Contains(err.Error(), "--time-unit hhmmss") {
		t.Errorf("from a pipe: %v", err)
	}
}

func TestNamesThatDoNotStandAboveTheirColumns(t *testing.T) {
	const rows, want = "10:00:00,1,2¶10:00:01,3,4¶", "flow level | 0: 1 2 | 1: 3 4 | 2"
	settings := strings.Repeat("Gain=5¶Mode,fast¶", 20)
	checkReadings(t, []reading{
		{"a labelled row", "", "Serial:,7,7¶Name:,flow,level¶Mode:,Sum,Mean¶" + rows, want, ""},
		{"tags before numbers", "", "Ch,1,2¶Tag,flow,level¶Unit,l/s,m¶Kind,Max,Max¶" + rows, want, ""},
		{"a labelled row that is given", "--header-line 1", "Name,flow,level¶Unit,l/s,m¶Kind,Max,Max¶" + rows, want, ""},
		{"a labelled row far above", "", "Channel,flow,level¶" + settings + rows, want, ""},
		{"one channel in pairs", "", "Name\tflow¶SampleTime[ms]\t10¶Unit\t(None)¶¶0\t1¶10\t2¶", "flow | 0: 1 | 0.01: 2 | 0.02", ""},
		{"a header far above", "", "time,flow,level¶" + settings + rows, want, ""},
		{"a header far above its units", "", "time,flow,level¶" + settings + "s,l/s,m¶" + rows, want, ""},
		{"all after one label", "", "Channels = flow; level¶Gain=5¶" + rows, want, ""},
		{"after labels", "", "Channel 1 = flow¶Range = 5¶Channel 2 = level¶Range = 5¶" + rows, want, ""},
		{"after labels in comments", "", "# Column 1: time¶# Column 2: flow¶# Column 3: level¶" + rows, want, ""},
		{"after labels in cells", "", "Signal,flow¶Unit,l/s¶Signal,level¶Unit,m¶" + rows, want, ""},
		{"with the last column empty", "", "Channel: flow¶Channel: level¶10:00:00,1,¶10:00:01,3,¶", "flow level | 0: 1 - | 1: 3 - | 2", ""},
		{"numbered", "", "# 1. time¶# 2. flow¶# 3. level¶" + rows, want, ""},
		{"bare", "", "Run 4¶¶[header]¶time¶flow¶level¶¶[data]¶" + rows, want, ""},
		{"in a comment", "", "# columns: clock flow level¶# made by the bench¶" + rows, want, ""},
		{"in a comment after a bang", "", "! clock flow level¶! made by the bench¶" + strings.ReplaceAll(rows, ",", " "), want, ""},
		{"in a comment with commas", "", "% time, flow, level¶" + strings.ReplaceAll(rows, ",", "\t"), want, ""},
		{"a person's name is no channel's", "", "Name,Ada¶time,flow¶0,1¶1,2¶", "flow | 0: 1 | 1: 2 | 2", ""},
		{"too few to be the names", "", "Channel: flow¶" + rows, "x0 x1 | 0: 1 2 | 1: 3 4 | 2", "no names"},
	})
	if got := fmt.Sprint(read(t, lined("Ch,a,b¶Unit,l/s,m¶Kind,Max,Max¶"+rows), Options{}).Log.Channels); got != "[{a l/s 0 } {b m 0 }]" {
		t.Errorf("got %s", got)
	}
}

func TestCodePages(t *testing.T) {
	for _, c := range []struct {
		charset encoding.Encoding
		name    string
	}{
		{charmap.Windows1252, "Größe Öl"}, {charmap.Windows1252, "Débit côté"}, {charmap.Windows1252, "Presión m³"}, {charmap.Windows1252, "T °C µm"},
		{charmap.Windows1250, "Wydłużenie"}, {charmap.Windows1250, "Otáčky hřídele"}, {charmap.Windows1254, "Basınç akışı"},
		{charmap.Windows1251, "Давление масла"}, {charmap.Windows1253, "Ταχύτητα αέρα"}, {charmap.CodePage850, "Kühlwasser °C"},
		{japanese.ShiftJIS, "回転速度"}, {simplifiedchinese.GBK, "温度传感器"}, {korean.EUCKR, "압력 시간"}, {traditionalchinese.Big5, "電壓 轉速"},
		{charmap.Windows1251, "Uвх Iнагр"}, {charmap.Windows1251, "Датчик № кПа"}, {charmap.CodePage866, "Расход воды"}, {japanese.ShiftJIS, "回転数 ｱﾗｰﾑ"},
	} {
		text, _ := c.charset.NewEncoder().String("time [s];" + c.name + " 1\n0;1\n1;2\n")
		file := read(t, text, Options{})
		if got := file.Log.Channels[0].Name; got != c.name+" 1" || len(file.Warnings) != pick(c.charset == charmap.Windows1252, 0, 1) {
			t.Errorf("%s reads as %s, with the warnings %q", c.name, got, file.Warnings)
		}
	}
}

func TestSeveralTables(t *testing.T) {
	checkReadings(t, []reading{
		{"a summary above", "", "Start time,min,max,mean¶10:00:00,1,2,1.5¶11:00:00,1,2,1.5¶¶Clock,v¶10:00:00,1¶10:00:01,2¶10:00:02,3¶", "v | 0: 1 | 1: 2 | 2: 3 | 3", "--header-line 1"},
		{"a summary without a time above", "", "step,min,max,mean,spread,count¶1,1,2,1.5,1,9¶2,1,2,1.5,1,9¶¶Clock,v¶10:00:00,1¶10:00:01,2¶10:00:02,3¶", "v | 0: 1 | 1: 2 | 2: 3 | 3", "--data-line 2"},
		{"a summary below", "", "Clock,v¶10:00:00,1¶10:00:01,2¶10:00:02,3¶¶Start time,min,max,mean¶a,1,2,1.5¶b,1,2,1.5¶", "v | 0: 1 | 1: 2 | 2: 3 | 3", "not a row"},
		{"the log goes on in another order", "", "t,a,b¶0,1,2¶1,3,4¶2,3,4¶t,b,a¶3,5,6¶", "a b | 0: 1 2 | 1: 3 4 | 2: 3 4 | 3: 6 5 | 4", ""},
		{"it gains a channel, and loses it", "", "t,a¶s,V¶0,1¶1,2¶t,a,b¶s,V,A¶2,3,7¶3,4,8¶t,a¶s,V¶4,5¶", "a b | 0: 1 - | 1: 2 - | 2: 3 7 | 3: 4 8 | 4: 5 8 | 5", ""},
		{"a table for each channel", "", "t,a¶0,1¶1,2¶¶t,b¶0.5,3¶1.5,4¶2.5,5¶", "a b | 0: 1 - | 0.5: 1 3 | 1: 2 3 | 1.5: 2 4 | 2.5: 2 5 | 3.5", ""},
		{"another run is not joined", "", "t,a,b¶0,1,2¶1,3,4¶2,3,4¶t,b,a¶0,5,6¶1,5,6¶", "a b | 0: 1 2 | 1: 3 4 | 2: 3 4 | 3", "--header-line 5"},
		{"the first alone", "--header-line 1", "t,a¶0,1¶1,3¶t,b¶3,5¶4,6¶", "a | 0: 1 | 1: 3 | 2", "--header-line 4"},
		{"the second alone", "--header-line 4", "t,a¶0,1¶1,3¶t,b¶3,5¶4,6¶", "b | 3: 5 | 4: 6 | 5", ""},
	})
}

func TestPlaceholders(t *testing.T) {
	checkReadings(t, []reading{
		{"nines", "", "t,v¶0,1¶1,-9999¶2,3¶", "v | 0: 1 | 1: -9999 | 2: 3 | 3", "--missing -9999"},
		{"an instrument's overflow", "", "t,v¶0,1¶1,9.9E37¶", "v | 0: 1 | 1: 9.9e+37 | 2", "--missing 9.9e+37"},
		{"a counter's end is none", "", "t,v¶0,0¶1,40000¶2,65535¶", "v | 0: 0 | 1: 40000 | 2: 65535 | 3", ""},
		{"numbers and words", "--missing -9999, open", "t,v,m¶0,1,a¶1,-9999.0,OPEN¶2,,b¶3,OPEN,-9999¶", "v m | 0: 1 'a' | 1: - - | 2: - 'b' | 3: - - | 4", ""},
	})
}

// TestEachCureAnswersItsWarning applies every cure that has a value, to a text that gets it.
func TestEachCureAnswersItsWarning(t *testing.T) {
	for _, c := range []struct{ flags, text, setting string }{
		{"", "timer,v¶0,1¶8,2¶", "time-unit"},
		{"", "Bench 4¶10:00:00,1¶10:00:01,2¶", "header-line"},
		{"--missing 7", "time [s],v¶0,1¶1,-9999¶2,7¶", "missing"},
		{"", "time [s],v¶0,1.5¶1,a¶2,b¶3,c¶4,2¶5,2¶6,2¶", "text-columns"},
		{"", "t,v¶01/02/2024 10:00,1¶01/02/2024 10:01,2¶", "date-order"},
		{"", "time [s];Si\xb3a¶0;1¶1;2¶", "encoding"},
		{"", "time [s];Ak\xfdm¶0;1¶1;2¶", "encoding"},
		{"", "time [s];\xd01;\xec\xec¶0;1;2¶1;2;3¶", "encoding"},
		{"", "time,date,v¶0,2024-03-25 10:00:00,1¶7,2024-03-25 10:00:10,2¶", "time-column"},
		{"", "time [s],a,b¶0,1,2¶1,3,4¶2,3,4¶time [s],b,a¶0,5,6¶1,5,6¶", "header-line"},
		{"", "Start time,min,max¶10:00:00,1,2¶11:00:00,1,2¶Clock,v¶10:00:00,1¶10:00:01,2¶10:00:02,3¶", "header-line"},
	} {
		o, applied := parseFlags(t, c.flags), 0
		for _, cure := range read(t, lined(c.text), o).Cures {
			if cure.Setting != c.setting || cure.Label == "" || !strings.Contains(cure.Warning, "--"+c.setting) {
				t.Errorf("%s: got the cure %+v", c.text, cure)
			}
			if cure.Value == "" {
				continue
			}
			cured := cure.Apply(o)
			applied++
			if slices.Contains(read(t, lined(c.text), cured).Warnings, cure.Warning) || !strings.HasPrefix(cured.Missing, o.Missing) {
				t.Errorf("%s: %+v does not answer it", c.text, cure)
			}
		}
		if applied == 0 {
			t.Errorf("%s: no cure", c.text)
		}
	}
}

func TestUnknownBinaries(t *testing.T) {
	sample, err := os.ReadFile("testdata/faults/unknown-binary.bin")
	if err != nil {
		t.Fatal(err)
	}
	padded := "LOG\x00\x00\x01\x02" + strings.Repeat("Time"+strings.Repeat("\x00", 40)+"\n1\n", 40)
	late := strings.Repeat("key=1\n", 200) + strings.Repeat("\x01\x93\xf2\n7\xc0", 600)
	for _, data := range []string{string(sample), padded, late} {
		for _, o := range []Options{{}, {Rate: "10"}} {
			if _, err := Read(t.Context(), "log", strings.NewReader(data), o); err == nil || !strings.Contains(err.Error(), "binary file of an unknown kind") {
				t.Errorf("%.20q: got %v", data, err)
			}
		}
	}
}

func TestLinesThatNameTheirCells(t *testing.T) {
	checkReadings(t, []reading{
		{"nested keys", "", `{"t":0,"a":{"b":1,"c":[2,"x"]}}¶{"t":0.5,"a":{"b":null},"ok":true}¶{"ok":false,"t":1}`,
			"a.b a.c.0 a.c.1 ok | 0: 1 2 'x' - | 0.5: - 2 'x' 1 | 1: - 2 'x' 0 | 1.5", ""},
		{"exact epoch nanoseconds", "", `{"ts":1700000000000000001,"v":1}¶{"ts":1700000001000000003,"v":2}¶`, "v | 0: 1 | 1.000000002: 2 | 2.000000004", ""},
		{"long", "", `{"t":0,"name":"a","value":1}¶{"t":0,"name":"b","value":2}¶{"t":1,"name":"a","value":3}¶{"t":1,"name":"b","value":4}¶`, "a b | 0: 1 2 | 1: 3 4 | 2", ""},
		{"one array", "", `[¶{"t":0,"v":1},¶{"t":1,"v":2}¶]¶`, "v | 0: 1 | 1: 2 | 2", ""},
		{"a broken line", "", `{"t":0,"v":1}¶{"t":1,"v":¶{"t":2,"v":3}¶{"t":3,"v":4}¶`, "v | 0: 1 | 2: 3 | 3: 4 | 4", "line 2"},
		{"a cut line", "", `{"t":0,"v":1}¶{"t":1,"v":2}¶{"t":2,"v":3`, "v | 0: 1 | 1: 2 | 2", "cut off"},
		{"pairs", "--rate 2", "flow:3.1,level:40¶flow:3.4,level:41¶", "flow level | 0: 3.1 40 | 0.5: 3.4 41 | 1", ""},
		{"pairs with their time", "", "ms=0 flow=3 mode=run¶ms=250 flow=4 mode=stop¶", "flow mode | 0: 3 'run' | 0.25: 4 'stop' | 0.5", ""},
		{"pairs with units", "", "10:20:57.0 -> Air temp: 21.5 °C  Humidity: 40 %¶10:20:58.0 -> Air temp: 22 °C  Humidity: 41 %¶", "Air temp Humidity | 0: 21.5 40 | 1: 22 41 | 2", ""},
		{"a pair a line", "", "[10:20:57.0] a: 1¶[10:20:57.5] b: 2¶[10:20:58.0] a: 3¶", "a b | 0: 1 - | 0.5: 1 2 | 1: 3 2 | 1.5", ""},
		{"a header after the arrow", "", "10:20:56.0 -> Booting¶10:20:56.9 -> flow,level¶10:20:57.0 -> 3,40¶10:20:58.0 -> 4,41¶10:20:59.0 -> 5,42¶10:21:00.0 -> 5,42¶",
			"flow level | 0: 3 40 | 1: 4 41 | 2: 5 42 | 3: 5 42 | 4", ""},
		{"prose among the rows", "", "10:20:57.0 -> 3 40¶10:20:57.5 -> Pump 1 started¶10:20:58.0 -> 4 41¶", "x0 x1 | 0: 3 40 | 1: 4 41 | 2", "line 2"},
		{"objects after the arrow", "", `10:20:57.0 -> {"v":1}¶10:20:58.0 -> {"v":2}¶`, "v | 0: 1 | 1: 2 | 2", ""},
	})
}

func lateName(i int) string {
	return fmt.Sprintf(`{"time_ms":%d,"v":1%s}`, i, pick(i == 29_000, `,"alarm":"hot"`, ""))
}

func TestANameThatComesLate(t *testing.T) {
	text := longLog("", lateName)
	if got := spellLog(t, read(t, text, Options{}).Log); !strings.Contains(got, "| 28.999: 1 - | 29: 1 'hot'") {
		t.Errorf("got %.100s", got)
	}
	stream, err := NewStream(t.Context(), "log", pipe{strings.NewReader(text)}, Options{})
	for err == nil {
		_, err = stream.Next()
	}
	if !errors.Is(err, io.EOF) || !strings.Contains(fmt.Sprint(stream.Warnings()), `"alarm" came after`) {
		t.Errorf("from a pipe: %v", err)
	}
}

func TestASerialPipeWaitsForItsRowsToRepeat(t *testing.T) {
	lines := strings.Split("10:00:00.0 -> Booting¶10:00:00.5 -> Ready¶10:00:01.0 -> a:1¶10:00:02.0 -> b:2¶10:00:03.0 -> c:3¶10:00:04.0 -> a:4¶10:00:05.0 -> b:5", "¶")
	source := &drip{lines: lines}
	stream, err := NewStream(t.Context(), "log", source, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(stream.Header().Channels); got != "[{a  0 } {b  0 } {c  0 }]" || source.given != 6 {
		t.Errorf("got %s after %d lines", got, source.given)
	}
}

func TestLinesWithEverNewNamesAreRefused(t *testing.T) {
	for names, says := range map[int]string{5000: "too short", 30_000: "different names"} {
		text := longLog("", func(i int) string { return fmt.Sprintf(`{"t":%d,"k%d":1}`, i, i%names) })
		if _, err := Read(t.Context(), "log", strings.NewReader(text), Options{}); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%d names: got %v", names, err)
		}
	}
}

func TestFollowLinesThatNameTheirCells(t *testing.T) {
	b := follow(t, longLog("", func(i int) string { return lateName(i / 10) }), Options{})
	b.await("| 2.999: 1 | 3")
	b.write(os.O_APPEND, `{"time_ms":3000,"w":5}`+"\n")
	b.await("| 3: 1 5 | 3.001")
}

func FuzzNamedLines(f *testing.F) {
	f.Add(`{"t":0,"a":{"b":[1,"x"]}}`, `{"t":1,"c":null}`)
	f.Add("10:20:57.000 -> 3.1,40", "10:20:57.500 -> flow:3.1,level:40")
	f.Add("10:20:57\nFlow 3.1 l/s\nlevel: 4 /8", "10:20:58\nFlow 3 l/s\nlevel: 5, 6\n")
	f.Add("a: 1\nb = 2", "a: 3\nb = 4\n---")
	f.Add(`[1.5] Air temp: 21.5 °C mode="a b"`, "[2.5] t=1;v=2,5")
	f.Fuzz(func(t *testing.T, first, second string) {
		if text := strings.Repeat(first+"\n", 2) + strings.Repeat(second+"\n", 2); isPlain([]byte(text)) {
			checkSound(t, text, Options{})
			checkSound(t, text, Options{Rate: "10"})
		}
	})
}

func TestSecondsSince1904(t *testing.T) {
	p := Inspect(t.Context(), "testdata/faults/seconds-since-1904.csv", Options{})
	if got := p.File.Log.Origin.Format("2006-01-02 15:04"); got != "2024-03-25 10:00" {
		t.Errorf("the log starts at %s", got)
	}
}
