package report

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/store/storetest"
	"zonescope/io/logfile"
)

// randomLog has a channel of each kind, each with stamps of its own and with gaps.
func randomLog(t *rapid.T) *signal.Log {
	header := signal.Header{Channels: []signal.Channel{
		{Name: "=speed, front", Unit: "km/h"}, {Name: "gear", Kind: signal.Text}, {Name: "brake", Kind: signal.Flag}, {Name: "Timestamp"},
	}}
	values := [][]float64{{-2, 0.1, 1.0 / 3, 7, 1e-9, 1234.5, math.NaN()}, {0, 1, 2, 3, 4, 5, math.NaN()}, {0, 1, math.NaN()}, {3, 4}}
	series := make([]signal.Series, len(values))
	for i := range series {
		for _, tenths := range slices.Sorted(slices.Values(rapid.SliceOfN(rapid.IntRange(-10, 29), 1, 12).Draw(t, "stamps"))) {
			series[i].Stamps = append(series[i].Stamps, signal.Time(tenths)*second/10)
			series[i].Values = append(series[i].Values, rapid.SampledFrom(values[i]).Draw(t, "value"))
		}
	}
	series[1].Words = []string{"D", "1", "=R", `say "a, b"`, "n/a", "on"}
	return signal.NewLog(header, signal.Span{From: -second, To: 3 * second}, series)
}

func TestAStretchReadsBackToItsScore(t *testing.T) {
	labels := rapid.SampledFrom([]string{
		"", "x0 > 0", "`=speed, front` < 5", "x0 < 9 or missing(x0)", "x0 - delay(x0, 0.25) > 1", "delay(rate(x0, 0.1), 0.3) < 2",
		"gear == 'D' or x3 > 3", "gear != '=R'", "gear == '1' or gear == 'n/a' or gear == 'on'", "missing(gear) or brake > 0.5",
	})
	rapid.Check(t, func(t *rapid.T) {
		s := subjectOf(t, sequence("", rapid.SliceOfN(labels, 1, 3).Draw(t, "labels")...), randomLog(t))
		options := match.Options{Semiring: pattern.Semiring(rapid.IntRange(0, 3).Draw(t, "semiring"))}
		step := rapid.SampledFrom([]signal.Time{second / 20, second/20 - 1}).Draw(t, "step")
		from := rapid.IntRange(-20, 59).Draw(t, "from")
		stretch := signal.Span{From: signal.Time(from) * step, To: signal.Time(rapid.IntRange(from+1, 60).Draw(t, "to")) * step}
		want := must(match.Score(t.Context(), s.Program, s.Log, stretch, options))(t)

		file := written(t, func(w io.Writer) error { return s.WriteStretch(t.Context(), w, stretch) })
		t.Logf("%s", file)
		back := must(logfile.Read(t.Context(), "stretch.csv", bytes.NewReader(file), logfile.Options{}))(t).Log
		again := back.Span
		var fromText, toText string
		if _, err := fmt.Sscanf(string(file), delayNote, &fromText, &toText); err == nil {
			again = signal.Span{From: must(back.Tick.Parse(fromText))(t), To: must(back.Tick.Parse(toText))(t)}
		}
		if back.Tick.Format(again.From) != s.Log.Tick.Format(stretch.From) || back.Tick.Format(back.Span.To) != s.Log.Tick.Format(stretch.To) {
			t.Fatalf("the stretch is %v, want %v", again, stretch)
		}
		if got := must(match.Score(t.Context(), subjectOf(t, s.Pattern, back).Program, back, again, options))(t); got.Score != want.Score {
			t.Fatalf("the score is %v, want %v", got.Score, want.Score)
		}
	})
}

func TestAStretchOfWholeRowsIsJustThoseRows(t *testing.T) {
	s := subjectOf(t, sequence("", "v > 0"), logOf(signal.Channel{Name: "v", Unit: "V"}, 1, 2, math.NaN(), 4, 5))
	got := written(t, func(w io.Writer) error {
		return s.WriteStretch(t.Context(), w, signal.Span{From: second, To: 4 * second})
	})
	if want := "time [s],v [V]\n1,2\n2,NaN\n3,4\n"; string(got) != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestAStretchGivesATermThatRemembersNoFurtherSamples(t *testing.T) {
	log := signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "a"}, {Name: "b"}}}, signal.Span{To: 13 * second}, []signal.Series{
		{Stamps: []signal.Time{0, second, 11 * second, 12 * second}, Values: []float64{0, 10, 10.5, 0}},
		{Stamps: []signal.Time{0, 10 * second}, Values: []float64{0, 1}},
	})
	got := written(t, func(w io.Writer) error {
		return subjectOf(t, sequence("", "integral(a) > 50"), log).WriteStretch(t.Context(), w, log.Span)
	})
	if want := "time [s],a,b\n0,0,0\n1,10,\n10,,1\n11,10.5,\n12,0,\n"; string(got) != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestAStretchKeepsWholeNumbersOf64Bits(t *testing.T) {
	series := signal.Series{Stamps: []signal.Time{0, second}, Values: []float64{1 << 63, -(1 << 53)}, Residuals: []float64{1, -1}}
	log := signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "v"}}}, signal.Span{To: 2 * second}, []signal.Series{series})
	got := written(t, func(w io.Writer) error {
		return subjectOf(t, sequence("", ""), log).WriteStretch(t.Context(), w, log.Span)
	})
	if want := "time [s],v\n0,9223372036854775809\n1,-9007199254740993\n"; string(got) != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestSamplesThatCannotBeReadFailAnExport(t *testing.T) {
	whole, lost := logOf(signal.Channel{Name: "v"}, 1, 2, 3, 4, 5, 6), errors.New("the disk is gone")
	column := storetest.Column(must(whole.Series(t.Context(), 0))(t), 2)
	log := signal.NewChunkedLog(whole.Header, whole.Span, func(context.Context, int) (signal.Column, error) { return column, nil })
	s := subjectOf(t, sequence("", "v > 0"), log)
	column.Chunks[1].Read = func() (signal.Series, error) { return signal.Series{}, lost }
	for what, err := range map[string]error{
		"a stretch": s.WriteStretch(t.Context(), io.Discard, log.Span),
		"a figure":  Figure{Subject: s}.WriteSVG(t.Context(), io.Discard),
	} {
		if !errors.Is(err, lost) {
			t.Errorf("%s gives %v", what, err)
		}
	}
}

// The logs from real instruments are not part of the project.
func TestStretchesOfRealLogsReadBackValueForValue(t *testing.T) {
	const folder = "../../../shared/logs/"
	index, err := os.ReadFile(folder + "INDEX.tsv")
	if err != nil {
		t.Skip("no real logs here")
	}
	for _, line := range strings.Split(strings.TrimSpace(string(index)), "\n")[1:] {
		name, _, _ := strings.Cut(line, "\t")
		if !strings.HasPrefix(line, name+"\t\t") {
			continue // it needs flags
		}
		t.Run(name, func(t *testing.T) {
			log := must(logfile.Load(t.Context(), folder+name, logfile.Options{}))(t).Log
			stretch := signal.Span{From: log.Span.From + log.Span.Length()/3, To: log.Span.From + log.Span.Length()/2}
			file := written(t, func(w io.Writer) error {
				return subjectOf(t, sequence("", ""), log).WriteStretch(t.Context(), w, stretch)
			})
			back := must(logfile.Read(t.Context(), "stretch.csv", bytes.NewReader(file), logfile.Options{}))(t).Log
			if diff := cmp.Diff(changes(t, log, stretch), changes(t, back, back.Span)); diff != "" {
				t.Error(diff[:min(len(diff), 1000)])
			}
		})
	}
}

// changes lists each channel's name, each new value with its time, and the end.
func changes(t *testing.T, log *signal.Log, span signal.Span) (list []string) {
	for i, channel := range log.Channels[:min(len(log.Channels), maxExportedChannels)] {
		list = append(list, channel.Name)
		rows, before := must(log.Rows(t.Context(), []int{i}, span))(t), ""
		for row := rows.Next(); row != nil; row = rows.Next() {
			value := fmt.Sprint(row.Values[0])
			if channel.Kind == signal.Text && value != "NaN" {
				value = "text " + row.Words[0][int(row.Values[0])]
			}
			if value != before {
				list, before = append(list, log.Tick.Format(row.From)+": "+value), value
			}
		}
	}
	return append(list, log.Tick.Format(span.To))
}
