package charts

import (
	"cmp"
	"context"
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/requirement"
	"zonescope/internal/store"
	"zonescope/internal/store/pyramid"
)

// Cases is the cases of a requirement on a log, with all that is needed to explain them.
// It never changes, so goroutines may share it.
type Cases struct {
	Requirement *requirement.Requirement
	// View is nil only where there is no case.
	View *requirement.View
	Log  *signal.Log
	// List is in the order of the starts, and Findings has an entry for each.
	List     []requirement.Case
	Findings []Finding
}

// NewCases describes some cases that a view has seen.
func NewCases(r *requirement.Requirement, view *requirement.View, log *signal.Log, list []requirement.Case) *Cases {
	cs := &Cases{r, view, log, list, make([]Finding, len(list))}
	for i := range list {
		cs.Findings[i] = FindingOf(list[i])
	}
	return cs
}

// IndexOf finds a case in the list, also one that was taken before the log grew. It is −1 if there is none.
func (cs *Cases) IndexOf(c requirement.Case) int {
	i, _ := slices.BinarySearchFunc(cs.Findings, c.From, func(f Finding, from signal.Time) int { return cmp.Compare(f.From, from) })
	for ; i < len(cs.List) && cs.List[i].From == c.From; i++ {
		if cs.List[i].Sentence == c.Sentence {
			return i
		}
	}
	return -1
}

// Quantities lists what the cases can be compared by, as [Quantities] does for events.
func (cs *Cases) Quantities() []Quantity {
	tick, units := cs.Log.Tick, []string{}
	var quantities []Quantity
	add := func(name, unit string, of func(*requirement.Case) float64) {
		q := Quantity{name, unit, make([]float64, len(cs.List))}
		for i := range cs.List {
			q.Values[i] = of(&cs.List[i])
		}
		quantities = append(quantities, q)
	}
	for i := range cs.List {
		if c := &cs.List[i]; c.Verdict != requirement.Undecided && !slices.Contains(units, c.Unit()) {
			units = append(units, c.Unit())
		}
	}
	add("margin", soleUnit(units), func(c *requirement.Case) float64 { return c.Margin })
	if cs.HasTook() {
		add("took", "s", func(c *requirement.Case) float64 {
			if c.Took < 0 {
				return math.NaN()
			}
			return tick.Seconds(c.Took)
		})
	}
	add("duration", "s", func(c *requirement.Case) float64 { return tick.Seconds(requirement.Round(c.Length())) })
	return varyingFirst(quantities)
}

// HasTook reports whether some case says how long it took.
func (cs *Cases) HasTook() bool {
	for i := range cs.List {
		if cs.List[i].Took >= 0 {
			return true
		}
	}
	return false
}

// A limit is a comparison of numbers in a claim.
type limit struct {
	requirement.Comparison
	sentence int
	part     requirement.Part
}

func limitsOf(r *requirement.Requirement) (limits []limit) {
	for i, s := range r.Sentences {
		for _, part := range s.Parts {
			for _, c := range part.Comparisons {
				if part.InClaim && c.OfNumbers {
					limits = append(limits, limit{c, i, part})
				}
			}
		}
	}
	return limits
}

// trace names the trace on which the limit lies.
func (l limit) trace(header signal.Header) string {
	if l.Channel >= 0 {
		return header.Channels[l.Channel].Name
	}
	return l.Subject
}

// Subjects names what a requirement holds against limits: channels and expressions.
func Subjects(header signal.Header, r *requirement.Requirement) (names []string) {
	for _, l := range limitsOf(r) {
		if name := l.trace(header); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// RequirementLanes is [DefaultLanes] for a requirement: the lanes with its limits come first,
// and then the other channels that it reads.
func RequirementLanes(header signal.Header, r *requirement.Requirement) (lanes [][]string) {
	const mostExpressions = 3
	channels, subjects := channelLanes(header, r.Channels()), Subjects(header, r)
	for _, name := range subjects {
		holds := func(lane []string) bool { return slices.Contains(lane, name) }
		if i := slices.IndexFunc(channels, holds); i >= 0 {
			lanes = append(lanes, channels[i])
			channels = slices.Delete(channels, i, i+1)
		} else if len(lanes) < mostExpressions && !slices.ContainsFunc(lanes, holds) {
			lanes = append(lanes, []string{name})
		}
	}
	return append(lanes, channels...)
}

// TurnSubject describes a subject that has a value only within a turn, as v - first(v) has.
// Only [Cases.Source] can calculate it. A nil requirement has no such subject.
func TurnSubject(r *requirement.Requirement, name string) (_ signal.Channel, found bool) {
	if r == nil {
		return signal.Channel{}, false
	}
	for _, l := range limitsOf(r) {
		if l.Subject == name && l.PerTurn[subjectSide] {
			return signal.Channel{Name: name, Unit: l.Unit}, true
		}
	}
	return signal.Channel{}, false
}

// The sides of a comparison.
const (
	subjectSide = iota
	limitSide
)

// Source gives the log's channels, and the [Subjects] that are expressions. Those have values only in the cases.
func (cs *Cases) Source() Source {
	return func(ctx context.Context, name string) (signal.Column, signal.Channel, error) {
		for _, l := range limitsOf(cs.Requirement) {
			if l.Subject == name && l.Channel < 0 {
				column, err := cs.readSide(ctx, l, subjectSide, signal.Always)
				return column, signal.Channel{Name: name, Unit: l.Unit}, err
			}
		}
		return SourceOf(nil, cs.Log)(ctx, name)
	}
}

func (cs *Cases) readSide(ctx context.Context, l limit, side int, span signal.Span) (signal.Column, error) {
	return cs.inForce(l.sentence, l.part, l.PerTurn[side], span, func(c *requirement.Case, span signal.Span, yield func(signal.Span, float64)) error {
		return cs.View.Side(ctx, c, l.Comparison, side, span, yield)
	})
}

// Limits reads the claims' limits over a span. Each has a value only while it is in force.
func (cs *Cases) Limits(ctx context.Context, span signal.Span) (curves []Curve, err error) {
	for _, l := range limitsOf(cs.Requirement) {
		column, err := cs.readSide(ctx, l, limitSide, span)
		if err != nil {
			return nil, err
		}
		t := &Trace{Channel: signal.Channel{Name: l.Op + " " + l.Limit, Unit: l.Unit}}
		t.Data, err = pyramid.Build(ctx, column, cs.Log.Span.To, nil)
		if err != nil {
			return nil, err
		}
		curves = append(curves, Curve{Trace: t, On: l.trace(cs.Log.Header)})
	}
	return curves, nil
}

// Margins reads, for each sentence, the margin of what it asks for, while it does.
func (cs *Cases) Margins(ctx context.Context, span signal.Span) (traces []*Trace, err error) {
	for i, s := range cs.Requirement.Sentences {
		core := s.Core()
		column, err := cs.inForce(i, core, core.PerTurn, span, func(c *requirement.Case, span signal.Span, yield func(signal.Span, float64)) error {
			return cs.View.Trace(ctx, c, core, span, func(moments signal.Span, _ requirement.Verdict, margin float64) { yield(moments, margin) })
		})
		if err != nil {
			return nil, err
		}
		t := &Trace{Channel: signal.Channel{Name: core.Title, Unit: core.Unit}}
		t.Data, err = pyramid.Build(ctx, column, cs.Log.Span.To, nil)
		if err != nil {
			return nil, err
		}
		traces = append(traces, t)
	}
	return traces, nil
}

// A caseReader yields some values over a span, as they are within a case or, with nil, the whole log.
type caseReader func(c *requirement.Case, span signal.Span, yield func(signal.Span, float64)) error

// inForce is a column of the values that read gives at the moments of a span at which a
// part of a sentence counts. Where cases overlap, the values are those of the earlier.
func (cs *Cases) inForce(sentence int, part requirement.Part, perTurn bool, span signal.Span, read caseReader) (signal.Column, error) {
	var reaches []signal.Span
	var cases []*requirement.Case
	span = span.Clip(cs.Log.Span)
	for i := range cs.List {
		if c := &cs.List[i]; c.Sentence == sentence {
			if reach := cs.Requirement.Reach(*c, part).Clip(span); reach.Length() > 0 {
				reaches, cases, span.From = append(reaches, reach), append(cases, c), reach.To
			}
		}
	}
	// Starting to read costs as much as many rows do, so many cases share one pass if they can.
	const few = 64
	out := newStepWriter()
	if perTurn || len(cases) <= few {
		for i, c := range cases {
			if err := read(c, reaches[i], out.add); err != nil {
				return signal.Column{}, err
			}
		}
		return out.column()
	}
	err := read(nil, signal.Span{From: reaches[0].From, To: span.From}, func(moments signal.Span, value float64) {
		for len(reaches) > 0 && reaches[0].From < moments.To {
			out.add(moments.Clip(reaches[0]), value)
			if reaches[0].To > moments.To {
				break
			}
			reaches = reaches[1:]
		}
	})
	if err != nil {
		return signal.Column{}, err
	}
	return out.column()
}

// stepWriter makes a column of spans that come in order. It has no value between them.
type stepWriter struct {
	writer  *store.Writer
	reached signal.Time
	last    float64
	err     error
}

func newStepWriter() *stepWriter { return &stepWriter{writer: store.NewWriter(), last: math.NaN()} }

func (w *stepWriter) add(span signal.Span, value float64) {
	if span.Length() <= 0 {
		return
	}
	if span.From > w.reached {
		w.step(w.reached, math.NaN())
	}
	w.step(span.From, value)
	w.reached = span.To
}

func (w *stepWriter) step(at signal.Time, value float64) {
	if cmp.Compare(value, w.last) != 0 && w.err == nil { // here NaN equals NaN
		w.last, w.err = value, w.writer.Add(at, value)
	}
}

func (w *stepWriter) column() (signal.Column, error) {
	w.step(w.reached, math.NaN())
	column, err := w.writer.Column()
	return column, cmp.Or(w.err, err)
}

// CaseSummary is how a log fares under a requirement, in words.
type CaseSummary struct {
	// Verdict is as in "FAIL, over by 2 V", in the colour of Outcome.
	Verdict string
	Outcome Outcome
	// Counts says how many cases pass, and Why what is behind the verdict.
	Counts, Why string
}
