package cli

import (
	"context"
	"fmt"
	"strings"

	"zonescope/app/internal/checker"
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
	var needed func(signal.Header) []int
	if len(c.Channel) > 0 {
		needed = func(header signal.Header) []int {
			channels, _ := c.channels(header) // the error comes again below
			return channels
		}
	}
	log, err := c.load(ctx, s, needed)
	if err != nil {
		return err
	}
	like, err := parseStretches(log, c.Like)
	if err != nil {
		return fmt.Errorf("--like: %w", err)
	}
	unlike, err := parseStretches(log, c.Unlike)
	if err != nil {
		return fmt.Errorf("--unlike: %w", err)
	}
	channels, err := c.channels(log.Header)
	if err != nil {
		return fmt.Errorf("--channel: %w", err)
	}
	learned, err := learn.Learn(ctx, log, learn.Examples{Like: like, Unlike: unlike, Channels: channels})
	if err != nil {
		return fmt.Errorf("%s: %w", c.name(), err)
	}
	_, err = s.Out.Write(patternfile.New().Format(learned))
	return err
}

func (c *learnCommand) channels(header signal.Header) (channels []int, err error) {
	for _, name := range c.Channel {
		index, err := pattern.FindChannel(header, name)
		if err != nil {
			return channels, err
		}
		channels = append(channels, index)
	}
	return channels, nil
}

func parseStretches(log *signal.Log, texts []string) (spans []signal.Span, err error) {
	for _, text := range texts {
		from, to, found := strings.Cut(text, "..")
		if !found || from == "" || to == "" || to[0] == '.' {
			return nil, fmt.Errorf("%q is not a stretch: write FROM..TO, as in 12.5..14", text)
		}
		start, err := checker.ParseMoment(log.Header, from, log.Span)
		if err != nil {
			return nil, err
		}
		end, err := checker.ParseMoment(log.Header, to, signal.Span{From: start, To: log.Span.To})
		if err != nil {
			return nil, err
		}
		if start >= end {
			return nil, fmt.Errorf("%q must end after it starts", text)
		}
		spans = append(spans, signal.Span{From: start, To: end})
	}
	return spans, nil
}
