package survey

import (
	"cmp"
	"context"
	"math"
	"slices"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
	"zonescope/engine/pattern"
)

const (
	// A cell is to be right within this share of the range of scores on the map.
	wantedShare = 1.0 / 16
	// A band is a step wide and has a step of slack: slack quiets noise far faster than it costs accuracy.
	errorInSteps = 1.5
	firstBands   = 32
	maxRounds    = 8
)

// contours draws the worst margin as a contour plot. Where it is at least θ is what
// the Boolean matcher accepts on the margins cut at θ, and such a signal has few
// pieces. The range of the scores is not known before they are drawn, so each
// round tells the next how close its bands must lie.
func (d *drawing) contours(ctx context.Context) (*Map, error) {
	found, err := d.margins(ctx)
	if err != nil {
		return nil, err
	}
	done, step := progress(d.Progress), found.span()/firstBands
	switch {
	case d.Semiring == pattern.Boolean:
		return d.drawLadder(ctx, booleanLadder(), step, done)
	case len(found.distinct) <= maxDistinct:
		return d.drawLadder(ctx, exactLadder(found.distinct), step, done)
	}
	focus, top := found.lowest, found.highest
	for round, left := 1, 1.0; ; round, left = round+1, left/2 {
		m, err := d.drawLadder(ctx, evenLadder(found.lowest, focus, top, step), step, done.part(1-left, 1-left/2))
		if err != nil {
			return nil, err
		}
		certain := m.Highest - m.Lowest - 2*m.Tolerance
		noiseBound := m.Tolerance > 1.25*errorInSteps*step && m.Lowest >= focus
		if m.Tolerance <= wantedShare*certain || m.Tolerance == 0 || noiseBound || round == maxRounds {
			return m, nil
		}
		d.publish(m)
		focus, top = m.Lowest-m.Tolerance, min(top, m.Highest+m.Tolerance)
		// The aim is a little finer than the range seems to need, since that may yet shrink.
		aim := 0.8 * wantedShare * (m.Highest - m.Lowest) / errorInSteps
		step = min(max(aim, (top-focus)/(2*firstBands)), step/1.25)
	}
}

// drawLadder draws every band. One that is too much work gets more slack, starting
// from step, until it is not.
func (d *drawing) drawLadder(ctx context.Context, bands ladder, step float64, done progress) (*Map, error) {
	d.allot(bands)
	for left := slices.Clone(bands); ; {
		if err := d.drawBands(ctx, left, done); err != nil {
			return nil, err
		}
		if left = slices.DeleteFunc(left, func(b *band) bool { return b.drawn }); len(left) == 0 {
			break
		}
		for _, b := range left {
			if b.rigid() || b.slack >= firstBands*step {
				return nil, machine.ErrBudget // no slack can quiet it
			}
			b.slack = max(1.5*b.slack, step/2)
		}
		if done = nil; d.Partial != nil && bands[len(bands)-1].drawn {
			d.Partial(d.assemble(bands, nil))
		}
	}
	if border := bands.border(); border.slack == 0 {
		return d.assemble(bands, nil), nil
	}
	events, err := d.eventPatches(ctx)
	return d.assemble(bands, events), err
}

// allowance is what one band may take.
type allowance struct{ changes, work, patches int }

// allot gives each band an allowance that grows with the log, as the answer does.
// Most goes to the border, which tells match from miss, and to the bands that
// cannot be given slack.
func (d *drawing) allot(bands ladder) {
	rows, border := max(d.rows, 250_000), bands.border()
	for _, b := range bands {
		b.allowed = allowance{changes: rows / 16, work: 40 * rows, patches: rows / 25}
		if b == border || b.rigid() {
			b.allowed = allowance{changes: rows / 2, work: 400 * rows, patches: 300_000 + rows/10}
		}
	}
}

// drawBands draws those of the bands that keep within their allowance.
func (d *drawing) drawBands(ctx context.Context, bands ladder, done progress) error {
	tracks, err := d.cut(ctx, bands)
	if err != nil {
		return err
	}
	// The busiest first, so that the cores finish together.
	order := make([]int, 0, len(bands))
	for i, track := range tracks {
		if track != nil {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(tracks[j].Changes(), tracks[i].Changes()) })
	return inParallel(ctx, len(order), done, func() func(context.Context, int) error {
		m := machine.New(d.plan, machine.Config{})
		return func(ctx context.Context, job int) error {
			return d.drawBand(ctx, m, bands[order[job]], tracks[order[job]])
		}
	})
}

func (d *drawing) drawBand(ctx context.Context, m *machine.Machine, b *band, track *machine.Track) error {
	var patches []patch
	m.Reset(machine.Config{
		Semiring: pattern.Boolean, Starts: d.starts(), Budget: b.allowed.work,
		Report: func(match *machine.Match) {
			if patches = append(patches, patch{match.Region, b.shown}); len(patches) == b.allowed.patches {
				m.Abandon()
			}
		},
	})
	err := track.Play(ctx, m)
	if tooMuch(err) {
		b.allowed.changes = track.Changes() / 3 // a track nearly as busy is not worth another try
		return nil
	}
	b.patches, b.drawn = patches, true
	return err
}

// eventPatches is a dot at the best match of each event.
func (d *drawing) eventPatches(ctx context.Context) ([]patch, error) {
	events, err := Events(ctx, d.program, d.log, EventOptions{Span: d.read})
	dots := make([]patch, len(events))
	for i, event := range events {
		if dots[i] = (patch{zone.Stretch(event.Best.Stretch), event.Best.Score}); d.Semiring == pattern.Boolean {
			dots[i].score = pattern.Boolean.One()
		}
	}
	return dots, err
}

// assemble makes a map of the bands that are drawn, and of exact dots.
func (d *drawing) assemble(bands ladder, dots []patch) *Map {
	layers := [][]patch{dots}
	for _, b := range bands {
		layers = append(layers, b.patches)
	}
	m := &Map{patches: slices.Concat(layers...), Border: bands.border().slack}
	if len(dots) > 0 {
		slices.SortStableFunc(m.patches, func(a, b patch) int { return d.bestFirst(a.score, b.score) })
	}
	shown := map[float64]bool{}
	last := math.NaN()
	for _, score := range d.finish(m) {
		if score != last && !math.IsNaN(score) {
			shown[score], last = true, score
		}
	}
	m.Exact = true
	for i, b := range bands {
		if shown[b.shown] {
			m.Tolerance = max(m.Tolerance, bands.tolerance(i))
		}
		m.Exact = m.Exact && b.drawn && b.slack == 0 && bands.tolerance(i) == 0
	}
	return m
}
