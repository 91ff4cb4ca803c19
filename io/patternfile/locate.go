package patternfile

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/patternfile/internal/dot"
)

// position is "name:line:column". Both count from 1, and columns in characters.
func position(name, text string, offset int) string {
	before := strings.TrimPrefix(text[:offset], "\uFEFF")
	line := 1 + strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	column := 1 + utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:])
	return fmt.Sprintf("%s:%d:%d", name, line, column)
}

// Locate writes a problem of f.Pattern as "file:line:column: message". One
// that lies in the options has no such place.
func (f *File) Locate(p pattern.Problem) string {
	if p.Place.Part == pattern.AddedMeasures {
		return p.Message
	}
	if f.line != nil {
		return f.locateInLine(p)
	}
	return position(f.name, f.text, f.offset(p.Place)) + ": " + p.Message
}

var textKeys = map[pattern.Part]string{
	pattern.Params: "params", pattern.StateLabel: "label", pattern.Guard: "guard", pattern.Reset: "reset",
	pattern.NamedValues: "let", pattern.Measures: "measure", pattern.Events: "events",
}

func (d *document) offset(place pattern.Place) int {
	owner, start := d.settings, d.graph.Body.Start
	switch i := place.Index; place.Part {
	case pattern.StateLabel, pattern.StateItself:
		if i < len(d.nodes) {
			owner, start = d.nodes[i].settings, d.nodes[i].start
		}
	case pattern.Guard, pattern.Reset, pattern.TransitionItself:
		if i < len(d.edges) {
			owner, start = d.edges[i].settings, d.edges[i].statements[0].Start
		}
	}
	key, isText := textKeys[place.Part]
	if !isText || owner[key] == nil {
		return start
	}
	value, offsets := d.prose(owner[key])
	_, inner := unbrace(value)
	return offsets[min(inner+place.Offset, len(offsets)-1)]
}

// Compile is [pattern.Compile] with each line of its error located in the file.
// The error still holds the [pattern.Problems].
func (f *File) Compile(header signal.Header, o pattern.Options) (*pattern.Program, error) {
	program, err := pattern.Compile(f.Pattern, header, o)
	if problems, ok := errors.AsType[pattern.Problems](err); ok {
		return nil, locatedProblems{f, problems}
	}
	return program, err
}

type locatedProblems struct {
	file     *File
	problems pattern.Problems
}

func (e locatedProblems) Unwrap() error { return e.problems }

// Error gives a fault that recurs, such as an unknown channel, only at its first place.
func (e locatedProblems) Error() string {
	var lines []string
	said := map[string]bool{}
	for _, p := range e.problems {
		if !said[p.Message] {
			lines, said[p.Message] = append(lines, e.file.Locate(p)), true
		}
	}
	return strings.Join(lines, "\n")
}

// Warnings lists, as "file:line:column: message", the attributes that are
// ignored although they look meant for us, such as gard, or a guard on a state.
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
			if slip := slipOf(a.Name.Value(f.text), ownerOf(s)); slip != "" && len(warnings) < most {
				warnings = append(warnings, position(f.name, f.text, a.Name.Start)+": "+slip)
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

func slipOf(key, owner string) string {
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
