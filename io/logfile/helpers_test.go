package logfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"zonescope/engine/signal"
)

// parseFlags reads options written as on the command line.
func parseFlags(t testing.TB, flags string) (o Options) {
	t.Helper()
	for _, flag := range strings.Split(flags, "--")[1:] {
		name, value, _ := strings.Cut(strings.TrimSpace(flag), " ")
		at := slices.IndexFunc(Settings(), func(s Setting) bool { return s.Name == name })
		if at < 0 {
			t.Fatalf("no setting %q", name)
		}
		*Settings()[at].Field(&o) = value
	}
	return o
}

// warningsOf leaves out that a time has no unit, since nearly all the logs of these tests call theirs just "t".
func warningsOf(report Report) []string {
	return slices.DeleteFunc(slices.Clone(report.Warnings), func(warning string) bool { return strings.Contains(warning, "has no unit") })
}

func read(t testing.TB, text string, o Options) *File {
	t.Helper()
	file, err := Read(t.Context(), "log", strings.NewReader(text), o)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func summarize(t testing.TB, text string, o Options) *Summary {
	t.Helper()
	summary, err := Summarize(t.Context(), "log", strings.NewReader(text), o)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func allChannels(header signal.Header) (channels []int) {
	for i := range header.Channels {
		channels = append(channels, i)
	}
	return channels
}

// spell writes rows as "v w | 0: 1 2 | 0.5: 3 - | 1": the names, each row, and the end.
func spell(header signal.Header, next func() *signal.Row) string {
	var b strings.Builder
	for _, channel := range header.Channels {
		b.WriteString(channel.Name + " ")
	}
	var end signal.Time
	for row := next(); row != nil; row = next() {
		fmt.Fprintf(&b, "| %s:", header.Tick.Format(row.From))
		for i, value := range row.Values {
			switch {
			case math.IsNaN(value):
				b.WriteString(" -")
			case header.Channels[i].Kind == signal.Text:
				fmt.Fprintf(&b, " '%s'", row.Words[i][int(value)])
			default:
				fmt.Fprint(&b, " ", value)
			}
		}
		b.WriteByte(' ')
		end = row.To
	}
	return b.String() + "| " + header.Tick.Format(end)
}

func spellLog(t testing.TB, log *signal.Log) string {
	t.Helper()
	rows, err := log.Rows(t.Context(), allChannels(log.Header), log.Span)
	if err != nil {
		t.Fatal(err)
	}
	return spell(log.Header, rows.Next)
}

func spellStream(t testing.TB, r io.Reader, o Options) (spelled string, err error) {
	t.Helper()
	stream, err := NewStream(t.Context(), "log", r, o)
	if err != nil {
		return "", err
	}
	defer stream.Close()
	stream.Select(allChannels(stream.Header()))
	spelled = spell(stream.Header(), func() (row *signal.Row) {
		row, err = stream.Next()
		return row
	})
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return spelled, err
}

// pipe hides that a reader can seek.
type pipe struct{ io.Reader }

// wantSameEveryWay checks that a text reads alike whole, as a stream and from a pipe, and spells it.
func wantSameEveryWay(t *testing.T, text string, o Options) string {
	t.Helper()
	file := read(t, text, o)
	want := spellLog(t, file.Log)
	for way, r := range map[string]io.Reader{"file": strings.NewReader(text), "temporary file": strings.NewReader(text), "pipe": pipe{strings.NewReader(text)}} {
		o.Expect = nil
		if way == "temporary file" {
			o.Expect = allChannels
		}
		if got, err := spellStream(t, r, o); err != nil || got != want {
			t.Errorf("streamed from a %s: %v\n got %.300s\nwant %.300s", way, err, got, want)
		}
	}
	if summary := summarize(t, text, o); summary.Span != file.Log.Span || summary.Rows != file.Rows || !slices.Equal(summary.Channels, file.Log.Channels) {
		t.Errorf("the summary %+v differs from the log", summary)
	}
	return want
}
