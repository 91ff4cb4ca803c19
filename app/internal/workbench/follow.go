package workbench

import (
	"context"
	"errors"
	"os"
	"time"

	"zonescope/io/logfile"
)

// While a log is followed, the window is brought up to date only this often, as a
// repaint costs more than all the reading and matching. A new event does not wait for that.
const showEvery = 500 * time.Millisecond

// follower is the reading of a log that is still being written.
type follower struct {
	request Request // names the log
	latest  *Log    // nil until there are rows
	trouble error   // why it cannot be read just now
	ended   bool    // it was a pipe, and that has been closed
}

// Following reports whether a log is read as it grows, and what hinders that just now.
func (w *Workbench) Following() (bool, error) {
	if f := w.follower; f != nil && !f.ended {
		return true, f.trouble
	}
	return false, nil
}

// live reports whether the results keep up with a followed log, and not with a playhead.
func (w *Workbench) live() bool {
	following, _ := w.Following()
	return following && w.replay.At == nil
}

// Awaited is the name of a followed log that has no rows yet, if there is one.
func (w *Workbench) Awaited() string {
	if f := w.follower; f != nil && f.latest == nil && f.request.Follow {
		return (&Log{Source: f.request.Log}).Name()
	}
	return ""
}

// Follow starts or stops reading the log's file as it grows.
func (w *Workbench) Follow(on bool) {
	if w.log == nil || w.log.Source.Path == "" {
		return
	}
	if on {
		var r Request
		r.Log = w.log.Source
		w.follow(r)
		return
	}
	ended := *w.log
	ended.Final = ended.Span.To
	ended.seen, _ = os.Stat(ended.Source.Path) // a file that is gone has changed once it is back
	changes := w.grow(&ended)
	w.watchLog()
	w.changedByRows(changes | StatusChanged)
}

// follow reads the request's log as it grows. A request to [Request.Follow] is
// carried out once there are rows. For another, the log is the open one.
func (w *Workbench) follow(r Request) {
	f := &follower{request: r}
	w.follower, w.disk.Log = f, false
	start(w, watchingLog, func(j *job) (struct{}, error) {
		readGrowing(j.ctx, r, func(file *logfile.File, err error) {
			j.post(func() { w.heard(f, file, err) })
		})
		return struct{}{}, nil
	}, func(_ struct{}, fault error) {
		if f.ended = true; fault != nil || f.trouble != nil {
			w.host.Failed(errors.Join(fault, f.trouble))
		}
		if f.latest == nil {
			w.follower = nil
		}
		w.changed(StatusChanged | MapChanged)
	})
	w.changed(StatusChanged | MapChanged)
}

func readGrowing(ctx context.Context, r Request, update func(*logfile.File, error)) {
	o := r.Log.Import
	o.Lenient = true // as in loadLog
	if r.pipe != nil {
		logfile.FollowReader(ctx, pipeName, r.pipe, o, update)
	} else {
		logfile.Follow(ctx, r.Log.Path, o, update)
	}
}

// heard takes a newer state of the followed log, or why there is none.
func (w *Workbench) heard(f *follower, file *logfile.File, err error) {
	first := f.latest == nil && f.request.Follow
	if f.trouble = err; err != nil {
		if _, asks := errors.AsType[*logfile.AmbiguousError](err); asks && first && f.request.pipe == nil {
			w.jobs.stop(watchingLog)
			w.follower = nil
			w.host.Failed(&LogError{err, f.request})
		}
		w.changed(StatusChanged | MapChanged)
		return
	}
	before := f.latest
	f.latest = &Log{Log: file.Log, Report: file.Report, Source: f.request.Log, Final: file.Final}
	switch {
	case first:
		r := f.request
		r.first = f.latest
		w.Open(r)
	case f.request.Follow && w.log != before:
		// Unless the request is still being carried out, its pattern has failed. The
		// rows are shown without it, as those of a pipe cannot be asked for again.
		if !w.jobs.running(opening) {
			r := Request{Follow: true, pipe: f.request.pipe, first: f.latest}
			r.Log = f.request.Log
			w.Open(r)
		}
	case file.Grown && w.log.growing():
		w.changedByRows(w.grow(f.latest))
	default:
		w.reread(f.latest)
	}
}

// grow takes the open log with more rows. The surveys go on where they were.
func (w *Workbench) grow(log *Log) Change {
	if w.log = log; w.basis != nil {
		grown := *w.basis
		grown.Log = log.Log
		w.basis = &grown
	}
	w.pump()
	return LogGrew
}

// changedByRows tells of changes that come from feeding. While a log is followed,
// those that are not [pressing] are gathered, so that one repaint serves them all.
func (w *Workbench) changedByRows(c Change) {
	w.gathered |= c
	flush := func() {
		all := w.gathered &^ pressing
		w.gathered = 0
		w.jobs.stop(gathering)
		w.changed(all)
	}
	if !w.live() || c.Has(pressing|Halted) {
		flush()
	} else if !w.jobs.running(gathering) {
		w.await(gathering, showEvery, nil, flush)
	}
}
