package cli

import (
	"cmp"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"zonescope/app/internal/fit"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/listing"
	"zonescope/internal/wording"
)

const (
	defaultSteps = 21
	maxSteps     = 1000
)

// curveFlags are those of fit that go with two parameters.
type curveFlags struct {
	Output string `short:"o" placeholder:"FILE" help:"Write the trade-off to a file. Its ending chooses: .png or .svg for a figure, .csv for the values."`
	Range  string `placeholder:"FROM..TO" help:"The values of the first parameter in a trade-off. By default, they come from the logs."`
	Steps  int    `placeholder:"N" help:"How many values of the first parameter to try. By default, about 20."`
}

func (f curveFlags) ending() string { return strings.ToLower(filepath.Ext(f.Output)) }

func (f curveFlags) validate() error {
	if f.Output != "" && f.Output != standardOutput && !slices.Contains([]string{".png", ".svg", ".csv"}, f.ending()) {
		return fmt.Errorf("%s: the output's name must end in .png, .svg or .csv", f.Output)
	}
	if f.Steps != 0 && (f.Steps < 2 || f.Steps > maxSteps) {
		return fmt.Errorf("--steps must be from 2 to %d", maxSteps)
	}
	return nil
}

// parseRange reads each end as a parameter's value, so that it may have a unit of time.
func parseRange(text string) (fit.Range, error) {
	from, to, _ := strings.Cut(text, "..")
	ends := (&pattern.Pattern{Params: "a = " + from + ", b = " + to}).Parameters()
	if len(ends) != 2 || !(ends[0].Value < ends[1].Value) {
		return fit.Range{}, errors.New("--range takes a lower and a higher value, as in 0..2.5 or 100ms..2s")
	}
	return fit.Range{From: ends[0].Value, To: ends[1].Value}, nil
}

func (c *fitCommand) valuesAcross(ctx context.Context, s Streams, across, up fit.Parameter) ([]float64, error) {
	steps := cmp.Or(c.Steps, defaultSteps)
	if c.Range != "" {
		given, err := parseRange(c.Range)
		return given.Steps(steps), err
	}
	all := fit.EmptyRange()
	err := c.eachLog(ctx, s, func(log *signal.Log) error {
		one, err := across.Across(ctx, log, up)
		all = all.Join(one)
		return err
	})
	if c.Steps == 0 {
		return all.Round(steps), err
	}
	return all.Steps(steps), err
}

func (c *fitCommand) tradeOff(ctx context.Context, s Streams, across, up fit.Parameter) (err error) {
	t := fit.TradeOff{Across: across, Up: up, Title: c.subject.title() + " on " + either(len(c.Logs) == 1, filepath.Base(c.Logs[0]), wording.Count(len(c.Logs), "log"))}
	t.Values, err = c.valuesAcross(ctx, s, across, up)
	if err != nil {
		return err
	}
	err = c.eachLog(ctx, s, func(log *signal.Log) error {
		bar := newProgress(s.Err, "Fitting "+up.Name)
		defer bar.clear()
		var done atomic.Int64
		limits, err := up.Curve(ctx, log, across.Name, t.Values, func() { bar.count(done.Add(1), int64(len(t.Values))) })
		t.Logs = append(t.Logs, limits)
		return err
	})
	if err != nil {
		return err
	}
	for i := range t.Values {
		overall, err := up.Overall(limitsAt(t, i))
		if err != nil {
			return err
		}
		t.Overall = append(t.Overall, overall)
	}
	switch c.ending() {
	case ".png":
		return s.write(c.Output, t.Figure().WritePNG)
	case ".svg":
		return s.write(c.Output, t.Figure().WriteSVG)
	case ".csv":
		return s.write(c.Output, func(w io.Writer) error { return c.printCurve(w, t, "csv") })
	}
	return c.printCurve(s.Out, t, c.Format)
}

// limitsAt is each log's limit at one value of the first parameter.
func limitsAt(t fit.TradeOff, index int) (limits []fit.Limit) {
	for _, curve := range t.Logs {
		limits = append(limits, curve[index])
	}
	return limits
}

type jsonPoint struct {
	Across string      `json:"across"`
	At     json.Number `json:"at"`
	jsonFit
}

func (c *fitCommand) printCurve(w io.Writer, t fit.TradeOff, format string) error {
	if format == "json" {
		var points []jsonPoint
		for i, value := range t.Values {
			points = append(points, jsonPoint{t.Across.Name, json.Number(fit.Text(value)), c.jsonFit(t.Up.Name, t.Overall[i], limitsAt(t, i))})
		}
		return printJSON(w, points)
	}
	cell, header := limitText, []string{t.Across.Name, t.Up.Name}
	if format == "text" {
		cell, header[0] = func(limit fit.Limit) string { return limitWords(t.Up, limit) }, t.Across.Label()
	}
	curves := [][]fit.Limit{t.Overall}
	if len(c.Logs) > 1 {
		curves = append(curves, t.Logs...)
		for _, log := range c.Logs {
			header = append(header, listing.Inert(log))
		}
	}
	rows := [][]string{header}
	for i, value := range t.Values {
		row := []string{fit.Text(value)}
		for _, curve := range curves {
			row = append(row, cell(curve[i]))
		}
		rows = append(rows, row)
	}
	if format == "text" {
		_, err := io.WriteString(w, campaign.Table{Rows: rows}.String())
		return err
	}
	return csv.NewWriter(w).WriteAll(rows)
}
