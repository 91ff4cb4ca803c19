// Package spice reads the raw files of circuit simulators: LTspice, ngspice, Xyce and QSPICE.
//
// A file is one or more plots. Each has a header of text (header.go), and then its points in
// binary (points.go) or as text (text.go). The steps of a stepped run are plots of their own, or follow
// each other in one plot, whose time then starts again.
package spice

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
)

// Format is the SPICE raw format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "SPICE raw" }

// Recognize implements [source.Format]. A table of text may have a title too, but no name of a plot.
func (Format) Recognize(head []byte) bool {
	text := string(head)
	if isWide(head) {
		text = source.FromUTF16(head)
	}
	return strings.HasPrefix(strings.TrimPrefix(text, "\ufeff"), "Title:") && strings.Contains(text, "\nPlotname:")
}

func isWide(head []byte) bool {
	return strings.HasPrefix(strings.TrimPrefix(string(head[:min(len(head), 4)]), "\xff\xfe"), "T\x00")
}

func startsHeader(line string) bool {
	return strings.HasPrefix(line, "Title:") || strings.HasPrefix(line, "Plotname:")
}

// isReadable reports whether the plot has real numbers, and more than one of each.
func (h *header) isReadable() bool { return !h.has("complex") && !h.isRagged() && h.points != 1 }

type file struct {
	*source.Recording
	data    *io.SectionReader
	lines   *source.Lines
	options source.Options
	columns source.RowColumns
}

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, o source.Options) (*source.Recording, error) {
	f := &file{data: data, lines: &source.Lines{In: source.NewReader(ctx, data)}, options: o}
	// A simulator takes long steps where little changes, and those are no holes.
	f.Recording = &source.Recording{Format: "SPICE raw", Size: data.Size(), Gapless: true, Joiner: ".", Decode: f.columns.Decode}
	head, err := f.lines.In.Bytes(0, min(data.Size(), 4))
	if err != nil {
		return nil, err
	}
	f.lines.Wide = isWide(head)
	plots, err := f.readPlots()
	if errors.Is(err, errWideText) {
		data, err = narrow(data)
		if err == nil {
			return Format{}.Open(ctx, data, o)
		}
	}
	if err != nil {
		return nil, err
	}
	plots, err = f.choose(plots)
	if err != nil {
		return nil, err
	}
	var steps []step
	channels := 0
	for _, p := range plots {
		own, err := p.steps(ctx)
		if err != nil {
			return nil, err
		}
		steps, channels = append(steps, own...), channels+len(own)*len(p.variables)
		if channels > source.MaxChannels {
			return nil, source.ErrTooManyChannels
		}
	}
	f.addSteps(steps)
	if len(steps) > 1 {
		f.nameSteps(ctx, steps)
	}
	return f.Recording, nil
}

func (f *file) readPlots() (plots []*plot, err error) {
	variables := 0
	for more := f.nextText(); more; {
		h, err := readHeader(f.lines)
		if err != nil {
			return nil, err
		}
		variables += len(h.variables)
		if variables > source.MaxChannels {
			return nil, source.ErrTooManyChannels
		}
		read := f.indexText
		if h.binary {
			read = f.placeBinary
		}
		var p *plot
		p, more, err = read(h)
		if err != nil {
			return nil, err
		}
		plots = append(plots, p)
	}
	return plots, f.lines.Err
}

// choose keeps the plots over time. Without any it keeps the sweeps, for which the user may name a time.
func (f *file) choose(plots []*plot) (chosen []*plot, err error) {
	timed := slices.ContainsFunc(plots, func(p *plot) bool { return p.isReadable() && p.isTransient() })
	var others []string
	for _, p := range plots {
		if p.isReadable() && p.isTransient() == timed {
			chosen = append(chosen, p)
		} else if p.points != 1 || !timed { // nobody misses the operating point
			others = append(others, p.name)
		}
	}
	switch {
	case len(chosen) == 0:
		return nil, errors.New("the file has no signals over time, but only " + guess.List(slices.Compact(others)) + ": run a transient analysis (.tran)")
	case len(others) > 0:
		f.Warn("only real signals over time are read: left out %s", guess.List(others))
	}
	return chosen, nil
}

// step is the points of one run.
type step struct {
	*plot
	from, to int64
	end      float64 // the last time
}

// time is the first variable. LTspice uses its sign as a mark.
func (p *plot) time(field *source.Field, record []byte) float64 {
	if p.ltspice && p.isTransient() {
		return math.Abs(field.Number(record))
	}
	return field.Number(record)
}

// steps cuts a plot where its time starts again.
func (p *plot) steps(ctx context.Context) ([]step, error) {
	steps, stepped := []step{{plot: p}}, p.has("stepped")
	records, field := p.place(0, 0, p.points)
	var start float64
	err := records.Each(ctx, p.points, func(index int64, record []byte) {
		last, now := &steps[len(steps)-1], p.time(&field, record)
		if index == 0 {
			start = now
		}
		if again := now == start || stepped && p.isTransient() && now < last.end; again && last.end != start && index > 0 && len(steps) <= source.MaxChannels {
			steps = append(steps, step{plot: p, from: index})
			last = &steps[len(steps)-1]
		}
		last.to, last.end = index+1, now
	})
	return steps, err
}

func (f *file) addSteps(steps []step) {
	end := math.Inf(-1)
	for _, s := range steps {
		end = max(end, s.end)
	}
	for i, s := range steps {
		table := source.Table{}
		if len(steps) > 1 {
			table.Name = fmt.Sprint("step", i+1)
		}
		const rounding = 1e-9
		f.addVariables(&table, s, s.isTransient() && end-s.end > rounding*end)
		f.Tables = append(f.Tables, table)
	}
}

// addVariables fills the table of a step. One that ends before the others gets a further row that has no values.
func (f *file) addVariables(table *source.Table, s step, endsEarly bool) {
	table.Rows = s.to - s.from
	if endsEarly {
		table.Rows++
	}
	var rows source.Rows
	for i, channel := range s.variables {
		records, field := s.place(i, s.from, s.to)
		if i == 0 || s.byVariable || i == 1 && s.text != nil { // otherwise it shares its pass with the one before
			rows = &closed{records, s.to - s.from}
		}
		if s.short[i] {
			f.Omit(channel.Name, "some variables have fewer points than their plot")
			continue
		}
		if i == 0 && s.isTransient() {
			table.Time = f.columns.AddTime(rows, func(_ int64, record []byte, sink source.Sink) {
				if record != nil {
					sink.Float(s.time(&field, record))
				} else {
					sink.Float(s.end * (1 + 1e-9))
				}
			})
			continue
		}
		if table.Name != "" && s.isTransient() {
			channel.Name = table.Name + "." + channel.Name
		}
		column := f.columns.AddField(rows, i, channel, func(_ int64, record []byte, sink source.Sink) {
			if record != nil {
				field.Send(record, sink)
			} else {
				sink.Float(math.NaN())
			}
		})
		column.Single = field.Bits == 32
		table.Columns = append(table.Columns, column)
	}
}

// closed is some rows that are followed by one that is nil.
type closed struct {
	rows  source.Rows
	count int64
}

// Each implements [source.Rows].
func (c *closed) Each(ctx context.Context, count int64, visit func(int64, []byte)) error {
	err := c.rows.Each(ctx, count, visit)
	if err == nil && count > c.count {
		visit(c.count, nil)
	}
	return err
}

// Select implements [source.Selector].
func (c *closed) Select(variables []int) source.Rows {
	return &closed{source.Select(c.rows, variables), c.count}
}

// nameSteps tells the parameters of each step. Xyce has them in the name of its plot. LTspice has
// them in the .log file beside this one, in lines such as ".step r=1k c=2n".
func (f *file) nameSteps(ctx context.Context, steps []step) {
	var logged []string
	if log, err := f.options.Beside(".log"); err == nil { // the steps are whole without it
		text := &source.Lines{In: source.NewReader(ctx, log)}
		head, _ := text.In.Bytes(0, min(log.Size(), 4))
		text.Wide = bytes.IndexByte(head, 0) >= 0
		for len(logged) <= len(steps) && text.Next() {
			if parameters, ok := strings.CutPrefix(text.Text, ".step "); ok {
				logged = append(logged, parameters)
			}
		}
	}
	f.Decide("steps", fmt.Sprint(len(steps)))
	for i, s := range steps {
		_, parameters, _ := strings.Cut(strings.TrimSuffix(s.name, "Transient Analysis"), "params:")
		if len(logged) == len(steps) {
			parameters = source.Name([]byte(logged[i][:min(len(logged[i]), source.MaxText)]))
		}
		if parameters != "" {
			f.Decide(f.Tables[i].Name, strings.Join(strings.Fields(parameters), " "))
		}
	}
}
