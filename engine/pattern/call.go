package pattern

import (
	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/pattern/internal/term"
	"zonescope/engine/signal"
)

// arguments are those of a call, compiled.
type arguments struct {
	operands []term.ID // of the values and the conditions, in their order
	values   []value
	times    []signal.Time
}

// call compiles a function of the table. For a condition, it gives its truth.
func (s *scope) call(f *function, e *syntax.Expr) (value, *syntax.Error) {
	if f.op.SumsUp() {
		s.level = withinSummary
		defer func() { s.level = overEvent }()
	}
	args, err := s.arguments(f, e)
	if err != nil {
		return value{}, err
	}
	result := value{unit: s.unitOf(f, args.values)}
	if !f.Condition && f.texts {
		if result.kind, err = s.commonKind(args.values, e); err != nil {
			return value{}, err
		}
	}
	if f.variadic {
		result.term = args.operands[0]
		for _, next := range args.operands[1:] {
			result.term = s.graph.Add(term.Term{Op: f.op, A: result.term, B: next})
		}
		return result, nil
	}
	if f.Name == "duration" && len(args.operands) == 0 {
		args.operands = append(args.operands, s.graph.Constant(1))
	}
	operands, times := append(args.operands, term.None, term.None, term.None), append(args.times, 0, 0)
	t := term.Term{Op: f.op, A: operands[0], B: operands[1], C: operands[2], Time: times[0], Until: times[1], Text: result.kind == signal.Text}
	if result.term, err = s.remember(t, e, result); err == nil && f.Name == "rate" {
		change := s.apply(term.Subtract, args.values[0], result)
		result.term = s.apply(term.Divide, change, s.constant(s.Tick.Seconds(t.Time))).term
	}
	return result, err
}

func (s *scope) arguments(f *function, call *syntax.Expr) (args arguments, err *syntax.Error) {
	operand := s.number
	if f.texts {
		operand = s.value
	}
	for i, e := range call.Args {
		var v value
		var t signal.Time
		switch takes := f.takes[min(i, len(f.takes)-1)]; takes {
		case "condition":
			args.operands = append(args.operands, s.truth(e))
		case "time":
			t, err = s.window(f, e)
			args.times = append(args.times, t)
		case "from", "to":
			if t, err = s.time(e); err == nil && takes == "to" && t <= args.times[0] {
				err = call.Errorf("this is never so: the second time must be later than the first")
			}
			args.times = append(args.times, t)
		default:
			v, err = operand(e)
			args.operands, args.values = append(args.operands, v.term), append(args.values, v)
		}
		if err != nil {
			break
		}
	}
	return args, err
}

// window compiles how far a function looks back.
func (s *scope) window(f *function, e *syntax.Expr) (signal.Time, *syntax.Error) {
	t, err := s.time(e)
	if err == nil && (t < 0 || t == 0 && (!selects(f.op) || f.Name == "rate")) {
		return 0, e.Errorf("%s looks back, so this time must be at least 1 %s", f.Name, s.Tick)
	}
	return t, err
}

// selects reports whether op gives one of the values in its window. Of a constant,
// or with a window of no length, that is the operand itself.
func selects(op term.Op) bool { return op == term.Delay || op == term.Highest || op == term.Lowest }

// remember adds the term of a call, within the limits on those that have a memory.
// Like gives the term's unit and kind.
func (s *scope) remember(t term.Term, call *syntax.Expr, like value) (term.ID, *syntax.Error) {
	if selects(t.Op) && (t.Time == 0 || s.graph.IsConstant(t.A)) {
		return t.A, nil
	}
	id := s.graph.Add(t)
	if !t.Op.Remembers() {
		return id, nil
	}
	if _, known := s.remembered[id]; !known {
		s.remembered[id] = signal.Channel{Name: call.Of(s.text), Unit: like.unit, Kind: like.kind}
	}
	if len(s.remembered) > maxMemories || s.graph.Depth(id) > maxWindowDepth {
		return id, call.Errorf("a pattern has at most %d terms that remember, and those with a time nest at most %d deep", maxMemories, maxWindowDepth)
	}
	return id, nil
}

// commonKind is the kind of a function that gives one of its values.
func (s *scope) commonKind(values []value, call *syntax.Expr) (signal.Kind, *syntax.Error) {
	a, b := values[0].kind, values[len(values)-1].kind
	switch {
	case a == b:
		return a, nil
	case a == anyKind || b == anyKind:
		return anyKind, nil
	case a == signal.Text || b == signal.Text:
		return 0, call.Errorf("both values must be numbers, or both texts")
	}
	return signal.Number, nil
}

func (s *scope) unitOf(f *function, values []value) string {
	switch unit := s.commonUnit(values); {
	case f.unit == seconds:
		return "s"
	case f.unit == noUnit || unit == "":
		return ""
	case f.unit == unitPerTime:
		return unit + "/s"
	case f.unit == unitByTime:
		return unit + "·s"
	default:
		return unit
	}
}
