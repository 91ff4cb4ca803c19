package requirement

import (
	"context"
	"maps"
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/store"
)

// Part is the scope or the trigger of a sentence, or a part of its claim.
type Part struct {
	// Title says it in words, and Depth how many parts it lies within.
	Title string
	Depth int
	Role  Role
	// Window is the time that the part looks at, from a moment at which it is judged. It is
	// empty if that is the moment itself, and ends at [signal.MaxTime] if it has no end of its own.
	Window signal.Span
	// Comparisons are those of a part that is a condition.
	Comparisons []Comparison

	formula *formula
}

// Role says what a [Part] is to its sentence.
type Role uint8

// The roles.
const (
	Scope Role = iota
	Trigger
	Deadline // something must come within the part's window
	Hold     // something must last through it
	Other
)

// Comparison is one of a condition. Its subject is the side that varies, if only one does.
type Comparison struct {
	Subject, Op, Limit string
	Unit               string
	// Channels are the log's channels that the subject reads.
	Channels []int

	node *lang.Node
}

func (s *Sentence) listParts() {
	for role, o := range []opening{Scope: s.scope, Trigger: s.trigger} {
		if o.formula != nil {
			s.addParts(o.formula, Role(role), string(o.keyword)+" "+o.formula.words, 0)
		}
	}
	s.addParts(s.claim, Other, s.claim.words, 0)
}

func (s *Sentence) addParts(f *formula, role Role, title string, depth int) {
	if f.op == holds && f.leaf.condition == nil || slices.ContainsFunc(s.Parts, func(p Part) bool { return p.formula == f }) {
		return
	}
	part := Part{Title: title, Depth: depth, Role: role, formula: f}
	switch f.op {
	case holds:
		part.Comparisons = comparisons(lang.Literal{Node: f.leaf.condition})
	case sometime, eventually, once:
		part.Role, part.Window = Deadline, f.window()
	case throughout, always, unless, historically, until, since:
		part.Role, part.Window = Hold, f.window()
	}
	if title != "" && (len(s.Parts) == 0 || title != s.Parts[len(s.Parts)-1].Title) { // or else it only helps another
		s.Parts, depth = append(s.Parts, part), depth+1
	}
	for _, arg := range f.args {
		s.addParts(arg, Other, arg.words, depth)
	}
}

func (f *formula) window() signal.Span {
	to := min(f.to, signal.MaxTime)
	if f.op.looksBack() {
		return signal.Span{From: -to, To: -f.from}
	} else if f.halfOpen {
		to++
	}
	return signal.Span{From: f.from, To: to}
}

func comparisons(l lang.Literal) (list []Comparison) {
	for _, part := range l.Parts() {
		list = append(list, comparisons(part)...)
	}
	if l.Op.Compares() {
		c := Comparison{Subject: l.Args[0].Written, Op: l.Comparator().String(), Limit: l.Args[1].Written, Unit: l.Args[0].Unit, node: l.Node}
		for _, channel := range lang.Find(func(n *lang.Node) bool { return n.Op == syntax.Channel }, l.Args[0]) {
			if !slices.Contains(c.Channels, channel.Index) {
				c.Channels = append(c.Channels, channel.Index)
			}
		}
		list = append(list, c)
	}
	return list
}

// View answers questions about the cases that a monitor has given. It never changes, so
// goroutines may share it while the monitor goes on.
type View struct{ record record }

// View is that of the rows so far. It is nil before the first.
func (m *Monitor) View() *View {
	if m.judges == nil {
		return nil
	}
	v := &View{m.record}
	v.record.known, v.record.gaps, v.record.err = forever, cloneGaps(m.record.gaps), nil
	return v
}

// turnOf is the setting in which a case was judged. With nil it is the whole log.
func (v *View) turnOf(ctx context.Context, c *Case) *turn {
	r := v.record
	r.ctx = ctx
	if c == nil {
		t := r.wholeLog()
		t.To, t.stretch.To = r.recorded, r.recorded
		return t
	}
	return r.turnOf(*c)
}

func (r *record) turnOf(c Case) *turn {
	return &turn{record: r, Span: c.turn, stretch: &c.stretch, summaries: maps.Clone(c.summaries)}
}

// Why explains a case in one sentence: why it failed or is undecided, or what its closest call was.
func (v *View) Why(ctx context.Context, c Case) (string, error) {
	r := v.turnOf(ctx, nil).record
	why := r.explain(c)
	return why, r.err
}

// Reason says in a few words why a case is undecided. It reads no row.
func (v *View) Reason(c Case) string { return v.record.reason(c) }

// Trace yields the verdict and the margin of a part at each moment of a span, as they are
// within a case. With no case, the whole log is the stretch and the turn. The line of a scope or
// a trigger is shown where its matches start.
func (v *View) Trace(ctx context.Context, c *Case, part Part, span signal.Span, yield func(signal.Span, Verdict, float64)) error {
	if part.Role == Scope || part.Role == Trigger {
		c = nil
	}
	t := v.turnOf(ctx, c)
	span = span.Clip(t.log.Span)
	if span.Length() <= 0 {
		return nil
	}
	both := newZip(span.From, t.open(part.formula, lower, span), t.open(part.formula, upper, span))
	for both.reached < span.To {
		moments, ok := both.next()
		if !ok {
			break
		}
		moment := Case{Margin: math.NaN()}
		moment.take(moments.From, &both.heads[lower], &both.heads[upper])
		yield(moments.Clip(span), moment.Verdict, moment.Margin)
	}
	return t.err
}

// Sides gives the subject and the limit of a comparison over a span, as they are within a case or, with nil, the whole log.
func (v *View) Sides(ctx context.Context, c *Case, comparison Comparison, span signal.Span) (sides [2]signal.Column, err error) {
	t := v.turnOf(ctx, c)
	span = span.Clip(t.log.Span)
	for i, side := range comparison.node.Args {
		writer, values := store.NewWriter(), t.openValues(t.newCalculation(t.builder.Value(side)), span.From)
		for from := span.From; from < span.To && values.next(); from = values.reached {
			t.fail(writer.Add(from, values.value()))
			writer.Words = values.machine.Words()
		}
		sides[i], err = writer.Column()
		t.fail(err)
	}
	return sides, t.err
}
