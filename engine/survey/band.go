package survey

import (
	"cmp"
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// band is one contour of the worst margin: a Boolean matcher on the grades cut at
// a level. A condition switches on where its grade reaches the level, and off only
// below a lower one, so that noise does not chatter. So the band holds every
// stretch that scores its level, and none that scores less than off.
type band struct {
	level, top float64 // the grades from level up to top are the band's own
	off        float64
	loosest    float64    // the lowest off in its history
	seen       scoreRange // of its own grades
	// slot, unless 0, says that the band takes only one interval of starts in that much time,
	// within wanted and from skipUntil on.
	// The border is thinned so, as hysteresis would have it take misses for matches.
	slot, skipUntil signal.Time
	wanted          zone.Range

	machine *machine.Machine
	costs   []float64     // whether each location's condition holds, as the machine takes it
	regions regionList    // where it has matched
	fresh   []zone.Region // those of the block that is being read
	// madeAt is when the band was made. The matches that it had by then are the regions
	// of the bands above it.
	madeAt signal.Time
	credit allowance // what it may still take
	failed bool      // the last block took more than its credit
}

// allowance is an amount of work and of patches.
type allowance struct{ work, patches float64 }

// The allowances for a piece. The larger one is for the border, which tells match
// from miss, and for the bands that hysteresis cannot quiet.
var (
	usualRate = allowance{work: 40, patches: 1.0 / 25}
	largeRate = allowance{work: 400, patches: 1.0 / 4}
)

// A head start is how many pieces' allowance a band has to begin with. It gets half of that again
// with more hysteresis. The full one lets a small log be as noisy as it likes. On a
// large one, each of the many noisy bands would only spend it and fail.
const (
	fullHeadStart  = 250_000
	leastHeadStart = 30_000
)

func (a allowance) plus(rate allowance, pieces int) allowance {
	return allowance{a.work + rate.work*float64(pieces), a.patches + rate.patches*float64(pieces)}
}

// setMachine makes m the band's machine.
func (b *band) setMachine(m *machine.Machine) {
	b.machine = m
	m.Report = func(match *machine.Match) {
		b.fresh = append(b.fresh, match.Region)
		b.credit.patches--
		if b.credit.patches < 0 {
			m.Abandon()
		}
	}
}

// below is a new band under b, which no grade so far lies between. What b has
// matched is then just what the new band would have, so it takes b's state.
func (b *band) below(level, top, off float64, now signal.Time, credit allowance) *band {
	lower := &band{level: level, top: top, off: off, loosest: min(off, b.loosest), seen: noScores(), costs: slices.Clone(b.costs), madeAt: now, credit: credit}
	lower.setMachine(b.machine.Fork())
	return lower
}

// read matches a block. If that takes more than the band's credit, it sets failed
// and leaves the band as it was.
func (b *band) read(ctx context.Context, blk *block, chunks []scoreRange) error {
	before, costs, skipUntil, work := b.machine.Fork(), slices.Clone(b.costs), b.skipUntil, b.machine.Work()
	defer func() { b.fresh = nil }()
	b.machine.Budget = work + max(int(b.credit.work), 1)
	err := b.match(ctx, b.cut(blk, chunks))
	b.failed = overBudget(err)
	if b.failed {
		b.costs, b.skipUntil = costs, skipUntil
		b.setMachine(before)
		return nil
	}
	b.credit.work -= float64(b.machine.Work() - work)
	if err != nil {
		return err
	}
	return b.regions.add(b.fresh...)
}

// match feeds the machine the part of a track that may lead to a match.
func (b *band) match(ctx context.Context, track *machine.Track) error {
	track, starts, err := b.machine.Plan().Trim(ctx, track)
	if err != nil {
		return err
	}
	if b.slot > 0 {
		b.allowLongest(starts)
	} else if float64(len(starts)) > b.credit.patches { // most will give a patch at least
		return machine.ErrBudget
	}
	return track.Feed(ctx, b.machine)
}

// allowLongest lets runs start in the longest of the intervals that begin in each slot.
// On a noisy signal that is the one where the conditions hold most clearly.
func (b *band) allowLongest(starts []zone.Range) {
	length := func(r zone.Range) signal.Time { return r.To() - r.From() }
	for starts = zone.Clip(starts, b.wanted.Meet(zone.Since(b.skipUntil))); len(starts) > 0; {
		longest := starts[0]
		b.skipUntil = longest.From() + b.slot
		for ; len(starts) > 0 && starts[0].From() < b.skipUntil; starts = starts[1:] {
			if length(starts[0]) > length(longest) {
				longest = starts[0]
			}
		}
		b.machine.Allow(longest)
	}
}

// takeOver has b stand for the band above it too.
func (b *band) takeOver(higher *band) error {
	b.top = higher.top
	b.seen = scoreRange{min(b.seen.lowest, higher.seen.lowest), max(b.seen.highest, higher.seen.highest)}
	madeAt := b.madeAt
	b.madeAt = min(madeAt, higher.madeAt)
	var addErr error
	_, err := higher.regions.each(func(hull zone.Region) bool { return hull.End.From() <= madeAt }, func(region zone.Region) bool {
		if region.End.To() <= madeAt {
			addErr = b.regions.add(region)
		}
		return addErr == nil
	})
	return cmp.Or(err, addErr)
}

// chunkPieces is how many pieces are passed over at once where no grade in them can switch a band.
const chunkPieces = 32

// chunkRanges is, for each chunk of a block, the range of the grades in each column.
func chunkRanges(blk *block, chunks []scoreRange) []scoreRange {
	for first := 0; first < len(blk.ends); first += chunkPieces {
		costs := blk.costs[first*blk.locations : min(first+chunkPieces, len(blk.ends))*blk.locations]
		for _, location := range blk.distinct {
			r := noScores()
			for i := location; i < len(costs); i += blk.locations {
				if costs[i] < r.lowest {
					r.lowest = costs[i]
				}
				if costs[i] > r.highest {
					r.highest = costs[i]
				}
			}
			chunks = append(chunks, r)
		}
	}
	return chunks
}

// switches reports whether some grade in r changes a location's condition.
func (b *band) switches(location int, r scoreRange) bool {
	if b.costs[location] > 0 {
		return r.lowest < b.off
	}
	return r.highest >= b.level
}

// cut is the band's track over a block.
func (b *band) cut(blk *block, chunks []scoreRange) *machine.Track {
	track := machine.NewTrack(blk.columns, blk.from, b.level)
	for column, location := range blk.distinct {
		since := blk.from
		for first := 0; first < len(blk.ends); first += chunkPieces {
			if !b.switches(location, chunks[first/chunkPieces*len(blk.distinct)+column]) {
				continue
			}
			for i := first; i < min(first+chunkPieces, len(blk.ends)); i++ {
				if grade := blk.costs[i*blk.locations+location]; b.switches(location, scoreRange{grade, grade}) {
					if b.costs[location] > 0 {
						track.Hold(column, signal.Span{From: since, To: blk.startOf(i)})
					}
					b.costs[location], since = -b.costs[location], blk.startOf(i)
				}
			}
		}
		if b.costs[location] > 0 {
			track.Hold(column, signal.Span{From: since, To: blk.span().To})
		}
	}
	track.EndAt(blk.span().To)
	return track
}
