package cli

import (
	"context"
	"fmt"
	"strings"

	"zonescope/app/internal/batch"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/learn"
	"zonescope/io/patternfile"
)

type learnCommand struct {
	logArgument
	Like    []string `required:"" sep:"none" placeholder:"FROM..TO" help:"A stretch to find again. The first one gives the shape."`
	Unlike  []string `sep:"none" placeholder:"FROM..TO" help:"A stretch that is not to be found."`
	Channel []string `sep:"none" placeholder:"NAME" help:"A channel that the pattern may use. By default, all that do something in the first example."`
}

func (*learnCommand) Help() string {
	return `The pattern is printed as a DOT file. Its parameter "tolerance" goes from strict to loose. FROM and TO are seconds on the log's axis, times such as 20ms, or dates and times. If no pattern suits all the examples, the error names two that conflict.

Examples:

	zonescope-cli learn bench.csv --like 12.5..14 > mine.dot
	zonescope-cli learn bench.csv --like 12.5..14 --like 80..81.2 --unlike 33..35 --channel pressure
	zonescope-cli find mine.dot bench.csv --set tolerance=0.3`
}

func (c *learnCommand) run(ctx context.Context, s Streams) error {
	loaded, err := c.load(ctx, s)
	if err != nil {
		return err
	}
	var examples learn.Examples
	if examples.Like, err = parseStretches(loaded.Log.Header, c.Like); err != nil {
		return fmt.Errorf("--like: %w", err)
	}
	if examples.Unlike, err = parseStretches(loaded.Log.Header, c.Unlike); err != nil {
		return fmt.Errorf("--unlike: %w", err)
	}
	for _, name := range c.Channel {
		index, err := pattern.FindChannel(loaded.Log.Header, name)
		if err != nil {
			return fmt.Errorf("--channel: %w", err)
		}
		examples.Channels = append(examples.Channels, index)
	}
	learned, err := learn.Learn(ctx, loaded.Log, examples)
	if err != nil {
		return fmt.Errorf("%s: %w", c.name(), err)
	}
	_, err = s.Out.Write(patternfile.New().Format(learned))
	return err
}

func parseStretches(header signal.Header, texts []string) (spans []signal.Span, err error) {
	for _, text := range texts {
		from, to, found := strings.Cut(text, "..")
		if !found || from == "" || to == "" || to[0] == '.' {
			return nil, fmt.Errorf("%q is not a stretch: write FROM..TO, as in 12.5..14", text)
		}
		var span signal.Span
		if span.From, err = batch.ParseMoment(header, from); err != nil {
			return nil, err
		}
		if span.To, err = batch.ParseMoment(header, to); err != nil {
			return nil, err
		}
		if span.From >= span.To {
			return nil, fmt.Errorf("%q must end after it starts", text)
		}
		spans = append(spans, span)
	}
	return spans, nil
}
