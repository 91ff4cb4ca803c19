package logfile

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"zonescope/io/logfile/internal/guess"
)

// numbered is a text of some rows.
func numbered(header string, rows int, row func(i int) string) string {
	text := header
	for i := range rows {
		text += row(i) + "¶"
	}
	return text
}

func TestStampsOfManyForms(t *testing.T) {
	const want = "v | 0: 1 | 60: 2 | 120: 3 | 180"
	checkReadings(t, []reading{
		{"parts by their names", "", "Day,Month,Year,Hour,Minute,v¶31,12,2023,23,59,1¶1,1,2024,0,0,2¶1,1,2024,0,1,3¶", want, ""},
		{"MM for both month and minute", "", "YY MM DD hh mm v¶23 12 31 23 59 1¶24 01 01 00 00 2¶24 01 01 00 01 3¶", want, ""},
		{"parts by their values", "", "a,b,c,v¶2023,365,2359,1¶2024,1,0,2¶2024,1,1,3¶", want, `"a+b+c" is taken`},
		{"those parts, given", "--time-column a+b+c", "a,b,c,v¶2023,365,2359,1¶2024,1,0,2¶2024,1,1,3¶", want, ""},
		{"those parts, newest first", "--time-column a+b+c", "a,b,c,v¶2024,1,1,3¶2024,1,0,2¶2023,365,2359,1¶", want, ""},
		{"a clock with points", "", "when;v¶10.59.00;1¶11.00.00;2¶11.01.00;3¶", want, ""},
		{"no year, past its end", "", "t,v¶Dec 31 23:59:00,1¶Jan  1 00:00:00,2¶Jan  1 00:01:00,3¶", want, ""},
		{"no year, and no leap day", "", "t,v¶28.02 23:59:00,1¶01.03 00:00:00,2¶01.03 00:01:00,3¶", want, ""},
		{"no year, and a leap day", "", "t,v¶02/28 23:59:00,1¶02/29 00:00:00,2¶02/29 00:01:00,3¶", want, ""},
		{"a format", "--time-format D%j T%H'%M", "v,at¶1,D040 T23'59¶2,D041 T00'00¶3,D041 T00'01¶", want, ""},
		{"a format for several columns", "--time-format %M %H --time-column m+h", "m,v,h¶59,1,9¶0,2,10¶1,3,10¶", want, ""},
		{"an epoch time in a later column", "", "id,k,v¶7,1700000000,1¶7,1700000060,2¶7,1700000120,3¶", "id v | 0: 7 1 | 60: 7 2 | 120: 7 3 | 180", `"k" is taken`},
		{"a clock or seconds", "", "time,v¶10057,1¶10058,1¶10059,1¶10100,1¶10101,1¶", "v | 0: 1 | 1: 1 | 2: 1 | 3: 1 | 4: 1 | 5", "as plain seconds they last 44 s"},
		{"days that follow each other", "", numbered("t,v¶", 8, func(i int) string { return fmt.Sprintf("01/%02d/2024 %02d:00,1", 2+i/4, 6*(i%4)) }),
			"v | 0: 1 | 21600: 1 | 43200: 1 | 64800: 1 | 86400: 1 | 108000: 1 | 129600: 1 | 151200: 1 | 172800", "--date-order dmy"},
	})
}

func TestRowsThatMislead(t *testing.T) {
	checkReadings(t, []reading{
		{"lone quotes", "", `t,v,n¶0,1,"¶1,9,a¶2,3,"¶3,4,b¶`, `v n | 0: 1 '"' | 1: 9 'a' | 2: 3 '"' | 3: 4 'b' | 4`, ""},
		{"lone quotes in the first column", "", `n,t,v¶a,0,1¶",1,9¶",2,3¶b,3,4¶`, `n v | 0: 'a' 1 | 1: '"' 9 | 2: '"' 3 | 3: 'b' 4 | 4`, ""},
		{"an open quote and inches", "", `t,v,n¶0,1,"big¶1,9,a¶2,3,5"¶3,4,b¶`, `v n | 0: 1 '"big' | 1: 9 'a' | 2: 3 '5"' | 3: 4 'b' | 4`, ""},
		{"a cell of two lines", "", `t,n,v¶0,"a¶b",1¶1,c,2¶`, `n v | 0: 'a b' 1 | 1: 'c' 2 | 2`, ""},
		{"lists", "", `t,f [N],n¶0,"[1, 2]",5¶1,"[3, 4]",6¶`, "f.0 f.1 n | 0: 1 2 5 | 1: 3 4 6 | 2", ""},
		{"lists with their names", "", "# Time (x y)¶0 (1 2)¶1 (3 4)¶", "x y | 0: 1 2 | 1: 3 4 | 2", ""},
		{"a quoted stamp among spaces", "", "NAME= 'Time',¶NAME= 'v',¶NAME= 'w',¶ '31-AUG-2006 23:00:17.00'  1  5¶ '31-AUG-2006 23:00:18.00'  2  6¶", "v w | 0: 1 5 | 1: 2 6 | 2", ""},
		{"names with another separator", "", "Date(y/M/d); Time(hh:mm:ss); v; w;¶2025/03/05 00:00:00 1 5¶2025/03/05 00:00:01 2 6¶", "v w | 0: 1 5 | 1: 2 6 | 2", ""},
		{"a section's title is no names", "", "[Channel 1 from header]¶Identification=v¶[Channel 2 from header]¶Identification=w¶2025/03/05 00:00:00 1 5¶2025/03/05 00:00:01 2 6¶",
			"v w | 0: 1 5 | 1: 2 6 | 2", ""},
		{"one clock in two zones", "", "at time (local),a,at time (GMT),b¶2024-03-25 10:00,1,2024-03-25 15:00,3¶2024-03-25 10:01,2,2024-03-25 15:01,4¶", "a b | 0: 1 3 | 60: 2 4 | 120", ""},
		{"numbers in a long header", "--rate 1", "No Vers¶1 2¶2 7¶" + strings.Repeat("a remark about this run¶", 12) + "a b¶" + strings.Repeat("5 6¶", 3), "a b | 0: 5 6 | 1: 5 6 | 2: 5 6 | 3", ""},
		{"a step without a unit", "", "Log interval: 10¶v¶5¶7¶6¶", "v | 0: 5 | 10: 7 | 20: 6 | 30", "taken to be 10 s apart"},
		{"a rate that is a step", "", "Logging rate = 2 min¶v¶5¶7¶6¶", "v | 0: 5 | 120: 7 | 240: 6 | 360", ""},
		{"a step for the rate", "--rate 15 s", "v¶5¶7¶6¶", "v | 0: 5 | 15: 7 | 30: 6 | 45", ""},
		{"numbers that stand apart", "--rate 1", "a;b¶1;1¶¶" + strings.Repeat("5;6¶", 9),
			"a b | 0: 1 1 | 1: 5 6 | 2: 5 6 | 3: 5 6 | 4: 5 6 | 5: 5 6 | 6: 5 6 | 7: 5 6 | 8: 5 6 | 9: 5 6 | 10", "--data-line 4"},
		{"a header's step beside a rising column", "", "timestep 0.5¶n v¶0 1¶100 1¶200 1¶300 1¶400 1¶500 1¶", "n v | 0: 0 1 | 0.5: 100 1 | 1: 200 1 | 1.5: 300 1 | 2: 400 1 | 2.5: 500 1 | 3", "--time-column n"},
		{"titles that end with their columns", "", "  t Wind dir Wind speed¶  0      120          1¶  1      130          2¶", "Wind dir Wind speed | 0: 120 1 | 1: 130 2 | 2", ""},
		{"titles that start with them", "", "t Wind speed Air temp¶0 1          20¶1 2          21¶", "Wind speed Air temp | 0: 1 20 | 1: 2 21 | 2", ""},
		{"a given end", "--end-line 3", "t,v¶0,1¶1,2¶0,7¶0,8¶", "v | 0: 1 | 1: 2 | 2", ""},
		{"a time before the trigger is no marker", "", "t,v¶-1,1¶0,1¶1,1¶2,1¶3,1¶4,1¶", "v | -1: 1 | 0: 1 | 1: 1 | 2: 1 | 3: 1 | 4: 1 | 5", ""},
		{"two columns or one", "--rate 1", "1,5¶2,25¶3,5¶", "x0 x1 | 0: 1 5 | 1: 2 25 | 2: 3 5 | 3", "--separator none"},
	})
}

func TestBinaryAfterAHeaderOfText(t *testing.T) {
	var numbers []byte
	for i := range 9000 {
		numbers = append(numbers, byte(i*37), byte(i*101>>3), 0x8f, 0x3f)
	}
	wide := strings.Join(strings.Split("Title: run\n1 2\n3 4\nBinary:\n", ""), "\x00") + "\x00"
	for _, data := range []string{wide + string(numbers), strings.Repeat("1 2\n", 5000) + string(numbers), strings.Repeat("# a remark of some length\n", 3000) + "1 2\n3 4\n" + string(numbers)} {
		if _, err := Read(t.Context(), "log", strings.NewReader(data), Options{Rate: "1"}); err == nil || !strings.Contains(err.Error(), "binary file of an unknown kind") {
			t.Errorf("%.20q: got %v", data, err)
		}
	}
}

func TestARefusalOffersOnlyWhatWorks(t *testing.T) {
	for text, want := range map[string]string{
		numbered("t,v¶", 30, func(i int) string { return fmt.Sprint(i%15, ",1") }):                                    "time-jumps=join end-line=16",
		numbered("t,v¶", 30, func(i int) string { return fmt.Sprint(i^1, ",1") }):                                     "time-jumps=sort",
		numbered("t,t_run,v¶", 30, func(i int) string { return fmt.Sprint(i%15, ",", i, ",1") }):                      "time-jumps=join end-line=16 time-column=t_run",
		numbered("a,b,c,w¶", 30, func(i int) string { return fmt.Sprint(i%7, ",", 3*i, ",5,on") }):                    "time-column=b rate=",
		numbered("time,b,c¶", 30, func(i int) string { return fmt.Sprint("4,", i%3, ",", 3*i+10) }):                   "time-column=c rate=",
		numbered("t,v¶", 30, func(i int) string { return fmt.Sprint(i*i*37%101, ",1") }):                              "rate=",
		numbered("t,v¶7,7¶", 30, func(i int) string { return fmt.Sprint(i, ",1") }):                                   "time-jumps=sort time-jumps=join data-line=3",
		numbered("Interval(ms),600¶R.Time (min),v¶", 30, func(i int) string { return fmt.Sprintf("0.%02d,1", i%15) }): "time-jumps=join end-line=17",
		numbered("t,v¶", 40, func(i int) string { return fmt.Sprint(1970+i, "-01-31,1") }):                            "end-line=37",
	} {
		_, err := Read(t.Context(), "log", strings.NewReader(lined(text)), Options{})
		question, ok := errors.AsType[*AmbiguousError](err)
		if !ok {
			t.Errorf("%.30s: got %v", text, err)
			continue
		}
		var got []string
		for _, cure := range question.Cures {
			got = append(got, cure.Setting+"="+cure.Value)
			if !strings.Contains(err.Error(), strings.TrimSpace("--"+cure.Setting+" "+cure.Value)) || strings.Contains(cure.Label+question.Reason, "--") {
				t.Errorf("%+v does not go with %v", cure, err)
			}
			if cure.Value != "" && read(t, lined(text), cure.Apply(Options{})).LeftOut.Rows > 0 {
				t.Errorf("%+v loses rows", cure)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%.30s: got %v, want %s", text, got, want)
		}
	}
}

func TestNoCureLeavesOnlyWords(t *testing.T) {
	text := numbered("", 30, func(i int) string {
		return fmt.Sprintf("pump %d started¶  %d of 8 valves¶queue is empty¶", i%3, i%7)
	})
	if _, err := Read(t.Context(), "log", strings.NewReader(lined(text)), Options{}); err == nil || strings.Contains(err.Error(), "--rate") || !strings.Contains(err.Error(), "no table was recognised") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyATableIsOfferedARate(t *testing.T) {
	for file, want := range map[string]string{
		"settings-and-no-table.txt":  "no table was recognised: if there is one, point at it with --header-line",
		"one-number-and-a-comma.txt": "--rate",
	} {
		if p := Inspect(t.Context(), "testdata/faults/"+file, Options{}); p.Err == nil || !strings.Contains(p.Err.Error(), want) {
			t.Errorf("%s: got %v", file, p.Err)
		}
	}
}

func TestScatteredRowsAreNoCure(t *testing.T) {
	for remarks, want := range []bool{true, true, false} {
		im := &importer{given: guess.Given{}}
		im.sample.Whole = true
		text := "10:00:00 1 5¶" + strings.Repeat("a remark¶", remarks) + "11:00:00 2 6¶"
		if err := im.detectIn(t.Context(), lined(text)); err != nil {
			t.Fatal(err)
		}
		if got := im.works(t.Context(), guess.Cure{Setting: guess.DataLine, Value: "1"}); got != want {
			t.Errorf("with %d remarks between two rows the cure works: %v", remarks, got)
		}
	}
}

func TestTheCuresOfABinaryFileAreTried(t *testing.T) {
	type record struct {
		Load, Phase, Level int64
	}
	var records []record
	for i := range int64(3000) {
		records = append(records, record{i % 7, 5 * i, 4})
	}
	var file bytes.Buffer
	if err := parquet.Write(&file, records); err != nil {
		t.Fatal(err)
	}
	_, err := Read(t.Context(), "log", bytes.NewReader(file.Bytes()), Options{})
	if question, ok := errors.AsType[*AmbiguousError](err); !ok || !slices.Equal(question.Choices, []string{"Phase"}) {
		t.Errorf("got %v", err)
	}
}

// countedText counts the bytes that are read of it.
type countedText struct {
	*strings.Reader
	read atomic.Int64
}

func (c *countedText) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.Reader.ReadAt(p, offset)
	c.read.Add(int64(n))
	return n, err
}

func TestAFileIsReadAtMostTwice(t *testing.T) {
	const late = 29_000
	start := time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC)
	for name, c := range map[string]struct{ text, has string }{
		"all at once": {longLog("time\tdate\tv\tw", func(i int) string {
			return fmt.Sprint(60*(i%late), start.Add(time.Duration(i)*time.Minute).Format("\t2006-01-02 15:04"), pick(i > late, "\t0,5", "\t1,234"), pick(i == late, "\thot", "\t"))
		}), "| 1740000: 0 1.234 'hot'"},
		"a later table": {longLog("t,a", elapsedRow) + longLog("t,b", func(i int) string { return elapsed(i) + ",2" }), "a b | 0: 1 2 |"},
		"another run":   {longLog("t,a,b", func(i int) string { return fmt.Sprint(i, ",1,2") }) + longLog("t,b,a", func(i int) string { return fmt.Sprint(i, ",3,4") }), "a b | 0: 1 2 |"},
		"a late marker": {longLog("t,v", func(i int) string { return pick(i == late, "-3,0", fmt.Sprint(i, ",1.5")) }), "| 28999: 1.5 | 29001: 1.5"},
	} {
		in := &countedText{Reader: strings.NewReader(c.text)}
		file, err := Read(t.Context(), "log", in, Options{})
		if err != nil {
			t.Fatal(name, err)
		}
		const sampled = 200 << 10
		if got := spellLog(t, file.Log); !strings.Contains(got, c.has) || in.read.Load() > int64(2*len(c.text)+sampled) {
			t.Errorf("%s: read %d bytes of %d, as %.60s", name, in.read.Load(), len(c.text), got)
		}
		read := in.read.Swap(0)
		if p := inspect(t.Context(), NewReader(t.Context(), "log", in, Options{}, Whole)); in.read.Load() > max(read, int64(2*len(c.text))) || p.TailLine+len(p.Tail)-1 != strings.Count(c.text, "\n") {
			t.Errorf("%s: the preview reads %d bytes of %d, and has %d lines from %d", name, in.read.Load(), len(c.text), len(p.Tail), p.TailLine)
		}
	}
}

func writeTemporary(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(lined(text)), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestPreviewShowsTheOtherReadingsAndBothEnds(t *testing.T) {
	text := longLog("time [s];t_run [s]; v", func(i int) string { return fmt.Sprint(i, ";", 2*i, `;"é;";5`) })
	p := Inspect(t.Context(), writeTemporary(t, "log.csv", text+"End¶"), Options{})
	if p.Err != nil || len(p.Readings) != 1 || p.Readings[0].Value != "t_run [s]" || p.Readings[0].Table[2][0] != "2" {
		t.Fatalf("got %v, %+v", p.Err, p.Readings)
	}
	if last := len(p.Tail) - 1; p.Tail[last] != "End" || p.TailLine+last != 30_002 || len(p.Starts) != len(p.Lines)+len(p.Tail) || !slices.Equal(p.Starts[1], []int{0, 2, 4, 9}) {
		t.Errorf("the tail from line %d ends in %q, and the cells start at %v", p.TailLine, p.Tail[last], p.Starts[1])
	}
}

func TestProfiles(t *testing.T) {
	const rows = "n;flow 1¶x;y¶0;5¶500;6¶"
	made := Options{HeaderLine: "2", TimeColumn: "n", TimeUnit: "ms", EndLine: "5"}
	path := filepath.Join(t.TempDir(), "rig"+ProfileExtension)
	if err := Inspect(t.Context(), writeTemporary(t, "a.txt", "Rig 7¶"+rows), made).SaveProfile(path, "Rig"); err != nil {
		t.Fatal(err)
	}
	alike, other := writeTemporary(t, "b.txt", "Rig 8¶¶Remark¶"+strings.Replace(rows, "1", "2", 1)+"1000;7¶"), writeTemporary(t, "c.txt", "t;v¶0;1¶1;2¶")
	_, found := FindProfile(filepath.Dir(path), alike)
	for _, c := range []struct {
		log  string
		o    Options
		want string
	}{
		{alike, Options{Profile: path}, "flow 2 | 0: 5 | 0.5: 6 | 1: 7 | 1.5"},
		{alike, Options{Profile: "../../testdata/formats/profile-1.zsprofile"}, "flow 2 | 0: 5 | 0.5: 6 | 1: 7 | 1.5"},
		{alike, Options{Profile: path, TimeUnit: "s"}, "flow 2 | 0: 5 | 500: 6 | 1000: 7 | 1500"},
		{alike, found, "flow 2 | 0: 5 | 0.5: 6 | 1: 7 | 1.5"},
		{other, Options{Profile: path, Lenient: true}, "v | 0: 1 | 1: 2 | 2"},
	} {
		file, err := Load(t.Context(), c.log, c.o)
		if err != nil || spellLog(t, file.Log) != c.want || (file.PassedOver["profile"] != "") != c.o.Lenient {
			t.Errorf("%+v: got %v, %+v", c.o, err, file)
		}
	}
	if name, _ := FindProfile(filepath.Dir(path), other); name != "" {
		t.Errorf("%s is found for another kind of file", name)
	}
	for text, says := range map[string]string{
		"zonescope-profile = 1¶[import¶": ":2: this is not a profile", "zonescope-profile = 9¶[new]¶": "later release", "": "not a profile",
		"zonescope-profile = 1¶[import]¶profile = 'x'¶": "no setting", "zonescope-profile = 1¶[import]¶rate = -1¶": "--rate cannot be",
	} {
		if _, err := Load(t.Context(), alike, Options{Profile: writeTemporary(t, "bad", text)}); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestFollowSeesARowChangeInTheMiddle(t *testing.T) {
	text := longLog("t,v", func(i int) string { return fmt.Sprint(i, ",1") })
	b := follow(t, text, Options{})
	b.await("| 29999: 1 | 30000")
	b.write(0, strings.Replace(text, "\n15000,1\n", "\n15000,9\n", 1)+"30000,2\n")
	for deadline := time.Now().Add(time.Minute); !strings.Contains(spellLog(t, b.await("| 30000: 2 | 30001").Log), "| 15000: 9 |"); {
		if time.Now().After(deadline) {
			t.Fatal("the changed row is missed")
		}
	}
}
