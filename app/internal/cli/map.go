package cli

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/engine/survey"
	"zonescope/internal/runner"
	"zonescope/io/report"
)

// These bound the memory of a figure.
const (
	maxCellsASide = 10_000
	maxCells      = 16_000_000
)

type mapCommand struct {
	subjectArguments
	Output string `short:"o" required:"" placeholder:"FILE" help:"Where to write. Its ending chooses: .png or .svg for a figure, .csv for the cells. With -, the cells go to standard output."`
	Width  int    `default:"1200" placeholder:"N" help:"The number of cells across (1200)."`
	Height int    `default:"360" placeholder:"N" help:"The number of cells up (360)."`
	Axes   string `enum:"duration,end" default:"duration" placeholder:"AXIS" help:"What runs up the map: duration (the default), or end as in the paper."`
	spanFlags
	semiringFlag
}

func (*mapCommand) Help() string {
	return `The map has a point for each stretch of the log, with its start across. A cell shows the best score within it, so no event is too short to show. --from and --to choose the starts.

Examples:

	zonescope-cli map overshoot.dot bench.csv -o overshoot.png
	zonescope-cli map overshoot.dot bench.csv -o detail.svg --from 480 --to 560 --axes end
	zonescope-cli map overshoot.dot bench.csv -o cells.csv --width 200 --height 50`
}

func (c *mapCommand) format() string {
	return either(c.Output == standardOutput, ".csv", strings.ToLower(filepath.Ext(c.Output)))
}

func (c *mapCommand) validate() error {
	if !slices.Contains([]string{".png", ".svg", ".csv"}, c.format()) {
		return fmt.Errorf("%s: the output's name must end in .png, .svg or .csv", c.Output)
	}
	if min(c.Width, c.Height) < 1 || max(c.Width, c.Height) > maxCellsASide || c.Width*c.Height > maxCells {
		return fmt.Errorf("--width and --height must be from 1 to %d, and give at most %d million cells", maxCellsASide, maxCells/1_000_000)
	}
	return nil
}

func (c *mapCommand) run(ctx context.Context, s Streams) error {
	if err := c.validate(); err != nil {
		return err
	}
	check, err := c.resolve(s, spec.Settings{})
	if err != nil {
		return err
	}
	if err := s.checkOutputs(inputPaths(c.options, []*spec.Resolved{check}, c.files()...), c.Output); err != nil {
		return err
	}
	subject, err := c.subject(ctx, s, check)
	if err != nil {
		return err
	}
	figure, err := c.figure(ctx, s, subject)
	if err != nil {
		return err
	}
	return s.write(c.Output, func(w io.Writer) error {
		switch c.format() {
		case ".png":
			return figure.WritePNG(ctx, w)
		case ".svg":
			return figure.WriteSVG(ctx, w)
		}
		if !figure.Map.Exact { // a figure says so in its legend
			fmt.Fprintf(s.Err, "Accuracy of the map: %s.\n", figure.Map.Accuracy())
		}
		return subject.WriteCells(ctx, w, figure.Map, figure.Map.Overview(figure.Axes, c.Width, c.Height))
	})
}

func (c *mapCommand) figure(ctx context.Context, s Streams, subject report.Subject) (report.Figure, error) {
	span, err := c.span(s, subject.Log)
	if err != nil {
		return report.Figure{}, err
	}
	figure := report.Figure{
		Subject: subject, Width: c.Width, Height: c.Height,
		Title: c.title() + " on " + filepath.Base(c.name()),
		Span:  span.Clip(subject.Log.Span),
	}
	if c.Axes == "end" {
		figure.Axes = survey.ByEnd
	}
	noteDenseTotalOn(ctx, s, c.Semiring, subject, subject.Log.Span)
	bar := newProgress(s.Err, "Drawing the map")
	defer bar.clear()
	options := survey.MapOptions{
		Semiring: c.Semiring, Span: figure.Span, Axes: figure.Axes, Width: c.Width, Height: c.Height, Progress: bar.share,
	}
	group, ctx := runner.WithContext(ctx)
	if c.format() != ".csv" {
		group.Go("reading the lanes", func() error { return figure.ReadLanes(ctx) })
	}
	var drawn *survey.Map
	group.Go("drawing the map", func() (err error) {
		drawn, err = survey.Draw(ctx, subject.Program, subject.Log, options)
		return err
	})
	err = group.Wait()
	figure.Map = drawn
	return figure, err
}
