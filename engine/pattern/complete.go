package pattern

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// Completions are the ways to finish a word.
type Completions struct {
	// Start and End are the bytes of the text that an item replaces.
	Start, End int
	// Items has those that start with what was typed before those that contain it.
	Items []Completion
}

// Completion is one way to finish a word.
type Completion struct {
	// Text is what to put in. A function comes with its opening bracket.
	Text string
	// Detail says what it is, such as "channel, km/h".
	Detail string
}

// Complete offers what may be typed at a byte offset of text, which is being edited as
// a [StateLabel], [Guard] or [Reset], as [OneLine], or as one of the [NamedValues] or
// [Measures]. A name with spaces is found from its words: "G Fo" offers
// `G Force Long`. The header may be empty.
func Complete(p *Pattern, header signal.Header, part Part, text string, offset int) Completions {
	offset = min(max(offset, 0), len(text))
	t := p.checked(Options{})
	if part == Guard || part == Reset {
		word, ok := syntax.Word(text, offset)
		return choose(timerCompletions(t, part), text, word, offset, ok)
	}
	subject, inQuotes := syntax.Compared(text, offset)
	words := wordCompletions(header, subject)
	if inQuotes.End > 0 {
		return choose(words, text, inQuotes, offset, len(words) > 0)
	}
	names := append(words, nameCompletions(t, header)...)
	for _, phrase := range syntax.Phrases(text, offset) {
		if found := choose(names, text, phrase, offset, true); len(found.Items) > 0 {
			return found
		}
	}
	word, ok := syntax.Word(text, offset)
	var items []Completion
	switch syntax.ExpectedAt(text, word.Start, part == OneLine) {
	case syntax.AnOperator:
		items = operatorCompletions(part)
	case syntax.ATime:
		items = append([]Completion{{"at least ", "and a time"}, {"at most ", "and a time"}, {"more than ", "and a time"}, {"less than ", "and a time"}}, parameterCompletions(t)...)
	case syntax.ALimit:
		items = []Completion{{"least ", "and a time"}, {"most ", "and a time"}}
	case syntax.AConstant:
		items = parameterCompletions(t)
	case syntax.AState:
		for _, state := range p.States {
			items = append(items, Completion{QuoteName(state.Name), "state"})
		}
	case syntax.AStep:
		items = slices.Concat(names, []Completion{{"anything", "a stay with no condition"}}, operandCompletions(t, part))
	default:
		items = append(names, operandCompletions(t, part)...)
	}
	return choose(items, text, word, offset, ok)
}

// choose picks the items that fit what is typed of a word.
func choose(items []Completion, text string, word syntax.Range, offset int, ok bool) Completions {
	if !ok {
		return Completions{Start: offset, End: offset}
	}
	fold := func(s string) string { return strings.ToLower(strings.Trim(s, "`'\"")) }
	typed := fold(text[word.Start:offset])
	var starting, containing []Completion
	for _, item := range items {
		if strings.HasPrefix(fold(item.Text), typed) {
			starting = append(starting, item)
		} else if len(typed) > 1 && MatchesWords(item.Text, typed) {
			containing = append(containing, item)
		}
	}
	return Completions{word.Start, word.End, append(starting, containing...)}
}

// MatchesWords reports whether name holds each word of query, in any order and letter
// case: "cpu temp" finds "CPU Package Temperature" and "temp_cpu".
func MatchesWords(name, query string) bool {
	name = strings.ToLower(name)
	words := strings.FieldsFunc(strings.ToLower(query), func(r rune) bool { return unicode.IsSpace(r) || r == '`' })
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(name, word) })
}

// wordCompletions has the names of a channel's values.
func wordCompletions(header signal.Header, channel string) (items []Completion) {
	if channel == "" {
		return nil
	}
	index, err := lang.FindChannel(header, channel)
	if err != nil {
		return nil
	}
	offered := map[string]bool{}
	for name := range header.Channels[index].Names.All() {
		if name.Missing || offered[name.Word] {
			continue
		}
		detail := "several values"
		if name.Low == name.High {
			detail = fmt.Sprint("the value ", name.Low)
		}
		items, offered[name.Word] = append(items, Completion{QuoteText(name.Word), detail}), true
	}
	return items
}

func timerCompletions(t *tree, part Part) (items []Completion) {
	for _, clock := range t.timers.list {
		items = append(items, Completion{clock, "timer"})
	}
	if part == Guard {
		items = append(items, parameterCompletions(t)...)
	}
	return items
}

func parameterCompletions(t *tree) (items []Completion) {
	for _, parameter := range t.scope.Parameters {
		items = append(items, Completion{parameter.Name, "parameter, " + parameter.Written})
	}
	return items
}

func operatorCompletions(part Part) []Completion {
	items := []Completion{{"and", "both hold"}, {"or", "either holds"}}
	if part != OneLine {
		return items
	}
	return slices.Concat([]Completion{
		{"for ", "how long: for 2 s, for at most 2 s, for 1 s to 3 s"},
		{"then ", "what comes next"},
		{"repeated ", "how often: repeated 3, repeated 2 to 5, repeated 3 or more"},
	}, items)
}

// operandCompletions has all that can begin a value or a condition, but for channels.
// A function with several forms is offered once.
func operandCompletions(t *tree, part Part) []Completion {
	items, offered := parameterCompletions(t), map[string]bool{}
	summariesFirst := falseFirst(slices.Clone(lang.Functions), func(f *lang.Function) bool { return f.UsableAt(lang.AtMoment) })
	for _, f := range summariesFirst {
		if !offered[f.Name] && (f.UsableAt(lang.AtMoment) || part == Measures && f.Name != "elapsed") {
			items, offered[f.Name] = append(items, Completion{f.Name + "(", f.Usage + ": " + f.Summary}), true
		}
	}
	return append(items, Completion{"not", "does not hold"})
}

// nameCompletions has the named values, the log's channels, and then the other names
// that the pattern reads.
func nameCompletions(t *tree, header signal.Header) (items []Completion) {
	offered := map[string]bool{}
	offer := func(name, detail string) {
		switch {
		case offered[name]:
		case t.isParameter(name):
			items = append(items, Completion{lang.Backquote(name), detail})
		default:
			items = append(items, Completion{QuoteName(name), detail})
		}
		offered[name] = true
	}
	for _, d := range t.scope.Values {
		offer(d.Name, "named value, "+d.Written)
	}
	for _, channel := range header.Channels {
		detail := [...]string{signal.Number: "channel", signal.Flag: "flag", signal.Text: "text channel"}[channel.Kind]
		offer(channel.Name, strings.TrimSuffix(detail+", "+channel.Unit, ", "))
	}
	for _, name := range t.channelNames() {
		offer(name, "in this pattern")
	}
	return items
}
