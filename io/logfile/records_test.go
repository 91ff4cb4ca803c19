package logfile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// sentences gives each body the marks and the checksum of NMEA. What stands before a $ is kept.
func sentences(bodies ...string) (text string) {
	for _, body := range bodies {
		var sum byte
		for _, c := range []byte(body[strings.Index(body, "$")+1:]) {
			sum ^= c
		}
		text += fmt.Sprintf("%s*%02X¶", body, sum)
	}
	return text
}

func TestRecordsOfSeveralTypes(t *testing.T) {
	const position = "GPGLL.latitude GPGLL.longitude GPGLL.status HEHDT.heading "
	checkReadings(t, []reading{
		{"NMEA", "", sentences("$GPGLL,1030.00,S,02015.00,E,235959,A", "$HEHDT,7,T", "$GPGLL,,,,,000000,V", "$HEHDT,8,T", "$GPGLL,1045.00,N,02015.00,W,000001,A", "$HEHDT,9,T"),
			position + "| 0: -10.5 20.25 'A' 7 | 1: - - 'V' 8 | 2: 10.75 -20.25 'A' 9 | 3", ""},
		{"a logger's stamps", "", sentences("10:00:00 $HEHDT,7,T", "10:00:00 $WIXYZ,1,A", "10:00:02 $HEHDT,8,T", "10:00:02 $WIXYZ,2,A"),
			"HEHDT.heading WIXYZ.1 WIXYZ.2 | 0: 7 1 'A' | 2: 8 2 'A' | 4", ""},
		{"a wrong checksum", "", sentences("10:00:00 $HEHDT,7,T", "10:00:01 $HEHDT,8,T", "10:00:02 $HEHDT,9,T") + "10:00:03 $HEHDT,1,T*00¶", "HEHDT.heading | 0: 7 | 1: 8 | 2: 9 | 3", "line 4"},
		{"faster than the clock", "", sentences("10:00:00 $HEHDT,7,T", "10:00:00 $HEHDT,8,T", "10:00:01 $HEHDT,9,T", "10:00:01 $HEHDT,9,T"), "HEHDT.heading | 0: 8 | 1: 9 | 2", "only the last is kept"},
		{"a record for the stamp", "", numbered("", 4, func(i int) string { return fmt.Sprintf("T,2024,03,25,10,0%d,00¶A,%d,5¶B,%d", i, i%2, 9-i) }),
			"A.1 A.2 B.1 | 0: 0 5 9 | 60: 1 5 8 | 120: 0 5 7 | 180: 1 5 6 | 240", ""},
		{"a time in each", "", numbered("", 4, func(i int) string { return fmt.Sprintf("A,%d,%d,5¶B,%d,%d", 2*i, i%2, 2*i, 9-i) }),
			"A.2 A.3 B.2 | 0: 0 5 9 | 2: 1 5 8 | 4: 0 5 7 | 6: 1 5 6 | 8", ""},
		{"lines that name the cells", "", numbered("DEF, 1, A, Qff, TimeMS,x,y¶DEF, 2, B, Qff, TimeMS,x,z¶", 2, func(i int) string { return fmt.Sprintf("A, %d, %d, 5¶B, %[1]d, 7, 8", 500*i, i) }),
			"A.x A.y B.x B.z | 0: 0 5 7 8 | 0.5: 1 5 7 8 | 1", "line 1"},
		{"bare numbers below a stamp", "", numbered("", 3, func(i int) string { return fmt.Sprintf("10:00:0%d¶1.5,%[1]d", i) }), "x0 x1 | 0: 1.5 0 | 1: 1.5 1 | 2: 1.5 2 | 3", ""},
		{"a cycle for a plotter", "--rate 1", numbered("", 4, func(i int) string { return fmt.Sprintf(">a:%d¶>b:7", i) }), "a b | 0: 0 7 | 1: 1 7 | 2: 2 7 | 3: 3 7 | 4", ""},
		{"a ragged table", "", numbered("mode,t,v,w¶", 4, func(i int) string { return fmt.Sprintf("up,%d,1,5¶down,%d,2", 2*i, 2*i+1) }),
			"mode v w | 0: 'up' 1 5 | 1: 'down' 2 5 | 2: 'up' 1 5 | 3: 'down' 2 5 | 4: 'up' 1 5 | 5: 'down' 2 5 | 6: 'up' 1 5 | 7: 'down' 2 5 | 8", ""},
	})
}

func TestHeadersThatMislead(t *testing.T) {
	checkReadings(t, []reading{
		{"a time with its channel's unit", "", "Time-Load (kN),Load (kN),Time (s),h¶0,5,0,1¶1,6,2,2¶2,7,4,3¶", "Load h | 0: 5 1 | 1: 6 1 | 2: 7 2 | 4: 7 3 | 5", ""},
		{"seconds among the units", "", "#YY MM DD hh mm WDIR GST DPD APD PRES TIDE¶#yr mo dy hr mn degT m/s sec sec hPa ft¶2024 03 25 10 00 1 2 3 4 5 6¶2024 03 25 10 01 1 2 3 4 5 6¶",
			"WDIR GST DPD APD PRES TIDE | 0: 1 2 3 4 5 6 | 60: 1 2 3 4 5 6 | 120", ""},
		{"a clock beside its date", "", "Date/Time,v,Time¶2024-03-25 00:00,1,00:00¶2024-03-25 01:00,2,01:00¶2024-03-25 02:00,2,02:00¶2024-03-25 03:00,2,03:00¶2024-03-26 04:00,3,04:00¶",
			"v Time | 0: 1 0 | 3600: 2 3600 | 7200: 2 7200 | 10800: 2 10800 | 100800: 3 14400 | 190800", ""},
		{"the time of a minimum", "", "Start Time,v,Min Time¶2024-03-25 10:00:00,1,2024-03-25 10:00:01¶2024-03-25 10:01:00,2,2024-03-25 10:01:02¶", "v | 0: 1 | 60: 2 | 120", ""},
		{"a name that ends in a unit of time", "", "id,v,EntrySeconds¶1,5,0¶2,6,0.5¶3,7,1¶", "id v | 0: 1 5 | 0.5: 2 6 | 1: 3 7 | 1.5", `"EntrySeconds" is taken`},
		{"seconds with their fraction", "", "Stamp,a,b¶sec.ms,°KW,V¶0.5,1,2¶1.0,1,3¶", "a b | 0.5: 1 2 | 1: 1 3 | 1.5", ""},
		{"settings below the names", "", "Time,a,b¶,dwell time=1;gain=2,dwell time=3;gain=4¶0,1,2¶1,1,3¶", "a b | 0: 1 2 | 1: 1 3 | 2", ""},
		{"a time that counts samples", "", "rate,4¶timestamp,v¶0,5¶1,6¶2,7¶", "v | 0: 5 | 0.25: 6 | 0.5: 7 | 0.75", "--time-unit s"},
		{"names far up, over a last column that is empty", "", "when,Time,a,b,note¶" + strings.Repeat("starting up¶", 20) + "x,0,1,2,¶x,1,1,3,¶", "when a b note | 0: 'x' 1 2 - | 1: 'x' 1 3 - | 2", ""},
		{"units that vary with a word", "", "t,what,data,units¶0,noise,5,mV¶1,depth,2,m¶2,noise,6,mV¶3,depth,3,m¶", "noise depth | 0: 5 - | 1: 5 2 | 2: 6 2 | 3: 6 3 | 5", ""},
		{"wrapped names", "", ",speed,fuel,air¶t,,rate,mass¶0,1,2,3¶1,1,2,3¶", "speed fuel rate air mass | 0: 1 2 3 | 1: 1 2 3 | 2", ""},
		{"a formula is no names", "--rate 1", "% f(s, t, p)¶a b c¶5 2 3¶4 2 3¶", "a b c | 0: 5 2 3 | 1: 4 2 3 | 2", ""},
		{"a measured time among paired ones", "", "t,a,burn time,t,b¶0,1,4,0.5,7¶1,2,3,1.5,8¶2,2,5,2.5,8¶",
			"a burn time b | 0: 1 4 - | 0.5: 1 4 7 | 1: 2 3 7 | 1.5: 2 3 8 | 2: 2 5 8 | 2.5: 2 5 8 | 3.5", ""},
		{"dates above unlabelled rows", "", "TraceName,A,B¶HResolution,1,1¶HUnit,s,s¶Date,2024/03/25,2024/03/25¶Time,10:00:00,10:00:00¶,1,2¶,3,4¶,5,6¶", "A B | 0: 1 2 | 1: 3 4 | 2: 5 6 | 3", ""},
	})
}

func TestWarningsAndTheirCures(t *testing.T) {
	rows := numbered("t [s],v¶", 30, func(i int) string { return fmt.Sprint(i, ",", i%4) })
	book := excelize.NewFile()
	for sheet, header := range map[string][]any{"Sheet1": {"t [s]", "v"}, "Parts": {"size [mm]", "mass [g]"}, "Second": {"t [s]", "w"}} {
		_, _ = book.NewSheet(sheet)
		_ = book.SetSheetRow(sheet, "A1", &header)
		for i := range 5 {
			_ = book.SetSheetRow(sheet, fmt.Sprint("A", i+2), &[]any{i, i % 2})
		}
	}
	sheets, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		text, cures string
		warnings    int
	}{
		"a summary at the end":  {lined(rows + "29,1.5¶29,3¶"), "end-line=31", 1},
		"one row at the end":    {lined(rows + "29,1.5¶"), "end-line=31", 1},
		"a summary within":      {lined(rows + "29,1.5¶29,3¶30,1¶"), "", 1},
		"steps":                 {lined(rows + "29,2¶30,2¶30,1¶"), "", 0},
		"rows above":            {lined("7,1¶8,2¶9,3¶Remark¶" + rows), "data-line=1", 1},
		"rows in a long header": {lined("7,1¶8,2¶9,3¶" + strings.Repeat("Remark¶", 30) + rows), "", 0},
		"codes above the rows":  {lined(numbered("0,7001,310¶", 12, func(i int) string { return fmt.Sprint(i+1, ",", i%4, ",12") })), "data-line=2 time-unit=s time-unit=ms time-unit=us time-unit=", 2},
		"numbers within words":  {lined("10:00:00 RAM 5/8MB cpu@40C¶10:00:01 RAM 6/8MB cpu@41C¶10:00:02 RAM 6/8MB cpu@42C¶"), "", 1},
		"other sheets":          {sheets.String(), "sheet=Second", 1},
		"a placeholder":         {lined(rows + "30,-9999¶31,1¶"), "missing=-9999", 1},
	} {
		file := read(t, c.text, Options{})
		var cures []string
		for _, cure := range file.Cures {
			cures = append(cures, cure.Setting+"="+cure.Value)
		}
		if strings.Join(cures, " ") != c.cures || len(file.Warnings) != c.warnings {
			t.Errorf("%s: got %v for %q", name, cures, file.Warnings)
		}
	}
}

func TestRecordsStayWholeAcrossBlocks(t *testing.T) {
	const records = 20_000
	text := numbered("", records, func(i int) string { return fmt.Sprintf("flow: %d¶level: 4¶time_ms: %d¶", i, i) })
	if s := summarize(t, lined(text), Options{}); s.Rows != records || s.Ranges[0].Max != records-1 || len(s.Warnings) > 0 {
		t.Errorf("got %d rows, the ranges %v and the warnings %q", s.Rows, s.Ranges, s.Warnings)
	}
}
