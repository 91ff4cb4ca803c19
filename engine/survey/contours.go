package survey

import (
	"context"
	"math"
	"slices"
	"sort"

	"zonescope/engine/internal/search"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

const (
	maxDistinct    = 48  // up to this many different grades, each gets its own band
	maxBands       = 200 // past this many, a new grade goes to the band below it
	slotsPerColumn = 8   // of the overview, when the border is first thinned
)

// contours draws the worst margin as a contour plot. It is at least θ on just the stretches
// that the Boolean matcher accepts on the grades cut at θ, and such a signal has few
// pieces however many rows the log has.
//
// There is always a band for the crisp matches, and the border at 0. Any other band
// is made when the first of its own grades comes. So the lowest holds every run.
type contours struct {
	*mapper
	levels levels
	bands  []*band // from the highest to the lowest
	border *band
	grades scoreRange // all finite ones
	// tooManyGrades says that there are too many grades for each to have a band.
	tooManyGrades bool
	// noisy says that a band was too much work, and was loosened or dropped.
	noisy     bool
	headStart int // of the bands at the usual rate

	recent [256]*band // a cache of the bands by their grades, which spares most a search
	chunks []scoreRange
}

func newContours(d *mapper, l levels) *contours {
	inf := math.Inf(1)
	crisp := &band{level: inf, top: inf, off: inf, loosest: inf, seen: scoreRange{inf, inf}}
	crisp.costs = slices.Repeat([]float64{pattern.Boolean.Zero()}, len(d.program.Locations))
	crisp.setMachine(machine.New(d.plan, machine.Config{Semiring: pattern.Boolean, Starts: d.starts()}))
	crisp.credit = allowance{}.plus(largeRate, fullHeadStart)
	c := &contours{mapper: d, levels: l, border: crisp.below(0, 0, 0, -signal.MaxTime, crisp.credit), grades: noScores()}
	c.bands = []*band{crisp, c.border}
	if d.Semiring == pattern.Boolean {
		c.bands, c.border.seen = c.bands[1:], crisp.seen
	}
	return c
}

func (c *contours) coarser() method {
	if c.tooManyGrades {
		focus := c.usualGrades()
		return newContours(c.mapper, newLevels(focus, c.firstStep()))
	}
	return newSampled(c.mapper)
}

func (c *contours) usualGrades() scoreRange {
	tame := c.sizes.tame()
	return scoreRange{max(c.grades.lowest, -tame), min(c.grades.highest, tame)}
}

func (c *contours) firstStep() float64 {
	r := c.usualGrades()
	return r.highest/firstBands - r.lowest/firstBands
}

func (c *contours) read(ctx context.Context, blk *block) error {
	rows, err := c.rowsIn(c.needed())
	if err != nil {
		return err
	}
	c.headStart = max(fullHeadStart/(1+rows/smallLog), leastHeadStart)
	c.assignGrades(blk.costs)
	if c.tooManyGrades {
		return machine.ErrBudget
	}
	c.chunks = chunkRanges(blk, c.chunks[:0])
	for _, b := range c.bands {
		b.credit = b.credit.plus(c.rateOf(b), len(blk.ends))
	}
	for left := slices.Clone(c.bands); len(left) > 0; {
		err := forEach(ctx, len(left), func(ctx context.Context, i int) error { return left[i].read(ctx, blk, c.chunks) })
		if err != nil {
			return err
		}
		var again []*band
		for _, b := range left {
			c.noisy = c.noisy || b.failed
			switch {
			case !b.failed:
			case b == c.border && c.thinBorder(), b != c.border && c.loosen(b):
				again = append(again, b)
			default:
				if err := c.drop(b); err != nil {
					return err
				}
			}
		}
		left = again
	}
	return nil
}

// needsNoHysteresis reports whether a band lies above or below all finite grades, where noise cannot switch it.
func (c *contours) needsNoHysteresis(b *band) bool {
	return math.IsInf(b.level, 1) || b.level <= c.grades.lowest
}

func (c *contours) rateOf(b *band) allowance {
	if b == c.border || c.needsNoHysteresis(b) {
		return largeRate
	}
	return usualRate
}

// loosen gives a band that is too much work more hysteresis, if it can have more.
// A band of matches stays within the border.
func (c *contours) loosen(b *band) bool {
	off := b.level - max(1.5*(b.level-b.off), c.firstStep())
	if b.level > 0 {
		off = max(off, 0)
	}
	if c.needsNoHysteresis(b) || !(off < b.off) || b.off <= c.usualGrades().lowest {
		return false
	}
	b.off, b.loosest = off, min(off, b.loosest)
	b.credit = allowance{}.plus(c.rateOf(b), c.headStart/2)
	return true
}

// thinBorder has the border give up the runs under way, and take fewer starts from this block
// on. The band below it still holds every match, so those that it leaves out show as near misses.
func (c *contours) thinBorder() bool {
	b, block := c.border, c.block.span()
	if b.skipUntil >= block.To && b.slot > 0 || c.Semiring != pattern.Boolean && b == c.bands[len(c.bands)-1] {
		return false
	}
	b.wanted, b.skipUntil = c.starts()[0], block.From
	if b.slot >= block.Length() { // even one start was too much
		b.skipUntil = block.To
	}
	b.slot = max(2*b.slot, within(c.known, c.Span).Length()/signal.Time(c.Width*slotsPerColumn), 1)
	b.setMachine(machine.New(c.plan, machine.Config{Semiring: pattern.Boolean, Starts: []zone.Range{}}))
	b.credit = allowance{}.plus(largeRate, fullHeadStart/2)
	return true
}

// drop hands the grades of a band to the one below. It fails with [machine.ErrBudget] if
// that would not leave a true map.
func (c *contours) drop(b *band) error {
	if b == c.border || c.needsNoHysteresis(b) {
		return machine.ErrBudget
	}
	i := slices.Index(c.bands, b)
	c.bands, c.recent = slices.Delete(c.bands, i, i+1), [len(c.recent)]*band{}
	return c.bands[i].takeOver(b)
}

// assignGrades sees to it that each grade has a band, and notes it there.
func (c *contours) assignGrades(grades []float64) {
	perStep := 1.0
	if c.levels.step > 0 {
		perStep = 1 / c.levels.step
	}
	for _, grade := range grades {
		if math.Abs(grade) > math.MaxFloat64 {
			continue
		}
		if grade < c.grades.lowest || grade > c.grades.highest {
			c.grades.add(grade)
		}
		if c.tooManyGrades || c.Semiring == pattern.Boolean {
			continue
		}
		slot := &c.recent[uint8(int64(math.Floor(grade*perStep)))]
		if b := *slot; b == nil || grade < b.level || grade >= b.top {
			*slot = c.bandFor(grade)
		}
		if seen := &(*slot).seen; grade < seen.lowest || grade > seen.highest {
			seen.add(grade)
		}
	}
}

// bandFor finds or makes the band of a finite grade.
func (c *contours) bandFor(grade float64) *band {
	i := sort.Search(len(c.bands), func(i int) bool { return c.bands[i].level <= grade })
	if i < len(c.bands) && grade < c.bands[i].top {
		return c.bands[i]
	}
	higher, full := c.bands[i-1], len(c.bands) >= maxBands
	level, top := c.levels.around(grade)
	top = min(top, higher.level)
	if i < len(c.bands) {
		lower := c.bands[i]
		level = max(level, lower.top)
		if level == lower.level || full || higher.slot > 0 { // a thinned band lacks runs that the new one would need
			lower.top = top
			return lower
		}
	} else if full && higher != c.border {
		higher.level, higher.off, higher.loosest = level, level, min(level, higher.loosest)
		return higher
	}
	off := level
	if c.levels.step > 0 {
		off = max(level-hysteresisInSteps*(top-level), search.AnyMargin)
	}
	if level > 0 {
		off = max(off, 0)
	}
	b := higher.below(level, top, off, c.block.from, allowance{}.plus(usualRate, c.headStart))
	c.bands = slices.Insert(c.bands, i, b)
	c.tooManyGrades = c.levels.step == 0 && len(c.bands) > maxDistinct+2
	return b
}

func (c *contours) fill(ctx context.Context, m *Map) error {
	above := math.Inf(1)
	for i, b := range c.bands {
		if b.seen.lowest > b.seen.highest {
			continue // the border, which has had no grade, and so is the same as the band above
		}
		done := c.contourOf(i, above)
		above = done.score
		var regions []zone.Region // of the matches that may yet grow
		b.machine.Budget = b.machine.Work() + fullHeadStart*int(largeRate.work)
		if err := b.machine.Peek(ctx, func(m *machine.Match) { regions = append(regions, m.Region) }); err != nil {
			return err
		}
		open := contour{score: done.score, tolerance: done.tolerance}
		if err := open.regions.add(regions...); err != nil {
			return err
		}
		m.contours = append(m.contours, done, open)
	}
	m.slot = c.border.slot
	return nil
}

// contourOf is the regions of band i, with the score that they show, which is at most above.
//
// A cell that shows it lies outside every higher band, so its score is at most the band's
// highest grade, or that of a thinned border above it. And it is at least the lowest grade that the band has let in.
func (c *contours) contourOf(i int, above float64) contour {
	b := c.bands[i]
	l := contour{regions: b.regions, score: b.seen.highest}
	if math.IsInf(l.score, 1) {
		return l
	}
	lowest := b.seen.lowest
	for _, lower := range c.bands[i+1:] {
		if lower.seen.highest >= b.loosest {
			lowest = max(lower.seen.lowest, b.loosest)
		}
	}
	l.score = min(max(lowest/2+b.seen.highest/2, lowest), b.seen.highest, above)
	if b.level >= 0 {
		l.score = max(l.score, 0)
	}
	highest := b.seen.highest
	if i > 0 && c.bands[i-1].slot > 0 {
		highest = max(highest, c.bands[i-1].seen.highest)
	}
	l.tolerance = max(search.Margin(highest)-search.Margin(l.score), search.Margin(l.score)-search.Margin(lowest))
	return l
}
