package gallery

import (
	"context"
	"maps"
	"math"
	"slices"

	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/pane/advice"
	"zonescope/internal/wording"
)

// report shows how the set-up stands, and whether it can be used.
func (f *form) report(text string, importance widget.Importance, ready bool) {
	f.status.Importance = importance
	f.status.SetText(advice.Reword(text))
	f.ready = ready
	f.onReady(ready)
}

// submit uses the set-up, at once or as soon as its parameters are known.
func (f *form) submit() {
	f.submitted = f.proposing
	if f.ready {
		f.onUse()
	}
}

func (f *form) stop() {
	f.proposing, f.submitted = false, false
	f.cancelWork()
}

// start runs work in the background, and its result on the UI thread unless
// the form has moved on by then.
func (f *form) start(work func(context.Context) (finish func())) {
	ctx, cancel := context.WithCancel(context.Background())
	f.cancelWork = cancel
	f.background(func() func() {
		finish := work(ctx)
		return func() {
			if ctx.Err() == nil {
				finish()
			}
		}
	}, f.fail)
}

func (f *form) fail(err error) {
	f.stop()
	f.report(err.Error(), widget.DangerImportance, false)
}

// guess improves on the channels that were guessed by their names, by looking at
// their rows: a counter or a flat channel is never the signal. Then it proposes.
func (f *form) guess() {
	if f.log == nil {
		f.try()
		return
	}
	t, picked := f.template, maps.Clone(f.picked)
	f.measure(func(ctx context.Context) (map[string]string, error) {
		return t.GuessFromLog(ctx, f.log, f.shown, picked)
	}, f.fillRoles, f.propose)
}

// propose fills in the parameters from the channels, and tries them.
func (f *form) propose() {
	if f.log == nil || f.unbound() != "" {
		f.try()
		return
	}
	t, bind := f.template, maps.Clone(f.bind)
	f.measure(func(ctx context.Context) (map[string]string, error) { return t.Propose(ctx, f.log, bind) }, f.fill, f.try)
}

// measure reads the log in the background, fills in what that finds, and goes on with the next step.
func (f *form) measure(find func(context.Context) (map[string]string, error), fill func(map[string]string), next func()) {
	f.stop()
	f.report("Measuring the channels…", widget.MediumImportance, false)
	f.proposing = true
	f.start(func(ctx context.Context) func() {
		found, err := find(ctx)
		return func() {
			if err != nil {
				f.fail(err)
				return
			}
			submitted := f.submitted
			fill(found)
			next()
			if submitted {
				f.submit()
			}
		}
	})
}

// unbound is a role that has no channel, if there is one.
func (f *form) unbound() string {
	if i := slices.IndexFunc(f.template.Roles, func(role string) bool { return f.bind[role] == "" }); i >= 0 {
		return f.template.Roles[i]
	}
	return ""
}

// try checks the set-up, and counts the events that it finds.
func (f *form) try() {
	f.stop()
	o := pattern.CheckOptions{Options: pattern.Options{Set: f.values(), Bind: maps.Clone(f.bind)}}
	if f.log != nil {
		o.Header = &f.log.Header
	}
	problems := pattern.Check(f.template.Pattern, o).Errors()
	switch {
	case f.log != nil && f.unbound() != "":
		f.report("Choose a channel for "+f.unbound()+".", widget.MediumImportance, false)
	case len(problems) > 0:
		f.report(problems[0].Message, widget.DangerImportance, false)
	case f.log == nil:
		f.report("With a log open, the values are proposed from its channels.", widget.MediumImportance, true)
	default:
		f.report("Looking for events…", widget.MediumImportance, true)
		p := f.template.Pattern
		f.start(func(ctx context.Context) func() {
			text, importance := summarize(ctx, p, f.log, o.Options)
			return func() { f.report(text, importance, true) }
		})
	}
}

func summarize(ctx context.Context, p *pattern.Pattern, log *signal.Log, o pattern.Options) (string, widget.Importance) {
	program, err := pattern.Compile(p, log.Header, o)
	if err != nil {
		return err.Error(), widget.DangerImportance
	}
	events, err := survey.Events(ctx, program, log, survey.EventOptions{})
	if err != nil {
		return err.Error(), widget.DangerImportance
	}
	if len(events) == 0 {
		return "These values find no event in this log.", widget.MediumImportance
	}
	best := events[0].Best
	for _, event := range events {
		if event.Best.Score > best.Score {
			best = event.Best
		}
	}
	text := "These values find " + wording.Count(len(events), "event")
	if best.Limit != nil && !math.IsInf(best.Score, 0) {
		text += "; the strongest has " + present.Quantity(best.Score, best.Limit.Unit) + " to spare"
	}
	return text + ".", widget.HighImportance
}
