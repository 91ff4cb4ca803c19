package requirement

import (
	"context"
	"math"
	"slices"
	"sync"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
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
	// InClaim is false for the scope, the trigger and their parts. PerTurn says that the
	// part's verdict at a moment may differ from case to case.
	InClaim, PerTurn bool
	// Unit is that of all its margins, or empty.
	Unit string

	formula *formula
	reach   signal.Span // see [formula.reachOf]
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
	// Channel is the one that the subject is, or −1 for an expression.
	Channel int
	// OfNumbers says that the subject is neither a text nor a flag. Only then can [View.Side] give it.
	OfNumbers bool
	// PerTurn says, for the subject and the limit, whether it differs from case to case.
	PerTurn [2]bool

	node  *lang.Node
	sides [2]func() *calculation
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
	part := s.newPart(f, role, title, depth)
	if title != "" && (len(s.Parts) == 0 || title != s.Parts[len(s.Parts)-1].Title) { // or else it only helps another
		s.Parts, depth = append(s.Parts, part), depth+1
	}
	for _, arg := range f.args {
		s.addParts(arg, Other, arg.words, depth)
	}
}

func (s *Sentence) newPart(f *formula, role Role, title string, depth int) Part {
	part := Part{Title: title, Depth: depth, Role: role, PerTurn: f.perTurn, Unit: marginUnit(f.conditions()...), formula: f}
	part.reach, part.InClaim = s.claim.reachOf(f)
	if f.role() != Other {
		part.Role, part.Window = f.role(), f.window()
	} else if f.op == holds && f.leaf.condition != nil {
		part.Comparisons = comparisons(lang.Literal{Node: f.leaf.condition})
	}
	return part
}

// role is Deadline, Hold or Other.
func (f *formula) role() Role {
	switch f.op {
	case sometime, eventually, once:
		return Deadline
	case until:
		if f.to != forever { // its goal must come by then
			return Deadline
		}
		return Hold
	case throughout, always, unless, historically, since:
		return Hold
	}
	return Other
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
		c.Channel, c.OfNumbers, c.PerTurn = -1, l.Args[0].Kind == lang.Number, [...]bool{l.Args[0].Summed, l.Args[1].Summed}
		if l.Args[0].Op == syntax.Channel {
			c.Channel = l.Args[0].Index
		}
		for _, channel := range lang.Find(func(n *lang.Node) bool { return n.Op == syntax.Channel }, l.Args[0]) {
			if !slices.Contains(c.Channels, channel.Index) {
				c.Channels = append(c.Channels, channel.Index)
			}
		}
		list = append(list, c)
	}
	return list
}

// linkSides prepares [View.Side]. It adds to the graph, which views share and may only read.
func (r *Requirement) linkSides() {
	for _, s := range r.Sentences {
		for _, part := range s.Parts {
			for i, c := range part.Comparisons {
				for side := 0; side < len(c.sides) && c.OfNumbers; side++ {
					id := r.builder.Value(c.node.Args[side])
					part.Comparisons[i].sides[side] = sync.OnceValue(func() *calculation { return r.newCalculation(id) })
				}
			}
		}
	}
}

// View answers questions about the cases that a monitor has given. It never changes, so
// goroutines may share it while the monitor goes on.
type View struct {
	record record
	pools  sync.Pool // of *valuePool, since a command may ask why of very many cases
}

// View is that of the rows so far. It is nil before the first.
func (m *Monitor) View() *View {
	if m.judges == nil {
		return nil
	}
	v := &View{record: m.record}
	v.record.known, v.record.gaps, v.record.err = forever, cloneGaps(m.record.gaps), nil
	return v
}

// OnWallClock is a view whose explanations give moments as times of day, if wall is set and the log has them.
func (v *View) OnWallClock(wall bool) *View {
	other := &View{record: v.record}
	other.record.wall = wall
	return other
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
	return &turn{record: r, Span: c.turn, stretch: &c.stretch, summaries: slices.Clip(c.summaries)}
}

// Why explains a case in one sentence: why it failed or is undecided, or what its closest call was.
func (v *View) Why(ctx context.Context, c Case) (string, error) {
	r := v.record
	r.ctx = ctx
	pool, reused := v.pools.Get().(*valuePool)
	if !reused {
		pool = &valuePool{}
	}
	why := r.explain(c, pool.rewind())
	v.pools.Put(pool)
	return why, r.err
}

// Opening is the start of [View.Why], which says what set the case off.
func (v *View) Opening(c Case) string { return v.record.openingOf(c) }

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

// Side yields the values of a comparison's subject (0) or limit (1) over a span, as they are
// within a case or, with nil, the whole log.
func (v *View) Side(ctx context.Context, c *Case, comparison Comparison, side int, span signal.Span, yield func(signal.Span, float64)) error {
	t := v.turnOf(ctx, c)
	span = span.Clip(t.log.Span)
	values := t.openValues(comparison.sides[side](), span.From)
	for from := span.From; from < span.To && values.next(); from = values.reached {
		yield(signal.Span{From: from, To: min(values.reached, span.To)}, values.result)
	}
	return t.err
}
