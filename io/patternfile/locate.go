package patternfile

import (
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/wording"
)

// Locate writes a problem of f.Pattern as "file:line:column: message". One
// in a measure that the options added is not in the file, and gets only its message.
func (f *File) Locate(p pattern.Problem) string {
	if p.Place.Part == pattern.AddedMeasures {
		return p.Message
	}
	if f.line != nil {
		return f.locateInLine(p)
	}
	return syntax.Position(f.name, f.text, f.offset(p.Place)) + ": " + p.Message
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
	return program, wording.Located(err, f.Locate)
}
