package events

import (
	"cmp"
	"image/color"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/table"
	"zonescope/internal/picture"
	"zonescope/internal/requirement"
	"zonescope/internal/wording"
	"zonescope/ui/timeline"
)

// Why says why the selected stretch scored as it did, with its run as a short table.
type Why struct {
	widget.BaseWidget
	title, stretch *widget.Label
	text           *prose
	run            *fyne.Container
	scroll         *container.Scroll
	*whyState
}

// whyState is behind a pointer because [Why] was released as a comparable type.
type whyState struct {
	demand  wording.Demand
	waivers []string
	wall    bool
	again   func() // shows what the pane was last given
}

// NewWhy is the pane with nothing selected.
func NewWhy() *Why {
	w := &Why{
		stretch: table.Caption(""), title: &widget.Label{TextStyle: fyne.TextStyle{Bold: true}},
		text: newProse(), run: container.New(layout.NewCustomPaddedVBoxLayout(0)), whyState: &whyState{},
	}
	w.stretch.Alignment = fyne.TextAlignTrailing
	w.scroll = container.NewVScroll(w.text)
	w.text.below, w.text.grown = w.run, w.scroll.Refresh
	w.ExtendBaseWidget(w)
	w.SetVerdict(nil, nil)
	return w
}

// CreateRenderer is for Fyne.
func (w *Why) CreateRenderer() fyne.WidgetRenderer {
	bar := container.NewBorder(nil, nil, w.title, nil, container.NewVBox(layout.NewSpacer(), w.stretch, layout.NewSpacer()))
	return widget.NewSimpleRenderer(container.NewBorder(bar, nil, nil, nil, table.NewPaper(w.scroll)))
}

// Follow makes the pane write times as an axis does: elapsed, or by the clock.
func (w *Why) Follow(axis *timeline.Axis) {
	w.wall = axis.Wall()
	axis.Attach(timeline.Pane{Refresh: func() {
		if w.wall != axis.Wall() {
			w.wall = axis.Wall()
			w.again()
		}
	}})
}

// SetVerdict explains a verdict. For nil the pane says how to select a stretch.
func (w *Why) SetVerdict(explainer *explain.Explainer, verdict *match.Verdict) {
	w.SetOccurrence(explainer, verdict, signal.Span{}, nil)
}

// SetOccurrence explains the event whose best match is a verdict: see [explain.Explainer.Occurrence].
func (w *Why) SetOccurrence(explainer *explain.Explainer, verdict *match.Verdict, event signal.Span, phases [][]signal.Span) {
	defer w.Refresh()
	w.again, w.title.Text = func() { w.SetOccurrence(explainer, verdict, event, phases) }, "Why this score"
	w.scroll.Offset, w.run.Objects = fyne.Position{}, nil
	if verdict == nil {
		w.stretch.SetText("")
		w.text.paragraphs = [][]styledText{note("Click an event or the map, or Shift-drag over a stretch of the signal, to see how it scores and why.")}
		return
	}
	x := explainer.OnWallClock(w.wall).Occurrence(verdict, event, phases)
	w.stretch.SetText(x.Stretch)
	w.text.paragraphs = [][]styledText{headline(x.Phrases, verdict)}
	if w.demand.Judges(verdict) {
		w.text.paragraphs[0][0] = w.judged(verdict)
		if w.demand.HasThreshold && verdict.Limit != nil {
			x.Notes = append(x.Notes, "It scores "+explainer.Margin(verdict)+", and an event needs "+present.Quantity(w.demand.Threshold, verdict.Limit.Unit)+".")
		}
	}
	for _, text := range slices.Concat(w.waivers, x.Notes) {
		w.text.paragraphs = append(w.text.paragraphs, note(text))
	}
	if wall := explainer.Clock().Wall(cmp.Or(event, verdict.Stretch).From, 0); wall != "" && !w.wall {
		w.text.paragraphs = append(w.text.paragraphs, note("By the clock it starts at "+wall+"."))
	}
	if len(x.Run) > 0 {
		w.run.Objects = runRows(x, explain.Matches(verdict))
	}
}

// SetDemand says what a check asks of the pattern, and has a sentence for each waiver on the
// selection. It takes effect with the next explanation.
func (w *Why) SetDemand(demand wording.Demand, waivers []string) {
	w.demand, w.waivers = demand, waivers
}

// judged is the opening of the explanation for a pattern that is forbidden or required.
func (w *Why) judged(v *match.Verdict) styledText {
	word, outcome := "No failure", charts.Passed
	switch isEvent := w.demand.IsEvent(v); {
	case w.demand.Require && isEvent:
		word = "PASS"
	case w.demand.Require:
		word, outcome = "No event", charts.Undecided // another stretch may be one
	case isEvent && len(w.waivers) > 0:
		word, outcome = "WAIVED", charts.Waived
	case isEvent:
		word, outcome = "FAIL", charts.Failed
	}
	return styledText{text: strings.TrimSuffix(word+", "+w.demand.Margin(v), ", "), style: fyne.TextStyle{Bold: true}, ink: outcome.Color}
}

// SetCase explains one of some cases. For nil the pane says how to open one.
func (w *Why) SetCase(cases *charts.Cases, open *charts.OpenCase) {
	defer w.Refresh()
	w.again, w.title.Text = func() { w.SetCase(cases, open) }, "Why this verdict"
	w.scroll.Offset, w.run.Objects = fyne.Position{}, nil
	if open == nil {
		w.stretch.SetText("")
		w.text.paragraphs = [][]styledText{note("Click a case in the table, or its sign above the plot, to see why it passes or fails.")}
		return
	}
	c, clock := open.Case, present.NewClock(cases.Log.Header, cases.Log.Span)
	from, to := clock.MomentOn(w.wall, requirement.Round(c.From)), clock.MomentOn(w.wall, requirement.Round(c.To))
	w.stretch.SetText(strings.Join(slices.Compact([]string{from, to}), " to "))
	verdict := strings.ToUpper(open.Outcome.String())
	if margin := marginOf(c); margin != "" {
		verdict += ", " + margin
	}
	why := "…"
	if open.Why != "" {
		why = open.WhyOn(w.wall) + "."
	}
	w.text.paragraphs = [][]styledText{{
		{text: verdict + ": ", style: fyne.TextStyle{Bold: true}, ink: open.Outcome.Color},
		{text: why, ink: usualInk},
	}}
	for _, text := range append(slices.Clip(w.waivers), "What is asked: "+cases.Requirement.Sentences[c.Sentence].Reading) {
		w.text.paragraphs = append(w.text.paragraphs, note(text))
	}
}

func note(text string) []styledText { return []styledText{{text: text, ink: table.Muted}} }

func headline(phrases []explain.Phrase, verdict *match.Verdict) []styledText {
	texts := make([]styledText, len(phrases))
	for i, phrase := range phrases {
		texts[i] = styledText{
			text:  phrase.Text,
			style: fyne.TextStyle{Bold: phrase.Role == explain.Result || phrase.Role == explain.Condition, Italic: phrase.Role == explain.State},
			ink: func(p picture.Palette) color.NRGBA {
				if phrase.Role == explain.Result && !verdict.Semiring.Totals() {
					return p.Verdict(explain.Matches(verdict))
				}
				return p.Text
			},
		}
	}
	return texts
}

// runRows is the table of a run. Of a long run it has the stays around the limiting one.
func runRows(x explain.Explanation, matches bool) []fyne.CanvasObject {
	const most = 24
	limiting := slices.IndexFunc(x.Run, func(step explain.Step) bool { return step.Limiting })
	first := max(min(limiting-most/2, len(x.Run)-most), 0)
	steps := x.Run[first:min(first+most, len(x.Run))]

	columns := []table.Column{{Title: "State"}, {Title: "From", Trailing: true}, {Title: "Lasts", Trailing: true}, {Title: x.WeightTitle, Trailing: true}}
	lines := [][]table.Cell{table.Headings(columns)}
	omit := func(count int, side string) {
		if count > 0 {
			lines = append(lines, []table.Cell{{Text: strconv.Itoa(count) + side, Ink: table.Muted}, {}, {}, {}})
		}
	}
	omit(first, " earlier")
	for _, step := range steps {
		weight := table.Cell{Text: step.Weight}
		if step.Limiting {
			weight.Bold, weight.Ink = true, func(p picture.Palette) color.NRGBA { return p.Verdict(matches) }
		}
		state := table.Cell{Text: step.State, Dot: func(picture.Palette) color.NRGBA { return present.StateColor(step.Location) }}
		lines = append(lines, []table.Cell{state, {Text: step.From}, {Text: step.Lasts}, weight})
	}
	omit(len(x.Run)-first-len(steps), " later")

	rows := make([]fyne.CanvasObject, len(lines))
	for _, cells := range lines {
		for i := 1; i < len(columns); i++ {
			columns[i].Fit(cells[i].Text)
		}
	}
	for i, cells := range lines {
		row := table.NewRow()
		row.Set(columns, cells, false)
		rows[i] = row
	}
	return rows
}
