package logset

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"zonescope/engine/signal"
	"zonescope/internal/store"
	"zonescope/io/logfile"
)

func write(t rapid.TB, folder, name, text string) string {
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func load(t rapid.TB, s Set, path string, o logfile.Options) *logfile.File {
	t.Helper()
	file, err := s.Load(context.Background(), path, nil, o)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// samples spells out a log, whatever numbers its texts have.
func samples(t rapid.TB, log *signal.Log) []string {
	lines := []string{fmt.Sprint(log.Span, log.Origin)}
	for i, channel := range log.Channels {
		series, err := log.Series(context.Background(), i)
		if err != nil {
			t.Fatal(err)
		}
		for k, stamp := range series.Stamps {
			value := fmt.Sprint(series.Values[k])
			if channel.Kind == signal.Text && !math.IsNaN(series.Values[k]) {
				value = series.Words[int(series.Values[k])]
			}
			lines = append(lines, fmt.Sprint(channel, stamp, " ", value))
		}
	}
	return lines
}

func TestALogCutIntoPartsEqualsTheWhole(t *testing.T) {
	const head = "time,v [V],mode\n"
	start, scratch := time.Date(2024, 2, 29, 23, 59, 50, 0, time.UTC), t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		folder, _ := os.MkdirTemp(scratch, "") //nolint:usetesting // one for each trial
		clock := rapid.SampledFrom([]string{"runs on", "starts anew", "dates", "times of day"}).Draw(t, "clock")
		stamp := func(quarters int) string {
			switch at := start.Add(time.Duration(quarters) * time.Second / 4); clock {
			case "dates":
				return at.Format("2006-01-02 15:04:05.000")
			case "times of day":
				return at.Format("15:04:05.000")
			}
			return fmt.Sprint(float64(quarters) / 4)
		}
		whole, now, paths := head, 0, []string(nil)
		// Where the times tell the order, the names must not matter.
		names := []int{8, 9, 10, 11, 12}[:rapid.IntRange(2, 5).Draw(t, "parts")]
		if clock == "runs on" || clock == "dates" {
			names = rapid.Permutation(names).Draw(t, "names")
		}
		for _, name := range names {
			paused := clock != "starts anew" && now > 0 && rapid.Bool().Draw(t, "the logger pauses")
			if paused {
				now += 30
			}
			part, base := head, 0
			if clock == "starts anew" {
				base = now
			}
			least := 3
			if paths != nil && !paused { // the step before a single row is all that tells how long it lasts
				least = 1
			}
			for range rapid.IntRange(least, 20).Draw(t, "rows") {
				cells := fmt.Sprintf(",%d.5,%s\n", rapid.IntRange(-9, 9).Draw(t, "v"), rapid.SampledFrom([]string{"idle", "run", "stop"}).Draw(t, "mode"))
				whole, part, now = whole+stamp(now)+cells, part+stamp(now-base)+cells, now+1
			}
			paths = append(paths, write(t, folder, fmt.Sprint("part", name, ".csv"), part))
		}
		want := load(t, Set{}, write(t, scratch, "whole.csv", whole), logfile.Options{})
		then := rapid.SampledFrom([][]string{paths[1:], {folder}, {filepath.Join(folder, "part*.csv")}}).Draw(t, "then")
		// The texts are not expected, and so cost a second reading.
		got := load(t, Set{Then: then}, paths[0], logfile.Options{Expect: func(signal.Header) []int { return []int{0} }})
		for _, logs := range [][2]*signal.Log{{got.Log, want.Log}, {got.Recorded, want.Recorded}} {
			if a, b := samples(t, logs[0]), samples(t, logs[1]); !slices.Equal(a, b) {
				t.Fatalf("the parts are\n%s\nand the whole is\n%s", strings.Join(a, "\n"), strings.Join(b, "\n"))
			}
		}
		if got.Rows != want.Rows || got.LastStamp != want.LastStamp || len(got.Sources) != len(paths) {
			t.Fatalf("the report is %+v, want %+v", got.Report, want.Report)
		}
	})
}

func TestDatesPlaceAddedFilesButNoReference(t *testing.T) {
	folder := t.TempDir()
	first := write(t, folder, "a.csv", "time,x\n2024-03-01T10:00:00Z,1\n2024-03-01T10:00:10Z,2\n")
	other := write(t, folder, "b.csv", "time,y\n2024-03-01T11:00:02.5+01:00,7\n2024-03-01T11:00:03.5+01:00,8\n")
	file := load(t, Set{With: []File{{Path: other}, {Name: "late", Path: other, Align: "1 s"}}, Reference: []File{{Path: other}}}, first, logfile.Options{})
	for channel, start := range map[int]float64{1: 2.5, 2: 3.5, 3: 0} {
		column, err := file.Log.Column(t.Context(), channel)
		if err != nil {
			t.Fatal(err)
		}
		for after, want := range map[float64]string{-0.1: "NaN", 0: "7", 1.9: "8", 2: "NaN"} {
			if got, _ := column.At(signal.Nanosecond.FromSeconds(start + after)); fmt.Sprint(got) != want {
				t.Errorf("%s is %v at %v s, want %s", file.Log.Channels[channel].Name, got, start+after, want)
			}
		}
	}
}

// walk is a smooth random signal with a value for each millisecond.
func walk(seed uint64, length int) []float64 {
	random, values, slope := rand.New(rand.NewPCG(seed, 0)), make([]float64, length), 0.0
	for i := 1; i < length; i++ {
		slope = 0.99*slope + random.NormFloat64()
		values[i] = 0.998*values[i-1] + slope
	}
	return values
}

// record writes every so many milliseconds of some values, from time 0 on.
func record(t *testing.T, name string, values []float64, step int, change func(float64) float64) string {
	var text strings.Builder
	fmt.Fprintf(&text, "time [ms],%s\n", name)
	for i := 0; i < len(values); i += step {
		fmt.Fprintf(&text, "%d,%.3f\n", i, change(values[i]))
	}
	return write(t, t.TempDir(), name+".csv", text.String())
}

func same(value float64) float64 { return value }

func TestDropoutsStayHolesAmongSeveralFiles(t *testing.T) {
	// Each flight has a sample a second, and loses half a second after the third.
	flight := func(start uint64) string {
		log := []byte("ULog\x01\x12\x35\x01\x01\x00\x00\x00\x00\x00\x00\x00" + "\x1f\x00Fm:uint64_t timestamp;uint8_t v;" + "\x04\x00A\x00\x00\x00m")
		for i := range uint64(6) {
			log = append(binary.LittleEndian.AppendUint64(append(log, "\x0b\x00D\x00\x00"...), (start+i)*1e6), 1)
			if i == 2 {
				log = append(log, "\x02\x00O\xf4\x01"...)
			}
		}
		return string(log)
	}
	folder := t.TempDir()
	first, second := write(t, folder, "a.ulg", flight(1)), write(t, folder, "b.ulg", flight(7))
	table := write(t, folder, "c.csv", "time [s],x\n0,1\n4,1\n8,1\n")
	for name, c := range map[string]struct {
		set            Set
		path           string
		channel, holes int
	}{
		"with a table":   {Set{With: []File{{Path: table}}}, first, 0, 1},
		"added to it":    {Set{With: []File{{Path: first}}}, table, 1, 1},
		"the table":      {Set{With: []File{{Path: first}}}, table, 0, 0},
		"with more rows": {Set{Then: []string{second}}, first, 0, 2},
	} {
		file := load(t, c.set, c.path, logfile.Options{})
		column, err := file.Recorded.Column(t.Context(), c.channel)
		if err != nil {
			t.Fatal(err)
		}
		holes := 0
		for _, err := range store.MarkedHoles(t.Context(), column, file.Log.Span) {
			if err != nil {
				t.Fatal(err)
			}
			holes++
		}
		if holes != c.holes {
			t.Errorf("%s: got %d holes, want %d", name, holes, c.holes)
		}
	}
}

func TestLikenessFindsAPlantedShift(t *testing.T) {
	for seed, c := range []struct{ length, ourStep, theirStep, later, slack int }{
		{20_000, 10, 10, 1230, 0},
		{20_000, 10, 10, -2500, 0},
		{20_000, 2, 20, 774, 4},
		{20_000, 20, 2, -774, 4},
		{3 * maxCells, 1, 1, 4321, 1}, // it is searched on two grids
	} {
		const lead = 5000
		values, noise := walk(uint64(seed), c.length+2*lead), rand.New(rand.NewPCG(9, 9))
		ours := record(t, "speed", values[lead:][:c.length], c.ourStep, same)
		theirs := record(t, "VehSpd", values[lead+c.later:][:c.length*3/4], c.theirStep, func(v float64) float64 { return v/3.6 + 50 + noise.NormFloat64() })
		file := load(t, Set{With: []File{{Path: theirs}}, Align: "like:speed=VehSpd"}, ours, logfile.Options{})
		if got := file.Log.Tick.Duration(file.Sources[1].Aligned); (got - time.Duration(c.later)*time.Millisecond).Abs() > time.Duration(c.slack)*time.Millisecond {
			t.Errorf("%+v: moved by %v", c, got)
		}
	}
}

func TestADoubtfulLikenessIsAnError(t *testing.T) {
	sine, noise := make([]float64, 5000), rand.New(rand.NewPCG(1, 1))
	for i := range sine {
		sine[i] = math.Sin(float64(i) / 50)
	}
	ours := record(t, "x", sine, 1, same)
	for want, change := range map[string]func(float64) float64{
		"fit about as well": same,
		"correlate by only": func(float64) float64 { return noise.NormFloat64() },
		"never changes":     func(float64) float64 { return 0.1 },
	} {
		theirs := record(t, "x", sine, 1, change)
		_, err := Set{Reference: []File{{Path: theirs}}, Align: "like:x"}.Load(t.Context(), ours, nil, logfile.Options{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), theirs) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRealignReadsNoFile(t *testing.T) {
	folder := t.TempDir()
	first, other := write(t, folder, "a.csv", "time,go\n0,1\n1,0\n5,1\n6,1\n"), write(t, folder, "b.csv", "time,go\n0,0\n2,1\n3,1\n")
	s := Set{Reference: []File{{Path: other}}}
	r := s.Open(t.Context(), first, nil, logfile.Options{}, logfile.Whole)
	defer r.Close()
	if _, err := r.Next(); err != nil {
		t.Fatal(err)
	}
	write(t, folder, "b.csv", "")
	s.Align = "go == 1" // that it holds at the start is no rise
	file, err := r.Realign(t.Context(), s)
	if err != nil || file.Sources[1].Shift != 3e9 || file.Log.References[0].LastStamp != 6e9 {
		t.Fatalf("got %+v, %v", file, err)
	}
}

func TestASharedFileIsReadOnce(t *testing.T) {
	folder := t.TempDir()
	first, other := write(t, folder, "a.csv", "time,x\n0,1\n1,0\n"), write(t, folder, "b.csv", "time,x\n0,5\n1,6\n")
	s := Set{Reference: []File{{Path: other}}}
	s.Cache = NewCache([]Set{s, s})
	want := samples(t, load(t, s, first, logfile.Options{}).Log)
	write(t, folder, "b.csv", "time,x\n0,7\n1,8\n")
	if got := samples(t, load(t, s, first, logfile.Options{}).Log); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
