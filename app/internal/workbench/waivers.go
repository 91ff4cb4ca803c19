package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/requirement"
)

// waiving is what a run of the open check needs to apply the project's waivers. The zero value has none.
type waiving struct {
	waivers []spec.Waiver
	// id and title are those of the check in the plan.
	id, title string
	log       checker.Log
}

// openWaiving has no waivers unless the open check is one of the plan's, just as that has it.
func (p *Project) openWaiving() waiving {
	check, edited := p.OpenCheck()
	if check == nil || edited || !p.w.Reader.HasFile() || p.w.Reader.Following() || check.Demand == spec.Require {
		return waiving{}
	}
	source := p.w.Reader.Log().Source
	w := waiving{id: check.ID, title: check.Title(), log: checker.Log{Path: source.Path, Files: source.Files}}
	w.waivers = slices.DeleteFunc(slices.Clone(p.plan.Waivers), func(waiver spec.Waiver) bool { return !waiver.IsFor(check.Resolved) })
	return w
}

// followWaivers finds the events or cases again if other waivers now apply to them.
func (m *Matcher) followWaivers() {
	if m.events != nil && !slices.Equal(m.events.waivers, m.w.Project.openWaiving().waivers) {
		m.findAllEvents()
		m.pump()
	}
}

// Waivers are in the plan's order. Callers must not change them.
func (p *Project) Waivers() []spec.Waiver { return p.plan.Waivers }

// Waivable is the times of the selected event or case, or else why that cannot be waived.
func (p *Project) Waivable() (signal.Span, error) {
	w, s := p.w, p.w.Selector.Selection()
	check, edited := p.OpenCheck()
	switch {
	case s.Case == nil && s.Event == nil || w.Matcher.Stale(s.Basis) || !w.Matcher.Current(w.Matcher.Findings().Basis):
		return signal.Span{}, errors.New("select a failed or undecided case first, or an event")
	case s.Case != nil && s.Case.Outcome != charts.Failed && s.Case.Outcome != charts.Undecided || len(p.SelectedWaivers()) > 0:
		return signal.Span{}, errors.New("only a failed or undecided case can be waived")
	case s.Event != nil && check != nil && !edited && check.Demand == spec.Require:
		return signal.Span{}, errors.New("this event is asked for, so there is nothing to waive")
	case s.Case != nil:
		c := s.Case.Case
		return signal.Span{From: max(c.From, requirement.Round(c.From)), To: max(c.From, requirement.Round(c.From), min(c.To, requirement.Round(c.To)))}, nil
	}
	return s.Event.Span, nil
}

// SelectedWaivers are those that excuse the selected event or case.
func (p *Project) SelectedWaivers() (waivers []spec.Waiver) {
	if s := p.w.Selector.Selection(); s.Event != nil || s.Case != nil && s.Case.Outcome == charts.Waived {
		for _, e := range p.w.Matcher.Findings().ExcusesOf(s.Span()) {
			waivers = append(waivers, e.Waiver)
		}
	}
	return waivers
}

// CanTieWaiver says why no waiver can be tied to the open log by its hash, if none can.
func (p *Project) CanTieWaiver() error {
	switch r := p.w.Reader; {
	case !r.HasFile():
		return fmt.Errorf("a waiver is tied to a log's file, and %s has none: open a log of your own", r.Log().Name())
	case r.Following() || !r.Log().Complete || !p.w.Matcher.Findings().Complete:
		return errors.New("a waiver is tied to a whole log: wait until that has been read, and end any following or replay")
	}
	return nil
}

// Waive excuses what lies within some times of the open log, once the log's hash is known. Unless the
// plan has the open check just as it stands, it is added, and a pattern as a forbidden one.
func (p *Project) Waive(span signal.Span, reason, by string) error {
	err := p.CanTieWaiver()
	if check, edited := p.OpenCheck(); err == nil && (check == nil || edited) {
		err = p.AddOpen(spec.Forbid)
	}
	if err != nil {
		return err
	}
	check, _ := p.OpenCheck()
	log := p.w.Reader.Log()
	waiver := spec.Waiver{Log: log.Source.Path, From: log.Tick.Format(span.From), To: log.Tick.Format(span.To), Reason: reason, By: by}
	task := job.Task{Name: "Taking the log's SHA-256", Key: fmt.Sprint(waiver)}
	job.Try(p.w.jobs, task, func(j *job.Job) (string, error) {
		hash, err := spec.HashLog(j, log.Source.Files.Paths(waiver.Log))
		if err == nil && !log.MatchesFile() {
			err = fmt.Errorf("%s has changed on disk since it was read: reload it, and look at it again", log.Name())
		}
		return hash, err
	}, func(hash string) {
		if check.ID == "" && len(p.namedBy(check.Title())) > 1 {
			p.number(check)
		}
		waiver.Check, waiver.SHA256 = cmp.Or(check.ID, check.Title()), hash
		renewed := func(w spec.Waiver) bool { // one that lapsed with a change of the log
			return w.Check == waiver.Check && w.Log == waiver.Log && w.From == waiver.From && w.To == waiver.To
		}
		p.setWaivers(append(slices.DeleteFunc(slices.Clone(p.plan.Waivers), renewed), waiver))
	}, func(err error) { p.w.host.Failed(fmt.Errorf("nothing was waived: %w", err)) })
	return nil
}

// Withdraw removes some waivers.
func (p *Project) Withdraw(waivers ...spec.Waiver) {
	p.setWaivers(slices.DeleteFunc(slices.Clone(p.plan.Waivers), func(w spec.Waiver) bool { return slices.Contains(waivers, w) }))
}

func (p *Project) setWaivers(waivers []spec.Waiver) {
	before := p.plan.Waivers
	p.plan.Waivers = waivers
	for _, check := range p.checks {
		differs := func(w spec.Waiver) bool {
			return w.IsFor(check.Resolved) && slices.Contains(before, w) != slices.Contains(waivers, w)
		}
		if slices.ContainsFunc(slices.Concat(before, waivers), differs) {
			p.runAgain(check)
		}
	}
	p.edited()
}

// namedBy lists the checks that a waiver would mean by a name.
func (p *Project) namedBy(name string) []*Check {
	return slices.DeleteFunc(slices.Clone(p.checks), func(c *Check) bool { return !spec.Waiver{Check: name}.IsFor(c.Resolved) })
}

// number gives a check a title that no other has, as in "peak (2)".
func (p *Project) number(check *Check) {
	renamed := *check.Resolved
	for n := 2; len(p.namedBy(renamed.Title())) > 0; n++ {
		renamed.Name = fmt.Sprintf("%s (%d)", check.Title(), n)
	}
	check.Resolved = &renamed
	p.runAgain(check)
}

// keepWaiversApart numbers the checks that would share another's waiver by having its name.
// The waiver stays with the check that it named before the last edit.
func (p *Project) keepWaiversApart() {
	for _, w := range p.plan.Waivers {
		named := p.namedBy(w.Check)
		owner := max(slices.IndexFunc(named, func(c *Check) bool {
			i := slices.Index(p.settled.checks, c)
			return i >= 0 && w.IsFor(p.settled.values[i].Resolved)
		}), 0)
		for i, check := range named {
			if i != owner && check.Title() == w.Check {
				p.number(check)
			}
		}
	}
}

// runAgain drops a check's results, also those that are on their way.
func (p *Project) runAgain(check *Check) {
	p.w.Results.forget(check.search)
	check.search = p.newSearch()
}

// carryWaivers is due before a check is replaced by next. If that finds the same under another
// name, its waivers go with it.
func (p *Project) carryWaivers(check *Check, next *spec.Resolved) {
	p.plan.Waivers = slices.Clone(p.plan.Waivers)
	for i, w := range p.plan.Waivers {
		if w.IsFor(check.Resolved) && !w.IsFor(next) && next.SameSearch(check.Resolved) {
			p.plan.Waivers[i].Check = cmp.Or(next.ID, next.Title())
		}
	}
	// What a waiver excuses depends on the demand.
	isFor := func(w spec.Waiver) bool { return w.IsFor(next) }
	if slices.ContainsFunc(p.plan.Waivers, isFor) && (next.Demand != check.Demand || next.Title() != check.Title() || next.ID != check.ID) {
		p.runAgain(check)
	}
}
