package batch

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"zonescope/engine/match"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/io/report"
)

// These keep a report on a thousand logs small enough to mail.
const (
	exhibitsPerLog  = 3
	exhibitsPerRule = 10
)

// A severity is a margin, and the seconds in the deciding state of a timing pattern.
type severity struct{ margin, lasted float64 }

func (c *check) severity(v *match.Verdict) severity {
	_, length, _ := c.words.Deciding(v)
	return severity{v.Score, c.Log.Tick.Seconds(length)}
}

func (a severity) compare(b severity) int {
	return cmp.Or(cmp.Compare(a.margin, b.margin), cmp.Compare(a.lasted, b.lasted))
}

// A rank orders the cases of a rule, the worst first: failures before passes,
// and each log's worst case before any log's second.
type rank struct {
	status   report.Status
	nth      int // within its log
	severity severity
	log      int
}

func (a rank) compare(b rank) int {
	return cmp.Or(cmp.Compare(b.status, a.status), cmp.Compare(a.nth, b.nth), b.severity.compare(a.severity), cmp.Compare(a.log, b.log))
}

// A gallery keeps the worst exhibits so far. A figure must be drawn while its
// log is in memory, before it is known whether worse cases will come.
type gallery struct {
	mutex sync.Mutex
	ranks []rank // sorted
	kept  []report.Exhibit
	// pictures compare all events of the log that has the worst case.
	pictures []report.Picture
}

func (g *gallery) wants(r rank) bool {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return len(g.ranks) < exhibitsPerRule || r.compare(g.ranks[exhibitsPerRule-1]) < 0
}

func (g *gallery) add(r rank, exhibit report.Exhibit) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	i, _ := slices.BinarySearchFunc(g.ranks, r, rank.compare)
	size := min(len(g.ranks)+1, exhibitsPerRule)
	g.ranks, g.kept = slices.Insert(g.ranks, i, r)[:size], slices.Insert(g.kept, i, exhibit)[:size]
}

func (g *gallery) leads(r rank) bool {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return g.ranks[0] == r
}

func (g *gallery) setPictures(r rank, pictures []report.Picture) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.ranks[0] == r { // a worse log may have come while they were drawn
		g.pictures = pictures
	}
}

// hang gives a rule its figures, once all logs have been checked.
func (g *gallery) hang(rule *report.Rule, logs []report.CheckedLog) {
	rule.Exhibits = g.kept
	for _, picture := range g.pictures {
		picture.Caption = logs[g.kept[0].Log].Name + ": " + picture.Caption
		rule.Pictures = append(rule.Pictures, picture)
	}
}

// exhibit offers the gallery the log's nth case: a stretch, with its event if it has one.
func (c *check) exhibit(ctx context.Context, status report.Status, nth int, v *match.Verdict, event *survey.Event, caption string) error {
	r := rank{status, nth, c.severity(v), c.logIndex}
	if c.rule.Require {
		r.severity.margin = -v.Score
	}
	// One case is enough to show that a log passed.
	if c.gallery == nil || !c.gallery.wants(r) || nth > 0 && status == report.Pass && !c.unjudged {
		return nil
	}
	figure, err := c.figure(ctx, v, event)
	if err != nil {
		return err
	}
	var picture bytes.Buffer
	if err := figure.WritePNG(ctx, &picture); err != nil {
		return err
	}
	if clock := c.words.Clock(); clock.HasWall() {
		caption += ", at " + clock.Wall(v.Stretch.From, v.Stretch.Length())
	}
	shown := report.Exhibit{Log: c.logIndex, Caption: caption, Explanation: c.words.Verdict(v), PNG: picture.Bytes()}
	if event != nil {
		shown.Explanation = c.words.Occurrence(v, event.Span, figure.Phases)
	}
	c.gallery.add(r, shown)
	if !c.compares || !c.gallery.leads(r) {
		return nil
	}
	pictures, err := c.Comparisons(ctx, c.all)
	c.gallery.setPictures(r, pictures)
	return err
}

func (c *check) figure(ctx context.Context, v *match.Verdict, event *survey.Event) (figure report.Figure, err error) {
	lanes := c.plotted
	if len(lanes) == 0 {
		if lanes, err = c.PatternLanes(ctx); err != nil {
			return figure, err
		}
	}
	figure = report.Figure{Subject: c.Subject, Span: c.surroundings(v.Stretch, lanes), Lanes: lanes, Selection: v, Until: c.until}
	if event != nil {
		figure.Span, figure.Occurrence = c.surroundings(event.Span, lanes), event.Span
		if figure.Phases, err = survey.Phases(ctx, c.Program, c.Log, *event); err != nil {
			return figure, err
		}
	}
	figure.Map, err = survey.Draw(ctx, c.Program, c.Log, survey.MapOptions{Span: figure.Span, Width: report.DefaultWidth, Height: report.DefaultHeight})
	if errors.Is(err, match.ErrTooComplex) { // the lanes alone will do
		figure.Map, err = nil, nil
	}
	return figure, err
}

// surroundings widens a stretch on each side by its length, and by some rows at least.
func (c *check) surroundings(stretch signal.Span, lanes [][]report.Trace) signal.Span {
	const rows = 30
	span := signal.Span{From: stretch.From - stretch.Length(), To: stretch.To + stretch.Length()}
	if len(lanes) > 0 && len(lanes[0]) > 0 && len(lanes[0][0].Stamps) > 0 {
		series := lanes[0][0].Series
		span.From = min(span.From, series.Stamps[max(series.Index(stretch.From)-rows, 0)])
		span.To = max(span.To, series.Stamps[min(series.Index(stretch.To)+rows, len(series.Stamps)-1)])
	}
	return signal.Span{From: max(span.From, c.Log.Span.From), To: min(span.To, c.Log.Span.To)}
}
