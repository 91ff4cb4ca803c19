package edit

import (
	"encoding/json"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
)

// Extract is a pattern of the selected states and those selected transitions that join them.
func Extract(p *pattern.Pattern, s Selection) *pattern.Pattern {
	part := &pattern.Pattern{}
	for _, i := range s.States {
		part.States = append(part.States, p.States[i])
	}
	for _, i := range s.Transitions {
		t := p.Transitions[i]
		from, hasFrom := slices.BinarySearch(s.States, t.From)
		to, hasTo := slices.BinarySearch(s.States, t.To)
		if hasFrom && hasTo {
			t.From, t.To = from, to
			part.Transitions = append(part.Transitions, t)
		}
	}
	return part
}

// Copy is some states, with all the transitions between them and the named values
// and parameters that they mention.
func Copy(p *pattern.Pattern, states []int) *pattern.Pattern {
	part := Extract(p, Selection{states, All(p).Transitions})
	return withDefinitions(part, p, strings.Join(texts(part), "\n"))
}

// withDefinitions adds to part the named values and parameters of p that a text
// mentions, and those that they mention in turn.
func withDefinitions(part, p *pattern.Pattern, text string) *pattern.Pattern {
	mentioned := func(name string) bool {
		return strings.Contains(text, name) && (slices.Contains(words(text), name) || strings.Contains(text, "`"+name+"`"))
	}
	// A definition can use only those before it.
	values, parameters := p.NamedValues(), p.Parameters()
	for _, value := range slices.Backward(values) {
		if mentioned(value.Name) {
			text += "\n" + value.Text
		}
	}
	for _, parameter := range slices.Backward(parameters) {
		if mentioned(parameter.Name) {
			text += "\n" + parameter.Text
		}
	}
	for _, value := range values {
		if mentioned(value.Name) {
			part = part.WithNamedValue(value.Name, value.Text)
		}
	}
	for _, parameter := range parameters {
		if mentioned(parameter.Name) {
			part = part.WithParameter(parameter.Name, parameter.Text)
		}
	}
	return part
}

func texts(p *pattern.Pattern) (all []string) {
	for _, state := range p.States {
		all = append(all, state.Label)
	}
	for _, t := range p.Transitions {
		all = append(all, t.Guard)
	}
	return all
}

// Paste adds a copied part, shifted, and selects it. Parameters and named
// values that p has keep their definitions.
func Paste(p, part *pattern.Pattern, shift geom.Point) (*pattern.Pattern, Selection) {
	next, names := p.Clone(), stateNames(p)
	for _, state := range Move(part, shift, All(part).States...).States {
		state.Name, state.ID, state.Placed = freeName(state.Name, names), 0, true
		names[state.Name] = true
		next.States = append(next.States, state)
	}
	for _, t := range part.Transitions {
		t.From, t.To, t.ID = t.From+len(p.States), t.To+len(p.States), 0
		next.Transitions = append(next.Transitions, t)
	}
	for _, parameter := range part.Parameters() {
		if !hasParameter(p, parameter.Name) {
			next = next.WithParameter(parameter.Name, parameter.Text)
		}
	}
	for _, value := range part.NamedValues() {
		if !slices.Contains(definedNames(p, pattern.NamedValues), value.Name) {
			next = next.WithNamedValue(value.Name, value.Text)
		}
	}
	return next, All(next).Without(All(p))
}

// clipboardTag distinguishes copied states from any other text on the clipboard.
const clipboardTag = "zonescope states\n"

// Encode writes a copied part as text, so that it can be pasted in another window.
func Encode(part *pattern.Pattern) string {
	encoded, _ := json.Marshal(part) // only a NaN or infinite position fails, and Decode then refuses the text
	return clipboardTag + string(encoded)
}

// Decode reads what Encode wrote, and refuses any other text.
func Decode(text string) (*pattern.Pattern, bool) {
	encoded, tagged := strings.CutPrefix(strings.Replace(text, "\r\n", "\n", 1), clipboardTag)
	part := &pattern.Pattern{}
	if !tagged || json.Unmarshal([]byte(encoded), part) != nil || len(part.States) == 0 {
		return nil, false
	}
	part.Transitions = Extract(part, All(part)).Transitions // drops any that lead nowhere
	return part, true
}
