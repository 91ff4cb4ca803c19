package workbench

import (
	"maps"
	"slices"

	"zonescope/app/internal/fit"
	"zonescope/app/internal/job"
	"zonescope/engine/pattern"
	"zonescope/engine/survey"
)

var (
	counting         = job.Quiet("counting events along a slider")
	countingShortest = job.Quiet("counting the shortest events")
)

// Counter finds how many events other settings would give. It waits for all work that the
// user is waiting for, and for the end of following and replay, so ask it after each change.
type Counter struct {
	w      *Workbench
	sweeps map[string]*sweep // by parameter

	shortestOf *Basis
	shortest   int // 0 until it is known
}

// sweep is the numbers of events at some values of one parameter.
type sweep struct {
	basis *Basis
	// counts has -1 for a value with which the pattern cannot run.
	counts map[float64]int
}

// holdsFor reports whether a basis differs from the sweep's in nothing but its parameter.
// So dragging the slider keeps the counts.
func (s *sweep) holdsFor(b *Basis, parameter string) bool {
	a := s.basis
	return a.Log == b.Log && a.Check.Threshold == b.Check.Threshold && maps.Equal(a.Check.Bind, b.Check.Bind) &&
		a.Pattern.WithParameter(parameter, "0").SameMeaning(b.Pattern.WithParameter(parameter, "0"))
}

// SliderValues is the values of a parameter at which to count events, in seconds for a time.
type SliderValues struct {
	Parameter string
	Values    []float64
}

// CountEvents counts, in the background, the events at each of some values of
// parameters, and stops counting any others.
func (c *Counter) CountEvents(sliders []SliderValues) {
	jobs, b, before := c.w.jobs, c.w.Matcher.Basis(), c.sweeps
	if b == nil || b.Pattern == nil {
		c.sweeps = nil
		jobs.Stop(counting)
		return
	}
	c.sweeps = map[string]*sweep{}
	for _, parameter := range b.Pattern.Parameters() {
		s := before[parameter.Name]
		if s == nil || !s.holdsFor(b, parameter.Name) {
			s = &sweep{b, map[float64]int{}}
			jobs.Stop(counting)
		}
		c.sweeps[parameter.Name] = s
	}
	if !c.atRest() || len(sliders) == 0 {
		jobs.Stop(counting)
		return
	}
	for _, slider := range sliders {
		if s := c.sweeps[slider.Parameter]; s != nil && !jobs.Running(counting) {
			c.fill(s, slider)
		}
	}
}

// fill starts counting at those values of a slider that a sweep lacks, if it lacks any.
func (c *Counter) fill(s *sweep, slider SliderValues) {
	lacking := slices.DeleteFunc(slices.Clone(slider.Values), func(value float64) bool {
		_, counted := s.counts[value]
		return counted
	})
	if len(lacking) == 0 {
		return
	}
	b := c.w.Matcher.Basis()
	job.Start(c.w.jobs, counting, func(j *job.Job) (none, error) {
		parameter, err := fit.NewParameter(b.Check, slider.Parameter)
		if err != nil {
			return none{}, err
		}
		return none{}, parameter.Sweep(j, b.Log, lacking, func(i, count int) {
			j.Post(func() {
				s.counts[lacking[i]] = count
				c.w.changed(CountsChanged)
			})
		})
	}, func(none, error) {
		// A value that has failed stays a gap in the plot, and is not tried again.
		for _, value := range lacking {
			if _, counted := s.counts[value]; !counted {
				s.counts[value] = -1
			}
		}
		c.w.changed(CountsChanged)
	})
}

// EventCount is the number of events when a parameter has a value, if [Counter.CountEvents] has found it.
func (c *Counter) EventCount(parameter string, value float64) (events int, known bool) {
	if s := c.sweeps[parameter]; s != nil && c.w.Matcher.Basis() != nil {
		events, known = s.counts[value]
	}
	return events, known && events >= 0
}

// CountShortest finds, in the background, how many events there would be if only
// the shortest matches made one. It gives 0 until that is known.
func (c *Counter) CountShortest() int {
	b := c.w.Matcher.Basis()
	if b == c.shortestOf {
		return c.shortest
	}
	c.w.jobs.Stop(countingShortest)
	c.shortestOf, c.shortest = nil, 0
	if b == nil || b.Pattern == nil || !c.atRest() || b.Pattern.Events == pattern.Shortest || len(c.w.Matcher.Findings().Events) == 0 {
		return 0
	}
	c.shortestOf = b
	job.Start(c.w.jobs, countingShortest, func(j *job.Job) (int, error) {
		return survey.CountShortest(j, b.Program, b.Log, survey.EventOptions{Threshold: b.Check.Threshold})
	}, func(events int, err error) {
		if err == nil { // the count is only advice, so its failure is not worth a message
			c.shortest = events
			c.w.changed(CountsChanged)
		}
	})
	return 0
}

// atRest reports whether the results are those of the whole log, and the user waits for nothing.
func (c *Counter) atRest() bool {
	return c.w.Work() == nil && c.w.Matcher.Findings().Complete && c.w.Player.at == nil
}
