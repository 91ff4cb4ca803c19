package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"

	"zonescope/engine/match"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/campaign"
	"zonescope/internal/charts"
	"zonescope/internal/requirement"
	"zonescope/io/report"
)

// mapWidth is the number of a map's cells that fit across a page.
const mapWidth = 800

// An illustrator draws the worst cases of one finished check on one log.
type illustrator struct {
	*Running
	until   *signal.Time
	lanes   []charts.Lane // read for the first figure, and shared by the others
	withMap bool
}

func (d *illustrator) draw(ctx context.Context, p *pick) (err error) {
	switch {
	case d.Running == nil:
		return errors.New("the log has changed since it was checked")
	case d.Monitor != nil:
		p.exhibit, err = d.drawCase(ctx)
	case len(d.strongest) == 0:
		closest, _ := d.Survey.Closest() // the result has dealt with its error
		p.exhibit, err = d.drawMatch(ctx, closest, nil, "the closest miss")
	default:
		caption := fmt.Sprintf("the %s of %d events", [figuresPerLog]string{"strongest", "second strongest", "third strongest"}[p.nth], d.count)
		if d.count == 1 {
			caption = "the only event"
		}
		event := d.strongest[p.nth]
		p.exhibit, err = d.drawMatch(ctx, event.Best, &event, caption)
	}
	p.exhibit.Log = p.log
	if err == nil && p.compared && d.sample != nil && d.Monitor == nil {
		p.pictures, err = d.compareEvents(ctx)
	}
	return err
}

// drawCase draws a requirement's worst case.
func (d *illustrator) drawCase(ctx context.Context) (exhibit campaign.Exhibit, err error) {
	result := d.Result(ctx)
	if result.WorstCase == nil {
		return exhibit, cmp.Or(result.Err, errors.New("it has no case"))
	}
	worst, caption := *result.WorstCase, "the only case"
	if n := result.Cases.Total(); n > 1 && worst.Verdict == requirement.Pass {
		caption = fmt.Sprintf("the closest call of %d cases", n)
	} else if n > 1 {
		caption = fmt.Sprintf("the worst of %d cases", n)
	}
	exhibit.Caption = caption + d.wallTime(requirement.Round(worst.From))
	// The verdict's why may be about something else, such as a gap or the share of cases that pass.
	exhibit.Explanation.Headline, err = d.View().Why(ctx, worst)
	if err != nil {
		return exhibit, err
	}
	if !strings.Contains(exhibit.Explanation.Headline, result.Why) {
		exhibit.Explanation.Notes = []string{"The verdict: " + result.Why}
	}
	figure, err := charts.CaseFigure(ctx, d.Requirement, d.View(), d.Log, worst)
	if err != nil {
		return exhibit, err
	}
	exhibit.PNG, err = figure.PagePNG()
	return exhibit, err
}

// drawMatch draws a match of a pattern. Event is nil for a miss. An event is given by its own
// times, as in the table, although its best match may be only a part of it.
func (d *illustrator) drawMatch(ctx context.Context, v *match.Verdict, event *survey.Event, caption string) (exhibit campaign.Exhibit, err error) {
	shown := charts.Selection{Verdict: v, Program: d.Program}
	if event != nil {
		shown.Occurrence = event.Span
		shown.Phases, err = d.phases(ctx, event.Span)
		if err != nil {
			return exhibit, err
		}
	}
	span := cmp.Or(shown.Occurrence, v.Stretch)
	exhibit = campaign.Exhibit{Caption: caption + d.wallTime(span.From), Explanation: d.asForbidden(d.words.Occurrence(v, shown.Occurrence, shown.Phases), v)}
	if state, length, stayed := d.words.Deciding(v); stayed && event != nil {
		// A timing pattern's other states last a tick, and their exact times would seem to contradict the table of events.
		exhibit.Explanation.Run, exhibit.Explanation.Notes = nil, []string{"It stays in " + state + " for " + d.words.Lasted(length) + "."}
	}
	sheet, err := d.sheet(ctx, shown, span)
	if err != nil {
		return exhibit, err
	}
	exhibit.PNG, err = sheet.Figure().PagePNG()
	return exhibit, cmp.Or(err, sheet.Plot.Err())
}

// wallTime is the end of a caption that gives the time of day, if the log has it.
func (d *illustrator) wallTime(at signal.Time) string {
	if clock := present.NewClock(d.Log.Header, d.Log.Span); clock.HasWall() {
		return ", at " + clock.Wall(at, 0)
	}
	return ""
}

// sheet shows a selection that has a span, and its surroundings.
func (d *illustrator) sheet(ctx context.Context, shown charts.Selection, span signal.Span) (sheet charts.Sheet, err error) {
	if len(d.lanes) == 0 {
		d.lanes, err = charts.ReadLanes(ctx, charts.SourceOf(d.Program, d.Log), charts.DefaultLanes(d.Log.Header, d.Program), d.Log.Span.To)
		if err != nil {
			return sheet, err
		}
		d.lanes = charts.Apart(d.lanes)
	}
	axis := charts.WholeLog(d.Log)
	axis.View, err = d.surroundings(ctx, span)
	sheet = charts.Sheet{
		Cells: image.Pt(mapWidth, 0),
		Plot:  charts.Plot{Time: axis, Lanes: charts.CopyLanes(d.lanes), Channels: d.Log.Channels, Thresholds: d.Program.Thresholds(), Playhead: d.until, Selection: shown},
		Map:   charts.Map{Time: axis, Playhead: d.until, Selection: shown.Verdict.Stretch},
	}
	if err != nil || !d.withMap {
		return sheet, err
	}
	sheet.Map.Whole, err = survey.Draw(ctx, d.Program, d.Log, survey.MapOptions{Span: axis.View, Width: mapWidth, Height: charts.DefaultHeight})
	if errors.Is(err, match.ErrTooComplex) { // the lanes alone will do
		sheet.Map.Whole, err = nil, nil
	}
	return sheet, err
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
