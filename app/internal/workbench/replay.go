package workbench

import (
	"context"
	"math"
	"slices"
	"time"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// Replay is the state of the playhead.
type Replay struct {
	// At is the playhead. It is nil at the end of the log, where all of the result shows.
	At      *signal.Time
	Playing bool
	// Speed is seconds of the log a second, or +∞ for as fast as possible.
	Speed float64
	// Alive marks the states in which a match in progress can be.
	Alive []bool
}

type replay struct {
	Replay
	events []survey.Event // that the rows up to the playhead decide
}

const frame = time.Second / 30

// Replay is the state of the playhead.
func (w *Workbench) Replay() Replay { return w.replay.Replay }

// usualSpeed is the round speed at which a log plays in 10 to 25 s.
func usualSpeed(log *signal.Log) float64 {
	most := log.Tick.Seconds(log.Span.Length()) / 10
	decade := math.Pow10(int(math.Floor(math.Log10(most))))
	for _, step := range []float64{5, 2} {
		if step*decade <= most {
			return step * decade
		}
	}
	return decade
}

// Speeds lists those that suit the log, from slow motion to as fast as possible.
func (w *Workbench) Speeds() []float64 {
	speeds := []float64{1, math.Inf(1)}
	if w.log != nil {
		usual := usualSpeed(w.log.Log)
		speeds = append(speeds, usual/1000, usual/100, usual/10, usual/2, usual, usual*5, min(usual, 0.1))
	}
	slices.Sort(speeds)
	return slices.CompactFunc(speeds, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-9 })
}

// SetSpeed chooses one of [Workbench.Speeds].
func (w *Workbench) SetSpeed(speed float64) {
	w.replay.Speed = speed
	w.changed(ReplayChanged)
}

// Play moves the playhead on from where it is, or from the start if it is at the end.
func (w *Workbench) Play() {
	if w.log == nil {
		return
	}
	w.replay.Playing = true
	if w.replay.At == nil {
		w.Seek(w.log.Span.From)
	}
	w.awaitFrame()
	w.changed(ReplayChanged)
}

// Pause leaves the playhead where it is.
func (w *Workbench) Pause() {
	w.jobs.stop(playing)
	w.replay.Playing = false
	w.changed(ReplayChanged)
}

// awaitFrame asks for one frame at a time, so that a slow window skips frames
// and never queues them.
func (w *Workbench) awaitFrame() {
	since := time.Now()
	start(w, playing, func(j *job) (struct{}, error) { return struct{}{}, pause(j.ctx, frame) }, func(struct{}, error) {
		w.awaitFrame()
		w.advance(time.Since(since))
	})
}

func (w *Workbench) advance(elapsed time.Duration) {
	const fewestFrames = 20 // so that even the fastest replay can be seen
	step := w.log.Span.Length() / fewestFrames
	if !math.IsInf(w.replay.Speed, 1) {
		step = w.log.Tick.FromSeconds(w.replay.Speed * elapsed.Seconds())
	}
	w.Seek(*w.replay.At + max(step, 1))
}

// Seek moves the playhead. At the end of the log the replay is over.
func (w *Workbench) Seek(to signal.Time) {
	if w.log == nil {
		return
	}
	if to >= w.log.Span.To {
		w.endReplay()
		w.changed(ReplayChanged | EventsChanged)
		return
	}
	to = max(to, w.log.Span.From)
	changes := ReplayChanged
	if w.replay.At == nil || to < *w.replay.At {
		// Until the rows have been asked, nothing from beyond the playhead may show.
		w.replay.events = endedBy(w.findings.Events, to)
		w.jobs.stop(deciding)
		changes |= EventsChanged
	}
	w.replay.At = &to
	w.decide()
	if v := w.selection.Verdict; v != nil && v.Stretch.To > to {
		w.Deselect()
	}
	w.changed(changes)
}

func (w *Workbench) endReplay() {
	w.jobs.stop(playing, deciding)
	w.replay = replay{Replay: Replay{Speed: w.replay.Speed}}
}

func endedBy(events []survey.Event, t signal.Time) []survey.Event {
	return slices.DeleteFunc(slices.Clone(events), func(e survey.Event) bool { return e.To > t })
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

// restartDeciding is due when there are new findings.
func (w *Workbench) restartDeciding() {
	if w.replay.At != nil {
		w.jobs.stop(deciding)
		w.replay.events, w.replay.Alive = endedBy(w.findings.Events, *w.replay.At), nil
		w.decide()
	}
}

// decide works out what the rows up to the playhead say. A playhead that moves
// on does not cancel it, or nothing would ever be decided during a fast replay.
func (w *Workbench) decide() {
	found, at := w.findings, *w.replay.At
	if found.Basis == nil || w.jobs.running(deciding) {
		return
	}
	start(w, deciding, func(j *job) (r replay, err error) {
		r.events, err = survey.EventsUntil(j.ctx, found.Program, found.Log, found.Events, at, survey.EventOptions{Threshold: found.threshold})
		if err == nil {
			r.Alive, err = survey.Alive(j.ctx, found.Program, found.Log, at)
		}
		return r, err
	}, func(r replay, err error) {
		if err != nil {
			w.stopShort(err)
			return
		}
		changes := ReplayChanged
		if !slices.EqualFunc(r.events, w.replay.events, func(a, b survey.Event) bool { return a.Best == b.Best }) {
			changes |= EventsChanged
		}
		w.replay.events, w.replay.Alive = r.events, r.Alive
		if *w.replay.At != at {
			w.decide()
		}
		w.changed(changes)
	})
}
