package workbench

import (
	"context"
	"math"
	"slices"
	"time"

	"zonescope/engine/signal"
)

// Replay is the state of the playhead.
type Replay struct {
	// At is the playhead. It is nil at the end of the log, where all of the result shows.
	At      *signal.Time
	Playing bool
	// Part is what is being replayed, or what [Workbench.Play] would replay.
	Part signal.Span
	// Speed is seconds of the log a second, or +∞ for as fast as possible.
	Speed float64
}

type replay struct {
	At      *signal.Time
	Playing bool
	part    signal.Span
	// selected was selected when the replay began, and is again after it.
	selected Selection
	// review stands in for the findings while those reach beyond the playhead.
	review Findings
}

// speedChoice is the user's speed. It holds for as long as the usual one stays the same.
type speedChoice struct{ chosen, usual float64 }

const (
	frame = time.Second / 30
	// A frame that took longer moves the playhead no further. So where the rows
	// cannot be matched at the chosen speed, the replay slows down and does not leap.
	longestFrame = 500 * time.Millisecond
	// Even the fastest replay has this many frames, so that it can be seen.
	fewestFrames = 20
)

// Replay is the state of the playhead.
func (w *Workbench) Replay() Replay {
	r := Replay{At: w.replay.At, Playing: w.replay.Playing, Part: w.part(), Speed: w.usualSpeed()}
	if w.speed.usual == r.Speed {
		r.Speed = w.speed.chosen
	}
	return r
}

// part is what is being replayed. Before a replay it is the selected event with
// a little around it, or else what is in view.
func (w *Workbench) part() signal.Span {
	switch e := w.selection.Event; {
	case w.log == nil:
		return signal.Span{}
	case w.replay.At != nil:
		return w.replay.part
	case e != nil:
		margin := e.Length()/8 + 1
		return signal.Span{From: max(e.From-margin, w.log.Span.From), To: min(e.To+margin, w.log.Span.To)}
	case w.visible.Length() > 0 && covers(w.log.Span, w.visible):
		return w.visible
	}
	return w.log.Span
}

// usualSpeed is the round speed at which the part plays in 10 to 25 s.
func (w *Workbench) usualSpeed() float64 {
	if w.log == nil {
		return 1
	}
	most := w.log.Tick.Seconds(w.part().Length()) / 10
	decade := math.Pow10(int(math.Floor(math.Log10(most))))
	for _, step := range []float64{5, 2} {
		if step*decade <= most {
			return step * decade
		}
	}
	return decade
}

// Speeds lists those that suit the part to replay, from slow motion to as fast as possible.
func (w *Workbench) Speeds() []float64 {
	usual := w.usualSpeed()
	speeds := []float64{1, math.Inf(1), usual / 1000, usual / 100, usual / 10, usual / 2, usual, usual * 5, min(usual, 0.1)}
	slices.Sort(speeds)
	return slices.CompactFunc(speeds, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-9 })
}

// SetSpeed chooses one of [Workbench.Speeds].
func (w *Workbench) SetSpeed(speed float64) {
	w.speed = speedChoice{speed, w.usualSpeed()}
	w.changed(ReplayChanged)
}

// Play moves the playhead on from where it is, or from the start of the
// [Replay.Part] if there is no playhead.
func (w *Workbench) Play() {
	if w.log == nil {
		return
	}
	if w.replay.At == nil {
		w.Seek(w.part().From)
	}
	changes := ReplayChanged
	if *w.replay.At == w.replay.part.From {
		changes |= w.forgetPart()
	}
	w.replay.Playing = true
	w.pump()
	w.awaitFrame()
	w.changed(changes)
}

// forgetPart drops what was found in the part to replay, so that it is matched
// again as the playhead passes over it. What was found before it is kept.
func (w *Workbench) forgetPart() Change {
	from, found := w.replay.part.From, w.findings
	switch {
	case w.basis == nil:
		return 0
	case w.replay.part == w.log.Span || w.halt != nil || w.Stale(found.Basis) || found.Basis == nil:
		w.halt = nil
		w.findAllEvents()
		w.drawMap()
		return Halted
	}
	// The search begins at a time that no event spans, as it cannot take one up halfway.
	for _, e := range slices.Backward(found.Events) {
		if e.From < from && from < e.To {
			from = e.From
		}
	}
	if found.Complete {
		w.findEvents(from, found.endedBy(from).Events)
	} else {
		w.findAllEvents()
	}
	starts := w.replay.part
	if covers(w.visible, starts) {
		starts = w.visible
	}
	w.mapDetail(starts, 0)
	return 0
}

// Pause leaves the playhead where it is.
func (w *Workbench) Pause() {
	w.jobs.stop(playing)
	w.replay.Playing = false
	w.changed(ReplayChanged)
}

// awaitFrame asks for one frame at a time, so that a slow window skips frames
// and never queues them. The playhead waits for the matching to catch up with it.
func (w *Workbench) awaitFrame() {
	since := time.Now()
	w.await(playing, frame, []task{finding, mapping, refining}, func() {
		w.awaitFrame()
		w.advance(min(time.Since(since), longestFrame))
	})
}

func (w *Workbench) advance(elapsed time.Duration) {
	r := w.Replay()
	step := r.Part.Length() / fewestFrames
	if !math.IsInf(r.Speed, 1) {
		step = w.log.Tick.FromSeconds(r.Speed * elapsed.Seconds())
	}
	to := *r.At + max(step, 1)
	if to >= r.Part.To {
		to = w.log.Span.To
	}
	w.Seek(to)
}

// Seek moves the playhead. At the end of the log the replay is over.
func (w *Workbench) Seek(to signal.Time) {
	if w.log == nil {
		return
	}
	if to >= w.log.Span.To {
		w.finishReplay()
		return
	}
	to = max(to, w.log.Span.From)
	r, was := &w.replay, w.Findings()
	if r.At == nil {
		r.part, r.selected = w.part(), w.selection
	}
	if to < r.part.From || to >= r.part.To {
		r.part = w.log.Span
	}
	changes, back := ReplayChanged, r.At == nil || to < *r.At
	if r.At = &to; back {
		changes |= w.reviewAnew()
	} else if w.review(); !sameEvents(was.Events, w.Findings().Events) {
		changes |= EventsChanged
	}
	w.pump()
	if w.selection.Span().To > to {
		w.Deselect()
	}
	w.changed(changes)
}

func (w *Workbench) finishReplay() {
	s := w.replay.selected
	w.endReplay()
	w.pump()
	w.changed(ReplayChanged | EventsChanged)
	if s.Picked = false; s.Verdict != nil && w.selection.Verdict == nil {
		s.Event, s.Phases = nil, nil // they are looked for in the new findings
		w.adoptSelection(s)
	}
}

func (w *Workbench) endReplay() {
	w.jobs.stop(playing, reviewing)
	w.replay = replay{}
}

// Step pauses, and moves the playhead to the next or the previous row of the
// pattern's channels.
func (w *Workbench) Step(forward bool) {
	if w.log == nil {
		return
	}
	w.Pause()
	at, to := w.log.Span.To, w.log.Span.From
	if w.replay.At != nil {
		at = *w.replay.At
	}
	if forward {
		to = w.log.Span.To
	}
	for _, series := range w.steppedSeries() {
		if next := series.Index(at) + 1; forward && next < len(series.Stamps) {
			to = min(to, series.Stamps[next])
		}
		if previous := series.Index(at - 1); !forward && previous >= 0 {
			to = max(to, series.Stamps[previous])
		}
	}
	w.Seek(to)
}

// steppedSeries takes only channels that have been matched or plotted, as those are decoded.
func (w *Workbench) steppedSeries() (all []signal.Series) {
	log, channels := w.log.Log, []int{0}
	if b := w.findings.Basis; b != nil && len(b.Program.Channels()) > 0 {
		log, channels = b.Log, b.Program.Channels()
	}
	for _, channel := range channels {
		if series, err := log.Series(context.Background(), channel); err == nil {
			all = append(all, series)
		}
	}
	return all
}

// behindFindings reports whether the user has sought back into rows that have been fed.
func (w *Workbench) behindFindings() bool {
	return w.replay.At != nil && w.findings.Basis != nil && *w.replay.At < w.findings.Until
}

// reviewAnew is due when the playhead has gone back, or there are new findings.
func (w *Workbench) reviewAnew() Change {
	if w.jobs.stop(reviewing); !w.behindFindings() {
		return 0
	}
	// Until the rows have been asked, nothing from beyond the playhead may show.
	w.replay.review = w.findings.endedBy(*w.replay.At)
	w.review()
	return EventsChanged
}

// review works out what the findings were at the playhead. A playhead that moves
// on does not cancel it, or it would never end during a fast replay.
func (w *Workbench) review() {
	if !w.behindFindings() || w.jobs.running(reviewing) {
		return
	}
	found, at := w.findings, *w.replay.At
	start(w, reviewing, func(j *job) (Findings, error) { return found.at(j.ctx, at) }, func(then Findings, err error) {
		if err != nil {
			w.stopShort(err)
			return
		}
		changes := ReplayChanged
		if !sameEvents(then.Events, w.replay.review.Events) {
			changes |= EventsChanged
		}
		if w.replay.review = then; *w.replay.At != at {
			w.review()
		}
		w.changed(changes)
	})
}
