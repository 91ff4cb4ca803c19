package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"regexp"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/export"
	"zonescope/internal/lang"
	"zonescope/internal/logset"
	"zonescope/io/patternfile"
)

type exportCommand struct {
	logArgument
	Output  string   `short:"o" default:"-" placeholder:"FILE" help:"The file to write. By default, standard output."`
	Format  string   `enum:"csv,parquet," default:"" placeholder:"FORMAT" help:"One of csv, parquet. By default, as the file's name ends, or else csv."`
	Channel []string `sep:"none" placeholder:"NAME" help:"A channel, a glob such as 'can.*', or a derived channel such as 'power=u * i'. May be repeated. By default, all channels."`
	Fill    bool     `help:"Repeat a channel's value in the rows where it has no sample, except in a hole."`
	Dates   bool     `help:"Write the times as dates, and not as seconds on the log's axis."`
	Words   bool     `help:"Write the words that the log has for values, such as D for the gear 3, in place of the numbers."`
	spanFlags
}

func (*exportCommand) Help() string {
	return `There is a row wherever one of the channels has a sample, and a cell is empty where its channel has none. Times and numbers are exact, so the file reads back as the same log.

Examples:

	zonescope-cli export run.mf4 -o run.parquet
	zonescope-cli export run.csv --with run.blf --dbc bus.dbc --from 10 --to 20 --fill -o both.csv
	zonescope-cli export run.csv --channel u --channel 'power=u * i'`
}

func (c *exportCommand) run(ctx context.Context, s Streams) error {
	if err := s.checkOutputs(inputPaths(c.options, nil, c.files()...), c.Output); err != nil {
		return err
	}
	file, err := c.loadFile(ctx, s, func(header signal.Header) (channels []int) {
		choices, _ := c.choose(header) // what is wrong is said below
		for _, choice := range choices {
			channels = append(channels, choice.sources...)
		}
		return channels
	})
	if err != nil {
		return err
	}
	c.warn(s, file.Warnings)
	table := export.Table{Log: either(c.Fill, file.Recorded, file.Log), Fill: c.Fill, Dates: c.Dates, Words: c.Words}
	table.Span, err = c.span(s, table.Log)
	if err == nil {
		table.Columns, err = c.columns(ctx, table.Log, table.Span.To)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", c.name(), err)
	}
	if c.Output != standardOutput {
		bar := newProgress(s.Err, "Writing "+c.Output)
		defer bar.clear()
		table.Progress = bar.share
	}
	return s.write(c.Output, func(w io.Writer) error {
		return table.Write(ctx, w, cmp.Or(export.Format(c.Format), export.FormatOf(c.Output)))
	})
}

// choice is a channel to export. One that is not derived has itself as its only source.
type choice struct {
	name    string
	derived *pattern.Evaluation
	sources []int
}

// definition splits NAME=EXPRESSION. A condition's == or <= is no such sign.
var definition = regexp.MustCompile("(?s)^(`[^`]+`|[^=<>!(`]+)\\s*=([^=].*)$")

func (c *exportCommand) choose(header signal.Header) (choices []choice, err error) {
	chosen, earlier := map[int]bool{}, &pattern.Pattern{}
	add := func(channels ...int) {
		for _, i := range channels {
			if !chosen[i] {
				choices, chosen[i] = append(choices, choice{sources: []int{i}}), true
			}
		}
	}
	if len(c.Channel) == 0 {
		add(logset.AllChannels(header)...)
	}
	for _, text := range c.Channel {
		name, expression := "", text
		if parts := definition.FindStringSubmatch(text); parts != nil {
			name, expression = strings.Trim(parts[1], " `"), strings.TrimSpace(parts[2])
		}
		derived, err := pattern.NewEvaluation(header, earlier, pattern.Options{Curves: patternfile.Curves("")}, expression)
		_, unknown := lang.FindChannel(header, text)
		if matches := lang.MatchChannels(header, text); unknown == nil || err != nil && matches != nil { // u*i is no glob
			add(matches...)
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("--channel: %w", err)
		}
		choices = append(choices, choice{name, derived, derived.Sources()})
		if name != "" { // a later one may use it
			earlier = &pattern.Pattern{Let: strings.TrimPrefix(earlier.Let+", "+lang.QuoteName(name)+" = "+expression, ", ")}
		}
	}
	return choices, nil
}

func (c *exportCommand) columns(ctx context.Context, log *signal.Log, until signal.Time) ([]export.Column, error) {
	choices, err := c.choose(log.Header)
	columns := make([]export.Column, len(choices))
	for i := 0; i < len(choices) && err == nil; i++ {
		if choice := choices[i]; choice.derived == nil {
			columns[i], err = export.Recorded(ctx, log, choice.sources[0])
		} else {
			columns[i], err = export.Derived(ctx, log, choice.name, choice.derived, until)
		}
	}
	return columns, err
}
