package logfile

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"zonescope/engine/signal"
)

// TestIndexedLogs holds files against the values in their folder's index: ours that were once
// misread, and the exports of real instruments, which are not ours to ship.
func TestIndexedLogs(t *testing.T) {
	for _, folder := range []string{"testdata/faults", "../../../shared/faults", "../../../shared/logs", "../../../shared/formats"} {
		t.Run(filepath.Base(folder), func(t *testing.T) {
			index, err := os.ReadFile(filepath.Join(folder, "INDEX.tsv"))
			if err != nil && folder != "testdata/faults" {
				t.Skip("no real logs beside the checkout")
			}
			reader := csv.NewReader(strings.NewReader(string(index)))
			reader.Comma, reader.LazyQuotes = '\t', true
			entries, err := reader.ReadAll()
			if err != nil {
				t.Fatal(err)
			}
			for _, entry := range entries[1:] {
				t.Run(entry[0], func(t *testing.T) { checkEntry(t, folder, entry) })
			}
		})
	}
}

// checkEntry checks a file, its flags, rows, span, a channel, and that one's least and greatest value.
func checkEntry(t *testing.T, folder string, entry []string) {
	path := filepath.Join(folder, entry[0])
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	o := parseFlags(t, entry[1]).MapPaths(func(path string) string { return filepath.Join(folder, path) })
	summary, err := Summarize(t.Context(), path, bytes.NewReader(data), o)
	if err != nil {
		t.Fatal(err)
	}
	spanIsRight := isNear(summary.Tick.Seconds(summary.LastStamp-summary.Span.From), entry[3])
	for _, cure := range summary.Cures { // where either reading is possible, the right one may be the answer to a warning
		if mayAsk := len(entry) > 7 && entry[7] == "yes"; mayAsk && !spanIsRight && cure.Value != "" && !slices.Contains(summary.Decisions, Decision{cure.Setting, cure.Value, false}) {
			o = cure.Apply(o)
			summary = summarize(t, string(data), o)
			break
		}
	}
	t.Log(summary.Decisions, summary.Warnings, summary.Channels[:min(12, len(summary.Channels))], summary.Origin)
	if rows := entry[2]; rows != "?" && rows != strconv.Itoa(summary.Rows) {
		t.Errorf("rows = %d, want %s", summary.Rows, rows)
	}
	if entry[3] != "?" {
		wantNear(t, "span", summary.Tick.Seconds(summary.LastStamp-summary.Span.From), entry[3])
	}
	at := slices.IndexFunc(summary.Channels, func(c signal.Channel) bool { return c.Name == entry[4] })
	// Where readers differ in how they join a name, the index has only its telling part.
	for i, c := range summary.Channels {
		if r := summary.Ranges[i]; at < 0 && strings.Contains(c.Name, entry[4]) && isNear(r.Min, entry[5]) && isNear(r.Max, entry[6]) {
			at = i
		}
	}
	switch {
	case entry[4] == "?":
	case at < 0:
		t.Fatalf("no channel %q in %v", entry[4], summary.Channels)
	case entry[5] != "text":
		wantNear(t, "min", summary.Ranges[at].Min, entry[5])
		wantNear(t, "max", summary.Ranges[at].Max, entry[6])
	case summary.Channels[at].Kind != signal.Text && !summary.Channels[at].HasStates():
		t.Errorf("%s has no words", entry[4])
	}
	if len(summary.Channels) < 100 && filepath.Ext(path) != ".cfg" { // which is nothing without its path
		wantSameEveryWay(t, string(data), o)
	}
}

func isNear(got float64, text string) bool {
	want, err := strconv.ParseFloat(text, 64)
	return err == nil && math.Abs(got-want) <= 1e-8*math.Abs(want)+1e-9*math.Min(1, 1e4*math.Abs(want))
}

func wantNear(t *testing.T, what string, got float64, text string) {
	t.Helper()
	if !isNear(got, text) {
		t.Errorf("%s = %v, want %s", what, got, text)
	}
}
