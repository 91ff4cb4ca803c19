package checker

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"zonescope/app/internal/spec"
	"zonescope/engine/match"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/io/report"
)

// Figures says how a report shows the worst cases.
type Figures struct {
	// Lanes are those of each figure. Nil is a lane for each channel of the pattern.
	Lanes []charts.Lane
	// Pictures follow the figures of each check. Nil is an overlay and a trend of the
	// events of the log that has the worst case.
	Pictures []report.Picture
}

// These keep a report on a thousand logs small enough to mail.
const (
	figuresPerLog   = 3
	figuresPerCheck = 10
)

// A rank orders the cases of a check, the worst first: failures before passes,
// and each log's worst case before any log's second.
type rank struct {
	status   report.Status
	nth      int // within its log
	strength strength
	log      int
}

func (a rank) compare(b rank) int {
	return cmp.Or(cmp.Compare(b.status, a.status), cmp.Compare(a.nth, b.nth), b.strength.compare(a.strength), cmp.Compare(a.log, b.log))
}

// A drawnCase is an event or a closest miss with its figure.
type drawnCase struct {
	rank
	report.Exhibit
	// comparisons show all events of the case's log. Only a case that was the worst so far has them.
	comparisons []report.Picture
}

// worstCases keeps the worst cases of one check so far. A figure must be drawn while its
// log is open, before it is known whether later logs have worse cases.
type worstCases struct {
	mutex sync.Mutex
	cases []drawnCase // the worst first
}

// place is the number of cases so far that are worse than one of a rank.
func (w *worstCases) place(r rank) int {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	place, _ := slices.BinarySearchFunc(w.cases, r, drawnCase.compare)
	return place
}

func (w *worstCases) add(c drawnCase) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	place, _ := slices.BinarySearchFunc(w.cases, c.rank, drawnCase.compare)
	w.cases = slices.Insert(w.cases, place, c)
	w.cases = w.cases[:min(len(w.cases), figuresPerCheck)]
}

// attachFigures puts the figures into a check's part of the report, once all logs are done.
func (w *worstCases) attachFigures(rule *report.Rule, logs []report.CheckedLog, figures *Figures) {
	rule.Pictures = figures.Pictures
	for _, c := range w.cases {
		rule.Exhibits = append(rule.Exhibits, c.Exhibit)
	}
	if len(w.cases) > 0 {
		for _, picture := range w.cases[0].comparisons {
			picture.Caption = logs[w.cases[0].log].Name + ": " + picture.Caption
			rule.Pictures = append(rule.Pictures, picture)
		}
	}
}

// An illustrator draws the worst cases of one finished check on one log.
type illustrator struct {
	*Running
	worst    *worstCases
	logIndex int
	until    *signal.Time
	lanes    []charts.Lane // read for the first figure, and shared by the others
}

// draw draws the strongest events, or else the closest miss.
func (d *illustrator) draw(ctx context.Context, status report.Status) error {
	if d.Monitor != nil {
		return nil
	}
	if closest, _ := d.Survey.Closest(); closest != nil { // the result has dealt with its error
		return d.drawCase(ctx, status, 0, closest, nil, "the closest miss")
	}
	shown := min(len(d.strongest), figuresPerLog)
	if status == report.Pass && d.Check.Demand != spec.Find {
		shown = min(shown, 1) // one case is enough to show that a log passed
	}
	for nth, event := range d.strongest[:shown] {
		caption := fmt.Sprintf("the %s of %d events", [figuresPerLog]string{"strongest", "second strongest", "third strongest"}[nth], d.count)
		if d.count == 1 {
			caption = "the only event"
		}
		if err := d.drawCase(ctx, status, nth, event.Best, &event, caption); err != nil {
			return err
		}
	}
	return nil
}

// drawCase draws the log's nth case, unless enough worse ones are known. Event is nil for a miss.
func (d *illustrator) drawCase(ctx context.Context, status report.Status, nth int, v *match.Verdict, event *survey.Event, caption string) error {
	c := drawnCase{rank: rank{status, nth, d.strength(v), d.logIndex}}
	if d.Check.Demand == spec.Require {
		c.strength.margin = -v.Score
	}
	place := d.worst.place(c.rank)
	if place >= figuresPerCheck {
		return nil
	}
	figure, err := d.figure(ctx, v, event)
	if err != nil {
		return err
	}
	var picture bytes.Buffer
	if err := figure.WritePNG(ctx, &picture); err != nil {
		return err
	}
	if clock := d.words.Clock(); clock.HasWall() {
		caption += ", at " + clock.Wall(v.Stretch.From, v.Stretch.Length())
	}
	c.Exhibit = report.Exhibit{Log: d.logIndex, Caption: caption, Explanation: d.words.Verdict(v), PNG: picture.Bytes()}
	if event != nil {
		c.Explanation = d.words.Occurrence(v, event.Span, figure.Phases)
	}
	if place == 0 && d.sample != nil {
		c.comparisons, err = d.compareEvents(ctx)
		if err != nil {
			return err
		}
	}
	d.worst.add(c)
	return nil
}

func (d *illustrator) figure(ctx context.Context, v *match.Verdict, event *survey.Event) (figure report.Figure, err error) {
	if len(d.lanes) == 0 {
		d.lanes, err = d.ReadLanes(ctx)
		if err != nil {
			return figure, err
		}
	}
	figure = report.Figure{Subject: d.Subject, Plotted: d.lanes, Selection: v, Until: d.until}
	if event != nil {
		figure.Occurrence = event.Span
		figure.Phases, err = d.phases(ctx, event.Span)
		if err != nil {
			return figure, err
		}
	}
	figure.Span, err = d.surroundings(ctx, cmp.Or(figure.Occurrence, v.Stretch))
	if err != nil {
		return figure, err
	}
	figure.Map, err = survey.Draw(ctx, d.Program, d.Log, survey.MapOptions{Span: figure.Span, Width: report.DefaultWidth, Height: report.DefaultHeight})
	if errors.Is(err, match.ErrTooComplex) { // the lanes alone will do
		figure.Map, err = nil, nil
	}
	return figure, err
}

// phases is the times that the event with a span spends in each state. To save memory,
// the run has not kept the starts of its matches, so the event is found once more.
func (d *illustrator) phases(ctx context.Context, span signal.Span) ([][]signal.Span, error) {
	events, err := survey.Events(ctx, d.Program, d.Log, survey.EventOptions{Threshold: d.Check.Threshold, Span: span})
	if err != nil || len(events) == 0 {
		return nil, err
	}
	// Shorter events may lie within it.
	longest := slices.MaxFunc(events, func(a, b survey.Event) int { return cmp.Compare(a.Length(), b.Length()) })
	return survey.Phases(ctx, d.Program, d.Log, longest)
}

// surroundings widens a stretch on each side by its length, and by some rows of the
// pattern's first channel at least.
func (d *illustrator) surroundings(ctx context.Context, stretch signal.Span) (signal.Span, error) {
	const rows = 30
	span := signal.Span{From: stretch.From - stretch.Length(), To: stretch.To + stretch.Length()}
	if len(d.Program.Channels()) == 0 {
		return span.Clip(d.Log.Span), nil
	}
	column, err := d.Log.Column(ctx, d.Program.Channels()[0])
	if err != nil {
		return span, err
	}
	before, errBefore := stampNear(column, stretch.From, -rows)
	after, errAfter := stampNear(column, stretch.To, rows)
	return signal.Span{From: min(span.From, before), To: max(span.To, after)}.Clip(d.Log.Span), cmp.Or(errBefore, errAfter)
}

// compareEvents draws the overlay and the trend. Where there are too many events for
// that, it takes an even sample and the strongest, and says so.
func (d *illustrator) compareEvents(ctx context.Context) ([]report.Picture, error) {
	if d.sample.stride == 1 {
		return d.Comparisons(ctx, d.sample.events)
	}
	events := inOrder(slices.Concat(d.sample.events, d.strongest))
	events = slices.CompactFunc(events, func(a, b survey.Event) bool { return a.Span == b.Span })
	pictures, err := d.Comparisons(ctx, events)
	for i := range pictures {
		pictures[i].Caption += fmt.Sprintf(" (one in %d of the %d events, and the %d strongest)", d.sample.stride, d.count, len(d.strongest))
	}
	return pictures, err
}

// maxCompared bounds the memory of an [eventSample]. It is even.
const maxCompared = 20_000

// An eventSample keeps every event at first, then every second, every fourth and so on.
type eventSample struct {
	events       []survey.Event
	seen, stride int
}

func (s *eventSample) add(event survey.Event) {
	if s.seen%s.stride == 0 {
		if len(s.events) == maxCompared {
			for i := range maxCompared / 2 {
				s.events[i] = s.events[2*i]
			}
			s.events, s.stride = s.events[:maxCompared/2], 2*s.stride
		}
		s.events = append(s.events, event)
	}
	s.seen++
}
