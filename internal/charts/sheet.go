package charts

import (
	"cmp"
	"image"
	"strings"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/picture"
)

// Sheet is a figure of a result: a plot above a map, on one time axis.
type Sheet struct {
	Title string
	// Headline explains the plot's selection.
	Headline string
	// Plot may have no lanes, and Map no scores. Each is then left out.
	Plot Plot
	Map  Map
	// Margins, unless nil, takes the place of the map.
	Margins *Margins
	// Cells counts the map's cells, and 0 is the default. A cell is a pixel, or
	// more where there are fewer than by default.
	Cells image.Point
}

// The size of a figure's map unless another is asked for, in cells.
const (
	DefaultWidth  = 1200
	DefaultHeight = 360
)

// The layout of figures, in units.
const (
	// figureScale makes text as large as that of the documents that figures go into.
	figureScale  = 1.25
	figureLeft   = 96
	figureRight  = 24
	figureMargin = 8
	rowHeight    = 20
	linesHeight  = 120
	// maxLanes keeps a figure on a page.
	maxLanes = 12
)

// A part is one horizontal strip of a figure.
type part struct {
	height float32
	draw   func(c picture.Canvas, area Rect)
}

// stack is the figure of some parts, from the top down, which are so many pixels wide between the margins.
// They follow if the figure is given another width.
func stack(width int, parts ...part) picture.Figure {
	f := picture.Figure{Width: figureLeft + float32(width)/figureScale + figureRight, Height: 2 * figureMargin, Scale: figureScale}
	for _, part := range parts {
		f.Height += part.height
	}
	f.Draw = func(c picture.Canvas) {
		area := Rect{Left: figureLeft, Right: c.Bounds.Right - figureRight, Bottom: figureMargin}
		for _, part := range parts {
			area = area.Strip(area.Bottom, area.Bottom+part.height)
			part.draw(c, area)
		}
	}
	return f
}

// titlePart takes no room for an empty title.
func titlePart(title string) part {
	if title == "" {
		return textPart("")
	}
	return part{28, func(c picture.Canvas, area Rect) { c.Heading(area, title, c.Text) }}
}

// textPart takes no room for an empty text.
func textPart(text string) part {
	return part{rowHeight * float32(min(len(text), 1)), func(c picture.Canvas, area Rect) {
		c.Write(area.Left, area.Centre().Y, c.Fit(text, area.Width()), c.Text)
	}}
}

// Figure lays the sheet out. It draws the plot's traces, so no other goroutine may do that meanwhile.
func (s Sheet) Figure() picture.Figure {
	parts := []part{titlePart(s.Title), textPart(s.Headline)}
	notes := s.notes()
	s.Plot.Lanes, s.Plot.Scroll = s.Plot.Lanes[:min(len(s.Plot.Lanes), maxLanes)], 0
	if len(s.Plot.Lanes) > 0 {
		if s.Plot.Selection.phases() != nil {
			parts = append(parts, part{rowHeight, s.drawPhaseKey})
		}
		parts = append(parts, part{s.Plot.Height(linesHeight), func(c picture.Canvas, area Rect) { s.Plot.Draw(c, area) }})
	}
	time := s.Plot.Time
	if s.Margins != nil {
		parts = append(parts, textPart(s.Margins.Caption()), part{linesHeight + AxisHeight, func(c picture.Canvas, area Rect) { s.Margins.Draw(c, area) }})
	} else if s.Map.Shown() != nil {
		height := float32(max(s.Cells.Y, DefaultHeight)) / figureScale
		parts = append(parts, part{rowHeight + 8, s.drawMapLegend}, part{height + MapMargins, s.drawMap})
		time = s.Map.Time
	}
	if time.Clock.HasWall() {
		parts = append(parts, otherAxis(time))
	}
	return stack(max(s.Cells.X, DefaultWidth), append(parts, textPart(notes))...)
}

func (s Sheet) notes() string {
	var notes []string
	if s.Map.Shown() != nil {
		notes = append(notes, "Accuracy of the map: "+s.Map.Shown().Accuracy()+".")
	}
	if s.Plot.hasGaps() {
		notes = append(notes, "A pale bar at the foot of a lane marks time with no value.")
	}
	if len(s.Plot.Lanes) > maxLanes {
		notes = append(notes, "Further lanes are left out.")
	}
	return replayNote(s.Plot.Time, s.Plot.Playhead) + strings.Join(notes, " ")
}

// replayNote is a sentence and a space during a replay, and otherwise empty.
func replayNote(time TimeAxis, playhead *signal.Time) string {
	if playhead == nil {
		return ""
	}
	return "Replayed up to " + time.Moment(*playhead) + ": the results are those of the rows until then. "
}

func (p *Plot) hasGaps() bool {
	for _, lane := range p.Lanes {
		lines, _ := lane.split()
		for _, t := range lines {
			if t.Data != nil && t.reduce(new(reduction), t.Data, p.Time.View, 1).pixels[0].Gap {
				return true
			}
		}
	}
	return false
}

// drawPhaseKey names the selection's colours, since a short phase has no room for its name in the plot.
func (s Sheet) drawPhaseKey(c picture.Canvas, area Rect) {
	x, y := area.Left, area.Centre().Y
	for _, phase := range s.Plot.Selection.phases() {
		if phase.length >= 1000 { // a phase beside it may have taken a tick
			phase.length = signal.Roundest(phase.length-2, phase.length+2)
		}
		text := c.Fit(phase.name, 240) + " for " + s.Plot.Time.Clock.Duration(phase.length)
		if x+c.Width(text) > area.Right-20 {
			c.Write(x, y, "…", c.Text)
			return
		}
		c.Fill(Rect{Left: x, Top: y - 4, Right: x + 8, Bottom: y + 4}, present.StateColor(phase.state))
		x = c.Write(x+12, y, text, c.Text) + 14
	}
}

func (s Sheet) drawMapLegend(c picture.Canvas, area Rect) {
	y := area.Bottom - rowHeight/2
	up := [...]string{survey.ByDuration: "duration", survey.ByEnd: "end"}[s.Map.Axes]
	x := c.Write(area.Left, y, present.SemiringName(s.Map.Shown().Semiring)+" of each stretch, by its start and its "+up+":", c.Text)
	s.Map.DrawLegend(c, picture.At(x+10, y))
}

func (s Sheet) drawMap(c picture.Canvas, area Rect) {
	cells := image.Pt(cmp.Or(s.Cells.X, DefaultWidth), cmp.Or(s.Cells.Y, DefaultHeight))
	s.Map.Draw(c, s.Map.LayOut(area, func(Rect) image.Point { return cells }), new(Cells))
}

// otherAxis gives the time of day under elapsed time or the reverse, as a figure has no switch for them.
func otherAxis(time TimeAxis) part {
	name := "clock"
	time.Wall = !time.Wall
	if !time.Wall {
		name = "elapsed"
	}
	return part{AxisHeight, func(c picture.Canvas, area Rect) {
		c.Write(area.Left-axisName, area.Centre().Y+1, name, c.Text)
		drawTimeLabels(c, area, time.Across(area), time.ticksAcross(area))
	}}
}
