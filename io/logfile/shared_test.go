package logfile

import (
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

// TestRealLogs holds exports of real instruments, which are not ours to ship, against their index.
func TestRealLogs(t *testing.T) {
	const folder = "../../../shared/logs"
	index, err := os.ReadFile(filepath.Join(folder, "INDEX.tsv"))
	if err != nil {
		t.Skip("no real logs beside the checkout")
	}
	reader := csv.NewReader(strings.NewReader(string(index)))
	reader.Comma, reader.LazyQuotes = '\t', true
	entries, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries[1:] {
		t.Run(entry[0], func(t *testing.T) {
			data, err := os.ReadFile(filepath.Join(folder, entry[0]))
			if err != nil {
				t.Fatal(err)
			}
			o := parseFlags(t, entry[1])
			summary := summarize(t, string(data), o)
			t.Log(summary.Decisions, summary.Warnings, summary.Channels[:min(12, len(summary.Channels))], summary.Origin)
			if rows := entry[2]; rows != "?" && rows != strconv.Itoa(summary.Rows) {
				t.Errorf("rows = %d, want %s", summary.Rows, rows)
			}
			if !strings.HasPrefix(entry[0], "mdf4") { // whose span is that of one group
				wantNear(t, "span", summary.Tick.Seconds(summary.LastStamp-summary.Span.From), entry[3])
			}
			at := slices.IndexFunc(summary.Channels, func(c signal.Channel) bool { return c.Name == entry[4] })
			if at < 0 {
				t.Fatalf("no channel %q in %v", entry[4], summary.Channels)
			}
			wantNear(t, "min", summary.Ranges[at].Min, entry[5])
			wantNear(t, "max", summary.Ranges[at].Max, entry[6])
			if len(summary.Channels) < 100 {
				wantSameEveryWay(t, string(data), o)
			}
		})
	}
}

func wantNear(t *testing.T, what string, got float64, text string) {
	t.Helper()
	if want, err := strconv.ParseFloat(text, 64); err != nil || !(math.Abs(got-want) <= 1e-8*math.Abs(want)+1e-9*math.Min(1, 1e4*math.Abs(want))) {
		t.Errorf("%s = %v, want %s", what, got, text)
	}
}
