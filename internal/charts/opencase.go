package charts

import (
	"context"
	"math"
	"slices"
	"strings"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/picture"
	"zonescope/internal/requirement"
	"zonescope/internal/store/pyramid"
	"zonescope/internal/wording"
)

// OpenCase is the case that a plot explains. It never changes.
type OpenCase struct {
	Case requirement.Case
	Finding
	// Extent is the case with its deadline and its hold.
	Extent signal.Span
	// Why and Parts are empty until [Cases.Explain] has read them.
	// WhyByClock is Why with times of day, if the log has them.
	Why, WhyByClock string
	Parts           []PartLane
}

// PartLane is the verdicts of a part of a sentence at the moments at which it counts.
type PartLane struct {
	Title string
	Depth int
	// InClaim is false for the scope, the trigger and their parts.
	InClaim bool
	// Verdicts has a [requirement.Verdict] as its value.
	Verdicts *pyramid.Pyramid
}

// Open is the case at an index. It reads no row.
func (cs *Cases) Open(index int) *OpenCase {
	c := cs.List[index]
	return &OpenCase{Case: c, Finding: cs.Findings[index], Extent: cs.Requirement.Extent(c)}
}

// Surroundings is the view that shows the case with what leads up to it. A case of one moment gets a share of the log.
func (o *OpenCase) Surroundings(log signal.Span) signal.Span {
	extent := o.Extent.Clip(log)
	margin := extent.Length() / 2
	if requirement.Round(extent.To) == requirement.Round(extent.From) || margin < 2 {
		margin = log.Length()/100 + 1
	}
	return signal.Span{From: extent.From - margin, To: extent.To + margin}.Clip(log)
}

// WhyOn is the case's explanation, with times of day if wall is set and with elapsed times otherwise.
func (o *OpenCase) WhyOn(wall bool) string {
	if wall {
		return o.WhyByClock
	}
	return o.Why
}

// StillOpen is the explanation of a pending case.
const StillOpen = "it has begun, and rows that are still to come will decide it"

// Explain reads the log to fill in the Why and the Parts of an open case.
func (cs *Cases) Explain(ctx context.Context, o OpenCase) (_ *OpenCase, err error) {
	o.Why, err = cs.View.Why(ctx, o.Case)
	if err != nil {
		return nil, err
	}
	o.WhyByClock = o.Why
	if present.NewClock(cs.Log.Header, cs.Log.Span).HasWall() {
		o.WhyByClock, err = cs.View.OnWallClock(true).Why(ctx, o.Case)
		if err != nil {
			return nil, err
		}
	}
	if o.Outcome == Pending {
		o.Why, o.WhyByClock = StillOpen, StillOpen
	}
	o.Parts = nil
	parts := cs.Requirement.Sentences[o.Case.Sentence].Parts
	for i, part := range parts {
		span, within, out := o.Surroundings(cs.Log.Span), (*requirement.Case)(nil), newStepWriter()
		if part.InClaim {
			span, within = cs.Requirement.Reach(o.Case, part), &o.Case
		}
		err := cs.View.Trace(ctx, within, part, span, func(moments signal.Span, v requirement.Verdict, _ float64) { out.add(moments, float64(v)) })
		if err != nil {
			return nil, err
		}
		column, err := out.column()
		if err != nil {
			return nil, err
		}
		lane := PartLane{Title: part.Title, Depth: part.Depth, InClaim: part.InClaim}
		if i+1 < len(parts) && parts[i+1].Depth > part.Depth { // the next lane says the rest
			if own, cut := strings.CutSuffix(part.Title, ", "+parts[i+1].Title); cut {
				lane.Title = own + ":"
			}
		}
		lane.Verdicts, err = pyramid.Build(ctx, column, cs.Log.Span.To, nil)
		if err != nil {
			return nil, err
		}
		o.Parts = append(o.Parts, lane)
	}
	return &o, nil
}

// partHeight is that of the lane of a part, with the room below it.
const partHeight = 17

func (p *Plot) partsHeight() float32 {
	if p.Open == nil {
		return 0
	}
	return partHeight * float32(len(p.Open.Parts))
}

// PartMark is where the lane of a part is drawn.
type PartMark struct {
	Rect
	Title string
}

// drawParts draws the lanes of the open case's parts, above the others.
func (d *plotter) drawParts(c picture.Canvas) {
	if d.Open == nil {
		return
	}
	for i, part := range d.Open.Parts {
		top := d.Data.Top - d.PlotLayout.Scroll + partHeight*float32(i)
		box := d.Data.Strip(top, top+partHeight-2)
		c.Fill(box, c.Paper)
		d.drawVerdicts(c.Within(box), box, part)
		c.Outline(box, c.Border)
		d.drawPartTitle(c, box, part)
		d.Parts = append(d.Parts, PartMark{box, part.Title})
	}
}

// drawPartTitle writes a title before the case, or after it if there is more room there.
func (d *plotter) drawPartTitle(c picture.Canvas, box Rect, part PartLane) {
	const indent, comfortable = 9, 200
	taken := d.along.Covering(d.Open.Extent, box).Grow(signSize / 2)
	room := box.Between(box.Left+3, min(max(taken.Left, box.Left+comfortable), box.Right))
	if taken.Left-box.Left < comfortable && box.Right-taken.Right > comfortable {
		room = box.Between(max(taken.Right, box.Left)+3, box.Right)
	}
	room.Left += indent * float32(min(part.Depth, 6))
	text := c.Fit(part.Title, room.Width()-6)
	c.Rounded(room.Between(room.Left, room.Left+c.Width(text)+6).Strip(box.Top+1, box.Bottom-1), 2, picture.Fade(c.Paper, 0.8))
	c.Write(room.Left+3, box.Centre().Y, text, c.Text)
}

// drawVerdicts draws a part as a logic analyser would: high where it holds, low where it
// fails, and hatched where it is unknown. What counts for just a moment gets a sign.
func (d *plotter) drawVerdicts(c picture.Canvas, box Rect, part PartLane) {
	const pass, fail = float64(requirement.Pass), float64(requirement.Fail)
	reader, left := part.Verdicts.Reader(), c.Pixel(box.Left)
	pixels := reader.Pixels(d.along.Span, d.width, nil)
	seen, worst := Rect{Left: box.Right, Right: box.Left}, math.Inf(-1)
	for from, to := 0, 0; from < len(pixels); from = to {
		first := pixels[from]
		for to++; to < len(pixels) && pixels[to].Min == first.Min && pixels[to].Max == first.Max; {
			to++
		}
		if first.Min > first.Max {
			continue
		}
		patch := box.Between(c.Unit(left+from), c.Unit(left+to))
		seen, worst = box.Between(min(seen.Left, patch.Left), patch.Right), max(worst, first.Max)
		switch {
		case first.Min < first.Max:
			c.Fill(patch, c.Muted)
		case first.Max == pass:
			c.Fill(patch, present.Mix(c.Success, c.Paper, 0.7))
			c.Fill(patch.Strip(box.Top+1, box.Top+3), c.Success)
		case first.Max == fail:
			c.Fill(patch.Strip(box.Bottom-4, box.Bottom-1), c.Error)
		default:
			c.Hatch(patch, c.Warning)
		}
	}
	if outcome, shown := map[float64]Outcome{pass: Passed, fail: Failed, float64(requirement.Undecided): Undecided}[worst]; shown && part.InClaim && seen.Width() < 4 {
		outcome.drawSign(c, seen.Centre())
	}
}

// drawCases shades the cases in view: the trigger is a line, the deadline is pale and ends in
// a dotted line, and the hold is stronger. A case that is not decided is hatched.
func (d *plotter) drawCases(c picture.Canvas) {
	const most = 100 // from so many on, the shades would hide the traces, and only the ribbon marks the passed ones
	shaded := d.Findings
	if len(shaded) > most {
		shaded = slices.DeleteFunc(slices.Clone(shaded), func(mark FindingMark) bool { return mark.Outcome == Passed })
	}
	if d.Cases == nil || len(shaded) > most {
		return
	}
	for _, mark := range shaded {
		one, ink, whole := d.Cases.List[mark.Index], mark.Outcome.Color(c.Palette), d.Data.Between(mark.Left, mark.Right)
		if mark.Outcome == Undecided || mark.Outcome == Pending {
			c.Hatch(whole, picture.Fade(ink, 0.45))
		} else if one.Run && mark.Outcome == Passed {
			c.Fill(whole, picture.Fade(ink, 0.06))
		} else if one.Run {
			c.Fill(whole, picture.Fade(ink, 0.2))
		}
		windows := d.Cases.Requirement.Windows(one)
		for _, w := range windows {
			box := d.along.Covering(w.Span, d.Data)
			if w.Role == requirement.Hold {
				c.Fill(box, picture.Fade(ink, 0.17))
			} else {
				c.Fill(box, picture.Fade(ink, 0.08))
				c.Dotted(box.Right, box, ink)
			}
		}
		if !one.Run {
			c.Vertical(d.along.Position(one.From), d.Data, ink)
		}
	}
}

// drawWindows names the open case's deadline and hold in the ribbon.
func (d *plotter) drawWindows(c picture.Canvas, strip Rect) {
	if d.Open == nil || d.Cases == nil {
		return
	}
	ink := d.Open.Outcome.Color(c.Palette)
	c.Outline(d.along.Covering(d.Open.Extent, strip).Widen(5), ink)
	windows := d.Cases.Requirement.Windows(d.Open.Case)
	for i, w := range windows {
		name, box, pale := "deadline", d.along.Covering(w.Span, strip), 0.85
		if w.Role == requirement.Hold {
			name, pale = "hold", 0.65
		}
		c.Fill(box.Strip(box.Top+1, box.Bottom-1), present.Mix(ink, c.Paper, pale))
		mark := PhaseMark{box, name, requirement.Round(w.Length())}
		d.Phases = append(d.Phases, mark)
		if i+1 < len(windows) { // which may cover a part of it
			box.Right = min(box.Right, d.along.Position(windows[i+1].From))
		}
		box = box.Between(max(box.Left, strip.Left)+signSize/2, min(box.Right, strip.Right))
		for _, text := range []string{name + " " + d.Plot.Time.Clock.Duration(mark.Length), name} {
			if c.Width(text)+4 <= box.Width() {
				c.Centred(box, text, c.Text)
				break
			}
		}
	}
}

// drawClosest marks the moment that sets the open case's margin.
func (d *plotter) drawClosest(c picture.Canvas) {
	if d.Open == nil {
		return
	}
	one := d.Open.Case
	at, text := one.Closest(), wording.Margin(one.Margin, one.Unit())
	first := slices.IndexFunc(d.PlotLayout.Lanes, func(l LaneLayout) bool { return l.Visible && len(l.Curves) > 0 })
	if text == "" || !d.along.Shows(at) {
		return
	}
	x, ink, room := d.along.Position(at), d.Open.Outcome.Color(c.Palette), d.Data
	d.eachLane(func(l *LaneLayout) { c.Dotted(x, l.Box, c.Text) })
	if first >= 0 {
		room.Bottom = min(d.PlotLayout.Lanes[first].Area.Bottom, room.Bottom)
	}
	offset := c.Width(text)/2 + 10
	if x+2*offset > d.Data.Right {
		offset = -offset
	}
	d.Limit = c.Tag(picture.At(x+offset, room.Bottom-11), room, text, c.Paper, ink)
}

// CaseFigure draws one case that a view has seen: the lanes of the requirement with their
// limits, and one for each part of the sentence. The why is left to the caller, who can wrap it.
func CaseFigure(ctx context.Context, r *requirement.Requirement, view *requirement.View, log *signal.Log, c requirement.Case) (picture.Figure, error) {
	cases := NewCases(r, view, log, []requirement.Case{c})
	open, err := cases.Explain(ctx, *cases.Open(0))
	if err != nil {
		return picture.Figure{}, err
	}
	plot := Plot{Time: WholeLog(log), Channels: log.Channels, Cases: cases, Open: open}
	plot.Time.View = open.Surroundings(log.Span)
	plot.Curves, err = cases.Limits(ctx, plot.Time.View)
	if err != nil {
		return picture.Figure{}, err
	}
	names := RequirementLanes(log.Header, r)
	plot.Lanes, err = ReadLanes(ctx, cases.Source(), names[:min(len(names), maxLanes)], log.Span.To)
	plot.Lanes = Apart(plot.Lanes)
	const lines = 80 // lower than in a sheet, as a report has many of these
	return stack(DefaultWidth, part{plot.Height(lines), func(c picture.Canvas, area Rect) { plot.Draw(c, area) }}), err
}
