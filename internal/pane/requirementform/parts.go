// Package requirementform helps to write a requirement. A [Form] builds the sentence from
// its parts and draws what would pass and fail, and a [Reading] says it back in plain words.
package requirementform

import (
	"strings"

	"zonescope/internal/lang/syntax"
)

// A part is one field of the form. They come in the order of the sentence.
type part int

const (
	while part = iota
	when
	within
	then
	lasting
	until
	partCount
)

var captions = [partCount]string{"while", "when", "within", "then", "for", "until"}

// parts has the text of each part. An empty one is left out of the sentence.
type parts [partCount]string

// sentence joins the parts, and gives the byte at which each one starts.
func (ps parts) sentence() (text string, starts [partCount]int) {
	separator := ""
	for p, written := range ps {
		if strings.TrimSpace(written) == "" {
			starts[p] = -1
			continue
		}
		text += separator
		if part(p) != then {
			text += captions[p] + " "
		}
		starts[p] = len(text)
		text, separator = text+strings.TrimRight(written, " "), " "
		if part(p) < then {
			separator = ", "
		}
	}
	return text, starts
}

// partsOf takes a requirement apart. It reports false for one that says more than the form
// can. Of one that is still being typed it gives the clauses that are finished.
func partsOf(text string) (parts, bool) {
	sentences, err := syntax.ParseSentences(text)
	if err == nil {
		ps, fits := partsOfSentence(text, sentences[0])
		return ps, fits && len(sentences) == 1
	}
	for _, finished := range []string{text, text[:max(strings.LastIndex(text, ","), 0)]} {
		finished += ", true"
		if sentences, err := syntax.ParseSentences(finished); err == nil {
			ps, fits := partsOfSentence(finished, sentences[0])
			ps[then] = ""
			return ps, fits && len(sentences) == 1
		}
	}
	return parts{}, true
}

func partsOfSentence(text string, s syntax.Sentence) (ps parts, fits bool) {
	afterKeyword := func(r syntax.Range, keyword syntax.Keyword) string {
		return strings.TrimSpace(r.Of(text)[len(keyword):])
	}
	if s.Quota != nil || s.Scope != nil && s.Scope.Keyword != syntax.While || s.Trigger != nil && s.Trigger.Keyword != syntax.When {
		return parts{}, false
	}
	if s.Scope != nil {
		ps[while] = afterKeyword(s.Scope.Range, syntax.While)
	}
	if s.Trigger != nil {
		ps[when] = afterKeyword(s.Trigger.Range, syntax.When)
	}
	c := s.Claim
	if c.Keyword == syntax.Always && s.Trigger == nil && isCondition(c.Claim.Line) {
		c = c.Claim // which means the same
	}
	if c.Keyword == syntax.Within {
		times := c.To.Range
		if c.From != nil {
			times.Start = c.From.Start
		}
		ps[within], c = times.Of(text), c.Claim
	}
	if c.Keyword == syntax.Until {
		ps[until], c = c.Condition.Of(text), c.Claim
	}
	switch {
	case c.Keyword != "":
		return parts{}, false
	case c.Line.Kind == syntax.Length && isCondition(c.Line.Parts[0]) && c.Line.End == c.End:
		ps[then], ps[lasting] = strings.TrimSpace(text[c.Start:c.Line.Start]), afterKeyword(c.Line.Range, syntax.For)
	default:
		ps[then] = c.Of(text)
	}
	return ps, true
}

func isCondition(line *syntax.Step) bool { return line != nil && line.Kind == syntax.Stay }

// joined is a part's text with a comparison added. A line of several steps has no place for one, and gives way.
func joined(text, comparison string) string {
	line, err := syntax.ParseSentences(text)
	if err != nil || !isCondition(line[0].Claim.Line) || line[0].Claim.Line.Condition == nil {
		return comparison
	}
	if line[0].Claim.Line.Condition.Op == syntax.Or {
		text = "(" + text + ")"
	}
	return text + " and " + comparison
}
