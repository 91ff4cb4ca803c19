package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/runner"
	"zonescope/internal/store"
	"zonescope/io/logfile"
)

// info keeps so many holes of a channel, and its text shows so many of those.
const maxKeptHoles, maxShownHoles = 1000, 10

// logSummary is what info says of a log.
type logSummary struct {
	logfile.Summary
	holes []holeList // of each channel
}

type holeList struct {
	first []signal.Span
	count int
	total signal.Time
}

func summarize(ctx context.Context, file *logfile.File) (*logSummary, error) {
	log := file.Log
	s := &logSummary{logfile.Summary{Header: log.Header, Span: log.Span, Report: file.Report}, make([]holeList, len(log.Channels))}
	s.Ranges = make([]logfile.Range, len(log.Channels))
	var group runner.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range log.Channels {
		group.Go("describing a channel", func() error { return s.describe(ctx, file, i) })
	}
	return s, group.Wait()
}

func (s *logSummary) describe(ctx context.Context, file *logfile.File, channel int) error {
	column, err := file.Recorded.Column(ctx, channel)
	if err != nil {
		return err
	}
	low, high := math.Inf(1), math.Inf(-1)
	for part, err := range column.Outlines(ctx, signal.Always) {
		if err != nil {
			return err
		}
		for _, value := range part.Values {
			if value < low {
				low = value
			}
			if value > high {
				high = value
			}
		}
	}
	if low > high || s.Channels[channel].Kind == signal.Text {
		low, high = math.NaN(), math.NaN()
	}
	s.Ranges[channel] = logfile.Range{Min: low, Max: high}
	holes := &s.holes[channel]
	for hole, err := range store.MarkedHoles(ctx, column, signal.Span{From: s.Span.From, To: s.LastStamp}) {
		if err != nil {
			return err
		}
		holes.count, holes.total = holes.count+1, holes.total+hole.Length()
		if len(holes.first) < maxKeptHoles {
			holes.first = append(holes.first, hole)
		}
	}
	return nil
}

// holesText lists once the holes that several channels share.
func holesText(log *logSummary) string {
	clock, table := present.NewClock(log.Header, log.Span), campaign.Table{Header: []string{"holes in", "from (s)", "to (s)", "lasts"}}
	listed := make([]bool, len(log.holes))
	for i, holes := range log.holes {
		if listed[i] || holes.count == 0 {
			continue
		}
		var names []string
		for j, other := range log.holes {
			if other.count == holes.count && other.total == holes.total && slices.Equal(other.first, holes.first) {
				names, listed[j] = append(names, log.Channels[j].Name), true
			}
		}
		title := strings.Join(names, ", ")
		if len(names) > 3 {
			title = either(len(names) == len(log.Channels), "all channels", fmt.Sprintf("%s, %s and %d more", names[0], names[1], len(names)-2))
		}
		for k, hole := range holes.first[:min(holes.count, maxShownHoles)] {
			table.Rows = append(table.Rows, []string{either(k == 0, title, ""), log.Tick.Format(hole.From), log.Tick.Format(hole.To), clock.Duration(hole.Length())})
		}
		if more := holes.count - maxShownHoles; more > 0 {
			table.Rows = append(table.Rows, []string{"", "and " + strconv.Itoa(more) + " more", "", clock.Duration(holes.total) + " in all"})
		}
	}
	return either(table.Rows == nil, "", "\n"+table.String())
}

func roleOf(source logfile.Source) string {
	return either(source.IsReference, "reference", either(source.Name == "", "part", "added"))
}

func filesText(log *logSummary) string {
	table := campaign.Table{Header: []string{"file", "is", "from (s)", "to (s)", "moved by (s)"}}
	for _, f := range log.Sources {
		role := roleOf(f) + either(f.Name == "", "", " as "+f.Name)
		table.Rows = append(table.Rows, []string{f.Path, role, log.Tick.Format(f.Span.From), log.Tick.Format(f.Span.To), log.Tick.Format(f.Shift)})
	}
	return either(table.Rows == nil, "", "\n"+table.String())
}

type jsonHole struct {
	Channel string      `json:"channel"`
	From    json.Number `json:"from"`
	To      json.Number `json:"to"`
}

func jsonHoles(log *logSummary) (list []jsonHole) {
	for i, holes := range log.holes {
		for _, hole := range holes.first {
			list = append(list, jsonHole{log.Channels[i].Name, jsonTime(log.Tick, hole.From), jsonTime(log.Tick, hole.To)})
		}
	}
	return list
}

type jsonFile struct {
	Path  string      `json:"path"`
	Role  string      `json:"role"`
	Name  string      `json:"name,omitempty"`
	From  json.Number `json:"from"`
	To    json.Number `json:"to"`
	Shift json.Number `json:"shift"`
}

func jsonFiles(log *logSummary) (list []jsonFile) {
	for _, f := range log.Sources {
		list = append(list, jsonFile{f.Path, roleOf(f), f.Name, jsonTime(log.Tick, f.Span.From), jsonTime(log.Tick, f.Span.To), jsonTime(log.Tick, f.Shift)})
	}
	return list
}
