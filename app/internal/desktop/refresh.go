package desktop

import (
	"cmp"
	"path/filepath"
	"slices"

	"zonescope"
	"zonescope/app/internal/workbench"
	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/pane/advice"
	"zonescope/internal/wording"
)

// panes connects the panes to the workbench: input goes there in wiring.go, and changes come back here.
type panes struct {
	*window
	// demand is what the plan asks of the open pattern. Waived describes the waivers on the selection.
	demand wording.Demand
	waived []string
}

// refresh shows what has changed in the workbench.
func (pn *panes) refresh(c workbench.Change) {
	c |= pn.followDemand()
	if c.Has(workbench.LogReplaced | workbench.LogReread | workbench.LogGrew) {
		pn.showLog(c)
	}
	if c.Has(workbench.DraftChanged) {
		pn.showDraft(c.Has(workbench.PatternReplaced))
	}
	if c.Has(workbench.DraftChanged | workbench.ProjectChanged) {
		pn.showRequirement()
		pn.showTitle()
	}
	if c.Has(workbench.BasisChanged) {
		pn.showBasis()
	}
	// A new basis makes each result stale, and a halt ends the wait for it.
	outdated := workbench.BasisChanged | workbench.Halted
	if c.Has(workbench.CurvesChanged) {
		pn.showCurves()
	}
	if c.Has(workbench.EventsChanged | workbench.CurvesChanged | outdated) {
		pn.showMargins()
	}
	if c.Has(workbench.MapChanged | outdated) {
		pn.showMap()
	} else if c.Has(workbench.StatusChanged) && !pn.hasLog() {
		pn.resultMap.SetMessage(pn.whyNoMap()) // it says what a followed log is waiting for
	}
	if c.Has(workbench.EventsChanged | outdated) {
		pn.showEvents()
	}
	if c.Has(workbench.EventsChanged | workbench.RemarksChanged) {
		pn.marks.refresh()
	}
	if c.Has(workbench.SelectionChanged | workbench.BasisChanged) {
		pn.showSelection(c.Has(workbench.SelectionChanged))
	}
	if s := pn.bench.Selector.Selection(); c.Has(workbench.SelectionChanged | workbench.OccurrenceChanged) {
		var occurrence signal.Span
		if s.Event != nil {
			occurrence = s.Event.Span
		}
		if s.Verdict != nil {
			pn.why.SetOccurrence(explainer(s.Basis), s.Verdict, occurrence, s.Phases)
		}
		pn.plot.SetOccurrence(occurrence, s.Phases)
		pn.showOpenCase(c.Has(workbench.SelectionChanged))
	} else if c.Has(workbench.BasisChanged) {
		pn.showOpenCase(false)
	}
	if c.Has(workbench.ReplayChanged | workbench.BasisChanged | workbench.SelectionChanged | workbench.OccurrenceChanged) {
		pn.showReplay()
	}
	pn.signals.refresh(c)
	pn.showCounts()
	pn.showCompare(c)
	pn.checks.refresh(c)
	pn.statusBar.refresh()
	pn.notice.refresh()
	pn.menus.update()
	dropHiddenFocus(pn.Canvas())
}

func (pn *panes) showLog(c workbench.Change) {
	log, replaced := pn.bench.Reader.Log(), c.Has(workbench.LogReplaced)
	if log == nil {
		return
	}
	pn.tail.extendAxis(log, replaced)
	adjusted := c.Has(workbench.LogAdjusted)
	if adjusted {
		pn.plot.Moved()
	}
	if replaced || adjusted {
		pn.channels.SetChannels(log.Channels)
	}
	if replaced || c.Has(workbench.LogReread) && !adjusted {
		pn.plot.SetLog(log.Log) // the new basis brings the source
	} else {
		pn.plot.Grow(log.Log)
		pn.plot.SetSource(pn.bench.Channels.Source())
	}
}

func (pn *panes) showDraft(replaced bool) {
	draft := pn.bench.Editor.Draft()
	pn.editor.SetHeader(pn.bench.Channels.Header())
	if replaced {
		pn.editor.Open(draft.Pattern)
	} else {
		pn.editor.SetPattern(draft.Pattern)
	}
	pn.editor.SetCurves(pn.bench.Editor.Draft().Options().Curves)
	pn.editor.SetBindings(pn.bench.Editor.Draft().Bindings())
	pn.editor.SetProblems(pn.bench.Matcher.Problems())
	pn.editor.SetSource(draft.Text, draft.Unreadable)
	if len(draft.Pattern.States) > 0 || draft.IsRequirement() {
		pn.layout.countProblems(pn.bench.Matcher.Problems())
	} else {
		pn.layout.countProblems(nil) // a blank page is no mistake
	}
}

func (pn *panes) showRequirement() {
	source := pn.bench.Editor.Draft().Requirement
	check, edited := pn.bench.Project.OpenCheck()
	pn.editor.SetRequirement(source.Text, source.STL, pn.bench.Matcher.Requirement().Reading(), check != nil && !edited)
}

func (pn *panes) showTitle() {
	title, unsaved := pn.exporter.patternTitle(), ""
	if d := pn.bench.Editor.Draft(); !d.IsRequirement() {
		title = d.Name()
	}
	if pn.bench.Project.Dirty() {
		unsaved = " (unsaved)"
	}
	if path := pn.bench.Project.Path(); path != "" {
		title = filepath.Base(path) + unsaved + ": " + title
	} else {
		title += unsaved
	}
	if log := pn.bench.Reader.Log(); log != nil {
		title += " on " + log.Name()
	}
	if title := title + " – " + zonescope.Name(); title != pn.Title() {
		pn.SetTitle(title)
	}
}

func (pn *panes) showBasis() {
	if !pn.hasLog() {
		return
	}
	pn.plot.SetSource(pn.bench.Channels.Source())
	deriver{pn.window}.show()
	pn.channels.SetNamedValues(pn.bench.Channels.NamedValues())
	pn.channels.SetExpressions(pn.bench.Editor.Draft().Pattern.Expressions())
	if b := pn.bench.Matcher.Basis(); b == nil || b.Program == nil {
		pn.plot.SetThresholds(nil)
	} else {
		pn.plot.SetThresholds(b.Program.Thresholds())
	}
	pn.lanes.update()
}

func (pn *panes) showMap() {
	maps := pn.bench.Matcher.Maps()
	shown := maps.Any()
	pn.shareRoom()
	pn.resultMap.SetMessage(pn.whyNoMap())
	pn.resultMap.SetMap(shown)
	pn.resultMap.SetDetail(maps.Detail)
	if shown != nil {
		pn.resultMap.SetStale(pn.bench.Matcher.Stale(maps.Basis) || shown.Semiring != pn.bench.Matcher.Score())
	}
	if shown != nil && shown.Semiring == pattern.SupInf {
		pn.events.SetReach(shown.Lowest)
	}
	pn.toolbar.show(pn.bench.Matcher.Score(), !pn.bench.Editor.Draft().IsRequirement() || pn.bench.Matcher.Basis().Mapped() != nil)
}

func (pn *panes) showEvents() {
	found := pn.bench.Matcher.Findings()
	if found.Cases != nil {
		pn.events.SetCases(found.Cases, pn.summarizeCases(found))
	} else if why := pn.whyNoEvents(found); why != "" {
		pn.events.SetMessage(why)
	} else {
		pn.events.SetMeasures(found.Program.Measures(), found.Log.Tick)
		pn.events.SetEvents(explainer(found.Basis), found.Events, found.Closest)
		pn.events.SetSelection(pn.bench.Selector.Selection().Verdict)
		if found.Untriggered && len(found.Events) == 0 {
			pn.events.SetUntriggered(found.Pattern)
		}
	}
	pn.events.SetThreshold(pn.bench.Editor.Draft().Threshold())
	pn.events.SetStale(pn.bench.Matcher.Stale(found.Basis))
	pn.plot.SetEvents(found.Events)
	pn.plot.SetCases(found.Cases)
	pn.resultMap.SetEvents(found.Events)
}

func bestOf(events []survey.Event) survey.Event {
	return slices.MaxFunc(events, func(a, b survey.Event) int { return cmp.Compare(a.Best.Score, b.Best.Score) })
}

// whyNoMap says what is needed for a map, or else that one is under way.
func (pn *panes) whyNoMap() string {
	switch draft, faults := pn.bench.Editor.Draft(), pn.bench.Matcher.Problems().Errors(); {
	case pn.bench.Reader.Awaited() != "":
		return awaiting(pn.bench) + "."
	case pn.bench.Reader.Log() == nil:
		return "Open a log, or drop one on the window."
	case draft.IsRequirement() && len(faults) > 0:
		return "The requirement cannot be checked yet: " + advice.Reword(faults[0].Message)
	case draft.IsRequirement() && pn.bench.Matcher.Halt() == nil:
		return "Checking…"
	case draft.Unreadable != nil:
		return "The pattern's text has an error: see the Source tab."
	case len(draft.Pattern.States) == 0 && !draft.IsRequirement():
		return "Type what to look for (Ctrl+F), draw a pattern on the left, or choose one from Templates."
	case len(faults) > 0:
		return "The pattern cannot run yet: " + advice.Reword(faults[0].Message)
	case pn.bench.Matcher.Halt() != nil:
		return sentence(pn.bench.Matcher.Halt())
	}
	return "Drawing the map…"
}

// whyNoEvents is empty where the table can speak for itself.
func (pn *panes) whyNoEvents(found workbench.Findings) string {
	switch checking := pn.bench.Editor.Draft().IsRequirement(); {
	case checking && (pn.bench.Matcher.Basis() == nil || pn.bench.Matcher.Halt() != nil):
		return "The verdict and the cases of the requirement will be listed here."
	case checking:
		return "Checking…"
	case found.Basis == nil && (pn.bench.Matcher.Basis() == nil || pn.bench.Matcher.Halt() != nil):
		return "The places where the pattern occurs will be listed here."
	case found.Basis == nil:
		return "Finding events…"
	case len(found.Events) == 0 && pn.bench.Player.Replay().At != nil:
		return "No event before the playhead."
	case len(found.Events) == 0 && !found.Complete && pn.bench.Reader.Following():
		return "No event so far."
	case len(found.Events) == 0 && pn.bench.Matcher.Searching():
		return "Finding events…"
	case len(found.Events) == 0 && !found.Complete:
		return "No event was found before the matching stopped."
	case len(found.Events) == 0 && found.Closest == nil && !found.Untriggered && len(pn.bench.Matcher.Problems()) > 0:
		return "Nothing matches: see the Problems tab."
	}
	return ""
}

func explainer(b *workbench.Basis) *explain.Explainer {
	return explain.New(b.Pattern, b.Program, b.Log)
}

func (pn *panes) showSelection(fresh bool) {
	s := pn.bench.Selector.Selection()
	var run []int
	if s.Verdict != nil && !pn.bench.Matcher.Stale(s.Basis) && !pn.bench.Editor.Draft().IsRequirement() {
		for _, stay := range s.Verdict.Run {
			run = append(run, stay.Edge)
		}
	}
	pn.editor.SetRun(run)
	if !fresh {
		return
	}
	pn.resultMap.SetSelection(s.Verdict)
	pn.events.SetSelection(s.Verdict)
	if s.Verdict == nil {
		var unscored *match.Verdict
		if s.Stretch.Length() > 0 && s.Case == nil {
			unscored = &match.Verdict{Stretch: s.Stretch}
		}
		pn.plot.SetSelection(unscored, nil)
		pn.why.SetVerdict(nil, nil)
		return
	}
	pn.plot.SetSelection(s.Verdict, s.Program)
	pn.why.SetVerdict(explainer(s.Basis), s.Verdict)
	if s.Picked {
		pn.axis.Reveal(s.Span())
	}
}

func (pn *panes) showReplay() {
	replay, found := pn.bench.Player.Replay(), pn.bench.Matcher.Findings()
	if pn.bench.Matcher.Stale(found.Basis) || replay.At == nil && !pn.bench.Reader.Following() {
		found.Alive = nil
	}
	pn.editor.SetGlow(found.Alive)
	pn.replayBar.offer(pn.bench.Player.Speeds())
	pn.plot.SetPlayhead(replay.At)
	pn.resultMap.SetPlayhead(replay.At)
	moved := pn.replayBar.show(replay, pn.axis)
	if moved && replay.At != nil {
		pn.keepInView(*replay.At)
	}
}

// keepInView turns the page when the playhead leaves it.
func (pn *panes) keepInView(t signal.Time) {
	if view := pn.axis.View(); t < view.From || t > view.To {
		from := t - view.Length()/10
		pn.axis.SetView(signal.Span{From: from, To: from + view.Length()})
	}
}

// showCounts shows how many events there would be with another grouping, or with other
// values of the parameters. The latter are counted only while their sliders are in sight.
func (pn *panes) showCounts() {
	if shortest := pn.bench.Counter.CountShortest(); pn.bench.Player.Replay().At == nil {
		pn.events.OfferShortest(shortest)
	} else {
		pn.events.OfferShortest(0) // the table has only the events before the playhead
	}
	var sliders []workbench.SliderValues
	if pn.hasLog() && pn.layout.details.Selected().Content == pn.editor.Parameters() {
		pn.editor.SetEventCount(pn.bench.Counter.EventCount)
		for _, slider := range pn.editor.Sliders() {
			sliders = append(sliders, workbench.SliderValues(slider))
		}
	}
	pn.bench.Counter.CountEvents(sliders)
}
