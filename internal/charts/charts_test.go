package charts

import (
	"bytes"
	"context"
	"encoding/xml"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/picture"
	"zonescope/internal/store/storetest"
)

const second signal.Time = 1e9

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func seconds(from, to signal.Time) signal.Span {
	return signal.Span{From: from * second, To: to * second}
}

// logOf has one channel, v, with a row a second.
func logOf(rows int, value func(row int) float64) *signal.Log {
	var series signal.Series
	for row := range rows {
		series.Stamps, series.Values = append(series.Stamps, signal.Time(row)*second), append(series.Values, value(row))
	}
	header, column := signal.Header{Channels: []signal.Channel{{Name: "v", Unit: "V"}}}, storetest.Column(series, 97)
	return signal.NewChunkedLog(header, seconds(0, signal.Time(rows)), func(context.Context, int) (signal.Column, error) { return column, nil })
}

// sequence is a pattern that goes through states a, b, … with some conditions, within a deadline.
func sequence(log *signal.Log, params, deadline string, labels ...string) *pattern.Program {
	p := &pattern.Pattern{Params: params}
	for i, label := range labels {
		p.States = append(p.States, pattern.State{Name: string(rune('a' + i)), Label: label, Initial: i == 0})
		p.Transitions = append(p.Transitions, pattern.Transition{From: i, To: i + 1, Guard: deadline})
	}
	p.States = append(p.States, pattern.State{Name: "done", Accepting: true})
	return must(pattern.Compile(p, log.Header, pattern.Options{}))
}

func plotOf(log *signal.Log) *Plot {
	lanes := must(ReadLanes(context.Background(), SourceOf(nil, log), [][]string{{"v"}}, log.Span.To))
	return &Plot{Time: WholeLog(log), Channels: log.Channels, Lanes: lanes}
}

// area has a pixel for each of 1000 columns.
var area = Rect{Left: 80, Top: 10, Right: 1080, Bottom: 290}

func onScreen(draw func(picture.Canvas)) *image.RGBA {
	var screen picture.Screen
	draw(screen.Begin(image.Pt(1100, 300), 1, picture.Light, picture.Light.Window))
	return screen.Image()
}

func (p *Plot) drawn() (l PlotLayout, pixels *image.RGBA) {
	pixels = onScreen(func(c picture.Canvas) { l = p.Draw(c, area) })
	return l, pixels
}

func colorAt(pixels *image.RGBA, x, y float32) color.NRGBA {
	return color.NRGBA(pixels.RGBAAt(int(x), int(y)))
}

func alike(a, b color.NRGBA) bool {
	near := func(x, y uint8) bool { return max(x, y)-min(x, y) <= 2 }
	return near(a.R, b.R) && near(a.G, b.G) && near(a.B, b.B)
}

// words is the texts of a figure, with a bar between each two.
func words(t *testing.T, figure picture.Figure) string {
	t.Helper()
	var svg bytes.Buffer
	var document struct {
		Texts []string `xml:"text>tspan"`
	}
	if err := figure.WriteSVG(&svg); err != nil {
		t.Fatal(err)
	}
	if err := xml.Unmarshal(svg.Bytes(), &document); err != nil {
		t.Fatal(err)
	}
	return "|" + strings.Join(document.Texts, "|") + "|"
}

func expectWords(t *testing.T, figure picture.Figure, wanted ...string) {
	t.Helper()
	got := words(t, figure)
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in %s", want, got)
		}
	}
}

func wave(row int) float64 { return 35 + 15*math.Sin(float64(row)/300) }

// withWild is wave with two rows that an instrument could not measure.
func withWild(row int) float64 {
	if wild, ok := map[int]float64{3000: -9999, 7000: 9.9e37}[row]; ok {
		return wild
	}
	return wave(row)
}

func TestWildValuesLeaveTheValueAxisAsItWas(t *testing.T) {
	clean, _ := plotOf(logOf(10_000, wave)).drawn()
	plot := plotOf(logOf(10_000, withWild))
	if wild, _ := plot.drawn(); wild.Lanes[0].Range != clean.Lanes[0].Range {
		t.Errorf("the axis is %v, and without the wild values %v", wild.Lanes[0].Range, clean.Lanes[0].Range)
	}
	expectWords(t, Sheet{Plot: *plot}.Figure(), "|-9999|", "|9.9e37|")

	plot.Time.View = seconds(2995, 3005)
	if l, _ := plot.drawn(); !l.Lanes[0].holds(-9999) {
		t.Errorf("zoomed in on the wild row, the axis is %v", l.Lanes[0].Range)
	}
}

func TestAThresholdAmongRareSpikesBringsThemIntoView(t *testing.T) {
	log := logOf(10_000, func(row int) float64 { return wave(row) + 2000*float64(row/9999) })
	plot := plotOf(log)
	plot.Thresholds = sequence(log, "", "", "v > 1000").Thresholds()
	if l, _ := plot.drawn(); !l.Lanes[0].holds(2020) {
		t.Errorf("the axis is %v", l.Lanes[0].Range)
	}
}

func TestEachThresholdSaysWhatItIs(t *testing.T) {
	log := logOf(100, wave)
	plot := plotOf(log)
	plot.Thresholds = sequence(log, "height = 40", "", "v < height / 2", "v > height", "height <= v, v >= 3", "80 > v").Thresholds()
	l, _ := plot.drawn()
	var got []string
	for _, line := range l.Lanes[0].Thresholds {
		got = append(got, line.Label())
	}
	if want := []string{"height / 2 = 20", "height = 40", ">= 3", "< 80"}; !slices.Equal(got, want) {
		t.Errorf("the tags are %q, want %q", got, want)
	}
}

func TestASelectedEventIsShadedByPhaseWithItsBestMatchWithin(t *testing.T) {
	log := logOf(1000, func(row int) float64 { return float64(row / 500) })
	plot, program := plotOf(log), sequence(log, "", "", "v < 0.5", "")
	plot.Selection = Selection{
		Verdict: must(match.Score(t.Context(), program, log, seconds(310, 330), match.Options{})), Program: program,
		Occurrence: seconds(120, 900), Phases: [][]signal.Span{{seconds(120, 450)}, {seconds(220, 900)}, nil},
	}
	l, pixels := plot.drawn()
	shade := func(state int) color.NRGBA {
		return present.Mix(picture.Light.Paper, present.StateColor(state), ShadeOpacity)
	}
	for at, want := range map[signal.Time]color.NRGBA{110: picture.Light.Paper, 130: shade(0), 440: shade(0), 460: shade(1), 890: shade(1), 910: picture.Light.Paper} {
		if got := colorAt(pixels, l.Time.Position(at*second), l.Lanes[0].Y(0.53)); !alike(got, want) {
			t.Errorf("at %d s the lane is %v, want %v", at, got, want)
		}
	}
	if got := colorAt(pixels, l.Time.Position(320*second), l.Data.Bottom-3); got != picture.Light.Text {
		t.Errorf("the best match is marked in %v", got)
	}
	expectWords(t, Sheet{Plot: *plot}.Figure(), "|a for 330 s|", "|b for 680 s|", "|best match|")
}

func TestTheCursorsReadingsCoverNoTrace(t *testing.T) {
	plot := plotOf(logOf(111_900, func(row int) float64 { return 1000 + float64(row)/1e6 }))
	plot.Cursors = &[2]signal.Time{111_850 * second, 111_853 * second}
	l, _ := plot.drawn()
	if lane := l.Lanes[0]; lane.Chips[0].Bottom > lane.Area.Top || !lane.holds(1000) || !lane.holds(1000.1118) {
		t.Errorf("the readings end at %v, and the lane is %+v", lane.Chips[0].Bottom, lane.ValueAxis)
	}
	if a, b := l.Cursors[0], l.Cursors[1]; a.Right > b.Left {
		t.Errorf("the tags %v and %v overlap", a, b)
	}
	expectWords(t, Sheet{Plot: *plot}.Figure(), "|A  1 d 7 h 4 min 10 s|", "B  1 d 7 h 4 min 13 s ", "Δt = 3 s|", "|A|1000.11185|B|1000.111853|")
}

func sheetOf(t *testing.T, log *signal.Log, program *pattern.Program, semiring pattern.Semiring) Sheet {
	t.Helper()
	scores := must(survey.Draw(t.Context(), program, log, survey.MapOptions{Semiring: semiring}))
	return Sheet{Plot: *plotOf(log), Map: Map{Time: WholeLog(log), Whole: scores}}
}

// kindAt is what the map's colour says of a stretch.
func kindAt(m *Map, stretch signal.Span) string {
	l := m.LayOut(area, func(room Rect) image.Point { return image.Pt(int(room.Width()), int(room.Height())) })
	at := l.Place(stretch)
	switch c := colorAt(onScreen(func(c picture.Canvas) { m.Draw(c, l, new(Cells)) }), at.X, at.Y); {
	case c.R > c.B:
		return "match"
	case c.B > c.R:
		return "miss"
	}
	return "blank"
}

func TestAFigureOfAReplayShowsOnlyWhatIsDecided(t *testing.T) {
	log := logOf(100, func(int) float64 { return 1 })
	sheet := sheetOf(t, log, sequence(log, "", "c < 20", "v > 0"), pattern.SupInf)
	sheet.Plot.Playhead, sheet.Map.Playhead = new(42*second), new(42*second)
	if before, after := kindAt(&sheet.Map, seconds(33, 40)), kindAt(&sheet.Map, seconds(33, 44)); before != "match" || after != "blank" {
		t.Errorf("a stretch before the playhead looks like a %s, and one across it like a %s", before, after)
	}
	if l, pixels := sheet.Plot.drawn(); colorAt(pixels, l.Time.Position(42*second), l.Data.Centre().Y+20) != picture.Light.Error {
		t.Error("the plot has no playhead")
	}
	expectWords(t, sheet.Figure(), "Replayed up to 42 s")
}

func TestAStrictTieIsPaintedAndNamedAsAMiss(t *testing.T) {
	log := logOf(100, func(int) float64 { return 0 })
	for label, want := range map[string]string{"v < 0": "miss", "v <= 0": "match"} {
		sheet := sheetOf(t, log, sequence(log, "", "c < 20", label), pattern.SupInf)
		if got := kindAt(&sheet.Map, seconds(33, 40)); got != want {
			t.Errorf("%s looks like a %s", label, got)
		}
		expectWords(t, sheet.Figure(), map[string]string{"miss": "|miss by 0 (a tie)|", "match": "|0 match|"}[want])
	}
}

func TestTheLegendKeepsWildScoresBeyondItsEnds(t *testing.T) {
	log := logOf(10_000, withWild)
	sheet := sheetOf(t, log, sequence(log, "", "c < 20", "v > 40"), pattern.SupInf)
	if scale := sheet.Map.Scale(false); math.Abs(scale.Lowest+20) > 1 || math.Abs(scale.Highest-10) > 1 {
		t.Errorf("the colours run from %v to %v, want from -20 to 10", scale.Lowest, scale.Highest)
	}
	expectWords(t, sheet.Figure(), "+9.9e37|match|")
}

func TestTheLegendReachesTheBestEvent(t *testing.T) {
	log := logOf(100, func(row int) float64 { return float64(row) })
	sheet := sheetOf(t, log, sequence(log, "", "c < 20", "v > 90"), pattern.SupInf)
	coarse := *sheet.Map.Whole
	coarse.Exact, coarse.Tolerance, coarse.Highest, coarse.Best = false, 0.75, 8.5, 8.5
	sheet.Map.Whole = &coarse
	expectWords(t, sheet.Figure(), "|0|at most +9.25|match|")
	sheet.Map.Events = must(survey.Events(t.Context(), sequence(log, "", "c < 20", "v > 90"), log, survey.EventOptions{}))
	expectWords(t, sheet.Figure(), "|0|+9|match|")
	sheet.Map.Playhead = new(95 * second)
	sheet.Map.Events = must(survey.Events(t.Context(), sequence(log, "", "c < 20", "v > 90"), log, survey.EventOptions{Span: seconds(0, 95)}))
	expectWords(t, sheet.Figure(), "|0|+4|match|")
	sheet.Map.Playhead, sheet.Map.Events = new(50*second), nil
	expectWords(t, sheet.Figure(), "|match|no run|")
	if _, best := sheet.Map.extremes(); !math.IsNaN(best) {
		t.Errorf("before the first event the legend reaches %v", best)
	}
}

func TestTheLegendNamesAnInfiniteTotal(t *testing.T) {
	log := logOf(20, func(int) float64 { return 1 })
	loop := &pattern.Pattern{
		States:      []pattern.State{{Name: "a", Label: "v > 0", Initial: true}, {Name: "done", Accepting: true}},
		Transitions: []pattern.Transition{{From: 0, To: 0}, {From: 0, To: 1}},
	}
	sheet := sheetOf(t, log, must(pattern.Compile(loop, log.Header, pattern.Options{})), pattern.MaxPlus)
	expectWords(t, sheet.Figure(), ":|∞ (a loop adds without limit)|no run|")
}

func TestWithNoDeadlineTheDurationsFitTheMatches(t *testing.T) {
	log := logOf(5000, func(row int) float64 { return float64(min(row%1000/12, 1)) })
	m := sheetOf(t, log, sequence(log, "", "", "v < 0.5"), pattern.SupInf).Map
	if up := m.upwards(); up.To < 12*second || up.To > 24*second {
		t.Errorf("matches of 12 s are shown up to %v", up.To)
	}
	m.Selection = seconds(0, 900)
	if up := m.upwards(); up.To < 900*second {
		t.Errorf("a selection of 900 s is shown up to %v", up.To)
	}
}

func TestATraceIsABandWhereMostOfItsValuesHaveWords(t *testing.T) {
	for values, bands := range map[int]int{3: 1, 5: 0} {
		log := logOf(100, func(row int) float64 { return float64(row / 10 % values) })
		log.Channels[0].Names = signal.NewNames([]signal.Name{{Word: "Off"}, {Word: "On", Low: 1, High: 1}})
		plot := plotOf(log)
		plot.Cursors = &[2]signal.Time{15 * second, 25 * second}
		layout, _ := plot.drawn()
		readings := plot.Readings(plot.Lanes[0].Traces[0])
		if len(layout.Lanes[0].Bands) != bands || readings[0].Value != "1 (On)" || readings[1].Value != "2" {
			t.Errorf("%d values give %d bands and the readings %v", values, len(layout.Lanes[0].Bands), readings)
		}
	}
}
