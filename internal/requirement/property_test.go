package requirement_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"zonescope/engine/signal"
	"zonescope/internal/requirement"
	"zonescope/internal/store/storetest"
)

type stretch struct {
	from, to int
	partial  bool
}

// runsOf lists the longest runs of ticks at which a condition surely holds.
func (o *oracle) runsOf(c claim) (runs []stretch) {
	for t := range o.end {
		if c.at(setting{end: o.end}, t).low < 0 {
			continue
		}
		if n := len(runs); n > 0 && runs[n-1].to == t {
			runs[n-1].to++
		} else {
			runs = append(runs, stretch{from: t, to: t + 1})
		}
	}
	return runs
}

// scope also reports whether each of its stretches is one case.
func (o *oracle) scope() (text string, stretches []stretch, oneEach bool) {
	on := negate(o.equality('o', 0))
	switch o.pick(6) {
	case 0, 1:
		return "while " + on.text + ", ", o.runsOf(on), false
	case 2:
		stretches = o.runsOf(on)
		for i, s := range stretches {
			stretches[i].partial = s.from == 0 || s.to == o.end
		}
		return "each " + on.text + []string{", ", " repeated, "}[o.pick(2)], stretches, true
	case 3:
		period := 3 + o.pick(6)
		for from := 0; from < o.end-1; from += period {
			stretches = append(stretches, stretch{from, min(from+period, o.end), from+period > o.end})
		}
		return fmt.Sprintf("every %d ns, ", period), stretches, true
	}
	return "", []stretch{{to: o.end}}, false
}

// firings are where the intervals of the ends of a line's matches begin.
func (o *oracle) firings(l line) (ticks []int) {
	s, before := setting{end: o.end}, false
	for tick := 0; tick < o.end; tick++ {
		// What holds just before a tick holds all the way since the tick before, so two ends a tick are enough.
		for _, to := range []int{tick * fine, (tick+1)*fine - 1} {
			ends := false
			for from := 0; from < to && !ends; from++ {
				ends = l.match(s, from, to).low > 0
			}
			if ends && !before && tick > 0 {
				ticks = append(ticks, tick)
			}
			before = ends
		}
	}
	return ticks
}

func momentCase(at int, t truth) string {
	verdict, margin := t.verdict()
	return fmt.Sprint(verdict, " at ", at, " by ", margin)
}

// runCases are those of the ticks of a stretch that are covered.
func runCases(c claim, s stretch, covered func(t int) bool) (cases []string) {
	in := setting{s.from, s.to, s.to}
	for from := s.from; from < s.to; from++ {
		if !covered(from) {
			continue
		}
		verdict, least := c.at(in, from).verdict()
		to := from + 1
		for ; to < s.to && covered(to); to++ {
			next, margin := c.at(in, to).verdict()
			if next != verdict {
				break
			}
			least = min(least, margin)
		}
		cases = append(cases, fmt.Sprint(verdict, " at ", from, " by ", least, " to ", to))
		from = to - 1
	}
	return cases
}

// sentence is a random one with its cases.
func (o *oracle) sentence() (text string, cases []string) {
	text, stretches, oneEach := o.scope()
	c := o.claim(o.pick(4))
	var judge func(s stretch)
	switch kind := o.pick(6); {
	case kind <= 1:
		trigger := o.line(false)
		firings := o.firings(trigger)
		text += "when " + trigger.text + ", " + c.text
		judge = func(s stretch) {
			for i, at := range firings {
				if at >= s.from && at < s.to {
					cases = append(cases, momentCase(at, c.at(setting{at, min(append(firings, s.to)[i+1], s.to), s.to}, at)))
				}
			}
		}
	case kind == 2:
		trigger := o.condition(1)
		text += "whenever " + trigger.text + ", " + c.text
		judge = func(s stretch) {
			cases = append(cases, runCases(c, s, func(t int) bool { return trigger.at(setting{end: o.end}, t).low > 0 })...)
		}
	case kind == 3 && !oneEach:
		text += "at the end, " + c.text
		judge = func(s stretch) { cases = append(cases, momentCase(s.to-1, c.at(setting{s.from, s.to, s.to}, s.to-1))) }
	case kind == 4 && !oneEach:
		delay := o.pick(3)
		text += fmt.Sprintf("after %d ns, %s", delay, c.text)
		judge = func(s stretch) {
			cases = append(cases, runCases(c, s, func(t int) bool { return t >= s.from+delay })...)
		}
	default:
		text += "for 1 ns, " + c.text
		judge = func(s stretch) {
			if s.partial {
				cases = append(cases, momentCase(s.from, unknown))
			} else {
				cases = append(cases, momentCase(s.from, c.at(setting{s.from, s.to, s.to}, s.from)))
			}
		}
	}
	for _, s := range stretches {
		o.cutShort[s.to] = s.partial
		judge(s)
	}
	return text, cases
}

func TestSentencesFollowTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 3 {
			o := newOracle(t)
			text, want := o.sentence()
			o.expect(requirement.Source{Text: text}, want)
		}
	})
}

func TestFormulasFollowTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 5 {
			o := newOracle(t)
			f := o.formula(1 + o.pick(4))
			o.expect(requirement.Source{Text: "always(" + f.text + ")", STL: true}, runCases(f, stretch{to: o.end}, func(int) bool { return true }))
			o.expect(requirement.Source{Text: "F[3ns,3ns](" + f.text + ")", STL: true}, []string{momentCase(0, f.at(setting{0, o.end, o.end}, 3))})
		}
	})
}

func brief(cases []requirement.Case) (texts []string) {
	for _, c := range cases {
		text := fmt.Sprint(c.Verdict, " at ", c.From, " by ", c.Margin)
		if c.Run {
			text += fmt.Sprint(" to ", c.To)
		}
		texts = append(texts, text)
	}
	return texts
}

func full(cases []requirement.Case) (texts []string) {
	for i, text := range brief(cases) {
		texts = append(texts, fmt.Sprint(text, " ", cases[i].To, " ", cases[i].Took, " ", cases[i].Gap != nil))
	}
	return texts
}

// expect holds a requirement's cases against the oracle's, on the whole log and as its rows arrive.
func (o *oracle) expect(source requirement.Source, want []string) {
	ctx, t := context.Background(), o.t
	fatalf := func(format string, args ...any) {
		t.Fatalf("%s\nx %v\ny %v\ng %v\no %v\n%s", source.Text, o.values['x'], o.values['y'], o.values['g'], o.values['o'], fmt.Sprintf(format, args...))
	}
	r, err := requirement.Compile(source, &o.log.Header, requirement.Options{})
	if err != nil {
		fatalf("%v", err)
	}
	whole, result, err := r.Check(ctx, o.log, signal.Time(o.end))
	if got := brief(whole); err != nil || !slices.Equal(got, want) {
		fatalf("got  %q, %v\nwant %q", got, err, want)
	}

	m, log := r.Start(signal.Always), storetest.Log(o.log, 1+o.pick(4))
	var online []requirement.Case
	for until := o.pick(4); until < o.end; until += 1 + o.pick(4) {
		decided, err := m.Advance(ctx, withoutOldChunks(log, m.Needed()), signal.Time(until))
		pending, pendingErr := m.Pending(ctx)
		if err != nil || pendingErr != nil {
			fatalf("%v, %v", err, pendingErr)
		}
		online = append(online, decided...)
		for _, c := range pending { // a verdict that is shown early must stay
			i := slices.IndexFunc(whole, func(final requirement.Case) bool {
				return final.From == c.From || final.Run && final.From < c.From && c.From < final.To
			})
			if c.Verdict != requirement.Undecided && (i < 0 || whole[i].Verdict != c.Verdict) && !strings.HasPrefix(source.Text, "e") {
				fatalf("pending at %d: %q, and in the end %q", until, brief(pending), want)
			}
		}
	}
	rest, err := m.Finish(ctx, withoutOldChunks(log, m.Needed()), signal.Time(o.end))
	if got := full(append(online, rest...)); err != nil || !slices.Equal(got, full(whole)) || m.Result().Verdict != result.Verdict {
		fatalf("online %q, %v, %v\nwhole  %q, %v", got, m.Result().Verdict, err, full(whole), result.Verdict)
	}
	o.expectWords(r, whole, fatalf)
}

// withoutOldChunks is a log as a pipe gives it once it has dropped what is no longer needed.
func withoutOldChunks(log *signal.Log, needed signal.Time) *signal.Log {
	return signal.NewChunkedLog(log.Header, log.Span, func(ctx context.Context, channel int) (signal.Column, error) {
		column, err := log.Column(ctx, channel)
		column.Chunks = column.Chunks[max(column.ChunkAt(needed), 0):]
		return column, err
	})
}

// expectWords asks for all that the window shows of each case.
func (o *oracle) expectWords(r *requirement.Requirement, cases []requirement.Case, fatalf func(string, ...any)) {
	ctx, m := context.Background(), r.Start(signal.Always)
	if _, err := m.Finish(ctx, o.log, signal.Time(o.end)); err != nil {
		fatalf("%v", err)
	}
	view := m.View()
	for _, c := range cases {
		why, err := view.Why(ctx, c)
		if err != nil || why == "" || strings.Contains(why, "NaN") || c.To < c.From {
			fatalf("%q: %q, %v", full([]requirement.Case{c}), why, err)
		}
		parts := r.Sentences[0].Parts
		claim := parts[slices.IndexFunc(parts, func(p requirement.Part) bool { return p.Role > requirement.Trigger })]
		for _, part := range parts {
			err := view.Trace(ctx, &c, part, signal.Span{From: c.From, To: c.From + 1}, func(_ signal.Span, v requirement.Verdict, margin float64) {
				if part.Title == claim.Title && part.Depth == 0 && !math.IsNaN(c.Margin) && (v != c.Verdict || margin < c.Margin) {
					fatalf("the lane %q has %v by %v in %q", part.Title, v, margin, brief([]requirement.Case{c}))
				}
			})
			if err != nil {
				fatalf("%v", err)
			}
		}
	}
}
