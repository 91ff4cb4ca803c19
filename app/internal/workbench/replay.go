package workbench

import (
	"context"
	"math"
	"slices"
	"time"

	"zonescope/app/internal/job"
	"zonescope/engine/signal"
)

var (
	playing   = job.Quiet("playing")
	stepping  = job.Quiet("finding the next row")
	reviewing = job.Quiet("going back to the playhead")
)

const (
	frame = time.Second / 30
	// A frame that took longer moves the playhead no further. So where the rows
	// cannot be matched at the chosen speed, the replay slows down and does not leap.
	longestFrame = 500 * time.Millisecond
	// The maps may be this far behind the playhead, in the time of the replay.
	longestLag = time.Second
	// Even the fastest replay has this many frames, so that it can be seen.
	fewestFrames = 20
)

// Player moves the playhead, up to which the log is matched.
type Player struct {
	w *Workbench
	replay
	// chosenSpeed holds for as long as the usual speed is the one for which it was chosen.
	chosenSpeed, chosenFor float64
}

// replay is the state that ends with a replay.
type replay struct {
	at      *signal.Time
	playing bool
	span    signal.Span // that is being replayed
	// selected was selected when the replay began, and is again after it.
	selected Selection
	// review stands in for the findings while those reach beyond the playhead.
	review Findings
	// steps is how many rows the playhead has yet to go, backward if it is negative.
	steps int
}

// Replay is the state of the playhead.
type Replay struct {
	// At is the playhead. It is nil at the end of the log, where all of the result shows.
	At      *signal.Time
	Playing bool
	// Part is what is being replayed, or what [Player.Play] would replay.
	Part signal.Span
	// Speed is seconds of the log a second, or +∞ for as fast as possible.
	Speed float64
}

// Replay is the state of the playhead.
func (p *Player) Replay() Replay {
	r := Replay{At: p.at, Playing: p.playing, Part: p.part(), Speed: p.usualSpeed()}
	if p.chosenFor == r.Speed {
		r.Speed = p.chosenSpeed
	}
	return r
}

// part is what is being replayed. Before a replay it is the selected event or case with
// a little around it, or else what is in view.
func (p *Player) part() signal.Span {
	log, s, visible := p.w.Reader.Log(), p.w.Selector.Selection(), p.w.Matcher.visible
	switch {
	case log == nil:
		return signal.Span{}
	case p.at != nil:
		return p.span
	case s.Case != nil:
		return s.Case.Surroundings(log.Span)
	case s.Event != nil:
		margin := s.Event.Length()/8 + 1
		return signal.Span{From: s.Event.From - margin, To: s.Event.To + margin}.Clip(log.Span)
	case visible.Length() > 0 && covers(log.Span, visible):
		return visible
	}
	return log.Span
}

// usualSpeed is the round speed at which the part plays in 10 to 25 s.
func (p *Player) usualSpeed() float64 {
	log := p.w.Reader.Log()
	if log == nil {
		return 1
	}
	most := log.Tick.Seconds(p.part().Length()) / 10
	decade := math.Pow10(int(math.Floor(math.Log10(most))))
	for _, step := range []float64{5, 2} {
		if step*decade <= most {
			return step * decade
		}
	}
	return decade
}

// Speeds lists those that suit the part to replay, from slow motion to as fast as possible.
func (p *Player) Speeds() []float64 {
	usual := p.usualSpeed()
	speeds := []float64{1, math.Inf(1), usual / 1000, usual / 100, usual / 10, usual / 2, usual, usual * 5, min(usual, 0.1)}
	slices.Sort(speeds)
	return slices.CompactFunc(speeds, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-9 })
}

// SetSpeed chooses one of [Player.Speeds].
func (p *Player) SetSpeed(speed float64) {
	p.chosenSpeed, p.chosenFor = speed, p.usualSpeed()
	p.w.changed(ReplayChanged)
}

// Play moves the playhead on from where it is, or from the start of the
// [Replay.Part] if there is no playhead.
func (p *Player) Play() {
	if p.w.Reader.Log() == nil {
		return
	}
	if p.at == nil {
		p.Seek(p.part().From)
	}
	changes := ReplayChanged
	if *p.at == p.span.From {
		changes |= p.w.Matcher.forget(p.span)
	}
	p.playing = true
	p.w.Matcher.pump()
	p.awaitFrame()
	p.w.changed(changes)
}

// Pause leaves the playhead where it is.
func (p *Player) Pause() {
	p.w.jobs.Stop(playing)
	p.playing = false
	p.w.changed(ReplayChanged)
}

// awaitFrame asks for one frame at a time, so that a slow window skips frames
// and never queues them. The playhead waits for the events to catch up with it. A map can
// take much longer than a frame to draw, so it waits for those only when they are far behind.
func (p *Player) awaitFrame() {
	since := time.Now()
	p.w.jobs.After(playing, frame, func() {
		p.awaitFrame()
		if !p.mapsLag() {
			p.advance(min(time.Since(since), longestFrame))
		}
	}, finding)
}

func (p *Player) mapsLag() bool {
	m, due := p.w.Matcher, goal{until: *p.at}
	if speed := p.Replay().Speed; !math.IsInf(speed, 1) {
		due.until -= p.w.Reader.Log().Tick.FromSeconds(speed * longestLag.Seconds())
	}
	return m.whole.behind(due) || m.detail.behind(due)
}

func (p *Player) advance(elapsed time.Duration) {
	r, log := p.Replay(), p.w.Reader.Log()
	step := r.Part.Length() / fewestFrames
	if !math.IsInf(r.Speed, 1) {
		step = log.Tick.FromSeconds(r.Speed * elapsed.Seconds())
	}
	to := *r.At + max(step, 1)
	if to >= r.Part.To {
		to = log.Span.To
	}
	p.Seek(to)
}

// Seek moves the playhead. At the end of the log the replay is over.
func (p *Player) Seek(to signal.Time) {
	w, log := p.w, p.w.Reader.Log()
	if log == nil {
		return
	}
	w.jobs.Stop(stepping)
	p.steps = 0
	if to >= log.Span.To {
		p.finish()
		return
	}
	to = max(to, log.Span.From)
	was, back := w.Matcher.Findings(), p.at == nil || to < *p.at
	if p.at == nil {
		p.span, p.selected = p.part(), w.Selector.Selection()
	}
	if to < p.span.From || to >= p.span.To {
		p.span = log.Span
	}
	p.at = &to
	changes := ReplayChanged
	if back {
		if b := w.Matcher.Basis(); b != nil && b.Requirement != nil { // a monitor cannot go back
			w.Matcher.findAllEvents()
		}
		changes |= p.reviewAnew()
	} else {
		p.updateReview()
	}
	if !sameEvents(was.Events, w.Matcher.Findings().Events) {
		changes |= EventsChanged
	}
	w.Matcher.pump()
	if w.Selector.Selection().Span().To > to {
		w.Selector.Deselect()
	}
	w.changed(changes)
}

func (p *Player) finish() {
	s := p.selected
	p.clear()
	p.w.Matcher.pump()
	p.w.changed(ReplayChanged | EventsChanged)
	if s.Verdict != nil && p.w.Selector.Selection().Verdict == nil {
		s.Picked, s.Event, s.Phases = false, nil, nil // the event is looked for in the new findings
		p.w.Selector.adopt(s)
	}
	if s.Case != nil && p.w.Selector.wanted.Length() <= 0 {
		p.w.Selector.wanted = s.Stretch
		p.w.changed(p.w.Selector.findCase())
	}
}

func (p *Player) clear() {
	p.w.jobs.Stop(playing, stepping, reviewing)
	p.replay = replay{}
}

// Step pauses, and moves the playhead by some rows of the pattern's channels: forward, or
// backward for a negative number. The rows may have to be read, so it moves a moment later.
func (p *Player) Step(rows int) {
	log := p.w.Reader.Log()
	if log == nil {
		return
	}
	p.Pause()
	p.steps += rows
	at, steps, channels := log.Span.To, p.steps, []int{0}
	if p.at != nil {
		at = *p.at
	}
	if b := p.w.Matcher.Basis(); b != nil && len(b.Channels()) > 0 {
		channels = b.Channels()
	}
	job.Try(p.w.jobs, stepping, func(j *job.Job) (_ signal.Time, err error) {
		for i := 0; i < max(steps, -steps) && err == nil; i++ {
			at, err = adjacentRow(j, log.Log, channels, at, steps > 0)
		}
		return at, err
	}, p.Seek, p.w.host.Failed)
}

// adjacentRow is the nearest stamp of some channels after a time, or before it.
// Where there is none, it is that end of the log.
func adjacentRow(ctx context.Context, log *signal.Log, channels []int, at signal.Time, forward bool) (signal.Time, error) {
	if forward {
		rows, err := log.Rows(ctx, channels, signal.Span{From: at, To: log.Span.To})
		if err != nil {
			return at, err
		}
		if row := rows.Next(); row != nil {
			return row.To, nil
		}
		return log.Span.To, rows.Err()
	}
	latest := log.Span.From
	for _, channel := range channels {
		column, err := log.Column(ctx, channel)
		if err != nil {
			return at, err
		}
		held, err := column.Series(ctx, signal.Span{From: at - 1, To: at})
		if err != nil {
			return at, err
		}
		if len(held.Stamps) > 0 {
			latest = max(latest, held.Stamps[0])
		}
	}
	return latest, nil
}

// lookingBack reports whether the user has sought back into rows that have been matched.
func (p *Player) lookingBack() bool {
	found := p.w.Matcher.findings
	return p.at != nil && found.Basis != nil && *p.at < found.Until
}

// reviewAnew is due when the playhead has gone back, or there are new findings.
func (p *Player) reviewAnew() Change {
	p.w.jobs.Stop(reviewing)
	if !p.lookingBack() {
		return 0
	}
	// Until the job is done, nothing from beyond the playhead may show.
	p.review = p.w.Matcher.findings.endedBy(*p.at)
	p.updateReview()
	return EventsChanged
}

// updateReview works out what the findings were at the playhead. A playhead that moves
// on does not cancel it, or it would never end during a fast replay.
func (p *Player) updateReview() {
	if !p.lookingBack() || p.w.jobs.Running(reviewing) || p.review.Cases != nil {
		return
	}
	found, at := p.w.Matcher.findings, *p.at
	job.Try(p.w.jobs, reviewing, func(j *job.Job) (Findings, error) { return found.at(j, at) }, func(then Findings) {
		changes := ReplayChanged
		if !sameEvents(then.Events, p.review.Events) {
			changes |= EventsChanged
		}
		p.review = then
		if *p.at != at {
			p.updateReview()
		}
		p.w.changed(changes)
	}, p.w.Matcher.stopShort)
}
