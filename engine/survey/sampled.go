package survey

import (
	"context"
	"slices"
	"sync/atomic"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
	"zonescope/engine/signal"
)

const (
	// sampledWork is what a sampled map may take in all: some seconds.
	sampledWork = 1_500_000_000
	// The first picture has this many columns, which may take sampledWork each.
	firstColumns = 4
	// maxSampleRows bounds the durations told apart for one start.
	maxSampleRows = 1000
)

// sample is the best stretch from one start among those of about one duration.
type sample struct {
	stretch signal.Span
	score   float64
	row     int
}

// sampled scores one start a column, exactly. It halves the distance between the
// columns done for as long as the work allows.
func (d *drawing) sampled(ctx context.Context) (*Map, error) {
	columns := make([][]sample, d.Width)
	durations := newAxis(signal.Span{To: d.longest}, min(d.Height, maxSampleRows), zone.After)
	coarsest := 1
	for coarsest*firstColumns < d.Width {
		coarsest *= 2
	}
	var work atomic.Int64
	for stride := coarsest; ; stride /= 2 {
		var fresh []int
		for column := 0; column < d.Width; column += stride {
			if stride == coarsest || column%(2*stride) != 0 {
				fresh = append(fresh, column)
			}
		}
		before := max(float64(work.Load())/sampledWork, 0.5/float64(stride))
		err := inParallel(ctx, len(fresh), progress(d.Progress).part(before, min(2*before, 1)), func() func(context.Context, int) error {
			m := machine.New(d.plan, machine.Config{})
			return func(ctx context.Context, job int) (err error) {
				columns[fresh[job]], err = d.sampleColumn(ctx, m, slice(d.Span, fresh[job], d.Width).From, &durations)
				work.Add(int64(m.Work()))
				return err
			}
		})
		if err != nil {
			return nil, err
		}
		m := d.spread(columns, stride, &durations)
		if stride == 1 || 2*work.Load() > sampledWork {
			return m, nil
		}
		d.publish(m)
	}
}

// sampleColumn finds the best stretch from start in each range of durations.
func (d *drawing) sampleColumn(ctx context.Context, m *machine.Machine, start signal.Time, durations *axis) ([]sample, error) {
	zero := d.Semiring.Zero()
	best := slices.Repeat([]patch{{score: zero}}, len(durations.cells))
	m.Reset(machine.Config{
		Semiring: d.Semiring, Starts: []zone.Range{zone.At(start)}, Budget: sampledWork,
		Report: func(match *machine.Match) {
			first, end := durations.meeting(match.Duration.Whole())
			for row := first; row < end; row++ {
				if d.Semiring.Better(match.Weight, best[row].score) {
					best[row] = patch{match.Region, match.Weight}
				}
			}
		},
	})
	if err := m.Read(ctx, d.program, d.log, signal.Span{From: start, To: d.read.To}); err != nil {
		return nil, err
	}
	var samples []sample
	for row, found := range best {
		stretch, ok := pointIn(found.Region, zone.Region{Start: zone.Always, End: zone.Always, Duration: durations.cells[row]})
		if ok && found.score != zero {
			samples = append(samples, sample{stretch, found.score, row})
		}
	}
	return samples, nil
}

// spread makes a map in which each sample stands for its row up to the next column done.
func (d *drawing) spread(columns [][]sample, stride int, durations *axis) *Map {
	type placed struct {
		patch
		source signal.Span
	}
	var all []placed
	for column := 0; column < d.Width; column += stride {
		starts := signal.Span{From: slice(d.Span, column, d.Width).From, To: slice(d.Span, min(column+stride, d.Width)-1, d.Width).To}
		for _, s := range columns[column] {
			block := zone.Region{Start: zone.During(starts), End: zone.After(d.log.Span), Duration: durations.cells[s.row]}
			if region, ok := block.Meet(block); ok {
				all = append(all, placed{patch{region, s.score}, s.stretch})
			}
		}
	}
	slices.SortFunc(all, func(a, b placed) int { return d.bestFirst(a.score, b.score) })
	m := &Map{
		Longest:  d.longest,
		Sampling: max(slice(d.Span, 0, d.Width).Length(), 1) * signal.Time(min(stride, d.Width)),
		patches:  make([]patch, len(all)), sources: make([]signal.Span, len(all)),
	}
	for i, p := range all {
		m.patches[i], m.sources[i] = p.patch, p.source
	}
	d.finish(m)
	return m
}
