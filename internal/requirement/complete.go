package requirement

import (
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// Drawing is the name of the automaton that is kept with a requirement and has no file, such as
// the one on the window's canvas. DrawnLine is the line that stands for it.
const (
	Drawing   = "drawing"
	DrawnLine = "pattern('" + Drawing + "')"
)

// keywordHelp says what follows each keyword.
var keywordHelp = map[syntax.Keyword]string{
	syntax.While: "only while a condition holds", syntax.Each: "once for each event of a line", syntax.Every: "once in each window, as in every 10 min",
	syntax.When: "each time that something begins", syntax.Whenever: "at every moment at which a condition holds", syntax.AtTheEnd: "at the last moment",
	syntax.Within: "a deadline, as in within 2 s", syntax.For: "throughout a time, as in for 2 s", syntax.From: "throughout, as in from 1 s to 3 s",
	syntax.After: "from a time on, as in after 2 s", syntax.ForTheLast: "throughout the time before", syntax.WithinTheLast: "at some moment of the time before",
	syntax.Always: "at every moment", syntax.Never: "at no moment", syntax.Eventually: "at some moment, with no deadline",
}

var (
	afterClaim = []pattern.Completion{
		{Text: "until ", Detail: "up to the moment at which a condition holds"},
		{Text: "within ", Detail: keywordHelp[syntax.Within]},
		{Text: "in 95 % of cases", Detail: "only a share of the cases must pass"},
	}
	temporalWords = []pattern.Completion{
		{Text: "always", Detail: "at every moment, as in always[0, 5](x > 1)"}, {Text: "eventually", Detail: "at some moment"},
		{Text: "historically", Detail: "at every earlier moment"}, {Text: "once", Detail: "at some earlier moment"},
	}
	connectives = []pattern.Completion{
		{Text: "implies ", Detail: "if the left holds, so does the right"}, {Text: "iff ", Detail: "both hold or neither"},
		{Text: "until", Detail: "as in p until[0, 5] q"}, {Text: "since", Detail: "as in p since[0, 5] q"},
	}
)

// Complete offers what may be typed at a byte offset of a requirement. It adds the words of
// requirements to what [pattern.Complete] offers within a clause. The drawing has the
// parameters and named values, and the header may be empty.
func Complete(source Source, drawing *pattern.Pattern, header signal.Header, offset int) pattern.Completions {
	text := source.Text
	offset = min(max(offset, 0), len(text))
	if _, inQuotes := syntax.Compared(text, offset); inQuotes.End > 0 {
		return pattern.Complete(drawing, header, pattern.StateLabel, text, offset)
	}
	word, ok := syntax.Word(text, offset)
	if !ok {
		return pattern.Completions{Start: offset, End: offset}
	}
	clause := syntax.ClauseAt(text[:word.Start])
	if source.STL {
		clause = syntax.ClauseSoFar{}
	}
	body := text[clause.Body:]
	expected := syntax.ExpectedAt(body, word.Start-clause.Body, !source.STL)
	part, first, last := wordsFor(source, clause, expected)
	found := pattern.Completions{Start: word.Start, End: word.End}
	if part != pattern.Whole {
		found = pattern.Complete(drawing, header, part, body, offset-clause.Body)
		found.Start, found.End = found.Start+clause.Body, found.End+clause.Body
	}
	if expected == syntax.AStep && len(drawing.States) > 0 && takesLine(clause) {
		last = append(last, pattern.Completion{Text: DrawnLine, Detail: "the automaton that you have drawn"})
	}
	typed := strings.ToLower(text[found.Start:offset])
	fitting := func(items []pattern.Completion) []pattern.Completion {
		return slices.DeleteFunc(slices.Clone(items), func(item pattern.Completion) bool { return !strings.HasPrefix(item.Text, typed) })
	}
	found.Items = slices.Concat(fitting(first), found.Items, fitting(last))
	return found
}

func takesLine(clause syntax.ClauseSoFar) bool {
	return clause.Keyword == "" || clause.Keyword == syntax.When || clause.Keyword == syntax.Each
}

// wordsFor says which part of a pattern a clause is completed as, or [pattern.Whole] for
// none. It also gives the words to offer before and after those of that part.
func wordsFor(source Source, clause syntax.ClauseSoFar, expected syntax.Expected) (part pattern.Part, first, last []pattern.Completion) {
	switch {
	case source.STL && expected == syntax.AnOperator:
		return pattern.StateLabel, nil, connectives
	case source.STL:
		return pattern.StateLabel, temporalWords, nil
	case clause.Keyword == syntax.While || clause.Keyword == syntax.Whenever:
		return pattern.StateLabel, nil, nil
	case !takesLine(clause): // a time
		return pattern.Whole, nil, nil
	case clause.Keyword != "":
		return pattern.OneLine, nil, nil
	case expected == syntax.AnOperator:
		return pattern.OneLine, nil, afterClaim
	case expected != syntax.AnOperand && expected != syntax.AStep:
		return pattern.OneLine, nil, nil
	}
	return pattern.OneLine, keywordCompletions(clause.Next), summaryCompletions()
}

// keywordCompletions has the most usual keywords first.
func keywordCompletions(keywords []syntax.Keyword) (items []pattern.Completion) {
	usual := []syntax.Keyword{syntax.When, syntax.While, syntax.Within, syntax.Always, syntax.Never, syntax.For}
	for _, keyword := range slices.Concat(usual, keywords) {
		item := pattern.Completion{Text: string(keyword) + " ", Detail: keywordHelp[keyword]}
		if slices.Contains(keywords, keyword) && !slices.Contains(items, item) {
			items = append(items, item)
		}
	}
	return items
}

// summaryCompletions has the functions that only a claim may use.
func summaryCompletions() (items []pattern.Completion) {
	for _, f := range lang.Functions {
		if f.UsableAt(lang.InClaim) && !f.UsableAt(lang.AtMoment) {
			items = append(items, pattern.Completion{Text: f.Name + "(", Detail: f.Usage + ": " + f.Summary})
		}
	}
	return items
}
