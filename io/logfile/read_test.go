package logfile

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"zonescope/engine/signal"
)

// lined writes a text on one line, with ¶ for its line ends.
func lined(text string) string { return strings.ReplaceAll(text, "¶", "\n") }

// reading is a text, the signal that it is with some flags, and a part of its warnings or "" for none.
type reading struct{ name, flags, text, want, warning string }

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		t.Run(c.name, func(t *testing.T) {
			text, o := lined(c.text), parseFlags(t, c.flags)
			got, file := wantSameEveryWay(t, text, o), read(t, text, o)
			if got != c.want {
				t.Errorf("\n got %s\nwant %s\nby %v", got, c.want, file.Decisions)
			}
			if warnings := strings.Join(warningsOf(file.Report), "\n"); !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("warnings %q, want %q", warnings, c.warning)
			}
		})
	}
}

func TestSignals(t *testing.T) {
	checkReadings(t, []reading{
		{"last row lasts the last gap", "", "t,v¶0,1¶0.1,2¶0.3,3¶", "v | 0: 1 | 0.1: 2 | 0.3: 3 | 0.5", ""},
		{"last of equal stamps holds", "", "t,v¶0,1¶1,2¶1,3¶3,4¶3,5¶", "v | 0: 1 | 1: 3 | 3: 5 | 5", ""},
		{"end stamps", "--time end", "2.5 10¶3.5 40¶6.5 60¶", "x0 | 0: 10 | 2.5: 40 | 3.5: 60 | 6.5", ""},
		{"equal end stamps", "--time end", "0 9¶1 10¶2 20¶2 30¶", "x0 | 0: 10 | 1: 30 | 2", ""},
		{"durations", "--time duration", "7.5\t10¶0 99¶ 10.0   40¶0.1 60", "x0 | 0: 10 | 7.5: 40 | 17.5: 60 | 17.6", ""},
		{"one duration", "--time duration --separator spaces --header-line none", "2 5 6¶", "x0 x1 | 0: 5 6 | 2", ""},
		{"named durations", "--time duration", "v,duration_ms¶1,500¶2,250¶", "v | 0: 1 | 0.5: 2 | 0.75", ""},
		{"rate", "--rate 3", "5¶6¶7¶", "x0 | 0: 5 | 0.333333333: 6 | 0.666666667: 7 | 1.000000001", ""},
		{"rate keeps a bad cell's place", "--rate 1", "v¶5¶oops¶7¶8¶End", "v | 0: 5 | 1: - | 2: 7 | 3: 8 | 4", "line 3"},
		{"rate with a sample number", "--rate 2 kHz --time-column n", "n,v¶0,5¶2,6¶", "v | 0: 5 | 0.001: 6 | 0.002", ""},
		{"one column with decimal commas", "--rate 1", "Spannung¶0,5¶1,25¶", "Spannung | 0: 0.5 | 1: 1.25 | 2", ""},
		{"negative time", "", "t,v¶-1,1¶-0.5,2¶", "v | -1: 1 | -0.5: 2 | 0", ""},
		{"rounding", "", "t,v¶-1.0000000005,1¶1.0000000004999,2¶2.0000000005,3¶", "v | -1.000000001: 1 | 1: 2 | 2.000000001: 3 | 3.000000002", ""},
		{"femtoseconds", "", "t,v¶0,1¶1.5e-14,2¶", "v | 0: 1 | 0.000000000000015: 2 | 0.00000000000003", ""},
		{"picoseconds over a long span", "", "t,v¶0,1¶1.2345e-9,2¶5000,3¶5001,4¶", "v | 0: 1 | 0.000000001235: 2 | 5000: 3 | 5001: 4 | 5002", ""},
		{"epoch nanoseconds", "", "stamp,v¶1700000000000000001,1¶1700000001000000003,2¶", "v | 0: 1 | 1.000000002: 2 | 2.000000004", ""},
		{"minutes", "", "Time (min),v¶0,1¶0.5,2¶", "v | 0: 1 | 30: 2 | 60", ""},
		{"hours past 24", "", "Time,v¶23:00:00,1¶25:00:00,2¶", "v | 82800: 1 | 90000: 2 | 97200", ""},
		{"mm:ss past the hour", "", "Time,v¶59:58.5,1¶59:59.5,2¶00:00.5,3¶", "v | 3598.5: 1 | 3599.5: 2 | 3600.5: 3 | 3601.5", ""},
		{"hours and minutes", "--time-unit h", "Time,v¶10:30,1¶10:31,2¶", "v | 0: 1 | 60: 2 | 120", ""},
		{"time of day after midnight", "", "Time,v¶00:30:00,1¶00:30:01,2¶", "v | 0: 1 | 1: 2 | 2", ""},
		{"hours and minutes past midnight", "", "t,v¶23:50,1¶00:00,2¶", "v | 0: 1 | 600: 2 | 1200", ""},
		{".NET ticks", "", "TimeStamp,v¶638355501000000000,1¶638355501000000100,2¶", "v | 0: 1 | 0.00001: 2 | 0.00002", ""},
		{"a unit that the dates contradict", "", "date,time_ms,v¶2024-01-01 10:00:00,0,1¶2024-01-01 10:01:00,60,2¶", "v | 0: 1 | 0.06: 2 | 0.12", "--time-unit"},
		{"hhmmss", "", "UTC,v¶103058,1¶103059,2¶103100,3¶103101,4¶", "v | 0: 1 | 1: 2 | 2: 3 | 3: 4 | 4", ""},
		{"spreadsheet date and time", "", "Date,Time,v¶45376,0.9999884259,1¶45377,0,2¶", "v | 0: 1 | 1: 2 | 2", ""},
		{"a row of totals", "", "n,t,v¶1,0,5¶2,1,6¶3,2,7¶Total,3,18¶", "n v | 0: 1 5 | 1: 2 6 | 2: 3 7 | 3", "line 5"},
		{"noon and midnight", "", "Time,v¶11:59:59 AM,1¶12:00:00 PM,2¶11:59:59 PM,3¶12:00:00 AM,4¶", "v | 0: 1 | 1: 2 | 43200: 3 | 43201: 4 | 43202", ""},
		{"one doubtful date", "", "t,v¶01/02/2024 10:00,1¶01/02/2024 10:01,2¶", "v | 0: 1 | 60: 2 | 120", "--date-order"},
		{"given date order", "--date-order mdy", "t,v¶01/02/2024,1¶02/02/2024,2¶", "v | 0: 1 | 2678400: 2 | 5356800", ""},
		{"seconds and nanoseconds", "", "sec,nsec,v¶1700000000,500000000,1¶1700000001,0,2¶", "v | 0: 1 | 0.5: 2 | 1", ""},
		{"step time restarts", "", "Time,Total Time,v¶0,0,1¶5,5,2¶0,6,3¶", "Time v | 0: 0 1 | 5: 5 2 | 6: 0 3 | 7", ""},
		{"step time is no second axis", "", "time,v,step time,i¶0,1,0,5¶1,2,1,6¶", "v step time i | 0: 1 0 5 | 1: 2 1 6 | 2", ""},
		{"an excerpt has one axis", "", "time [s],n,Time [s],v¶0,1,5,7¶1,2,6,8¶", "n Time v | 0: 1 5 7 | 1: 2 6 8 | 2", ""},
		{"T is a temperature", "", "T,t,v¶20,0,1¶21,2,2¶", "T v | 0: 20 1 | 2: 21 2 | 4", ""},
		{"pandas index", "", ",time,v¶0,0.5,1¶1,1.5,2¶", "x0 v | 0.5: 0 1 | 1.5: 1 2 | 2.5", ""},
		{"R row names", "", `"time","v"¶"1",0.5,7¶"2",1.5,8¶`, "row v | 0.5: 1 7 | 1.5: 2 8 | 2.5", ""},
		{"unknown word for time", "", "Aeg,v¶0,1¶0.5,2¶1,3¶", "v | 0: 1 | 0.5: 2 | 1: 3 | 1.5", "--time-column"},
		{"sort", "--time-jumps sort", "t,v¶0,1¶2,3¶1,¶2,4¶", "v | 0: 1 | 2: 4 | 3", ""},
		{"join", "--time-jumps join", "t,v¶0,1¶2,2¶0,3¶1,4¶", "v | 0: 1 | 2: 2 | 4: 3 | 5: 4 | 6", ""},
		{"newest first holds forward", "", "t,v¶2,¶1,5¶0,4¶", "v | 0: 4 | 1: 5 | 3", ""},

		{"empty cells hold", "", "t,a,b¶0,,1¶1,2,¶2,NaN,¶3,,4¶", "a b | 0: - 1 | 1: 2 1 | 2: - 1 | 3: - 4 | 4", ""},
		{"empty cells miss", "--empty missing", "t,a¶0,1¶1,¶2,3¶", "a | 0: 1 | 1: - | 2: 3 | 3", ""},
		{"no value", "", "t,a¶0,-¶1,n/a¶2,#DIV/0!¶3,None¶4,1¶", "a | 0: - | 1: - | 2: - | 3: - | 4: 1 | 5", ""},
		{"spreadsheet error first", "", "a,t¶#N/A,0¶#REF!,1¶1,2¶", "a | 0: - | 1: - | 2: 1 | 3", ""},
		{"flags", "", "t,a,b¶0,TRUE,off¶1,false,On¶", "a b | 0: 1 0 | 1: 0 1 | 2", ""},
		{"words", "", `t,gear¶0,N¶1,1¶2,"D, ""sport"""¶3,¶4,n/a¶5,none¶`, `gear | 0: 'N' | 1: '1' | 2: 'D, "sport"' | 4: - | 5: 'none' | 6`, ""},
		{"on, off and more", "", "t,m¶0,on¶1,idle¶2,off¶3,idle¶", "m | 0: 'on' | 1: 'idle' | 2: 'off' | 3: 'idle' | 4", ""},
		{"gears", "", "t,g¶0,P¶1,R¶2,N¶3,1¶4,2¶5,3¶6,2¶7,1¶8,N¶9,P¶10,1¶", "g | 0: 'P' | 1: 'R' | 2: 'N' | 3: '1' | 4: '2' | 5: '3' | 6: '2' | 7: '1' | 8: 'N' | 9: 'P' | 10: '1' | 11", ""},
		{"signs apart, and long units", "", "t,a,b¶0,+ 1.5,2 V DC¶1,-  2.5,3 V DC¶", "a b | 0: 1.5 2 | 1: -2.5 3 | 2", ""},
		{"given text", "--text-columns id", "t,id¶0,007¶1,8¶", "id | 0: '007' | 1: '8' | 2", ""},
		{"marked text", "", "time [s],g [text]¶0,1¶1,'n/a¶2,NaN¶3,'=x¶", "g | 0: '1' | 1: 'n/a' | 2: - | 3: '=x' | 4", ""},
		{"bad cell", "", "t,v¶0,1¶1,ERR¶2,3¶", "v | 0: 1 | 1: - | 2: 3 | 3", `line 3 ("ERR")`},
		{"bad first cell", "", "t,v¶0,ERR¶1,2¶", "v | 0: - | 1: 2 | 2", "line 2"},
		{"bad first cell without a header", "", "0,ERR¶1,2¶2,3¶", "x0 | 0: - | 1: 2 | 2: 3 | 3", "line 1"},
		{"failed sensor", "", "t,v¶0,1.5¶1,OPEN¶2,OPEN¶3,OPEN¶", "v | 0: 1.5 | 1: - | 2: - | 3: - | 4", "2 more"},
		{"infinity", "", "t,v¶0,1¶1,inf¶2,1e999¶3,2¶", "v | 0: 1 | 1: - | 2: - | 3: 2 | 4", "line 3"},
		{"bad time", "", "t,v¶0,1¶?,2¶2,3¶", "v | 0: 1 | 2: 3 | 4", "line 3"},
		{"bad first time", "", "t,v¶~0,1¶1,2¶2,3¶", "v | 1: 2 | 2: 3 | 3", "line 2"},
		{"cut off before empty cells", "", "t,a,b¶10,,1¶20,2,¶3", "a b | 10: - 1 | 20: 2 1 | 30", "line 4"},
		{"month in Windows-1252", "", "t;v¶29. Feb 2024;1¶1. M\xe4rz 2024;2¶", "v | 0: 1 | 86400: 2 | 172800", ""},
		{"lines run together", "", "t,a,b¶0,1,2¶1,32,4,5¶3,6,7¶4,6,7¶", "a b | 0: 1 2 | 3: 6 7 | 4: 6 7 | 5", "line 3"},
		{"line numbers count folded lines", "", "t,\"a\nb\"¶0,1¶1,x¶2,3¶", "a b | 0: 1 | 1: - | 2: 3 | 3", "line 4"},
		{"stray quote", "", "t,v,n¶0,1,\"a¶1,2,b¶2,3,c¶", `v n | 0: 1 '"a' | 1: 2 'b' | 2: 3 'c' | 3`, ""},
		{"mark on each line", "", "\ufefft,v¶\ufeff0,1¶\ufeff1,2¶", "v | 0: 1 | 1: 2 | 2", ""},
		{"tab after a comma", "", "n,t,v¶1,\t0,5¶2,\t1,6¶", "n v | 0: 1 5 | 1: 2 6 | 2", ""},
		{"hexadecimal and Fortran", "", "t a b¶0 0x1F 1.5D+02¶1 0x20 2.5D-01¶", "a b | 0: 31 150 | 1: 32 0.25 | 2", ""},
		{"a slip of the decimal mark", "", "t;v¶0;1.5¶1;2,5¶2;3.125¶", "v | 0: 1.5 | 1: 2.5 | 2: 3.125 | 3", ""},
		{"semicolons mean decimal commas", "", "t;v¶0;1,234¶1;2,345¶", "v | 0: 1.234 | 1: 2.345 | 2", ""},
		{"a decimal mark or one of thousands", "", "t\tv¶0\t1,234¶1\t2,345¶", "v | 0: 1.234 | 1: 2.345 | 2", "1.234 with a decimal comma, but 1234 with a decimal point; the first is taken: use --decimal comma, or --decimal point"},
		{"a point that may mark thousands", "", "t;v¶0;999¶1;1.000¶", "v | 0: 999 | 1: 1000 | 2", "1234 with a decimal comma, but 1.234"},
		{"a comma that may mark thousands", "", "t\tv¶0\t999¶1\t1,000¶", "v | 0: 999 | 1: 1000 | 2", "--decimal comma"},
		{"given decimal mark", "--decimal point", "t\tv¶0\t1,234¶1\t2,345¶", "v | 0: 1234 | 1: 2345 | 2", ""},
		{"padding tabs under a title", "", "My test run¶t\ta\t\tb¶0\t1\t\t2¶1\t123456789\t3¶", "a b | 0: 1 2 | 1: 1.23456789e+08 3 | 2", ""},
		{"bad first cell without a time", "--rate 1", "v,w¶ERR,1¶2,3¶4,5¶", "v w | 0: - 1 | 1: 2 3 | 2: 4 5 | 3", "line 2"},
		{"aligned words", "", "t  step     v¶0  Rest     1¶1  CC Chg   2¶2  CC Chg   3¶", "step v | 0: 'Rest' 1 | 1: 'CC Chg' 2 | 2: 'CC Chg' 3 | 3", ""},

		{"no header", "", "0,1,2¶1,3,4¶", "x0 x1 | 0: 1 2 | 1: 3 4 | 2", ""},
		{"no header, with a title", "", "My run¶0,1¶1,3¶", "x0 | 0: 1 | 1: 3 | 2", "no names"},
		{"no header, with a setting", "", "Gain:,5¶0,1¶1,3¶", "x0 | 0: 1 | 1: 3 | 2", "no names"},
		{"header behind a semicolon", "", "; time;v¶0;5¶1;6¶", "v | 0: 5 | 1: 6 | 2", ""},
		{"header with spaces over tabs", "", "Index  time  V(in)¶0\t0.5\t5\t¶1\t1.5\t6\t¶", "Index V(in) | 0.5: 0 5 | 1.5: 1 6 | 2.5", ""},
		{"units in words", "", "Zeit;Druck;n¶ms;hektopascal;1/min¶0;5;1¶500;6;1¶", "Druck n | 0: 5 1 | 0.5: 6 1 | 1", ""},
		{"names and step among the settings", "", "TraceName,CH1¶VUnit,V¶HResolution,0.5¶HOffset,-1¶HUnit,s¶,5¶,6¶", "CH1 | -1: 5 | -0.5: 6 | 0", ""},
		{"names repeat", "", "t,v,v,v_2¶0,1,2,3¶1,1,2,3¶", "v v_2 v_2_2 | 0: 1 2 3 | 1: 1 2 3 | 2", ""},
		{"names differ by unit", "", "t,q (Ah),q (mAh)¶0,1,2¶1,1,2¶", "q (Ah) q (mAh) | 0: 1 2 | 1: 1 2 | 2", ""},
		{"names differ by group", "", ",Motor,,Pump¶time,speed,load,speed¶0,1,2,3¶1,1,2,3¶", "Motor speed load Pump speed | 0: 1 2 3 | 1: 1 2 3 | 2", ""},
		{"names are numbers", "", "time,1,2¶0,5,6¶1,7,8¶", "1 2 | 0: 5 6 | 1: 7 8 | 2", ""},
		{"given data line", "--data-line 3", "t,a¶0,1¶1,3¶2,4¶", "a | 1: 3 | 2: 4 | 3", ""},
		{"given encoding", "--encoding shift_jis", "t,\x91\xac\x93x¶0,1¶1,2¶", "速度 | 0: 1 | 1: 2 | 2", ""},
		{"settings beside a table without a header", "", "Source,CH1,,0,5¶Gain,2,,1,6¶,,,2,7¶", "CH1 | 0: 5 | 1: 6 | 2: 7 | 3", ""},

		{"a mode is no name", "", "time,mode,value¶0,run,1¶1,stop,2¶2,run,3¶", "mode value | 0: 'run' 1 | 1: 'stop' 2 | 2: 'run' 3 | 3", ""},
		{"a device's name makes no long log", "", "t,device,value,load¶0,d,1,5¶1,d,2,6¶", "device value load | 0: 'd' 1 5 | 1: 'd' 2 6 | 2", ""},
		{"long, ends after the shortest last gap", "", "t,name,value¶0,a,1¶1,a,2¶0.5,b,3¶2.5,b,4¶", "a b | 0: 1 - | 0.5: 1 3 | 1: 2 3 | 2.5: 2 4 | 3.5", ""},
		{"long with words and flags", "", "t,name,value¶0,v,1¶0,gear,D¶0,brake,on¶1,v,2¶1,gear,R¶1,brake,off¶", "v gear brake | 0: 1 'D' 1 | 1: 2 'R' 0 | 2", ""},
		{"long with a gap early on", "", "entity,state,when¶a,1,10:00:00¶a,unavailable,10:00:01¶a,3,10:00:02¶b,4,10:00:00¶b,5,10:00:02¶", "a b | 0: 1 4 | 1: - 4 | 2: 3 5 | 3", ""},
		{"long with two values", "", "t,who,a,b¶0,p,1,2¶0,q,3,4¶1,p,5,6¶1,q,7,8¶", "p.a p.b q.a q.b | 0: 1 2 3 4 | 1: 5 6 7 8 | 2", ""},
		{"long with numbered channels", "", "t,channel,value¶0,1,5¶0,2,6¶1,1,7¶1,2,8¶", "1 2 | 0: 5 6 | 1: 7 8 | 2", ""},
		{"given long", "--name-column who", "t,who,a¶0,p,1¶1,p,2¶1.5,q,3¶", "p q | 0: 1 - | 1: 2 - | 1.5: 2 3 | 2.5", ""},
		{"given wide", "--layout wide", "t,name,value¶0,a,1¶1,b,2¶", "name value | 0: 'a' 1 | 1: 'b' 2 | 2", ""},
		{"given paired", "--layout paired", "0,1,0.5,3¶1,2,1.5,4¶", "x0 x1 | 0: 1 - | 0.5: 1 3 | 1: 2 3 | 1.5: 2 4 | 2.5", ""},
	})
}

func TestQuestions(t *testing.T) {
	for _, c := range []struct{ flags, text, setting, says string }{
		{"", "t,v¶0,1¶1,2¶0.5,3¶2,4¶", "time-jumps", "line 4"},
		{"", "t,v¶5,1¶4,2¶3,3¶6,4¶", "time-jumps", "line 5"},
		{"", "t,v¶10:00:00,1¶17:00:00,2¶17:00:01,2¶16:00:00,3¶", "time-jumps", "line 5"},
		{"", "t,v¶01/02/2024,1¶02/02/2024,2¶", "date-order", "01/02/2024"},
		{"", "t,v¶0,5,1,25¶1,5,2,75¶", "decimal", "line 2"},
		{"", "t,v¶10:30,1¶10:31,2¶", "time-unit", "10:30"},
		{"", "time [ticks],v¶0,1¶1,2¶", "time-unit", "ticks"},
		{"", "time [10 ms],v¶0,1¶1,2¶", "time-unit", "10 ms"},
		{"", "0.5¶0.7¶0.9¶", "rate", "no time column"},
		{"", "Temp¶20,1¶20,5¶21,0¶", "rate", "no time column"},
		{"", "index,v¶0,1¶1,2¶2,3¶", "time-column", "--rate"},
		{"", "rpm,v¶5,1¶3,2¶4,3¶", "time-column", "--time-column v, or"},
		{"--time-column zeit", "t,v¶0,1¶1,2¶", "time-column", `"zeit"`},
		{"--time-column m", "t,m¶0,a¶1,b¶", "time-column", "holds no times"},
		{"--layout long", "t,v¶0,1¶1,2¶", "name-column", "names"},
	} {
		_, err := Read(t.Context(), "log", strings.NewReader(lined(c.text)), parseFlags(t, c.flags))
		question, ok := errors.AsType[*AmbiguousError](err)
		if !ok || question.Setting != c.setting || !strings.Contains(err.Error(), "--"+c.setting) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v, want a question about --%s that says %s", c.text, err, c.setting, c.says)
		}
		if _, err := spellStream(t, pipe{strings.NewReader(lined(c.text))}, parseFlags(t, c.flags)); err == nil {
			t.Errorf("%s: a pipe reads it", c.text)
		}
	}
}

// longLog has more rows than the detector sees.
func longLog(header string, row func(i int) string) string {
	var b strings.Builder
	b.WriteString(header + "\n")
	for i := range 30_000 {
		b.WriteString(row(i) + "\n")
	}
	return b.String()
}

func pick[T any](late bool, then, otherwise T) T {
	if late {
		return then
	}
	return otherwise
}

func TestLateRowsSettleWhatTheFirstLeaveOpen(t *testing.T) {
	const late = 29_000
	start := time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		name, header string
		row          func(i int) string
		has          string
	}{
		{"month first", "t,v", func(i int) string { return start.Add(time.Duration(i) * time.Minute).Format("01/02/2006 15:04,1") }, "| 86400: 1 | 86460: 1"},
		{"decimal comma", "t\tv", func(i int) string { return fmt.Sprint(i, pick(i > late, "\t0,5", "\t1,234")) }, "| 0: 1.234"},
		{"thousands comma", "t;v", func(i int) string { return fmt.Sprint(i, pick(i > late, ";1,234.5", ";1,234")) }, "| 0: 1234 "},
		{"words", "t,v", func(i int) string { return fmt.Sprint(i, pick(i == late, ",alarm", ",")) }, "| 0: - | 29000: 'alarm'"},
		{"flags", "t,v", func(i int) string { return fmt.Sprint(i, pick(i == late, ",on", ",")) }, "| 29000: 1 "},
		{"numbers", "t,v", func(i int) string { return fmt.Sprint(i, pick(i > 2000, ",1.5", ",WARMUP")) }, "| 2000: - | 2001: 1.5"},
		{"fine stamps", "t,v", func(i int) string { return pick(i == late+1, "29000.0000000001", fmt.Sprint(i)) + ",1" }, "| 29000: 1 | 29000.0000000001: 1"},
		{"a time that restarts", "time,stamp,v", func(i int) string { return fmt.Sprint(i%late, ",", 1700000000+i, ",1") }, "| 29000: 0 1"},
		{"a second channel", "t,sensor,temp", func(i int) string { return fmt.Sprint(i%late, pick(i < late, ",a,1", ",b,2")) }, "a b | 0: 1 2 |"},
		{"windows-1252", "t,v", func(i int) string { return fmt.Sprint(i, pick(i == late, ",k\xfchl", ",warm")) }, "'kühl'"},
	} {
		t.Run(c.name, func(t *testing.T) {
			text := longLog(c.header, c.row)
			got := spellLog(t, read(t, text, Options{}).Log)
			if !strings.Contains(got, c.has) {
				t.Errorf("%.100s… lacks %q", got, c.has)
			}
			if streamed, err := spellStream(t, strings.NewReader(text), Options{}); err != nil || streamed != got {
				t.Errorf("the stream differs: %v", err)
			}
		})
	}
}

func TestLongPreamble(t *testing.T) {
	text := strings.Repeat("some words about the bench\n", 3000) + "t,v\n0,1\n1,2\n"
	if got := wantSameEveryWay(t, text, Options{}); got != "v | 0: 1 | 1: 2 | 2" {
		t.Error(got)
	}
}

func TestCutOffLastValue(t *testing.T) {
	text := longLog("t,v", func(i int) string { return fmt.Sprint(i, ",21.50") })
	if file := read(t, text+"30000,21.", Options{}); file.Rows != 30_000 || len(warningsOf(file.Report)) != 1 {
		t.Errorf("%d rows, warnings %q", file.Rows, file.Warnings)
	}
	if file := read(t, text+"30000,21.75", Options{}); file.Rows != 30_001 || len(warningsOf(file.Report)) != 0 {
		t.Errorf("%d rows, warnings %q", file.Rows, file.Warnings)
	}
}

func TestSummary(t *testing.T) {
	s := summarize(t, lined("Date (GMT+02:00),speed [km/h],gear,idle¶2024-03-25 10:00:00,9,D,¶2024-03-25 10:00:00,3,R,¶2024-03-25 10:00:02,4,D,¶"), Options{})
	want := fmt.Sprint(3, signal.Span{To: 4e9}, 2_000_000_000, "2024-03-25T10:00:00+02:00", "[{speed km/h 0 } {gear  2 } {idle  0 }] [{3 9} {NaN NaN} {NaN NaN}]")
	if got := fmt.Sprint(s.Rows, s.Span, s.LastStamp, s.Origin.Format(time.RFC3339), fmt.Sprint(s.Channels, s.Ranges)); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

func TestCutOffLastStamp(t *testing.T) {
	if file := read(t, lined("v,t¶1,10¶2,20¶3,3"), Options{}); file.Rows != 2 || len(warningsOf(file.Report)) != 1 {
		t.Errorf("%d rows, warnings %q", file.Rows, file.Warnings)
	}
}
