package batch

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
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

// exhibits is for when all have been added.
func (g *gallery) exhibits() []report.Exhibit { return g.kept }

// exhibit offers the gallery the log's nth case: a stretch, to be shown with all of extent.
func (c *check) exhibit(ctx context.Context, status report.Status, nth int, v *match.Verdict, extent signal.Span, caption string) error {
	r := rank{status, nth, c.severity(v), c.logIndex}
	if c.require {
		r.severity.margin = -v.Score
	}
	// One case is enough to show that a log passed.
	if c.gallery == nil || !c.gallery.wants(r) || nth > 0 && status == report.Pass && !c.unjudged {
		return nil
	}
	picture, err := c.draw(ctx, v, extent)
	if err != nil {
		return err
	}
	if clock := c.words.Clock(); clock.HasWall() {
		caption += ", at " + clock.Wall(v.Stretch.From, v.Stretch.Length())
	}
	c.gallery.add(r, report.Exhibit{Log: c.logIndex, Caption: caption, Explanation: c.words.Verdict(v), PNG: picture})
	return nil
}

func (c *check) draw(ctx context.Context, v *match.Verdict, extent signal.Span) ([]byte, error) {
	lanes, err := c.lanes(ctx, v)
	if err != nil {
		return nil, err
	}
	figure := report.Figure{Subject: c.Subject, Span: c.surroundings(extent, lanes), Lanes: lanes, Selection: v}
	scores, err := survey.Draw(ctx, c.Program, c.Log, survey.MapOptions{Span: figure.Span, Width: report.DefaultWidth, Height: report.DefaultHeight})
	if err == nil {
		figure.Map, figure.Y = scores, signal.Span{To: min(scores.Longest, figure.Span.Length())}
	} else if !errors.Is(err, match.ErrTooComplex) { // the lanes alone will do
		return nil, err
	}
	var picture bytes.Buffer
	err = figure.WritePNG(ctx, &picture)
	return picture.Bytes(), err
}

// lanes shows what the window plots, or else the pattern's channels, and the expression that limits the score if it is none of them.
func (c *check) lanes(ctx context.Context, v *match.Verdict) ([][]report.Trace, error) {
	if len(c.plotted) > 0 {
		return c.plotted, nil
	}
	lanes, err := c.PatternLanes(ctx)
	if err != nil || v.Limit == nil || !slices.Contains(c.Pattern.Expressions(), v.Limit.Subject) {
		return lanes, err
	}
	series, channel, err := pattern.Evaluate(ctx, c.Log, c.Pattern, c.options, v.Limit.Subject)
	return append(lanes, []report.Trace{{Channel: channel, Series: series}}), err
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
