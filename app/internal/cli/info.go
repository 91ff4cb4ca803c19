package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/lang"
	"zonescope/internal/logset"
)

type infoCommand struct {
	logArgument
	Format string `enum:"text,json" default:"text" placeholder:"FORMAT" help:"One of text (the default), json."`
}

func (*infoCommand) Help() string {
	return `It lists the rows, the time span, the channels with their ranges and holes, and each decision of the importer under the name of the flag that overrules it.

Examples:

	zonescope-cli info bench.csv
	zonescope-cli info ecg.csv --rate 250 --format json`
}

func (c *infoCommand) run(ctx context.Context, s Streams) error {
	file, err := c.loadFile(ctx, s, logset.AllChannels)
	if err != nil {
		return err
	}
	summary, err := summarize(ctx, file)
	if err != nil {
		return fmt.Errorf("%s: %w", c.name(), err)
	}
	if c.Format == "json" {
		err = printJSON(s.Out, newJSONSummary(summary))
	} else {
		_, err = io.WriteString(s.Out, summaryText(summary))
	}
	c.warn(s, summary.Warnings)
	return err
}

var kindNames = [...]string{signal.Number: "number", signal.Flag: "flag", signal.Text: "text"}

func summaryText(log *logSummary) string {
	clock := present.NewClock(log.Header, log.Span)
	moment := func(t signal.Time) string {
		return log.Tick.Format(t) + " s" + either(clock.HasWall(), " ("+clock.Wall(t, 0)+")", "")
	}
	facts := campaign.Table{Rows: [][]string{
		{"rows", strconv.Itoa(log.Rows)},
		{"start", moment(log.Span.From)},
		{"end", moment(log.Span.To)},
		{"last stamp", moment(log.LastStamp)},
	}}
	for _, decision := range log.Decisions {
		facts.Rows = append(facts.Rows, []string{decision.Name, decision.Value + either(decision.Given, " (given)", "")})
	}
	if len(log.Warnings) > 0 {
		facts.Rows = append(facts.Rows, []string{"warnings", strconv.Itoa(len(log.Warnings))})
	}
	channels := campaign.Table{Header: []string{"channel", "unit", "kind", "min", "max"}}
	named := campaign.Table{Header: []string{"channel", "words"}}
	for i, channel := range log.Channels {
		if channel.Names != "" {
			named.Rows = append(named.Rows, []string{channel.Name, namesText(channel.Names)})
		}
		row := []string{channel.Name, channel.Unit, kindNames[channel.Kind], "", ""}
		if values := log.Ranges[i]; !math.IsNaN(values.Min) {
			row[3], row[4] = strconv.FormatFloat(values.Min, 'g', 10, 64), strconv.FormatFloat(values.Max, 'g', 10, 64)
		} else if channel.Kind != signal.Text {
			row[3] = "no value"
		}
		channels.Rows = append(channels.Rows, row)
	}
	return fmt.Sprintf("%s\n%s%s%s%s", facts, channels, either(named.Rows != nil, "\n"+named.String(), ""), filesText(log), holesText(log))
}

// namesText lists the first few names of a channel's values.
func namesText(names signal.Names) string {
	const shown = 12
	var parts []string
	for name := range names.All() {
		if len(parts) == shown {
			return strings.Join(parts, ", ") + ", …"
		}
		values := fmt.Sprintf("%.10g to %.10g ", name.Low, name.High)
		switch {
		case math.IsNaN(name.Low):
			values = ""
		case name.Low == name.High:
			values = fmt.Sprintf("%.10g ", name.Low)
		case name.Low == -math.MaxFloat64:
			values = fmt.Sprintf("up to %.10g ", name.High)
		case name.High == math.MaxFloat64:
			values = fmt.Sprintf("from %.10g ", name.Low)
		}
		parts = append(parts, values+lang.QuoteText(name.Word)+either(name.Missing, " (no value)", ""))
	}
	return strings.Join(parts, ", ")
}

type jsonSummary struct {
	Rows      int               `json:"rows"`
	Start     json.Number       `json:"start"`
	End       json.Number       `json:"end"`
	LastStamp json.Number       `json:"last_stamp"`
	Origin    string            `json:"origin,omitempty"`
	Tick      string            `json:"tick"`
	Channels  []jsonChannel     `json:"channels"`
	Decisions map[string]string `json:"decisions"`
	Warnings  []string          `json:"warnings"`
	Holes     []jsonHole        `json:"holes,omitempty"`
	Files     []jsonFile        `json:"files,omitempty"`
}

type jsonChannel struct {
	Name  string          `json:"name"`
	Unit  string          `json:"unit"`
	Min   json.RawMessage `json:"min"`
	Max   json.RawMessage `json:"max"`
	Kind  string          `json:"kind"`
	Names []jsonName      `json:"names,omitempty"`
}

type jsonName struct {
	Word    string          `json:"word"`
	Min     json.RawMessage `json:"min"`
	Max     json.RawMessage `json:"max"`
	Missing bool            `json:"missing,omitempty"`
}

func newJSONSummary(log *logSummary) jsonSummary {
	out := jsonSummary{
		Rows: log.Rows, Start: jsonTime(log.Tick, log.Span.From), End: jsonTime(log.Tick, log.Span.To),
		LastStamp: jsonTime(log.Tick, log.LastStamp), Tick: log.Tick.String(),
		Channels: []jsonChannel{}, Decisions: map[string]string{}, Warnings: append([]string{}, log.Warnings...),
	}
	out.Holes, out.Files = jsonHoles(log), jsonFiles(log)
	if !log.Origin.IsZero() {
		out.Origin = present.NewClock(log.Header, log.Span).Wall(0, 0)
	}
	for i, channel := range log.Channels {
		values := log.Ranges[i]
		out.Channels = append(out.Channels, jsonChannel{channel.Name, channel.Unit, jsonValue(values.Min), jsonValue(values.Max), kindNames[channel.Kind], nil})
		for name := range channel.Names.All() {
			out.Channels[i].Names = append(out.Channels[i].Names, jsonName{name.Word, jsonValue(name.Low), jsonValue(name.High), name.Missing})
		}
	}
	for _, decision := range log.Decisions {
		out.Decisions[strings.ReplaceAll(decision.Name, "-", "_")] = decision.Value
	}
	return out
}
