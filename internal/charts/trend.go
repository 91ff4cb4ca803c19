package charts

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/wcharczuk/go-chart/v2"
	"github.com/wcharczuk/go-chart/v2/drawing"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/picture"
)

// Trend is a quantity of each event, or case, against its start, beside its
// histogram and under its statistics. Both charts are go-chart's own.
type Trend struct {
	// Time has the view of the trend. Only the events that start in it count.
	Time     TimeAxis
	Events   []Finding
	Quantity Quantity
	// Selected is the index of the event that stands out, or -1.
	Selected int
	// Highlight, unless empty, is a stretch that is shaded lightly.
	Highlight signal.Span
	Playhead  *signal.Time
}

// TrendLayout is where a trend was drawn.
type TrendLayout struct {
	Time   Ruler
	Values ValueAxis
	// Points are the dots that show. Of events that fall on one spot there is only one.
	Points    []Point
	Histogram Rect
	Bins      []Bin
}

// Point is where an event's dot is.
type Point struct {
	picture.Position
	Event int
}

// Bin is a bar of a histogram. It holds its lower limit.
type Bin struct {
	Range
	Count int
}

// inView is the indices of the events that start in view, and their values.
func (t *Trend) inView() (indices []int, values []float64) {
	for i := range t.Events {
		if start := t.Events[i].From; t.Time.View.From <= start && start <= t.Time.View.To {
			indices, values = append(indices, i), append(values, t.Quantity.Values[i])
		}
	}
	return indices, values
}

// Draw draws the trend in an area, labels included.
func (t *Trend) Draw(c picture.Canvas, area Rect) (l TrendLayout) {
	indices, values := t.inView()
	statistics, tame := Describe(values), tameRange(values)
	heading := area.Strip(area.Top, area.Top+picture.LineHeight+2)
	x := c.Write(heading.Left+8, heading.Centre().Y, c.Fit(t.Quantity.Caption(), area.Width()/4), c.Text) + 16
	l.Bins = Histogram(values, tame)
	readings, wild := statistics.Readings(), statistics.Count
	for _, bin := range l.Bins {
		wild -= bin.Count
	}
	if wild > 0 {
		readings = append(readings, Reading{"beyond the axes", present.Number(float64(wild))})
	}
	for _, reading := range readings {
		x = drawReading(c, picture.At(x, heading.Centre().Y), reading) + 14
	}
	area.Top = heading.Bottom + 4
	split := area.Right - min(area.Width()*0.3, 300)
	t.drawScatter(c, area.Between(area.Left, split), &l, indices, tame, statistics.Mean)
	l.Histogram = drawHistogram(c, area.Between(split+10, area.Right), l.Bins, nounOf(t.Events))
	return l
}

// share is how far a value lies along a range, from 0 to 1. go-chart gets only
// such shares, as it does not clip, and hangs on a value that is not finite.
func (r Range) share(value float64) float64 { return min(max((value-r.Lo)/(r.Hi-r.Lo), 0), 1) }

// shares is an axis from 0 to 1 with ticks of our own, which are written as in the other charts.
type shares struct {
	chart.ContinuousRange
	ticks []chart.Tick
}

func (s *shares) GetTicks(chart.Renderer, chart.Style, chart.ValueFormatter) []chart.Tick {
	return s.ticks
}

// newChart is a chart in the canvas's colours, with its axes below and on the left.
func newChart(c picture.Canvas, across, up []chart.Tick, series ...chart.Series) chart.Chart {
	axis := chart.Style{StrokeColor: drawing.Color(c.Border), FontColor: drawing.Color(c.Muted)}
	grid := chart.Style{StrokeColor: drawing.Color(c.Grid), StrokeWidth: 1}
	lines := func(ticks []chart.Tick) (lines []chart.GridLine) {
		for _, tick := range ticks {
			lines = append(lines, chart.GridLine{Value: tick.Value, Style: grid})
		}
		return lines
	}
	unit := chart.ContinuousRange{Max: 1}
	return chart.Chart{
		Canvas:         chart.Style{FillColor: drawing.Color(c.Paper), StrokeColor: drawing.Color(c.Border)},
		XAxis:          chart.XAxis{Style: axis, Range: &shares{unit, across}, GridLines: lines(across), GridMajorStyle: grid},
		YAxis:          chart.YAxis{Style: axis, Range: &shares{unit, up}, GridLines: lines(up), GridMajorStyle: grid, AxisType: chart.YAxisSecondary, Zero: chart.GridLine{Style: chart.Hidden()}},
		YAxisSecondary: chart.HideYAxis(),
		Series:         series,
	}
}

func valueTicks(r Range, ticks []present.ValueTick) (shares []chart.Tick) {
	for _, tick := range ticks {
		shares = append(shares, chart.Tick{Value: r.share(tick.At), Label: tick.Label})
	}
	return shares
}

// timeTicks leaves out a label that would reach past the right end, for which go-chart would shrink the chart.
func (t *Trend) timeTicks(c picture.Canvas, width float32) (shares []chart.Tick) {
	along := Ruler{Span: t.Time.View, End: 1}
	for _, tick := range t.Time.ticks(t.Time.View, int(width/tickSpacing)) {
		if share := along.Position(tick.At); (1-share)*width > c.Width(tick.Label)/2+2 {
			shares = append(shares, chart.Tick{Value: float64(share), Label: tick.Label})
		}
	}
	return shares
}

// chartMargins is about the room that go-chart takes for the labels of the axes.
const chartMarginLeft, chartMarginBelow = 50, 20

func (t *Trend) drawScatter(c picture.Canvas, area Rect, l *TrendLayout, indices []int, tame Range, mean float64) {
	room := Rect{Left: area.Left + chartMarginLeft, Top: area.Top, Right: area.Right, Bottom: area.Bottom - chartMarginBelow}
	axis, along := fitAxis(tame, room, 10, 10), Ruler{Span: t.Time.View, End: 1}
	shown := t.thin(indices, t.Time.Across(room), axis)
	dots := chart.ContinuousSeries{Style: chart.Style{
		StrokeWidth: chart.Disabled, DotWidth: dotRadius(len(shown)) * float64(c.Scale),
		DotColorProvider: func(_, _ chart.Range, i int, _, _ float64) drawing.Color {
			return drawing.Color(t.Events[shown[i]].Outcome.Color(c.Palette))
		},
	}}
	for _, i := range shown {
		dots.XValues = append(dots.XValues, float64(along.Position(t.Events[i].From)))
		dots.YValues = append(dots.YValues, axis.share(t.Quantity.Values[i]))
	}
	series := []chart.Series{dots}
	if hasMean := !tame.empty() && axis.holds(mean); hasMean {
		series = append(series, chart.ContinuousSeries{
			Style:   chart.Style{StrokeColor: drawing.Color(c.Muted), StrokeWidth: 1, StrokeDashArray: []float64{5, 4}},
			XValues: []float64{0, 1}, YValues: []float64{axis.share(mean), axis.share(mean)},
		})
	}
	ticks := valueTicks(axis.Range, axis.ticks())
	if tame.empty() {
		ticks = nil
	}
	drawn, err := c.Chart(newChart(c, t.timeTicks(c, room.Width()), ticks, series...), area.Between(area.Left+8, area.Right))
	if err != nil {
		c.Centred(area, err.Error(), c.Error)
		return
	}
	axis.Area, l.Time = drawn, t.Time.Across(drawn)
	l.Values = axis
	beyond := beyondMarks{ValueAxis: axis}
	var marks []FindingMark
	for _, i := range shown {
		l.Points = append(l.Points, Point{t.Place(*l, i), i})
		beyond.draw(c, l.Time.Position(t.Events[i].From), t.Quantity.Values[i])
		marks = append(marks, FindingMark{Outcome: t.Events[i].Outcome, Index: i})
	}
	// Among many dots, only those that did not pass get a sign.
	const many = 60
	marks = slices.DeleteFunc(marks, func(m FindingMark) bool { return m.Outcome <= Matched || m.Outcome == Passed && len(shown) > many })
	slices.SortStableFunc(marks, func(a, b FindingMark) int { return cmp.Compare(a.Outcome, b.Outcome) })
	for _, mark := range withRoom(marks, func(m FindingMark) picture.Position { return t.Place(*l, m.Index) }) {
		mark.Outcome.drawSign(c, t.Place(*l, mark.Index))
	}
	t.drawMarks(c, *l)
}

// Place is where an event's dot is, which is on the rim for a value beyond the axis.
func (t *Trend) Place(l TrendLayout, event int) picture.Position {
	area := l.Values.Area
	return picture.At(l.Time.Position(t.Events[event].From), min(max(l.Values.Y(t.Quantity.Values[event]), area.Top), area.Bottom))
}

// thin keeps one of the events that have a value for each spot of the chart.
func (t *Trend) thin(indices []int, along Ruler, axis ValueAxis) (shown []int) {
	const spot = 2 // units
	size := image.Pt(int(max(axis.Area.Width(), 0)/spot)+1, int(max(axis.Area.Height(), 0)/spot)+1)
	taken := make([]bool, size.X*size.Y)
	for _, i := range indices {
		if value := t.Quantity.Values[i]; !math.IsNaN(value) {
			x := min(int((along.Position(t.Events[i].From)-along.Start)/spot), size.X-1)
			if at := int(axis.share(value)*float64(size.Y-1))*size.X + x; !taken[at] {
				taken[at], shown = true, append(shown, i)
			}
		}
	}
	return shown
}

func dotRadius(dots int) float64 {
	switch {
	case dots <= 200:
		return 3
	case dots <= 1500:
		return 2
	}
	return 0.5
}

func (t *Trend) drawMarks(c picture.Canvas, l TrendLayout) {
	area := l.Values.Area
	if t.Highlight.Length() > 0 {
		c.Within(area).Fill(l.Time.Covering(t.Highlight, area).Widen(2), picture.Fade(c.Accent, 0.13))
	}
	if t.Playhead != nil {
		c.Within(area).Vertical(l.Time.Position(*t.Playhead), area, c.Error)
	}
	if i := t.Selected; i >= 0 && l.Time.Shows(t.Events[i].From) && !math.IsNaN(t.Quantity.Values[i]) {
		if outcome := t.Events[i].Outcome; outcome > Matched {
			c.Dot(t.Place(l, i), signSize/2.0+2, c.Text, c.Text)
			outcome.drawSign(c, t.Place(l, i))
			return
		}
		c.Dot(t.Place(l, i), 5, c.Paper, c.Text)
		c.Dot(t.Place(l, i), 1.5, c.Text, c.Text)
	}
}

// Histogram counts the values within a range, in bins of one round width.
func Histogram(values []float64, r Range) []Bin {
	if r.empty() {
		return nil
	}
	r = fitAxis(r, Rect{Bottom: 1}, 0, 0).Range // gives a width to a single value
	edges := present.ValueTicks(r.Lo, r.Hi, min(max(int(2*math.Cbrt(float64(len(values)))), 5)*2, 50))
	width := r.Hi - r.Lo
	if len(edges) > 1 {
		width = edges[1].At - edges[0].At
	}
	// The nudge keeps a round value, such as 0.3, out of the bin below its own.
	index := func(value float64) float64 { return math.Floor(value/width + 1e-9) }
	first := index(r.Lo)
	bins := make([]Bin, int(index(r.Hi)-first)+1)
	for i := range bins {
		bins[i].Range = Range{(first + float64(i)) * width, (first + float64(i+1)) * width}
	}
	for _, value := range values {
		if r.holds(value) {
			bins[int(min(max(index(value)-first, 0), float64(len(bins)-1)))].Count++
		}
	}
	return bins
}

func drawHistogram(c picture.Canvas, area Rect, bins []Bin, noun string) Rect {
	if len(bins) == 0 {
		return Rect{}
	}
	across, up := Range{bins[0].Lo, bins[len(bins)-1].Hi}, Range{}
	for _, bin := range bins {
		up.include(1.2 * float64(bin.Count))
	}
	var bars chart.ContinuousSeries
	for i, bin := range bins {
		bars.XValues = append(bars.XValues, (float64(i)+0.5)/float64(len(bins)))
		bars.YValues = append(bars.YValues, up.share(float64(bin.Count)))
	}
	counts := slices.DeleteFunc(present.ValueTicks(0, max(up.Hi, 4), max(min(int(area.Height()/30), int(up.Hi)), 4)), func(tick present.ValueTick) bool {
		return tick.At > up.Hi // the range reaches 4 at least, so that all ticks are whole numbers
	})
	labels := present.ValueTicks(across.Lo, across.Hi, int(area.Width()/40))
	style := chart.Style{FillColor: drawing.Color(present.Mix(c.Accent, c.Paper, 0.3)), StrokeColor: drawing.ColorTransparent}
	drawn, err := c.Chart(newChart(c, valueTicks(across, labels), valueTicks(up, counts), chart.HistogramSeries{Style: style, InnerSeries: bars}), area)
	if err != nil {
		c.Centred(area, err.Error(), c.Error)
	}
	c.Write(drawn.Left+4, drawn.Top+8, noun+"s", c.Muted)
	return drawn
}

// Figure is the trend under a title, for a file.
func (t Trend) Figure(title string) picture.Figure {
	t.Highlight = signal.Span{}
	return stack(DefaultWidth, titlePart(title), part{300, func(c picture.Canvas, area Rect) {
		t.Draw(c, Rect{Left: area.Left - 8, Top: area.Top, Right: area.Right, Bottom: area.Bottom - 6})
	}}, textPart(replayNote(t.Time, t.Playhead)+"The dots are the "+nounOf(t.Events)+"s, at their starts. The dashed line is the mean."))
}
