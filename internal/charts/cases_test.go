package charts

import (
	"image"
	"math"
	"slices"
	"testing"

	"zonescope/engine/signal"
	"zonescope/internal/picture"
	"zonescope/internal/requirement"
)

// dip falls to 0 V at 20 s, 120 s, and so on. It comes back at 1 V/s, but the second time at a fifth of that.
func dip(row int) float64 {
	since, rate := row%100-20, 1.0
	if row/100 == 1 {
		rate = 0.2
	}
	if since < 0 {
		return 20
	}
	return min(float64(since)*rate, 20)
}

func casesOf(t *testing.T, log *signal.Log, text string) *Cases {
	r := must(requirement.Compile(requirement.Source{Text: text}, &log.Header, requirement.Options{}))
	monitor := r.Start(signal.Always)
	list := must(monitor.Finish(t.Context(), log, log.Span.To))
	return NewCases(r, monitor.View(), log, list)
}

func TestCasesAreShadedByTheirVerdicts(t *testing.T) {
	log := logOf(230, dip)
	p := plotOf(log)
	p.Cases = casesOf(t, log, "when v == 0, within 15 s, v > 9.5 for 20 s")
	l, pixels := p.drawn()
	var outcomes []Outcome
	for _, f := range p.Cases.Findings {
		outcomes = append(outcomes, f.Outcome)
	}
	if !slices.Equal(outcomes, []Outcome{Passed, Failed, Undecided}) {
		t.Fatalf("the cases are %v", outcomes)
	}
	// shades has the colours of ten pixels side by side, below the trace.
	shades := func(at signal.Time) (colors [][3]int) {
		for x := range 10 {
			c := colorAt(pixels, l.Time.Position(at*second)+float32(x), l.Data.Bottom-3)
			colors = append(colors, [3]int{int(c.R), int(c.G), int(c.B)})
		}
		return slices.Compact(colors)
	}
	deadline, hold, failed, between := shades(22)[0], shades(42)[0], shades(125)[0], shades(82)[0]
	if deadline[1] <= deadline[0] || hold[0] >= deadline[0] || failed[0] <= failed[1] || between != [3]int{255, 255, 255} {
		t.Errorf("the deadline is %v, the hold %v, the failure %v, and between cases it is %v", deadline, hold, failed, between)
	}
	if len(shades(223)) < 3 || len(shades(125)) > 1 {
		t.Errorf("only the undecided case should be hatched: it has %v, and the failed one %v", shades(223), shades(125))
	}
}

func TestALimitCurveStartsAnewInEachCase(t *testing.T) {
	const text = "when v == 0, for 40 s, v >= table(elapsed(), 0 s: -2, 40 s: 18)"
	for _, rows := range []int{300, 10_000} { // many cases are read in another way than a few
		log := logOf(rows, dip)
		cases := casesOf(t, log, text)
		p := plotOf(log)
		p.Curves = must(cases.Limits(t.Context(), signal.Always))
		margins := must(cases.Margins(t.Context(), signal.Always))
		for row := range rows {
			at, limit := signal.Time(row)*second, math.NaN()
			if since := row%100 - 20; 0 <= since && since < 40 {
				limit = float64(since)/2 - 2
			}
			gotLimit, gotMargin := p.ValueAt(p.Curves[0].Trace, at), p.ValueAt(margins[0], at)
			if math.IsNaN(gotLimit) != math.IsNaN(limit) || math.IsNaN(gotMargin) != math.IsNaN(limit) ||
				math.Abs(gotLimit-limit) > 1e-6 || math.Abs(gotMargin-dip(row)+limit) > 1e-6 {
				t.Fatalf("at %d s of %d the limit is %g and the margin %g, want %g and %g", row, rows, gotLimit, gotMargin, limit, dip(row)-limit)
			}
		}
		if l, _ := p.drawn(); len(l.Lanes[0].Curves) != 1 {
			t.Error("the limit is not in its channel's lane")
		}
	}
}

func TestAnOpenCaseHasALaneForEachPart(t *testing.T) {
	log := logOf(200, dip)
	cases := casesOf(t, log, "while v >= 0, when v == 0, within 15 s, v > 9.5")
	expectWords(t, must(CaseFigure(t.Context(), cases.Requirement, cases.View, log, cases.List[1])),
		"|while v >= 0|", "|when v == 0|", "|at some moment within 15 s:|", "|v > 9.5|", "|deadline 15 s|", "|over by 6.5 V|")
}

func TestCasesAreOverlaidUpToTheirDeadlines(t *testing.T) {
	log := logOf(200, dip)
	cases := casesOf(t, log, "when v == 0, within 30 s, v > 0.1")
	o, quantities := cases.Overlay(), cases.Quantities()
	o.Trace, o.Color, o.View = plotOf(log).Lanes[0].Traces[0], quantities[0], o.Fit()
	if err := o.ReadLimits(t.Context()); err != nil || o.View.To < 30*second {
		t.Fatalf("the view is %v; %v", o.View, err)
	}
	expectWords(t, must(o.Figure(t.Context(), "")), "|v [V] in 2 cases, by the time from their trigger|", "|> 0.1|")
	took := quantities[slices.IndexFunc(quantities, func(q Quantity) bool { return q.Name == "took" })]
	if !slices.Equal(took.Values, []float64{1, 1}) {
		t.Errorf("they took %v", took.Values)
	}
}

func TestTheMarginsPutAFailureBelowZero(t *testing.T) {
	log := logOf(200, dip)
	m := Margins{Time: WholeLog(log), Cases: casesOf(t, log, "when v == 0, within 15 s, v > 9.5")}
	m.Traces = must(m.Cases.Margins(t.Context(), signal.Always))
	var l MarginsLayout
	onScreen(func(c picture.Canvas) { l = m.Draw(c, area) })
	places := map[int]image.Point{}
	for _, point := range l.Points {
		places[point.Event] = image.Pt(int(point.X), int(point.Y))
	}
	for i, want := range []picture.Position{picture.At(l.Time.Position(35*second), l.Values.Y(5.5)), picture.At(l.Time.Position(135*second), l.Values.Y(-6.5))} {
		if places[i] != image.Pt(int(want.X), int(want.Y)) {
			t.Errorf("case %d is at %v, want %v", i, places[i], want)
		}
	}
}
