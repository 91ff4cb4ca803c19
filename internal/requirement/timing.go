package requirement

import (
	"slices"

	"zonescope/engine/signal"
)

// This file says when a claim wanted something, for the explanation of a case.

// timing says when the condition at the end of a path was wanted. It also reports whether
// that was at any one moment of a single window.
func (r *record) timing(path []*formula, c Case) (words string, isChance bool) {
	var outer, inner string
	positive := true
	for _, f := range path[:len(path)-1] {
		positive = positive != (f.op == not)
		some := slices.Contains([]operator{sometime, eventually, once}, f.op) == positive
		switch {
		case f.op == not || f.op == all || f.op == either || f.op == throughout && f.to == 0:
		case f.op == unless:
			inner += " until " + f.args[1].words
		case outer == "" && inner == "":
			outer, isChance = r.firstTiming(f, c.moment, some), some
		default:
			inner += " " + r.innerTiming(f, some)
		}
	}
	switch {
	case outer == "":
		return inner, false
	case inner == "":
		return " " + outer, isChance
	case isChance:
		return inner + ", starting " + outer, false
	}
	return inner + ", at every moment " + outer, false
}

// firstTiming says a window in times of the log.
func (r *record) firstTiming(f *formula, at signal.Time, some bool) string {
	window := f.window()
	from, to := r.moment(at+window.From), r.moment(at+window.To)
	switch {
	case f.to == forever && some:
		return "at some time"
	case f.to == forever && f.from > 0 && !f.op.looksBack():
		return "from " + from + " on"
	case f.to == forever:
		return "throughout"
	case some && window.From == 0:
		return "by " + to
	case some:
		return "at some time from " + from + " to " + to
	case window.From == 0:
		return "until " + to
	}
	return "from " + from + " to " + to
}

// innerTiming says a window within another, as a length.
func (r *record) innerTiming(f *formula, some bool) string {
	length := r.duration(f.window().Length())
	switch {
	case f.to == forever && some:
		return "at some time"
	case f.to == forever:
		return "from then on"
	case f.op.looksBack() && some:
		return "within the " + length + " before"
	case f.op.looksBack():
		return "for the " + length + " before"
	case some:
		return "within " + r.duration(f.to)
	}
	return "for " + length
}
