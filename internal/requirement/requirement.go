// Package requirement judges logs by requirements, which are written as sentences or in
// signal temporal logic. docs/requirements.md says what they mean.
//
// Both spellings compile to one [formula] over conditions of the typed tree. A formula is
// evaluated as a stream of grades over time, once for its lower grade, which it has if all
// that is unknown goes against it, and once for its upper grade. It holds where the lower
// one is at least 0, fails where the upper one is below 0, and is unknown elsewhere.
//
// Streams are pulled. Each keeps its state between two calls, and gives only what the rows
// so far decide, so a file, a pipe and a replay take the same way. A window costs constant
// time a row whatever its length. A line that is more than a chain of conditions runs on the matcher.
//
// A [Monitor] has a judge for each sentence. It finds the stretches and the triggers,
// opens streams for the claim, and makes cases of what they give.
package requirement

import (
	"math/big"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// Source is a requirement as it was written.
type Source struct {
	Text string
	// STL says that the text is a formula of signal temporal logic, and not sentences.
	STL bool
}

// Options adapt a requirement to a log without changing it.
type Options struct {
	// Set gives the parameters their values. Those that the requirement does not name are passed over.
	Set map[string]string
	// Bind maps names in the text to channels of the log.
	Bind map[string]string
	// Let lists named values, as [pattern.Pattern.Let] does.
	Let string
	// Pattern opens what pattern('name') stands for. It may be nil.
	Pattern func(name string) (*pattern.Pattern, error)
	// Curves is [pattern.Options.Curves].
	Curves func(path string) (pattern.Curve, error)
	// Derived is [pattern.Options.Derived].
	Derived pattern.Derived
}

// Requirement is compiled for one kind of log. It never changes, so goroutines may share it.
type Requirement struct {
	Source
	Sentences []*Sentence
	// Warnings are about the text, and do not keep it from running.
	Warnings pattern.Problems

	builder *lang.Builder
	stage   *lang.Stage // nil if it was compiled for no log
	scopes  []*lang.Scope
	leaves  []*leaf
	uses    []use
}

// Sentence is one sentence of a requirement, or its formula of STL.
type Sentence struct {
	// Written is its text, and Reading says it in plain words, with all that it implies spelt out.
	Written, Reading string
	// Parts lists its scope, its trigger and the parts of its claim, each above those within it.
	Parts []Part
	// Line is the claim's line as a pattern of its own, if it has more to it than a condition that lasts.
	Line *pattern.Pattern

	scope, trigger opening
	claim          *formula
	// runs says that its cases are the longest runs of moments with one verdict, from so
	// long after the start of a stretch. Otherwise a case is one moment.
	runs  bool
	delay signal.Time
	// within is the clause that the claim begins with, if a case is to say how long it took.
	within *formula
	quota  *big.Rat // the percentage of the cases that must pass, or nil for all
}

// HasQuota reports whether only a share of the sentence's cases has to pass.
func (s *Sentence) HasQuota() bool { return s.quota != nil }

// opening is a scope or a trigger. The zero value is none.
type opening struct {
	keyword syntax.Keyword
	formula *formula    // a condition, or the matches of a line
	period  signal.Time // of "every"
	written string      // the period
}

// Compile prepares a requirement for logs with a header. With nil it takes any channel to
// exist, and the result can be described but not run. Its error is a [pattern.Problems],
// whose places are bytes of the text.
func Compile(source Source, header *signal.Header, o Options) (*Requirement, error) {
	ticks := []signal.Tick{signal.Femtosecond, signal.Picosecond, signal.Nanosecond} // the finest that holds its times
	if header != nil {
		ticks = []signal.Tick{header.Tick}
	}
	var c *compiler
	for _, tick := range ticks {
		c = newCompiler(source, header, tick, o)
		c.compile()
		if !slices.ContainsFunc(c.scopes, func(s *lang.Scope) bool { return s.Overflowed }) {
			break
		}
	}
	if len(c.errors) > 0 {
		return nil, c.errors
	}
	if header != nil {
		c.link(*header)
	}
	return c.Requirement, nil
}

// Channels lists the log's channels that the requirement reads. Callers must not change it.
func (r *Requirement) Channels() []int { return r.stage.Channels }

// ChannelNames lists the names under which it reads them, which are what [Options.Bind] binds.
func (r *Requirement) ChannelNames() []string {
	var conditions []*lang.Node
	for _, l := range r.leaves {
		conditions = append(conditions, l.condition)
	}
	return lang.ChannelNames(conditions...)
}

// Parameters lists those that it has, with the values that they were given.
func (r *Requirement) Parameters() (list []pattern.Parameter) {
	for _, scope := range r.scopes {
		for _, d := range scope.Parameters {
			if !slices.ContainsFunc(list, func(p pattern.Parameter) bool { return p.Name == d.Name }) {
				list = append(list, pattern.Parameter{Name: d.Name, Text: d.Written, Value: d.Float(), Unit: d.Value.Suffix})
			}
		}
	}
	return list
}

// use is a condition or a time of the requirement, and which way it acts on passing.
type use struct {
	scope  *lang.Scope
	node   *lang.Node
	isTime bool
	slope  lang.Slope // of passing, as the node rises
}

// Effect says what the text tells about raising a parameter. With Loosens alone, a log
// that passes goes on passing; with Tightens alone, one that fails goes on failing.
func (r *Requirement) Effect(parameter string) pattern.Effect {
	effect := pattern.Effect{Strict: true}
	var total lang.Slope
	for _, scope := range r.scopes {
		slopes := scope.NewSlopes(parameter)
		for _, u := range r.uses {
			if u.scope != scope {
				continue
			}
			slope := slopes.Of(u.node)
			if u.isTime {
				slope = slopes.OfTime(u.node)
				effect.Strict = effect.Strict && slope == 0
			}
			if u.slope&lang.Rising != 0 {
				total |= slope
			}
			if u.slope&lang.Falling != 0 {
				total |= slope.Flipped()
			}
		}
		effect.Time, effect.Size, effect.Strict = effect.Time || slopes.Time, effect.Size || slopes.Size, effect.Strict && slopes.Strict
	}
	effect.Loosens, effect.Tightens = total&lang.Rising != 0, total&lang.Falling != 0
	return effect
}
