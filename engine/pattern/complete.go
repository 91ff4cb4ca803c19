package pattern

import (
	"strings"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/signal"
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

// Complete offers what may be typed at a byte offset of text, which is a
// [StateLabel], [Guard] or [Reset] being edited. The header may be empty.
func Complete(p *Pattern, header signal.Header, part Part, text string, offset int) Completions {
	offset = min(max(offset, 0), len(text))
	word, ok := syntax.Word(text, offset)
	if !ok {
		return Completions{Start: offset, End: offset}
	}
	fold := func(s string) string { return strings.ToLower(strings.Trim(s, "`")) }
	typed := fold(text[word.Start:offset])
	var starting, containing []Completion
	for _, item := range vocabulary(p, header, part) {
		switch at := strings.Index(fold(item.Text), typed); {
		case at == 0:
			starting = append(starting, item)
		case at > 0 && len(typed) > 1:
			containing = append(containing, item)
		}
	}
	return Completions{word.Start, word.End, append(starting, containing...)}
}

func vocabulary(p *Pattern, header signal.Header, part Part) (items []Completion) {
	if part == StateLabel {
		items = channelCompletions(p, header)
	} else {
		for _, clock := range p.clockNames() {
			items = append(items, Completion{clock, "timer"})
		}
	}
	if part == Reset {
		return items
	}
	for _, parameter := range p.Parameters() {
		items = append(items, Completion{parameter.Name, "parameter, " + parameter.Text})
	}
	if part != StateLabel {
		return items
	}
	for _, f := range functions {
		items = append(items, Completion{f.Name + "(", f.Usage + ": " + f.Summary})
	}
	return append(items, Completion{"and", "both hold"}, Completion{"or", "either holds"}, Completion{"not", "does not hold"})
}

// channelCompletions has the log's channels, and then the other names that the labels use.
func channelCompletions(p *Pattern, header signal.Header) (items []Completion) {
	params, offered := p.parameterNames(), map[string]bool{}
	offer := func(name, detail string) {
		switch {
		case offered[name]:
		case params[name]:
			items = append(items, Completion{backquote(name), detail})
		default:
			items = append(items, Completion{QuoteName(name), detail})
		}
		offered[name] = true
	}
	for _, channel := range header.Channels {
		detail := [...]string{signal.Number: "channel", signal.Flag: "flag", signal.Text: "text channel"}[channel.Kind]
		offer(channel.Name, strings.TrimSuffix(detail+", "+channel.Unit, ", "))
	}
	for _, name := range p.Channels() {
		offer(name, "in this pattern")
	}
	return items
}
