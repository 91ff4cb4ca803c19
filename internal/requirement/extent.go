package requirement

import (
	"slices"

	"zonescope/engine/signal"
)

// lastMoment is the last that the case of one moment rests on, and sets how long it took.
// It is not ok if the rows so far do not tell.
func (j *judge) lastMoment(c *Case) (last signal.Time, ok bool) {
	if c.grade == surelyFalse && j.claim.failsAtOnce(c.witness) {
		return c.witness.moment(c.From), true
	}
	if c.Verdict == Pass && j.within != nil {
		first, ok := j.turn.firstTrue(j.within.args[0], c.From+j.within.from, j.within.to-j.within.from)
		if !ok || first == forever {
			return later(c.From, j.within.to), ok
		}
		c.Took = first - c.From
		return j.turn.restsOn(j.within.args[0], first, true)
	}
	return j.turn.restsOn(j.claim, c.From, c.Verdict == Pass)
}

// failsAtOnce reports whether f fails as soon as its witness does, since it has no other chance.
func (f *formula) failsAtOnce(w witness) bool {
	path, positive := f.pathTo(w), true
	for i, part := range path {
		positive = positive != (part.op == not)
		isChance := slices.Contains([]operator{sometime, eventually, either, matches}, part.op) || part.op == until && path[i+1] != part.args[0]
		if positive && isChance || part.op.looksBack() || part.summed {
			return false
		}
	}
	return path != nil
}

// restsOn is the last moment that a formula's truth at a moment rests on. If it is known to
// hold, then what has to come some time counts from when it first does.
func (t *turn) restsOn(f *formula, at signal.Time, holding bool) (last signal.Time, ok bool) {
	switch {
	case at == forever:
		return forever, true
	case f.op == holds && f.summed || f.op == always:
		return max(at, t.To), true
	case f.op == holds || f.op.looksBack():
		return at, true
	case f.op == matches:
		return later(at, f.ahead), true
	case f.op == unless:
		return t.firstTrue(f.args[1], at, forever)
	case f.op == throughout && f.halfOpen:
		last, ok = t.restsOn(f.args[0], at+f.to, holding)
		return later(last, 1), ok
	case f.op == throughout:
		return t.restsOn(f.args[0], at+f.to, holding)
	case f.op == sometime || f.op == eventually || f.op == until:
		return t.restsOnGoal(f, at, holding)
	}
	last = at
	for _, arg := range f.args {
		own, ok := t.restsOn(arg, at, holding && f.op == all)
		if !ok {
			return 0, false
		}
		last = max(last, own)
	}
	return last, true
}

// restsOnGoal is restsOn for a formula whose last argument has to hold at some moment.
func (t *turn) restsOnGoal(f *formula, at signal.Time, holding bool) (signal.Time, bool) {
	goal := f.args[len(f.args)-1]
	if holding {
		first, ok := t.firstTrue(goal, at+f.from, later(f.to, -f.from))
		if !ok {
			return 0, false
		}
		return t.restsOn(goal, first, true)
	}
	if f.op == until && f.to == forever && !f.inStretch { // a step of a line is over once its condition fails
		ceased, ok := t.firstTrue(f.ceasing, at, forever)
		if !ok {
			return 0, false
		}
		return t.restsOn(goal, ceased, false)
	}
	return t.restsOn(goal, later(at, f.to), false)
}
