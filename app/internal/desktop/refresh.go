package desktop

import (
	"cmp"
	"slices"

	"zonescope"
	"zonescope/app/internal/workbench"
	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// refresh shows what has changed in the workbench.
func (w *window) refresh(c workbench.Change) {
	if c.Has(workbench.LogReplaced | workbench.LogReread | workbench.LogGrew) {
		w.showLog(c)
	}
	if c.Has(workbench.DraftChanged) {
		w.showDraft(c.Has(workbench.PatternReplaced))
	}
	if c.Has(workbench.BasisChanged) {
		w.showBasis()
	}
	// A new basis makes each result stale, and a halt ends the wait for it.
	outdated := workbench.BasisChanged | workbench.Halted
	if c.Has(workbench.MapChanged | outdated) {
		w.showMap()
	}
	if c.Has(workbench.EventsChanged | outdated) {
		w.showEvents()
	}
	if c.Has(workbench.EventsChanged | workbench.RemarksChanged) {
		w.showRemarks()
	}
	if c.Has(workbench.SelectionChanged | workbench.BasisChanged) {
		w.showSelection(c.Has(workbench.SelectionChanged))
	}
	if s := w.bench.Selection(); c.Has(workbench.SelectionChanged | workbench.OccurrenceChanged) {
		var occurrence signal.Span
		if s.Event != nil {
			occurrence = s.Event.Span
		}
		if s.Verdict != nil {
			w.why.SetOccurrence(explainer(s.Basis), s.Verdict, occurrence, s.Phases)
		}
		w.plot.SetOccurrence(occurrence, s.Phases)
	}
	if c.Has(workbench.ReplayChanged | workbench.BasisChanged | workbench.SelectionChanged | workbench.OccurrenceChanged) {
		w.showReplay()
	}
	w.showCounts()
	w.showCompare(c)
	w.followWorkbench(c)
	w.showStatus()
	w.showNotice()
	w.menus.update()
}

func (w *window) showLog(c workbench.Change) {
	log, replaced := w.bench.Log(), c.Has(workbench.LogReplaced)
	if log == nil {
		return
	}
	if w.extendAxis(log, replaced); replaced {
		w.channels.SetChannels(log.Channels)
		w.editor.SetHeader(&log.Header)
	}
	if w.plot.SetLog(log.Log); c.Has(workbench.LogGrew) {
		w.plot.SetEvaluator(w.bench.Evaluator())
	}
}

func (w *window) showDraft(replaced bool) {
	draft := w.bench.Draft()
	if replaced {
		w.editor.Open(draft.Pattern)
	} else {
		w.editor.SetPattern(draft.Pattern)
	}
	w.editor.SetBindings(w.bench.Bindings())
	w.editor.SetProblems(w.bench.Problems())
	w.editor.SetSource(draft.Text, draft.Unreadable)
	if len(draft.Pattern.States) > 0 {
		w.layout.countProblems(w.bench.Problems())
	} else {
		w.layout.countProblems(nil) // a blank page is no mistake
	}
	if title := w.title(); title != w.Title() {
		w.SetTitle(title)
	}
}

func (w *window) title() string {
	title := w.bench.PatternName()
	if w.bench.Dirty() {
		title += " (unsaved)"
	}
	if log := w.bench.Log(); log != nil {
		title += " on " + log.Name()
	}
	return title + " – " + zonescope.Name()
}

func (w *window) showBasis() {
	if !w.hasLog() {
		return
	}
	w.plot.SetEvaluator(w.bench.Evaluator())
	w.channels.SetNamedValues(w.bench.NamedValues())
	w.channels.SetExpressions(w.bench.Draft().Pattern.Expressions())
	if b := w.bench.Basis(); b == nil {
		w.plot.SetThresholds(nil)
	} else {
		w.plot.SetThresholds(b.Program.Thresholds())
	}
	w.updateLanes()
}

func (w *window) showMap() {
	maps := w.bench.Maps()
	shown := maps.Any()
	w.layout.foldMap(shown == nil && w.bench.Basis() == nil)
	w.resultMap.SetMessage(w.whyNoMap())
	w.resultMap.SetMap(shown)
	w.resultMap.SetDetail(maps.Detail)
	w.resultMap.SetStale(shown != nil && (w.bench.Stale(maps.Basis) || shown.Semiring != w.bench.Score()))
	if shown != nil && shown.Semiring == pattern.SupInf {
		w.events.SetReach(shown.Lowest)
	}
	w.toolbar.show(w.bench.Score())
}

func (w *window) showEvents() {
	found := w.bench.Findings()
	if why := w.whyNoEvents(found); why != "" {
		w.events.SetMessage(why)
	} else {
		w.events.SetMeasures(found.Program.Measures(), found.Log.Tick)
		w.events.SetEvents(explainer(found.Basis), found.Events, found.Closest)
		w.events.SetSelection(w.bench.Selection().Verdict)
		if found.Untriggered && len(found.Events) == 0 {
			w.events.SetUntriggered(found.Pattern)
		}
	}
	w.events.SetThreshold(w.bench.Threshold())
	w.events.SetStale(w.bench.Stale(found.Basis))
	w.plot.SetEvents(found.Events)
	w.resultMap.SetEvents(found.Events)
	if w.pickBest && found.Complete {
		w.pickBest = false
		if len(found.Events) > 0 {
			w.bench.Select(bestOf(found.Events).Best.Stretch)
		}
	}
}

func bestOf(events []survey.Event) survey.Event {
	return slices.MaxFunc(events, func(a, b survey.Event) int { return cmp.Compare(a.Best.Score, b.Best.Score) })
}

// whyNoMap says what is needed for a map, or else that one is under way.
func (w *window) whyNoMap() string {
	switch draft, faults := w.bench.Draft(), w.bench.Problems().Errors(); {
	case w.bench.Awaited() != "":
		return awaiting(w.bench) + "."
	case w.bench.Log() == nil:
		return "Open a log, or drop one on the window."
	case draft.Unreadable != nil:
		return "The pattern's text has an error: see the Source tab."
	case len(draft.Pattern.States) == 0:
		return "Type what to look for (Ctrl+F), draw a pattern on the left, or choose one from Templates."
	case len(faults) > 0:
		return "The pattern cannot run yet: " + faults[0].Message
	case w.bench.Halt() != nil:
		return sentence(w.bench.Halt())
	}
	return "Drawing the map…"
}

// whyNoEvents is empty where the table can speak for itself.
func (w *window) whyNoEvents(found workbench.Findings) string {
	switch {
	case found.Basis == nil && (w.bench.Basis() == nil || w.bench.Halt() != nil):
		return "The places where the pattern occurs will be listed here."
	case found.Basis == nil:
		return "Finding events…"
	case len(found.Events) == 0 && w.bench.Replay().At != nil:
		return "No event before the playhead."
	case len(found.Events) == 0 && !found.Complete && w.following():
		return "No event so far."
	case len(found.Events) == 0 && w.bench.Searching():
		return "Finding events…"
	case len(found.Events) == 0 && !found.Complete:
		return "No event was found before the matching stopped."
	case len(found.Events) == 0 && found.Closest == nil && !found.Untriggered && len(w.bench.Problems()) > 0:
		return "Nothing matches: see the Problems tab."
	}
	return ""
}

func explainer(b *workbench.Basis) *explain.Explainer {
	return explain.New(b.Pattern, b.Program, b.Log)
}

func (w *window) showSelection(fresh bool) {
	s := w.bench.Selection()
	var run []int
	if s.Verdict != nil && !w.bench.Stale(s.Basis) {
		for _, stay := range s.Verdict.Run {
			run = append(run, stay.Edge)
		}
	}
	w.editor.SetRun(run)
	if !fresh {
		return
	}
	w.resultMap.SetSelection(s.Verdict)
	w.events.SetSelection(s.Verdict)
	if s.Verdict == nil {
		var unscored *match.Verdict
		if s.Stretch.Length() > 0 {
			unscored = &match.Verdict{Stretch: s.Stretch}
		}
		w.plot.SetSelection(unscored, nil)
		w.why.SetVerdict(nil, nil)
		return
	}
	w.plot.SetSelection(s.Verdict, s.Program)
	w.why.SetVerdict(explainer(s.Basis), s.Verdict)
	if s.Picked {
		w.axis.Reveal(s.Span())
	}
}

func (w *window) showReplay() {
	replay, found := w.bench.Replay(), w.bench.Findings()
	if w.bench.Stale(found.Basis) || replay.At == nil && !w.following() {
		found.Alive = nil
	}
	w.editor.SetGlow(found.Alive)
	w.replayBar.offer(w.bench.Speeds())
	w.plot.SetPlayhead(replay.At)
	w.resultMap.SetPlayhead(replay.At)
	moved := w.replayBar.show(replay, w.axis)
	if moved && replay.At != nil {
		w.keepInView(*replay.At)
	}
}

// keepInView turns the page when the playhead leaves it.
func (w *window) keepInView(t signal.Time) {
	if view := w.axis.View(); t < view.From || t > view.To {
		from := t - view.Length()/10
		w.axis.SetView(signal.Span{From: from, To: from + view.Length()})
	}
}
