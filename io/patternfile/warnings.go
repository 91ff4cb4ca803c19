package patternfile

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"

	"zonescope/internal/lang/syntax"
	"zonescope/io/patternfile/internal/dot"
)

// Warnings lists, as "file:line:column: message", the attributes that are
// ignored but are probably mistakes, such as the misspelling gard, or a guard on a state.
// For a one-line pattern, it lists what is doubtful in the line.
func (f *File) Warnings() (warnings []string) {
	const most = 100
	if f.line != nil {
		for _, p := range f.line.Warnings[:min(len(f.line.Warnings), most)] {
			warnings = append(warnings, f.Locate(p))
		}
	}
	f.graph.Body.Walk(func(s *dot.Statement) bool {
		for _, a := range s.Attributes {
			if warning := ignoredAttribute(a.Name.Value(f.text), ownerOf(s)); warning != "" && len(warnings) < most {
				warnings = append(warnings, syntax.Position(f.name, f.text, a.Name.Start)+": "+warning)
			}
		}
		return true
	})
	return warnings
}

const (
	ofGraph      = "the graph"
	ofState      = "a state"
	ofTransition = "a transition"
)

func ownerOf(s *dot.Statement) string {
	switch {
	case s.Kind == dot.EdgeDefaults || len(s.Ends) > 1:
		return ofTransition
	case s.Kind == dot.NodeDefaults || s.Kind == dot.Nodes:
		return ofState
	}
	return ofGraph
}

// meaningful are the attributes that change a score, and what they belong to.
var meaningful = []struct{ key, owner string }{
	{"params", ofGraph}, {"let", ofGraph}, {"measure", ofGraph}, {"events", ofGraph},
	{"init", ofState}, {"match", ofState}, {"label", ofState}, {"guard", ofTransition}, {"reset", ofTransition},
}

// ignoredAttribute returns the warning for an attribute that is misplaced or misspelled, or else "".
func ignoredAttribute(key, owner string) string {
	for _, m := range meaningful {
		switch {
		case key == m.key && owner != m.owner && key != "label": // Graphviz shows a label on anything
			return fmt.Sprintf("%s is ignored here: it belongs on %s", key, m.owner)
		case key != m.key && owner == m.owner && resembles(strings.ToLower(key), m.key):
			return fmt.Sprintf("the attribute %s is ignored; did you mean %s?", key, m.key)
		}
	}
	return ""
}

func resembles(written, key string) bool {
	if strings.HasPrefix(written, key) {
		return key != "label" // as in Graphviz's labelloc
	}
	return len(written) <= len(key) && written != "" && written[0] == key[0] && levenshtein.ComputeDistance(written, key) <= 2 && written != "layer"
}
