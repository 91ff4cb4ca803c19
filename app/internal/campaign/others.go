package campaign

import (
	"context"
	"maps"

	"zonescope/app/internal/batch"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/runner"
)

// others is the events of every check on the log that the window has open. They are
// found on that log in memory, so the grid need not keep any.
type others struct {
	log    *signal.Log
	events map[searchID][]signal.Span
	cancel context.CancelFunc // of the search that is under way
}

// LookAt says which log the window has open. It may be nil.
func (c *Campaign) LookAt(log *signal.Log) {
	c.others.log, c.others.events = log, map[searchID][]signal.Span{}
	c.findOthers()
}

// Events are those of a check on the open log, as far as they have been found.
func (c *Campaign) Events(check *Check) []signal.Span { return c.others.events[check.search] }

// findOthers searches the open log for one check that lacks its events, and then for the next.
func (c *Campaign) findOthers() {
	o := &c.others
	if o.cancel != nil {
		o.cancel()
	}
	maps.DeleteFunc(o.events, func(search searchID, _ []signal.Span) bool { return !c.wanted(search) })
	for _, check := range c.checks {
		if _, found := o.events[check.search]; found || o.log == nil {
			continue
		}
		ctx, cancel := context.WithCancel(c.ctx)
		rule, search, log := check.Rule, check.search, o.log
		var spans []signal.Span
		o.cancel = cancel
		runner.Go("finding the other patterns", func() (err error) {
			spans, err = eventsOf(ctx, rule, log)
			return err
		}, func(error) { // a check that cannot run has no lane, and its cell says why
			c.host.Post(func() {
				if ctx.Err() == nil {
					o.events[search] = spans
					c.findOthers()
					c.tellSoon()
				}
			})
		})
		return
	}
}

func eventsOf(ctx context.Context, rule batch.Rule, log *signal.Log) (spans []signal.Span, err error) {
	program, err := rule.File.Compile(log.Header, rule.Options)
	if err != nil {
		return nil, err
	}
	s, err := survey.New(program, log.Header, survey.Options{Threshold: rule.Threshold, Unscored: true})
	if err == nil {
		err = s.Advance(ctx, log, log.Span.To)
	}
	if err != nil {
		return nil, err
	}
	events, err := s.Finish(ctx)
	for _, event := range events {
		spans = append(spans, event.Span)
	}
	return spans, err
}
