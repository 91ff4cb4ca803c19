// Package explain says in an engineer's words why a stretch scored as it did.
package explain

import (
	"math"
	"strings"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
)

// Explainer words the verdicts of one pattern on one log.
type Explainer struct {
	program  *pattern.Program
	clock    present.Clock
	deciding string
	wall     bool
	// conditions counts the states that have one. The name of a lone one would tell nothing.
	conditions int
}

// New explains the verdicts of program, which was compiled from p, on log.
func New(p *pattern.Pattern, program *pattern.Program, log *signal.Log) *Explainer {
	e := &Explainer{program: program, clock: present.NewClock(log.Header, log.Span), deciding: p.Deciding}
	for _, state := range p.States {
		if state.Label != "" {
			e.conditions++
		}
	}
	return e
}

// Explanation is a verdict in words.
type Explanation struct {
	// Headline gives the result and its cause in one sentence.
	Headline string
	// Phrases is the headline in parts, so that each can have a style of its own.
	Phrases []Phrase
	// Stretch gives the start, end and length of what was scored.
	Stretch string
	// Notes are further sentences, such as each state's share of a total.
	Notes []string
	// Run has a step for each stay of a best run.
	Run []Step
	// WeightTitle heads the column of the steps' weights.
	WeightTitle string
}

// Step is one stay of a run.
type Step struct {
	Location               int
	State, From, To, Lasts string
	// Weight is the stay's worst margin, or its share of a total.
	Weight string
	// Limiting marks the stay that sets the score.
	Limiting bool
}

// Verdict explains a verdict.
func (e *Explainer) Verdict(v *match.Verdict) Explanation {
	x := Explanation{Phrases: e.headline(v), WeightTitle: "Margin", Run: e.steps(v)}
	for _, phrase := range x.Phrases {
		x.Headline += phrase.Text
	}
	x.Stretch = e.stretch(v.Stretch)
	if state, length, ok := e.Deciding(v); ok {
		x.Notes = append(x.Notes, "It stays in "+state+" for "+e.Lasted(length)+".")
	}
	switch {
	case v.Semiring == pattern.Boolean:
		x.WeightTitle = "Condition"
	case v.Semiring.Totals():
		x.WeightTitle = "Share"
		if len(v.Run) > 0 && len(v.Loop) == 0 {
			x.Notes = append(x.Notes, e.shares(v))
		}
	}
	return x
}

// Clock words the log's times.
func (e *Explainer) Clock() present.Clock { return e.clock }

// Time prints a moment of a stretch. It is exact, whatever the stretch.
func (e *Explainer) Time(t signal.Time, _ signal.Span) string { return e.moment(t) }

func (e *Explainer) moment(t signal.Time) string { return e.clock.MomentOn(e.wall, t) }

// OnWallClock is an explainer that gives moments as times of day, if wall is set and the log has them.
func (e *Explainer) OnWallClock(wall bool) *Explainer {
	other := *e
	other.wall = wall
	return &other
}

// Matches reports whether a verdict is a match. A worst margin of 0 is one
// unless it comes from a strict comparison. Totals neither match nor miss.
func Matches(v *match.Verdict) bool {
	if v.Semiring.Totals() {
		return false
	}
	if v.Score == 0 && v.Limit != nil {
		return v.Limit.Op != "<" && v.Limit.Op != ">"
	}
	return v.Score >= 0
}

// Margin prints a verdict's score, with the unit of its limiting condition.
func (e *Explainer) Margin(v *match.Verdict) string {
	if v.Limit == nil {
		return present.Score(v.Semiring, v.Score, "")
	}
	return present.Score(v.Semiring, v.Score, v.Limit.Unit)
}

// Limit is what decides a verdict, in a few words for a table: how long the
// deciding state of a timing pattern lasted, or else the limiting condition. It
// is empty where nothing limits the score.
func (e *Explainer) Limit(v *match.Verdict) string {
	if state, length, ok := e.Deciding(v); ok && (v.Limit == nil || Matches(v)) {
		return state + " for " + e.Lasted(length)
	}
	if v.Limit == nil {
		return ""
	}
	return e.state(v.Limit.Location) + ": " + v.Limit.Text
}

// Deciding is for how long a run stays in the state that a timing pattern is
// about. It reports false for other patterns, and for runs that avoid the state.
func (e *Explainer) Deciding(v *match.Verdict) (state string, length signal.Time, ok bool) {
	if e.deciding == "" {
		return "", 0, false
	}
	for _, stay := range v.Run {
		if e.state(stay.Location) == e.deciding {
			length += stay.Length()
		}
	}
	return e.deciding, length, length > 0
}

// Lasted prints the length of a deciding state. No stay can be empty, so the stays
// before and after it may each take one tick from it. To hide that, a long time is
// rounded by up to two ticks.
func (e *Explainer) Lasted(length signal.Time) string {
	const neighbours, long = 2, 1000 // ticks
	if length >= long {
		length = signal.Roundest(length-neighbours, length+neighbours)
	}
	return e.clock.Duration(length)
}

func (e *Explainer) state(location int) string { return e.program.Locations[location].Name }

func (e *Explainer) steps(v *match.Verdict) []Step {
	steps := make([]Step, len(v.Run))
	for i, stay := range v.Run {
		steps[i] = Step{
			Location: stay.Location, State: e.state(stay.Location),
			From: e.moment(stay.From), To: e.moment(stay.To), Lasts: e.clock.Duration(stay.Length()),
			Weight:   present.Score(v.Semiring, stay.Weight, ""),
			Limiting: v.Limit != nil && v.Limit.Location == stay.Location && stay.From <= v.Limit.At && v.Limit.At < stay.To,
		}
		if !v.Semiring.Totals() && math.IsInf(stay.Weight, 1) {
			steps[i].Weight = "holds"
		}
	}
	return steps
}

// shares lists what each state adds to a total, over all its stays.
func (e *Explainer) shares(v *match.Verdict) string {
	totals := map[int]float64{}
	var order []int
	for _, stay := range v.Run {
		if _, seen := totals[stay.Location]; !seen {
			order = append(order, stay.Location)
		}
		totals[stay.Location] += stay.Weight
	}
	parts := make([]string, len(order))
	for i, location := range order {
		parts[i] = e.state(location) + " " + present.Number(totals[location])
	}
	return "Each state's share: " + strings.Join(parts, ", ") + "."
}
