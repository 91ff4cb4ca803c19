package requirement_test

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"zonescope/engine/signal"
	"zonescope/internal/requirement"
)

// This file evaluates requirements tick by tick, from their definition. It writes each text
// together with its meaning, and so shares no code with the parser either.

var inf = math.Inf(1)

// truth is the margins that a claim has if all that is unknown goes against it, and for it.
// No margin is 0, as every limit lies between two whole numbers.
type truth struct{ low, high float64 }

var yes, no, unknown = truth{inf, inf}, truth{-inf, -inf}, truth{-inf, inf}

func (a truth) and(b truth) truth { return truth{min(a.low, b.low), min(a.high, b.high)} }
func (a truth) or(b truth) truth  { return truth{max(a.low, b.low), max(a.high, b.high)} }
func (a truth) not() truth        { return truth{-a.high, -a.low} }

func (a truth) crisp() truth { return truth{math.Copysign(inf, a.low), math.Copysign(inf, a.high)} }

func (a truth) verdict() (string, float64) {
	if a.low > 0 {
		return "pass", a.low
	} else if a.high < 0 {
		return "fail", a.high
	}
	return "undecided", math.NaN()
}

// setting is a turn within a stretch, in ticks.
type setting struct{ from, to, end int }

// claim is a text and its truth at a tick.
type claim struct {
	text  string
	at    func(s setting, t int) truth
	reads string // a letter for each channel
}

// oracle has a log of one tick a nanosecond, with the channels x, y, g and o.
type oracle struct {
	t      *rapid.T
	values map[byte][]float64 // at each tick
	log    *signal.Log
	end    int
	// cutShort has the ends of the stretches that the log has only a part of.
	cutShort map[int]bool
}

func (o *oracle) pick(n int) int { return rapid.IntRange(0, n-1).Draw(o.t, "choice") }

func newOracle(t *rapid.T) *oracle {
	o := &oracle{t: t, values: map[byte][]float64{}, cutShort: map[int]bool{}}
	o.end = 8 + o.pick(25)
	requirement.UseWindows(t, 1+o.pick(3), 1+o.pick(12), math.MaxInt)
	var header signal.Header
	var all []signal.Series
	for _, name := range []byte("xygo") {
		var s signal.Series
		gaps := name != 'o' && o.pick(3) == 0
		for tick := range o.end {
			if tick == 0 || o.pick(3) == 0 {
				value := float64(o.pick(map[byte]int{'x': 6, 'y': 6, 'g': 2, 'o': 3}[name]))
				if gaps && o.pick(6) == 0 {
					value = math.NaN()
				}
				s.Stamps, s.Values = append(s.Stamps, signal.Time(tick)), append(s.Values, value)
			}
			o.values[name] = append(o.values[name], s.Values[len(s.Values)-1])
		}
		header.Channels, all = append(header.Channels, signal.Channel{Name: string(name)}), append(all, s)
	}
	o.log = signal.NewLog(header, signal.Span{To: signal.Time(o.end + 3)}, all)
	return o
}

// newClaim is unknown outside the log and the stretch, and remembers its answers.
func newClaim(text, reads string, at func(setting, int) truth) claim {
	type question struct {
		setting
		t int
	}
	known := map[question]truth{}
	return claim{text, func(s setting, t int) truth {
		if t < 0 || t >= s.end {
			return unknown
		}
		if _, found := known[question{s, t}]; !found {
			known[question{s, t}] = at(s, t)
		}
		return known[question{s, t}]
	}, reads}
}

func margin(m float64) truth {
	if math.IsNaN(m) {
		return unknown
	}
	return truth{m, m}
}

func (o *oracle) hasGap(channels string, from, to int) bool {
	for _, name := range []byte(channels) {
		values := o.values[name]
		first := slices.IndexFunc(values, func(v float64) bool { return !math.IsNaN(v) })
		if first >= 0 && max(first, from) < to && slices.ContainsFunc(values[max(first, from):to], math.IsNaN) {
			return true
		}
	}
	return false
}

func (o *oracle) comparison() claim {
	name, limit, sign := "xy"[o.pick(2)], float64(o.pick(5))+0.5, float64(2*o.pick(2)-1)
	text := fmt.Sprintf("%c %s %v", name, map[float64]string{1: ">", -1: "<="}[sign], limit)
	return newClaim(text, string(name), func(_ setting, t int) truth { return margin(sign * (o.values[name][t] - limit)) })
}

func (o *oracle) equality(name byte, value int) claim {
	return newClaim(fmt.Sprintf("%c == %d", name, value), string(name), func(_ setting, t int) truth {
		return margin(0.5 - math.Abs(o.values[name][t]-float64(value))).crisp()
	})
}

// every is the "and" of a claim over some ticks.
func every(c claim, s setting, from, to int) truth {
	all := yes
	for t := from; t <= to; t++ {
		all = all.and(c.at(s, t))
	}
	return all
}

func some(c claim, s setting, from, to int) truth { return every(negate(c), s, from, to).not() }

func negate(c claim) claim {
	return claim{"not (" + c.text + ")", func(s setting, t int) truth { return c.at(s, t).not() }, c.reads}
}

func (o *oracle) condition(depth int) claim {
	switch o.pick(2 + 7*min(depth, 1)) {
	case 1:
		return o.equality('g', 1)
	case 2:
		return o.join("and", truth.and, o.condition(depth-1), o.condition(depth-1))
	case 3:
		return o.join("or", truth.or, o.condition(depth-1), o.condition(depth-1))
	case 4:
		return negate(o.condition(depth - 1))
	case 5:
		c, d, name := o.condition(depth-1), 1+o.pick(3), []string{"once", "always"}[o.pick(2)]
		over := map[string]func(claim, setting, int, int) truth{"once": some, "always": every}[name]
		return newClaim(fmt.Sprintf("%s(%s, %d ns)", name, c.text, d), c.reads, func(s setting, t int) truth { return over(c, s, t-d, t) })
	case 6:
		d := 1 + o.pick(3)
		return newClaim(fmt.Sprintf("delay(x, %d ns) > 2.5", d), "x", func(_ setting, t int) truth {
			if t < d {
				return unknown
			}
			return margin(o.values['x'][t-d] - 2.5)
		})
	case 7:
		c := o.condition(depth - 1)
		return newClaim("if("+c.text+", y, 0) > 1.5", c.reads+"y", func(s setting, t int) truth {
			verdict, _ := c.at(s, t).verdict()
			return margin(map[string]float64{"pass": o.values['y'][t], "undecided": math.NaN()}[verdict] - 1.5)
		})
	}
	return o.comparison()
}

func (o *oracle) join(word string, op func(truth, truth) truth, a, b claim) claim {
	return newClaim(fmt.Sprintf("(%s) %s (%s)", a.text, word, b.text), a.reads+b.reads, func(s setting, t int) truth { return op(a.at(s, t), b.at(s, t)) })
}

// summed is a condition with a summary of y in it.
func (o *oracle) summed() claim {
	above := func(values []float64, limit float64) (ticks float64) {
		for _, v := range values {
			ticks += max(math.Copysign(1, v-limit), 0)
		}
		return ticks
	}
	sums := []struct {
		text string
		of   func([]float64) float64
	}{
		{"max(y)", slices.Max[[]float64]},
		{"first(y)", func(v []float64) float64 { return v[0] }},
		{"median(y)", func(v []float64) float64 { return slices.Sorted(slices.Values(v))[(len(v)-1)/2] }},
		{"round(1e9 * duration(y > max(y) - 1.5))", func(v []float64) float64 { return above(v, slices.Max(v)-1.5) }},
	}
	sum := sums[o.pick(len(sums))]
	return newClaim("x - "+sum.text+" < 0.5", "xy", func(s setting, t int) truth {
		values := slices.DeleteFunc(slices.Clone(o.values['y'][s.from:s.to]), math.IsNaN)
		if len(values) == 0 || o.hasGap("y", s.from, s.to) || o.cutShort[s.to] {
			return unknown
		}
		return margin(0.5 - o.values['x'][t] + sum.of(values))
	})
}

// fine is the number of parts into which a tick is cut for a line, whose stays may be shorter than one.
const fine = 4

// line is a text, and the truth of a match between two times that are counted in those parts.
type line struct {
	claim
	match func(s setting, from, to int) truth
	// longest is a length in ticks within which any match that can end does so.
	longest int
}

func (o *oracle) stay(last bool) line {
	c, least, most, strict := o.condition(0), o.pick(3), 99, false
	text := c.text
	switch o.pick(7) {
	case 0, 1:
		least = 0
	case 2:
		least, most = 0, 1+o.pick(3)
		text += fmt.Sprintf(" for at most %d ns", most)
	case 3:
		most = least + 1 + o.pick(2)
		text += fmt.Sprintf(" for %d ns to %d ns", least, most)
	case 4:
		text, strict = text+fmt.Sprintf(" for more than %d ns", least), true
	case 5:
		least, most, strict = 0, 1+o.pick(3), true
		text += fmt.Sprintf(" for less than %d ns", most)
	default:
		text += fmt.Sprintf(" for %d ns", least)
	}
	l := line{claim{text: text, reads: c.reads}, func(s setting, from, to int) truth {
		length := to - from
		if length <= 0 || length < least*fine || length > most*fine || strict && (length == least*fine || length == most*fine) {
			return no
		}
		return every(c, s, from/fine, (to-1)/fine)
	}, least + 1}
	if last && most != 99 {
		ceased := line{match: func(s setting, from, to int) truth {
			if to != from+1 {
				return no
			}
			return c.at(s, from/fine).not()
		}, longest: 1}
		l = then(l, ceased)
		l.text = text
	}
	return l
}

func then(a, b line) line {
	known := map[[5]int]truth{}
	return line{claim{text: a.text + " then " + b.text, reads: a.reads + b.reads}, func(s setting, from, to int) truth {
		key := [5]int{s.from, s.to, s.end, from, to}
		if _, found := known[key]; !found {
			best := no
			for middle := from + 1; middle < to; middle++ {
				if second := b.match(s, middle, to); second != no {
					best = best.or(second.and(a.match(s, from, middle)))
				}
			}
			known[key] = best
		}
		return known[key]
	}, a.longest + b.longest}
}

// line has at most three stays, and with the ceasing of a claim four.
func (o *oracle) line(inClaim bool) line {
	stays := 1 + o.pick(3)
	l := o.stay(inClaim && stays == 1)
	for n := 2; n <= stays; n++ {
		l = then(l, o.stay(inClaim && n == stays))
	}
	if o.pick(3) == 0 {
		a, b := l, o.stay(inClaim)
		l = line{claim{text: "[" + a.text + " | " + b.text + "]", reads: a.reads + b.reads},
			func(s setting, from, to int) truth { return a.match(s, from, to).or(b.match(s, from, to)) }, max(a.longest, b.longest)}
	}
	l.claim = newClaim(l.text, l.reads, func(s setting, t int) truth {
		best := no
		for to := t*fine + 1; to <= (s.end+l.longest)*fine; to++ {
			best = best.or(l.match(s, t*fine, to))
		}
		return best
	})
	return l
}

func (o *oracle) eventually(text string, c claim) claim {
	return newClaim(text, c.reads, func(s setting, t int) truth {
		sure := some(c, s, t, s.end-1).low
		if o.hasGap(c.reads, t, s.end) {
			return truth{sure, inf}
		}
		return truth{sure, sure}
	})
}

func toTheEnd(text string, c claim, delay int) claim {
	return newClaim(text, c.reads, func(s setting, t int) truth {
		if t+delay >= s.to {
			return unknown
		}
		return every(c, s, t+delay, s.to-1)
	})
}

func (o *oracle) plainClaim() claim {
	switch o.pick(7) {
	case 0:
		return o.summed()
	case 1:
		return o.line(true).claim
	case 2:
		x, c := o.condition(1), o.condition(0)
		return newClaim(x.text+" until "+c.text, x.reads+c.reads, func(s setting, t int) truth {
			rest := yes
			for later := s.end - 1; later >= t; later-- {
				rest = c.at(s, later).crisp().or(x.at(s, later).and(rest))
			}
			return rest
		})
	}
	return o.condition(2)
}

func (o *oracle) claim(depth int) claim {
	if depth == 0 {
		return o.plainClaim()
	}
	c, a := o.claim(o.pick(depth)), 1+o.pick(3)
	b := a + 1 + o.pick(3)
	clause := func(at func(setting, int) truth, format string, times ...any) claim {
		return newClaim(fmt.Sprintf(format, times...)+", "+c.text, c.reads, at)
	}
	switch o.pick(10) {
	case 0:
		return clause(func(s setting, t int) truth { return some(c, s, t, t+b) }, "within %d ns", b)
	case 1:
		return clause(func(s setting, t int) truth { return some(c, s, t, t+a-1).not().and(some(c, s, t+a, t+b)) }, "within %d ns to %d ns", a, b)
	case 2:
		return clause(func(s setting, t int) truth { return every(c, s, t, t+b-1) }, "for %d ns", b)
	case 3:
		return clause(func(s setting, t int) truth { return every(c, s, t+a, t+b-1) }, "from %d ns to %d ns", a, b)
	case 4:
		return clause(func(s setting, t int) truth { return every(c, s, t-b, t-1) }, "for the last %d ns", b)
	case 5:
		return clause(func(s setting, t int) truth { return some(c, s, t-b, t) }, "within the last %d ns", b)
	case 6:
		return toTheEnd("always, "+c.text, c, 0)
	case 7:
		return toTheEnd(fmt.Sprintf("after %d ns, %s", a, c.text), c, a)
	case 8:
		return toTheEnd("never "+c.text, negate(c), 0)
	}
	return o.eventually("eventually "+c.text, c)
}

// formula is one of STL, in any of its spellings.
func (o *oracle) formula(depth int) claim {
	if depth == 0 {
		return o.condition(0)
	}
	p, q, from := o.formula(o.pick(depth)), o.formula(o.pick(depth)), o.pick(3)
	to, bounded := from+o.pick(4), o.pick(4) > 0
	spell := func(names string) string {
		name := strings.Fields(names)[o.pick(len(strings.Fields(names)))]
		if !bounded {
			return name
		}
		return fmt.Sprintf("%s[%d%s%dns]", name, from, []string{",", " ns:"}[o.pick(2)], to)
	}
	// reach gives the ticks that an operator ranges over, nearest first.
	reach := func(s setting, t, way int) (ticks []int) {
		for d := 0; bounded && d <= to || !bounded && t+way*d >= 0 && t+way*d < s.end; d++ {
			ticks = append(ticks, t+way*d)
		}
		return ticks
	}
	until := func(p, q claim, way int) func(setting, int) truth {
		return func(s setting, t int) truth {
			best, held := no, yes
			for d, tick := range reach(s, t, way) {
				if !bounded || d >= from {
					best = best.or(held.and(q.at(s, tick)))
				}
				held = held.and(p.at(s, tick))
			}
			return best
		}
	}
	anything := claim{at: func(setting, int) truth { return yes }}
	dual := func(at func(setting, int) truth) func(setting, int) truth {
		return func(s setting, t int) truth { return at(s, t).not() }
	}
	switch operand := " (" + p.text + ")"; o.pick(10) {
	case 0:
		return o.join([]string{"implies", "->", "=>"}[o.pick(3)], func(a, b truth) truth { return a.not().or(b) }, p, q)
	case 1:
		return o.join([]string{"and", "&"}[o.pick(2)], truth.and, p, negate(q))
	case 2:
		return o.join("iff", func(a, b truth) truth { return a.not().or(b).and(b.not().or(a)) }, o.condition(0), q)
	case 3:
		return newClaim(spell("always G alw_")+operand, p.reads, dual(until(anything, negate(p), 1)))
	case 4:
		return newClaim(spell("historically H")+operand, p.reads, dual(until(anything, negate(p), -1)))
	case 5:
		return newClaim(spell("once O")+operand, p.reads, until(anything, p, -1))
	case 6:
		return newClaim(operand+" "+spell("until U until_")+" ("+q.text+")", p.reads+q.reads, until(p, q, 1))
	case 7:
		return newClaim(operand+" "+spell("since S")+" ("+q.text+")", p.reads+q.reads, until(p, q, -1))
	default:
		if !bounded {
			return o.eventually(spell("eventually F ev")+operand, p)
		}
		return newClaim(spell("eventually F ev_")+operand, p.reads, until(anything, p, 1))
	}
}
