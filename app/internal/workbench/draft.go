package workbench

import (
	"bytes"
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/internal/requirement"
	"zonescope/io/patternfile"
)

// Draft is a state of the open check: a pattern, as a drawing and as text, and maybe a requirement.
type Draft struct {
	// Requirement, unless its text is empty, is what is checked. The pattern then only serves
	// it, with its parameters and named values, and as pattern('drawing').
	Requirement requirement.Source

	Pattern *pattern.Pattern
	// Text is the pattern in DOT.
	Text string
	// Unreadable says why Text is no digraph. Pattern is then the last that was.
	Unreadable error

	file     *patternfile.File // that the IDs in Pattern refer to
	warnings pattern.Problems  // about attributes in the text that look like misspellings of ours
	derived  spec.Derived      // the project's
	*document
}

// A document is what all the drafts of one pattern share. Using a template starts
// another document within the same history, so undoing that step also brings back
// the earlier pattern's file and bindings.
type document struct {
	// origin has the file, template or line that the pattern came from, and its bindings
	// and threshold. Its other settings have been written into the drafts.
	origin spec.Check
	onDisk *Draft // what the pattern's file says
	saved  string // the text that can be had again without the project, as from a file or a template
	inPlan *Check // the plan's check that it was opened from or added as, or nil
}

// IsRequirement reports whether the draft is checked for its cases, and not searched for events.
func (d Draft) IsRequirement() bool { return d.Requirement.Text != "" }

// Path is the pattern's file. It is empty for a pattern that has none.
func (d Draft) Path() string { return d.origin.Path }

// Name is what to call the pattern.
func (d Draft) Name() string {
	if d.Path() == "" {
		return cmp.Or(d.Pattern.Name, "untitled")
	}
	return filepath.Base(d.Path())
}

// Title is [Draft.Name], except that a pattern with no name is called by its line or its description.
// So is a requirement by its text.
func (d Draft) Title() string {
	if d.IsRequirement() {
		return strings.Join(strings.Fields(d.Requirement.Text), " ")
	}
	if d.Path() == "" && d.Pattern.Name == "" {
		return cmp.Or(d.origin.Line, d.Pattern.Description, d.Name())
	}
	return d.Name()
}

// Bindings give the log's channel for those names in the pattern that have another.
func (d Draft) Bindings() map[string]string { return d.origin.Bind }

// Threshold is the least margin of an event. It is nil where events are the matches.
func (d Draft) Threshold() *float64 { return d.origin.Threshold }

// Options adapt the pattern to the log.
func (d Draft) Options() pattern.Options {
	return pattern.Options{Bind: d.Bindings(), Curves: d.origin.Options().Curves, Derived: d.derived.Options()}
}

// inFull is the draft as a check that holds its whole text.
func (d Draft) inFull() spec.Check {
	if d.IsRequirement() {
		c := spec.Asserting(d.Requirement)
		c.Digraph, c.Folder, c.Bind = d.Text, d.folder(), d.Bindings()
		return c
	}
	return spec.Check{
		Source:   spec.Source{Path: d.Path(), Digraph: d.Text, Folder: d.origin.Folder},
		Settings: spec.Settings{Bind: d.Bindings(), Threshold: d.Threshold(), Derived: d.derived},
	}
}

// folder is where the files lie that the draft names.
func (d Draft) folder() string {
	if d.Path() != "" {
		return filepath.Dir(d.Path())
	}
	return d.origin.Folder
}

// resolve makes a check of the draft that can run. Only a requirement can fail, or read a file.
func (d Draft) resolve() (*spec.Resolved, error) {
	if d.IsRequirement() {
		c := d.shortest()
		c.Derived = d.derived
		return c.Resolve()
	}
	file := *d.file
	file.Pattern = d.Pattern
	return &spec.Resolved{Check: d.inFull(), File: &file}, nil
}

// shortest is the draft as its file, template or line with settings, if those find the same.
func (d Draft) shortest() spec.Check {
	if d.IsRequirement() {
		return d.inFull().WithDrawing(d.Pattern, d.Text)
	}
	return d.origin.WithDrawing(d.Pattern, d.Text)
}

// exact is [Draft.shortest] where that also gives back the same text, with its layout and comments.
func (d Draft) exact() spec.Check {
	c := d.shortest()
	switch {
	case d.Text == blankDraft().Text && d.IsRequirement():
		return c
	case d.Text == blankDraft().Text && d.Path() == "":
		return spec.Check{}
	case d.IsRequirement():
		return d.inFull()
	}
	if r, err := c.Resolve(); err != nil || r.Text() != d.Text {
		return d.inFull()
	}
	return c
}

// withoutEdits is the draft as its file, template or line gave it.
func (d Draft) withoutEdits() Draft {
	return d.typed(d.Name(), cmp.Or(d.saved, d.onDisk.Text))
}

func blankDraft() Draft { return draftOf(patternfile.New()) }

func draftOf(file *patternfile.File) Draft {
	d := Draft{file: file}
	for _, warning := range file.Warnings() {
		d.warnings = append(d.warnings, pattern.Problem{Warning: true, Message: warning})
	}
	return d.drawn(file.Pattern)
}

// drawn is the draft after an edit of its drawing.
func (d Draft) drawn(p *pattern.Pattern) Draft {
	d.Pattern, d.Text, d.Unreadable = p, string(d.file.Format(p)), nil
	return d
}

// typed is the draft after an edit of its text. Errors call the pattern by name.
func (d Draft) typed(name, text string) Draft {
	file, err := patternfile.Parse(name, []byte(text))
	if err == nil {
		parsed := draftOf(file).in(d.document)
		parsed.Requirement = d.Requirement
		d = parsed
	}
	d.Text, d.Unreadable = text, err
	return d
}

func (d Draft) in(doc *document) Draft {
	d.document = doc
	return d
}

func parametersOf(p *pattern.Pattern) map[string]string {
	texts := map[string]string{}
	for _, parameter := range p.Parameters() {
		texts[parameter.Name] = parameter.Text
	}
	return texts
}

// withParameters gives those parameters that the pattern has the values in texts.
func (d Draft) withParameters(texts map[string]string) Draft {
	for _, p := range d.Pattern.Parameters() {
		if text, given := texts[p.Name]; given && text != p.Text && d.Unreadable == nil {
			d = d.drawn(d.Pattern.WithParameter(p.Name, text))
		}
	}
	return d
}

// asserting is the draft with the requirement of a check, and with the check's parameters in its pattern.
func (d Draft) asserting(c spec.Check) Draft {
	if c.Digraph != "" {
		d = d.typed(d.Name(), c.Digraph)
	}
	for _, name := range slices.Sorted(maps.Keys(c.Set)) {
		d = d.drawn(d.Pattern.WithParameter(name, c.Set[name]))
	}
	d.Requirement, d.origin.Line, d.origin.Demand = c.Written(), "", spec.Find
	return d
}

func (d Draft) sameMeaning(other Draft) bool {
	return d.Requirement == other.Requirement && (d.Unreadable == nil) == (other.Unreadable == nil) && d.Pattern.SameMeaning(other.Pattern)
}

// untitled starts a document that has no file, and nothing yet to keep.
func untitled(d Draft) Draft { return d.in(&document{onDisk: &d, saved: d.Text}) }

// readDraft reads a pattern's file. Beside an error, it gives the unreadable
// text if that can be mended in the source tab, and else an empty pattern.
func readDraft(path string) (Draft, error) {
	const longestMendable = 1 << 20
	file, err := patternfile.Load(path)
	if err == nil {
		return draftOf(file), nil
	}
	d := blankDraft()
	text, unread := readHead(path, longestMendable)
	if unread == nil && len(text) < longestMendable && utf8.Valid(text) && !bytes.ContainsRune(text, 0) {
		d = d.typed(filepath.Base(path), string(text))
	}
	return d, err
}
