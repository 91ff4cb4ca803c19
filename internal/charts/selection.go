package charts

import (
	"cmp"
	"slices"

	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/picture"
)

// Selection is a scored stretch, and the event of which it is the best match, if any.
type Selection struct {
	// Verdict is nil where nothing is selected.
	Verdict *match.Verdict
	// Program names the states.
	Program *pattern.Program
	// Occurrence, unless empty, is the whole event. Phases then lists for each
	// state the spans, in order, in which some match of the event is in it.
	Occurrence signal.Span
	Phases     [][]signal.Span
}

// Extent is all that is selected, or the zero span.
func (s Selection) Extent() signal.Span {
	if s.Verdict == nil {
		return signal.Span{}
	}
	return cmp.Or(s.Occurrence, s.Verdict.Stretch)
}

// A phase is the time that a selection spends in one state.
type phase struct {
	state  int
	name   string
	spans  []signal.Span
	length signal.Time
}

// phases lists the states that the selection is in: those of the event, or else those of the best run.
func (s Selection) phases() (phases []phase) {
	if s.Verdict == nil || s.Program == nil {
		return nil
	}
	spans := s.Phases
	if spans == nil {
		spans = make([][]signal.Span, len(s.Program.Locations))
		for _, stay := range s.Verdict.Run {
			if stay.Location < len(spans) {
				spans[stay.Location] = append(spans[stay.Location], stay.Span)
			}
		}
	}
	for state, location := range s.Program.Locations[:min(len(spans), len(s.Program.Locations))] {
		p := phase{state: state, name: location.Name, spans: spans[state]}
		for _, span := range p.spans {
			p.length += span.Length()
		}
		if p.length > 0 {
			phases = append(phases, p)
		}
	}
	return phases
}

// A phaseRun is neighbouring pixels that show the same phases. The matches of
// one event change state at different moments, so phases can overlap. The
// shorter then lies on top, and the longer is under it.
type phaseRun struct {
	left, right float32
	top, under  *phase
}

func (s Selection) phaseRuns(c picture.Canvas, along Ruler, area Rect) (runs []phaseRun) {
	phases := s.phases()
	if len(phases) == 0 {
		return nil
	}
	slices.SortStableFunc(phases, func(a, b phase) int { return cmp.Compare(b.length, a.length) })
	box := c.Pixels(area)
	columns := make([]phaseRun, max(box.Dx(), 0))
	for i := range phases {
		for _, span := range phases[i].spans {
			if span.To <= along.From || span.From >= along.To {
				continue
			}
			from, to := c.Pixel(along.Position(span.From))-box.Min.X, c.Pixel(along.Position(span.To))-box.Min.X
			for x := max(from, 0); x < min(max(to, from+1), len(columns)); x++ {
				if column := &columns[x]; column.top != &phases[i] {
					column.top, column.under = &phases[i], column.top
				}
			}
		}
	}
	for x, column := range columns {
		if x == 0 || column != columns[x-1] {
			column.left = c.Unit(box.Min.X + x)
			runs = append(runs, column)
		}
		runs[len(runs)-1].right = c.Unit(box.Min.X + x + 1)
	}
	return slices.DeleteFunc(runs, func(run phaseRun) bool { return run.top == nil })
}

// ShadeOpacity is how strongly a phase is shaded in its state's colour.
const ShadeOpacity = 0.2

// drawShading lies below the traces: the selection by state, and the highlights.
func (d *plotter) drawShading(c picture.Canvas, runs []phaseRun) {
	for _, run := range runs {
		c.Fill(d.Data.Between(run.left, run.right), picture.Fade(present.StateColor(run.top.state), ShadeOpacity))
	}
	if extent := d.Selection.Extent(); extent.Length() > 0 {
		box := d.along.Covering(extent, d.Data)
		if len(runs) == 0 {
			c.Fill(box, picture.Fade(c.Muted, 0.15))
		}
		c.Vertical(box.Left, box, picture.Fade(c.Muted, 0.8))
		c.Vertical(box.Right, box, picture.Fade(c.Muted, 0.8))
	}
	for _, stretch := range d.Highlights {
		if stretch.Length() > 0 {
			box := d.along.Covering(stretch, d.Data)
			c.Fill(box, picture.Fade(c.Accent, 0.13))
			c.Vertical(box.Left, box, c.Accent)
			c.Vertical(box.Right, box, c.Accent)
		}
	}
}

// PhaseMark is a part of the ribbon that shows a state of the selection.
type PhaseMark struct {
	Rect
	Name string
	// Length is all the time that the selection spends in the state.
	Length signal.Time
}

// drawPhases names the selection's states in a strip.
func (d *plotter) drawPhases(c picture.Canvas, strip Rect, runs []phaseRun) {
	for i, run := range runs {
		box := strip.Between(run.left, run.right)
		c.Fill(box, present.Mix(present.StateColor(run.top.state), c.Paper, 0.45))
		if run.under != nil {
			c.Fill(box.Strip(box.Bottom-2, box.Bottom), present.StateColor(run.under.state))
		}
		if i > 0 && runs[i-1].top == run.top && runs[i-1].right == run.left {
			d.Phases[len(d.Phases)-1].Right = box.Right
		} else {
			d.Phases = append(d.Phases, PhaseMark{box, run.top.name, run.top.length})
		}
	}
	for _, mark := range d.Phases {
		if mark.Width() >= min(c.Width(mark.Name)+2, 40) {
			c.Centred(Rect{Left: mark.Left + 1, Top: mark.Top - 1, Right: mark.Right - 1, Bottom: mark.Bottom}, mark.Name, c.Text)
		}
	}
}

// drawBestMatch marks the scored stretch within its event, with a bracket on the floor of the lanes.
func (d *plotter) drawBestMatch(c picture.Canvas) {
	v := d.Selection.Verdict
	if v == nil || v.Stretch == d.Selection.Extent() || v.Stretch.To < d.along.From || v.Stretch.From > d.along.To {
		return
	}
	text := "best match"
	if slices.ContainsFunc(d.Events, func(e survey.Event) bool {
		return e.Span == d.Selection.Occurrence && e.Best != nil && e.Best.Stretch != v.Stretch
	}) {
		text = "scored stretch" // one that was picked from the map
	}
	floor := d.Data.Strip(d.Data.Bottom-4, d.Data.Bottom-1)
	box := d.along.Covering(v.Stretch, floor).Widen(3)
	c.Fill(box, c.Text)
	for _, x := range [...]float32{box.Left, box.Right - 1} {
		c.Vertical(x, floor.Strip(floor.Top-8, floor.Top), c.Text)
	}
	// The label goes within the bracket if it fits, and otherwise before it.
	seen, width := box.Between(max(box.Left, d.Data.Left), min(box.Right, d.Data.Right)), c.Width(text)+12
	x := seen.Centre().X
	if seen.Width() < width {
		x = seen.Left - width/2
	}
	c.Tag(picture.At(x, floor.Top-picture.LineHeight/2.0), d.Data, text, c.Text, picture.Fade(c.Paper, 0.7))
}

// drawLimit marks the moment that set the selection's score, on the trace of the
// comparison's subject where that is shown.
func (d *plotter) drawLimit(c picture.Canvas) {
	v := d.Selection.Verdict
	if v == nil || v.Limit == nil || !d.along.Shows(v.Limit.At) {
		return
	}
	at, ink := picture.At(d.along.Position(v.Limit.At), d.Data.Bottom-20), c.Verdict(explain.Matches(v))
	text, reading, room := " sets the margin", v.Limit.Text, d.Data
	if len(v.Run) == 0 {
		text = " fails"
	}
	d.eachLane(func(l *LaneLayout) {
		c.Dotted(at.X, l.Box.Strip(l.Area.Top, l.Box.Bottom), ink)
		if i := slices.IndexFunc(l.Lines, func(t *Trace) bool { return d.shows([]*Trace{t}, v.Limit.Subject) }); i >= 0 {
			axis := l.axisOf(l.Lines[i].Name)
			at.Y, reading = min(max(axis.Y(v.Limit.Value), l.Area.Top), l.Area.Bottom), present.Quantity(v.Limit.Value, v.Limit.Unit)
			room.Top = max(l.Area.Top, d.Data.Top)
			if len(l.Chips) > 0 && d.Plot.Cursors == nil && at.X < l.Chips[len(l.Lines)-1].Right+c.Width(text+reading) { // it could cover a name
				room.Top = max(room.Top, l.Chips[0].Bottom+1)
			}
			if axis.holds(v.Limit.Value) {
				c.Dot(at, 3.5, ink, c.Paper)
			}
		}
	})
	text = reading + text
	offset := c.Width(text)/2 + 12
	if at.X+2*offset > d.Data.Right {
		offset = -offset
	}
	d.Limit = c.Tag(picture.At(at.X+offset, at.Y-11), room, text, c.Paper, ink)
}
