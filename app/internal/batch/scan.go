package batch

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/runner"
)

// A Search is one pattern's part in a [Input.Scan].
type Search struct {
	Program   *pattern.Program
	Threshold *float64
	// Closest asks the survey for the closest miss.
	Closest bool
	// Found takes the events, in their order, as soon as no later row can change them.
	Found func([]survey.Event) error

	// Survey is there for further questions after the scan, unless Err says why the search failed.
	Survey *survey.Survey
	Err    error

	places []int // of the program's channels among those of the stream
	row    signal.Row
}

// ScanOptions are the optional parts of a scan.
type ScanOptions struct {
	// Between narrows the scan to the matches within two times.
	Between Between
	// Cores is the number of searches that may work at once. 0 is one.
	Cores int
	// Waiting is called when all that has arrived on a pipe is matched.
	Waiting func() error
	// Progress takes the share done, where that is known.
	Progress func(float64)
}

// rowsAtOnce is how many rows go by between two looks at the events. A survey matches
// a longer run of rows while it is being fed, where the other searches would have to wait for it.
const rowsAtOnce = 30_000

// heldSteps is the number of parts in which a log in memory is matched.
const heldSteps = 32

type scan struct {
	*Input
	ScanOptions
	searches []*Search
	span     signal.Span // that holds the matches
	gaps     gaps
}

// Scan runs the searches over the log. A search that fails keeps its error, and the
// others go on. Scan's own error is about the log, and the events of the rows before
// the fault have been given.
func (in *Input) Scan(ctx context.Context, searches []*Search, o ScanOptions) error {
	_, err := in.scan(ctx, searches, o)
	return err
}

func (in *Input) scan(ctx context.Context, searches []*Search, o ScanOptions) (s *scan, err error) {
	s = &scan{Input: in, ScanOptions: o, searches: searches, gaps: gaps{}}
	if s.span, err = o.Between.bounds(in.Log.Header); err != nil {
		return nil, err
	}
	if in.ended {
		if err := o.Between.check(in.Log); err != nil {
			return nil, err
		}
	}
	for _, search := range searches {
		search.Survey, search.Err = survey.New(search.Program, in.Log.Header, survey.Options{Threshold: search.Threshold, Span: s.span, Closest: search.Closest})
	}
	if in.Held {
		s.advance(ctx)
	} else {
		err = s.feed(ctx)
	}
	if err == nil {
		s.collect(ctx, (*survey.Survey).Finish)
		err = o.Between.check(in.Log)
	}
	return s, cmp.Or(ctx.Err(), err)
}

// collect asks every search that is still going for its events, and reports whether any is.
func (s *scan) collect(ctx context.Context, ask func(*survey.Survey, context.Context) ([]survey.Event, error)) bool {
	var group runner.Group
	group.SetLimit(max(s.Cores, 1))
	for _, search := range s.searches {
		if search.Err != nil {
			continue
		}
		group.Go("matching", func() error {
			search.Err = runner.Do("matching", func() error {
				events, err := ask(search.Survey, ctx)
				if err != nil || len(events) == 0 {
					return err
				}
				return search.Found(events)
			})
			return nil
		})
	}
	_ = group.Wait() // each search has its own error
	return slices.ContainsFunc(s.searches, func(search *Search) bool { return search.Err == nil })
}

func (s *scan) tellProgress(reached signal.Time) {
	if whole := s.Log.Span; s.Progress != nil && s.ended {
		s.Progress(float64(reached-whole.From) / float64(whole.Length()))
	}
}

// advance takes the searches through a log in memory.
func (s *scan) advance(ctx context.Context) {
	span := clip(s.span, s.Log.Span)
	for step := signal.Time(heldSteps - 1); step >= 0; step-- {
		until := span.To - span.Length()/heldSteps*step
		s.collect(ctx, func(sv *survey.Survey, ctx context.Context) ([]survey.Event, error) {
			if err := sv.Advance(ctx, s.Log, until); err != nil {
				return nil, err
			}
			return sv.Decided(ctx)
		})
		s.tellProgress(until)
	}
}

// feed hands each row of the stream to every search.
func (s *scan) feed(ctx context.Context) error {
	channels := s.selectChannels()
	var stop error // why a pipe is no longer worth reading
	s.stream.OnWait(func() {
		if stop == nil && s.collect(ctx, (*survey.Survey).Decided) && s.Waiting != nil {
			stop = s.Waiting()
		}
	})
	for count := 1; stop == nil; count++ {
		row, err := s.stream.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			s.collect(ctx, (*survey.Survey).Decided)
			return err
		}
		if !s.ended {
			if count == 1 {
				s.Log.Span.From = row.From
			}
			s.Log.Span.To = row.To
		}
		s.gaps.addRow(channels, row, s.span)
		going := false
		for _, search := range s.searches {
			if search.Err == nil {
				search.Err, going = search.Survey.Feed(ctx, search.project(row)), true
			}
		}
		if !going || row.To >= s.span.To {
			return nil
		}
		if count%rowsAtOnce == 0 {
			s.collect(ctx, (*survey.Survey).Decided)
			s.tellProgress(row.To)
		}
	}
	return stop
}

// selectChannels asks the stream for the channels of all searches.
func (s *scan) selectChannels() []int {
	var programs []*pattern.Program
	for _, search := range s.searches {
		programs = append(programs, search.Program)
	}
	channels := channelsOf(programs)
	s.stream.Select(channels)
	for _, search := range s.searches {
		if own := search.Program.Channels(); !slices.Equal(own, channels) {
			search.places = make([]int, len(own))
			for i, channel := range own {
				search.places[i] = slices.Index(channels, channel)
			}
		}
	}
	return channels
}

// project is the part of a row that the search's program reads.
func (s *Search) project(row *signal.Row) *signal.Row {
	if s.places == nil {
		return row
	}
	s.row.Span = row.Span
	s.row.Values, s.row.Words, s.row.Held = pick(s.row.Values, row.Values, s.places), pick(s.row.Words, row.Words, s.places), pick(s.row.Held, row.Held, s.places)
	return &s.row
}

// pick reuses room for the entries of all at some places. Of nil it gives nil.
func pick[T any](room, all []T, places []int) []T {
	if all == nil {
		return nil
	}
	room = room[:0]
	for _, place := range places {
		room = append(room, all[place])
	}
	return room
}
