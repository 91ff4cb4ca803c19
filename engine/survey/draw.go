package survey

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// maxCells bounds the overview, and with it the memory of one picture.
const maxCells = 1 << 25

// MapOptions chooses a map. The zero value maps the worst margin over the whole log.
type MapOptions struct {
	Semiring pattern.Semiring
	// Span holds the starts. The zero value is the whole log.
	Span signal.Span
	// Axes, Width and Height are those of the [Map.Overview] for which an inexact
	// map is made fine enough. The size is 1000 × 300 unless set.
	Axes          Axes
	Width, Height int
	// Progress, if set, takes the share done, one call at a time.
	Progress func(float64)
	// Partial, if set, takes coarser maps while the work goes on.
	Partial func(*Map)
}

// Draw maps the score of every stretch, by the best method that a bounded effort
// allows: exactly; as contours of the worst margin; or for a sample of starts.
func Draw(ctx context.Context, p *pattern.Program, log *signal.Log, o MapOptions) (*Map, error) {
	d, err := newDrawing(ctx, p, log, o)
	if err != nil {
		return nil, err
	}
	methods := []func(context.Context) (*Map, error){d.exact, d.contours, d.sampled}
	if o.Semiring.Totals() {
		methods = slices.Delete(methods, 1, 2)
	}
	for _, method := range methods {
		var m *Map
		if m, err = method(ctx); !tooMuch(err) {
			return m, err
		}
	}
	if errors.Is(err, machine.ErrBudget) {
		err = fmt.Errorf("%w: even a few starts take too long to score; use the worst margin, "+
			"put a shorter upper bound on its timers, or map a shorter part of the log", machine.ErrTooComplex)
	}
	return nil, err
}

// tooMuch reports whether a coarser method may succeed where one has failed with err.
func tooMuch(err error) bool {
	return errors.Is(err, machine.ErrBudget) || errors.Is(err, machine.ErrTooComplex)
}

// drawing is the making of one map.
type drawing struct {
	MapOptions
	program *pattern.Program
	log     *signal.Log
	plan    *machine.Plan
	longest signal.Time // no run is longer
	read    signal.Span // holds every run that starts in Span
	rows    int         // in read, of the densest channel
	densest signal.Series
}

func newDrawing(ctx context.Context, p *pattern.Program, log *signal.Log, o MapOptions) (*drawing, error) {
	o.Span, o.Width, o.Height = within(log, o.Span), cmp.Or(o.Width, 1000), cmp.Or(o.Height, 300)
	if o.Span.Length() <= 0 {
		return nil, fmt.Errorf("there is nothing to map: choose a span within the log's %s s to %s s",
			log.Tick.Format(log.Span.From), log.Tick.Format(log.Span.To))
	}
	if o.Width < 0 || o.Height < 0 || o.Width > maxCells/o.Height {
		return nil, fmt.Errorf("a map cannot have %d × %d cells: it has from 1 to %d", o.Width, o.Height, maxCells)
	}
	d := &drawing{MapOptions: o, program: p, log: log, plan: machine.NewPlan(&p.Automaton, zone.Always)}
	d.longest = min(max(machine.Durations(&p.Automaton).To(), 1), log.Span.To-o.Span.From)
	d.read = signal.Span{From: o.Span.From, To: min(o.Span.To+d.longest, log.Span.To)}
	for _, channel := range p.Channels() {
		series, err := log.Series(ctx, channel)
		if err != nil {
			return nil, err
		}
		if rows := series.Index(d.read.To) - series.Index(d.read.From); rows > d.rows {
			d.rows, d.densest = rows, series
		}
	}
	return d, nil
}

func (d *drawing) starts() []zone.Range { return []zone.Range{zone.During(d.Span)} }

// finish completes a map whose patches are in order.
func (d *drawing) finish(m *Map) (overview []float64) {
	m.Semiring, m.Span, m.program, m.log = d.Semiring, d.Span, d.program, d.log
	for i := range m.patches {
		m.Longest = max(m.Longest, m.patches[i].Duration.To())
	}
	m.Longest = cmp.Or(m.Longest, d.longest)
	overview = m.Render(m.Overview(d.Axes, d.Width, d.Height), nil)
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, score := range overview {
		if math.Abs(score) <= math.MaxFloat64 {
			lowest, highest = min(lowest, score), max(highest, score)
		}
	}
	if lowest <= highest {
		m.Lowest, m.Highest = lowest, highest
	}
	return overview
}

func (d *drawing) publish(m *Map) {
	if d.Partial != nil {
		d.Partial(m)
	}
}

// bestFirst orders scores.
func (d *drawing) bestFirst(a, b float64) int {
	if d.Semiring == pattern.Tropical {
		return cmp.Compare(a, b)
	}
	return cmp.Compare(b, a)
}
