package survey

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

const (
	// sampledWork is what a sampled map of the log at hand may take: some ten seconds of one core.
	// A part of it may be spent ahead of the rows read.
	sampledWork      = 3_000_000_000
	sampledHeadStart = sampledWork / 8
	// Columns are thinned out to no fewer than this many, each of which may take columnWork.
	fewestColumns = 4
	columnWork    = 1_000_000_000
	// maxSampleRows bounds the durations told apart for one start.
	maxSampleRows = 1000
)

// sampled scores one start a column, exactly. Totals do not commute with thresholds,
// so they have no contours. If the columns are too much work, every other one is
// given up. So is every other one when a log grows to twice the columns wanted.
type sampled struct {
	*mapper
	first     signal.Span // what the log had when the map began; Width columns cover it
	stride    int         // columns are begun at every stride-th place
	next      int         // the next place
	columns   []*column
	durations axis
	credit    int
	done      doneColumns

	settlesAfter signal.Time       // see [machine.Plan.SettlesAfter]
	transfer     *machine.Transfer // over the block that is being read, or nil
}

// column is the best stretch from one start in each range of durations.
type column struct {
	place   int
	start   signal.Time
	machine matcher // nil once no run from the start is under way
	best    []patch
}

// matcher is a [machine.Machine], or a [machine.Staircase] where that can stand for one.
type matcher interface {
	Feed(context.Context, *pattern.Piece) error
	Peek(context.Context, func(*machine.Match)) error
	Finished() bool
	Work() int
}

func newSampled(d *mapper) *sampled {
	s := &sampled{mapper: d, first: within(d.known, d.Span), stride: 1, credit: sampledHeadStart, settlesAfter: d.plan.SettlesAfter()}
	s.durations = newAxis(signal.Span{To: min(d.longest, d.known.To-s.first.From)}, min(d.Height, maxSampleRows), zone.After)
	return s
}

func (s *sampled) coarser() method { return nil }

// startAt is the start at a place. The places go on beyond the first span as the log grows.
func (s *sampled) startAt(place int) signal.Time { return slice(s.first, place, s.Width).From }

func (s *sampled) read(ctx context.Context, b *block) error {
	span := b.span()
	for s.durations.all.To() < min(s.longest, span.To-s.first.From) {
		s.doubleDurations()
	}
	for s.startAt(s.next) < min(span.To, s.Span.To) {
		s.begin()
	}
	rows, rowsErr := s.rowsIn(span)
	all, allErr := s.rowsIn(s.needed())
	if err := cmp.Or(rowsErr, allErr); err != nil {
		return err
	}
	s.credit += int(sampledWork * float64(rows+1) / float64(all+1))

	if err := s.prepareTransfer(ctx, b); err != nil {
		return err
	}
	// Columns are read from coarse to fine, so that the fine ones can still be given up.
	// Each round has as many as all before it.
	coarsest := max(s.stride, 1<<bits.Len(uint((max(s.Width, s.next)-1)/fewestColumns)))
	spent := 0
	for stride := coarsest; stride >= s.stride; stride /= 2 {
		if spent > 0 && 2*spent > s.credit {
			s.thinOut(2*stride, false)
			s.credit = max(s.credit, spent) + sampledHeadStart
			break
		}
		work, err := s.readColumns(ctx, b, func(place int) bool { return place%stride == 0 && (stride == coarsest || place%(2*stride) != 0) })
		if err != nil {
			return err
		}
		spent += work
	}
	s.credit -= spent
	return nil
}

// prepareTransfer works out the transfer over a block, if enough columns can take it.
func (s *sampled) prepareTransfer(ctx context.Context, b *block) (err error) {
	s.transfer = nil
	takers := 0
	for _, c := range s.columns {
		if s.isSettled(c, b) {
			takers++
		}
	}
	if takers <= b.locations {
		return nil
	}
	s.transfer, err = machine.NewTransfer(ctx, s.plan, s.Semiring, len(b.ends), b.piece)
	if err == nil {
		s.credit -= s.transfer.Work()
	}
	return err
}

func (s *sampled) isSettled(c *column, b *block) bool {
	_, isStaircase := c.machine.(*machine.Staircase)
	return isStaircase && b.from-c.start >= s.settlesAfter
}

// begin adds the column at the next place.
func (s *sampled) begin() {
	if start := s.startAt(s.next); len(s.columns) == 0 || start > s.columns[len(s.columns)-1].start {
		c := &column{place: s.next, start: start, best: slices.Repeat([]patch{{score: s.Semiring.Zero()}}, len(s.durations.cells))}
		config := machine.Config{
			Semiring: s.Semiring, Starts: []zone.Range{zone.At(start)}, Budget: columnWork,
			Report: func(m *machine.Match) { s.note(c.best, m) },
		}
		if s.Semiring.Totals() && s.plan.FitsStaircase() {
			c.machine = machine.NewStaircase(s.plan, start, config)
		} else {
			c.machine = machine.New(s.plan, config)
		}
		s.columns = append(s.columns, c)
	}
	s.next += s.stride
	if s.next/s.stride > 2*s.Width {
		s.thinOut(2*s.stride, true)
	}
}

// thinOut keeps to a greater stride. Columns that are done may stay.
func (s *sampled) thinOut(stride int, doneToo bool) {
	s.done = doneColumns{}
	s.stride, s.next = stride, (s.next+stride-1)/stride*stride
	s.columns = slices.DeleteFunc(s.columns, func(c *column) bool { return c.place%stride != 0 && (doneToo || c.machine != nil) })
}

// note keeps a match in the rows where it is the best.
func (s *sampled) note(best []patch, m *machine.Match) {
	first, end := s.durations.meeting(m.Duration.Whole())
	for row := first; row < end; row++ {
		if s.Semiring.Better(m.Weight, best[row].score) {
			best[row] = patch{m.Region, m.Weight}
		}
	}
}

// doubleDurations makes each row twice as high, when the stretches outgrow them.
func (s *sampled) doubleDurations() {
	s.done = doneColumns{}
	s.durations = newAxis(signal.Span{To: 2 * s.durations.all.To()}, len(s.durations.cells), zone.After)
	for _, c := range s.columns {
		old := slices.Clone(c.best)
		for row := range c.best {
			c.best[row] = patch{score: s.Semiring.Zero()}
		}
		for _, p := range old {
			s.note(c.best, &machine.Match{Region: p.Region, Weight: p.score})
		}
	}
}

// readColumns has the chosen columns that are under way read a block, and gives the work that took.
func (s *sampled) readColumns(ctx context.Context, b *block, chosen func(place int) bool) (int, error) {
	columns := slices.DeleteFunc(slices.Clone(s.columns), func(c *column) bool { return c.machine == nil || !chosen(c.place) })
	var work atomic.Int64
	err := forEach(ctx, len(columns), func(ctx context.Context, i int) error {
		c := columns[i]
		before := c.machine.Work()
		err := s.readColumn(ctx, b, c)
		work.Add(int64(c.machine.Work() - before))
		if c.machine.Finished() {
			c.machine = nil
		}
		return err
	})
	return int(work.Load()), err
}

func (s *sampled) readColumn(ctx context.Context, b *block, c *column) error {
	if s.transfer != nil && s.isSettled(c, b) {
		first, end := s.durations.meeting(zone.After(b.span()).Minus(zone.At(c.start)).Whole())
		c.machine.(*machine.Staircase).Take(s.transfer, s.durations.cells[first:end])
		return nil
	}
	truths := make([]float64, b.locations)
	first, _ := slices.BinarySearch(b.ends, c.start+1)
	var piece pattern.Piece
	for i := first; i < len(b.ends) && !c.machine.Finished(); i++ {
		piece = b.piece(i)
		if piece.From <= c.start {
			piece.From, piece.Continues = c.start, false
		}
		if s.Semiring == pattern.Boolean {
			piece.Costs = truthsOf(piece.Costs, truths)
		}
		if err := c.machine.Feed(ctx, &piece); err != nil {
			return err
		}
	}
	return nil
}
